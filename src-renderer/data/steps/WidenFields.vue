<script setup lang="ts">
import type { StepOf } from '@shared/steps/catalog'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import ColumnTicks from '@renderer/common/ColumnTicks.vue'
import type { StepFieldsProps } from './step-form'

defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'widen'>>({ required: true })
</script>

<template>
  <ColumnTicks v-model="step.by" label="One row for each" :columns="columns" />
  <ColumnSelect
    v-model="step.from"
    label="The column that tells its rows apart, such as the visit"
    :columns="columns"
  />
  <ColumnTicks
    v-model="step.columns"
    label="Columns to set side by side"
    :columns="
      columns.filter(({ name }) => step.columns.includes(name) || (name !== step.from && !step.by.includes(name)))
    "
  />
</template>
