<script setup lang="ts">
import type { StepOf } from '@shared/steps/catalog'
import { useReply } from '@renderer/common/use-reply'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import LevelTicks from '@renderer/common/LevelTicks.vue'
import TextField from '@renderer/common/TextField.vue'
import type { StepFieldsProps } from './step-form'
import { suggestedName } from './suggested-names'

const { table } = defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'indicator'>>({ required: true })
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
    :model-value="step.levels.map(String)"
    label="Levels that count as 1"
    :levels="summary.levels"
    :distinct="summary.distinct"
    @update:model-value="step.levels = $event"
  />
  <p v-else-if="summary" class="callout">{{ step.column }} has too many values to list. Cut it into groups instead.</p>
  <ChoiceField
    v-model="step.blank"
    label="A blank cell"
    usual="missing"
    :choices="{ missing: 'Is missing', no: 'Counts as 0' }"
    hint="A cause of death is blank for the living, who must count as 0."
  />
  <TextField v-model="step.name" label="Name of the new column" :placeholder="suggestedName.indicator(step)" />
</template>
