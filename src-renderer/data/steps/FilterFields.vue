<script setup lang="ts">
import type { StepOf } from '@shared/steps/catalog'
import TextField from '@renderer/common/TextField.vue'
import RowChooser from '@renderer/data/conditions/RowChooser.vue'
import type { StepFieldsProps } from './step-form'

defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'filter'>>({ required: true })
let suggested = ''

/** The reason follows the conditions until the user words it herself. */
function suggest(words: string): void {
  if ((step.value.reason ?? '') === suggested) step.value.reason = words
  suggested = words
}
</script>

<template>
  <RowChooser v-model="step.formula" :columns="columns" :table="table" is-filter starts-leaving-out @words="suggest" />
  <TextField
    v-model="step.reason"
    label="Reason for leaving them out"
    placeholder="Such as: Cancer before entry"
    hint="These words go into the flow diagram and the methods paragraph."
  />
</template>
