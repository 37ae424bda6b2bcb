<script setup lang="ts">
import { asList } from '@shared/analysis'
import type { StepOf } from '@shared/steps/catalog'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import ColumnTicks from '@renderer/common/ColumnTicks.vue'
import TextField from '@renderer/common/TextField.vue'
import type { StepFieldsProps } from './step-form'

defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'follow-up'>>({ required: true })
</script>

<template>
  <ColumnSelect v-model="step.from" label="Start date" :columns="columns" :types="['date']" />
  <ColumnTicks
    :model-value="asList(step.to)"
    label="Ends at the earliest known of"
    :columns="
      columns.filter(({ name, type }) => type === 'date' && (name !== step.from || asList(step.to).includes(name)))
    "
    hint="Only columns of the type date are offered."
    @update:model-value="step.to = $event"
  />
  <div class="row">
    <ColumnSelect
      v-model="step.eventDate"
      class="grow"
      label="Date of the event"
      none="No event column"
      :columns="columns"
      :types="['date']"
    />
    <TextField
      v-if="step.eventDate"
      v-model="step.eventName"
      class="grow"
      label="Name of the event column"
      placeholder="event"
    />
  </div>
  <div class="row">
    <TextField v-model="step.until" class="grow" label="End of the study, if any" placeholder="2020-12-31" />
    <ChoiceField
      v-model="step.unit"
      class="grow"
      label="Unit"
      :choices="{ days: 'days', weeks: 'weeks', months: 'months of 30.44 days', years: 'years of 365.25 days' }"
    />
  </div>
  <TextField v-model="step.name" label="Name of the new column" />
</template>
