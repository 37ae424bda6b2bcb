<script setup lang="ts">
import type { StepOf } from '@shared/steps/catalog'
import { rowKey, tableKey } from '@shared/steps/columns'
import { listed } from '@shared/text'
import TextField from '@renderer/common/TextField.vue'
import type { StepFieldsProps } from './step-form'

defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'correct'>>({ required: true })
const words: Record<string, string> = { [rowKey]: 'the row', [tableKey]: 'the table' }
const place = listed(Object.entries(step.value.where).map(([key, value]) => `${words[key] ?? key} is ${value}`))
</script>

<template>
  <p>
    <strong>{{ step.column }}</strong>, where {{ place }}, was {{ step.was === null ? 'empty' : `“${step.was}”` }}.
  </p>
  <TextField
    :model-value="String(step.value ?? '')"
    label="New value"
    hint="Leave it empty for a missing value."
    @update:model-value="step.value = $event?.trim() || null"
  />
  <TextField v-model="step.reason" label="Reason" placeholder="Such as: Checked against the paper form" />
</template>
