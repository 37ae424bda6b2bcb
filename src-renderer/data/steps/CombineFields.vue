<script setup lang="ts">
import type { StepOf } from '@shared/steps/catalog'
import ColumnTicks from '@renderer/common/ColumnTicks.vue'
import TextField from '@renderer/common/TextField.vue'
import type { StepFieldsProps } from './step-form'

defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'combine'>>({ required: true })
</script>

<template>
  <ColumnTicks v-model="step.columns" label="Rows that agree in all of these form a set" :columns="columns" />
  <TextField v-model="step.name" label="Name of the new column" />
</template>
