<script setup lang="ts">
import { X } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { drawDefaults, type DrawStep } from '@shared/steps/cohort'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import ColumnTicks from '@renderer/common/ColumnTicks.vue'
import { isChecked } from '@renderer/common/inputs'
import NumberField from './NumberField.vue'
import type { StepFieldsProps } from './step-form'

const { columns } = defineProps<StepFieldsProps>()
const step = defineModel<DrawStep>({ required: true })
const holdsDates = (name?: string): boolean => columns.find((column) => column.name === name)?.type === 'date'
const isDate = computed(() => holdsDates(step.value.to ?? step.value.from))
const sampling = computed(() => step.value.sampling ?? (step.value.to ? 'risk-set' : undefined))

/** A line that is not filled in yet keeps the draft incomplete, so that it cannot be passed over. */
const calipers = ref<{ column: string; limit?: number }[]>(
  Object.entries(step.value.within ?? {}).map(([column, limit]) => ({ column, limit })),
)
watch(
  calipers,
  (lines) =>
    (step.value.within =
      lines.length > 0 ? Object.fromEntries(lines.map(({ column, limit }) => [column, limit ?? NaN])) : undefined),
  { deep: true },
)

function setSampling(chosen: DrawStep['sampling']): void {
  const reuse = chosen === 'non-cases' && step.value.controls === 'all' ? true : undefined
  Object.assign(step.value, {
    sampling: chosen,
    from: undefined,
    to: undefined,
    origin: undefined,
    index: undefined,
    reuse,
  })
}

function setAll(takesAll: boolean): void {
  step.value.controls = takesAll ? 'all' : undefined
  if (sampling.value === 'non-cases') step.value.reuse = takesAll || undefined
}
</script>

<template>
  <div class="row">
    <ColumnSelect
      :model-value="step.event"
      class="grow"
      label="Who the cases are"
      :columns="columns"
      :types="['number', 'category']"
      @update:model-value="step.event = $event ?? ''"
    />
    <ChoiceField
      :model-value="sampling"
      class="grow"
      label="Were people followed over time?"
      :choices="{ 'risk-set': 'Yes, it is a cohort', 'non-cases': 'No, draw from the non-cases' }"
      @update:model-value="setSampling"
    />
  </div>
  <template v-if="sampling === 'risk-set'">
    <div class="row">
      <ColumnSelect
        v-model="step.from"
        class="grow"
        label="Follow-up starts"
        :none="isDate ? undefined : 'At 0'"
        :columns="columns"
        :types="['date', 'number']"
      />
      <ColumnSelect
        v-model="step.to"
        class="grow"
        label="Follow-up ends"
        :columns="columns"
        :types="['date', 'number']"
      />
    </div>
    <ColumnSelect
      v-model="step.origin"
      label="Compare people at the same time since"
      :none="isDate ? 'Nothing: on the same date' : 'Nothing: at the same value of the time'"
      :columns="columns"
      :types="[isDate ? 'date' : 'number']"
      hint="Birth gives the same age, and the start the same length of follow-up."
    />
  </template>
  <div class="row controls">
    <NumberField
      v-if="step.controls !== 'all'"
      v-model="step.controls"
      label="Controls for each case, up to 100"
      :usual="drawDefaults.controls"
    />
    <label class="row">
      <input type="checkbox" :checked="step.controls === 'all'" @change="setAll(isChecked($event))" />Take all who are
      eligible
    </label>
  </div>
  <ColumnTicks
    :model-value="step.match ?? []"
    label="Must be equal to the case's"
    :columns="
      columns.filter(({ name }) => ![step.event, step.from, step.to].includes(name) || step.match?.includes(name))
    "
    @update:model-value="step.match = $event.length > 0 ? $event : undefined"
  />
  <div
    v-for="(line, index) in calipers"
    :key="`${calipers.length} ${index}`"
    class="row controls"
    role="group"
    :aria-label="`Distance ${index + 1}`"
  >
    <ColumnSelect
      :model-value="line.column"
      class="grow"
      label="Must be near the case's"
      :columns="columns.filter(({ name }) => name === line.column || !calipers.some(({ column }) => column === name))"
      :types="['number', 'date']"
      @update:model-value="line.column = $event ?? ''"
    />
    <NumberField
      v-model="line.limit"
      class="limit"
      :label="holdsDates(line.column) ? 'Within ±, in days' : 'Within ±'"
    />
    <button class="icon" :aria-label="`Remove distance ${index + 1}`" @click="calipers.splice(index, 1)"><X /></button>
  </div>
  <div><button class="link" @click="calipers.push({ column: '' })">+ Within ± so much</button></div>
  <details>
    <summary>More options</summary>
    <div class="stack">
      <ChoiceField
        v-if="step.controls !== 'all'"
        v-model="step.tooFew"
        label="A case with too few controls"
        usual="keep"
        :choices="{ keep: 'Is kept if it has at least one', drop: 'Is left out' }"
      />
      <template v-if="sampling === 'non-cases'">
        <label class="row">
          <input v-model="step.reuse" type="checkbox" :disabled="step.controls === 'all'" />A control may serve several
          cases
        </label>
        <ColumnSelect
          v-model="step.index"
          label="Index date"
          none="None"
          :columns="columns"
          :types="['date', 'number']"
          hint="The case's value is given to her whole set, to judge exposure by."
        />
      </template>
      <ColumnSelect
        v-model="step.id"
        label="Person"
        :none="columns.find(({ isPerson }) => isPerson)?.name ?? 'Each row is a person'"
        :columns="columns"
      />
      <NumberField v-model="step.seed" label="Random seed" :usual="drawDefaults.seed" />
    </div>
  </details>
  <p class="hint">
    The same file, steps and seed give the same sets. A changed file gives others, so once the sets are in use, export
    them from the Prepare menu.
  </p>
</template>

<style scoped>
.controls {
  align-items: end;
}
.controls > label.row {
  padding-bottom: 5px;
}
.limit {
  width: 120px;
}
</style>
