<script setup lang="ts">
import { computed } from 'vue'
import { asList } from '@shared/analysis'
import type { StepOf } from '@shared/steps/catalog'
import { plain } from '@renderer/api'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import ColumnTicks from '@renderer/common/ColumnTicks.vue'
import TextField from '@renderer/common/TextField.vue'
import { type Condition, leftOutInWords, writeChoice } from '@renderer/data/conditions/conditions'
import { useDataView } from '@renderer/data/view-store'
import type { StepFieldsProps } from './step-form'

const { problem } = defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'follow-up'>>({ required: true })
const view = useDataView()

/** The rows that the refusal is about: prevalent cases, or people who entered after the study's end. */
const reversed = computed((): Condition | undefined => {
  const { from, to, eventDate, until = '' } = step.value
  if (!view.edits.at(-1)?.isNew || !problem?.includes(`) is before ${from} (`)) return undefined
  const end = [...asList(to), ...asList(eventDate)].find((name) => problem.includes(`, ${name} (`))
  return end === undefined
    ? { column: from, test: 'after', values: [until.trim()] }
    : { column: end, test: 'before', values: [], other: from }
})

/** The exclusion must come first, so this dialog gives way to it, and then opens again as it was. */
function leaveOut(condition: Condition): void {
  const choice = { conditions: [condition], joiner: 'and' as const, leavesOut: true, keepsUnknown: true }
  const draft = plain(step.value)
  view.edits = view.edits.slice(0, -1)
  view.editStep(
    { step: 'filter', formula: writeChoice(choice), reason: leftOutInWords(choice) },
    { onClose: () => view.editStep(draft) },
  )
}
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
  <div class="row">
    <TextField v-model="step.name" class="grow" label="Name of the new column" />
    <TextField v-model="step.endName" class="grow" label="Also keep the exit date, as" placeholder="Such as: exit" />
  </div>
  <p class="hint">The exit date is needed to split follow-up by age, calendar year or a date of treatment.</p>
  <div v-if="reversed"><button @click="leaveOut(reversed)">Leave out the rows that end before they start…</button></div>
</template>
