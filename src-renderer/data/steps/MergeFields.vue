<script setup lang="ts">
import type { StepOf } from '@shared/steps/catalog'
import { useReply } from '@renderer/common/use-reply'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import LevelTicks from '@renderer/common/LevelTicks.vue'
import TextField from '@renderer/common/TextField.vue'
import type { StepFieldsProps } from './step-form'
import { suggestedName } from './suggested-names'

const { table } = defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'merge'>>({ required: true })
const { value: summary } = useReply('summarizeColumn', () =>
  step.value.column ? { ...table, column: step.value.column } : undefined,
)
</script>

<template>
  <ColumnSelect
    :model-value="step.column"
    label="Column"
    :columns="columns"
    :types="['category', 'number']"
    @update:model-value="Object.assign(step, { column: $event, levels: [] })"
  />
  <LevelTicks
    v-if="summary?.levels"
    v-model="step.levels"
    label="Levels to merge"
    :levels="summary.levels"
    :distinct="summary.distinct"
  />
  <p v-else-if="summary" class="callout">{{ step.column }} has too many values to list. Cut it into groups instead.</p>
  <TextField v-model="step.into" label="Name of the merged level" :placeholder="suggestedName.merge(step)" />
</template>
