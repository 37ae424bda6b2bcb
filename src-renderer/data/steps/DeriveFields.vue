<script setup lang="ts">
import type { StepOf } from '@shared/steps/catalog'
import TextField from '@renderer/common/TextField.vue'
import FormulaEditor from '@renderer/data/FormulaEditor.vue'
import type { StepFieldsProps } from './step-form'

defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'derive'>>({ required: true })
</script>

<template>
  <TextField v-model="step.name" label="Name of the new column" />
  <FormulaEditor v-model="step.formula" :columns="columns" label="Formula" example="weight / (height / 100)^2" />
</template>
