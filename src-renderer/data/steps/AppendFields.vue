<script setup lang="ts">
import type { StepOf } from '@shared/steps/catalog'
import TextField from '@renderer/common/TextField.vue'
import type { StepFieldsProps } from './step-form'
import TableField from './TableField.vue'

defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'append'>>({ required: true })

function setSource(isWanted: boolean): void {
  Object.assign(step.value, isWanted ? { name: 'source', levels: ['', ''] } : { name: undefined, levels: undefined })
}

function setLevel(index: number, text: string = ''): void {
  step.value.levels = (step.value.levels ?? ['', '']).map((level, k) => (k === index ? text : level))
}
</script>

<template>
  <TableField v-model="step.table" label="Add the rows of" :tables="otherTables" />
  <label class="row"
    ><input type="checkbox" :checked="step.name !== undefined" @change="setSource(step.name === undefined)" />Make a
    column that says where each row came from</label
  >
  <template v-if="step.name !== undefined">
    <TextField v-model="step.name" label="Name of the new column" />
    <div class="row">
      <TextField
        v-for="(label, k) in ['These rows are', 'The added rows are']"
        :key="label"
        class="grow"
        :label="label"
        :placeholder="['case', 'control'][k]"
        :model-value="String(step.levels?.[k] ?? '')"
        @update:model-value="setLevel(k, $event)"
      />
    </div>
  </template>
</template>
