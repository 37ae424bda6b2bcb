<script setup lang="ts">
import { computed, watch } from 'vue'
import { partsOfTerm } from '@shared/analysis'
import { exposuresOf } from '@shared/exposure'
import type { Form, MethodDeclaration } from '@shared/methods/declaration'
import { analysisOf, type Entry } from '@shared/project'
import {
  designs,
  populations,
  roundHorizons,
  type Standardize,
  standardizeLabels as labels,
  standardizeSchema,
  standardizeTick,
  variances,
} from '@shared/standardize'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import { numbersIn, textIn, toggled } from '@renderer/common/inputs'
import { vTextValue } from '@renderer/common/text-value'
import { useReply } from '@renderer/common/use-reply'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import AdditionTick from './AdditionTick.vue'

const { entry, method, form } = defineProps<{ entry: Entry; method: MethodDeclaration; form: Form }>()
const [ui, store] = [useInterface(), useProject()]
const settings = computed((): Standardize => entry.standardize ?? {})
const predicted = computed(() => method.predicts?.(form) ?? 'risk')
const propensity = computed(() => analysisOf(store.project, entry, ({ name }) => name).propensity)
const isTimed = computed(() => predicted.value === 'risk-by-time')
const columnNamed = (wanted?: string): (typeof store.columns)[number] | undefined =>
  store.columns.find(({ name }) => name === wanted)
const candidates = computed(() => [
  ...new Set(form.columns('covariates').flatMap((term) => partsOfTerm(term, (part) => Boolean(columnNamed(part))))),
])
const usualExposure = computed(
  (): string | undefined => propensity.value?.exposure ?? exposuresOf(entry)[0] ?? candidates.value[0],
)

const summaryOf = (column: () => string | undefined): ReturnType<typeof useReply<'summarizeColumn'>>['value'] =>
  useReply('summarizeColumn', () => {
    const name = columnNamed(column())?.name
    return store.table && name !== undefined ? { ...store.table, column: name } : undefined
  }).value
const exposure = summaryOf(() => settings.value.exposure)
const time = summaryOf(() => (isTimed.value ? form.columns('time')[0] : undefined))
const horizons = computed(() => roundHorizons(time.value?.fiveNumbers?.at(-1) ?? 0))

const needsValues = computed(() => {
  const { name, levels } = exposure.value ?? {}
  if (name === undefined || name !== settings.value.exposure) return false
  const type = entry.columns?.[name]?.type ?? columnNamed(name)?.type
  return type !== 'category' && !levels?.every(({ level }) => level === '0' || level === '1')
})
/** The values of a number that has few, and otherwise its quartiles. */
const proposedValues = computed(() => {
  const { levels = [], fiveNumbers = [] } = exposure.value ?? {}
  const own = levels.map(({ level }) => Number(level)).filter(Number.isFinite)
  const quartiles = fiveNumbers.slice(1, 4).map((value) => Number(value.toPrecision(Math.abs(value) < 1000 ? 3 : 4)))
  return own.length > 1 && own.length <= 5 ? own : [...new Set(quartiles)]
})
const mayFixCovariates = computed(
  () => !isTimed.value && predicted.value !== 'odds' && settings.value.design !== 'case-control',
)

/** A project holds only settings that it can be saved with, so a fault is told at once. */
function change(key: keyof Standardize, value: unknown, others: Standardize = {}): void {
  const kept = Object.entries({ ...settings.value, ...others, [key]: value }).filter(([, each]) => each !== undefined)
  const { data, error } = standardizeSchema.safeParse(Object.fromEntries(kept))
  if (error) ui.tell(`“${labels[key]}” was not changed. ${error.issues[0].message}`)
  else store.changeEntry(entry.id, { standardize: data })
}

const orNone = (values: unknown[]): unknown[] | undefined => (values.length > 0 ? values : undefined)
const setValues = (values: unknown[]): void => change('at', orNone(values), { population: undefined })
const toggleTime = (horizon: number): void =>
  change('times', orNone(toggled(settings.value.times ?? [], horizon).sort((a, b) => a - b)))

function toggle(isOn: boolean): void {
  const times = horizons.value.length > 0 ? { times: horizons.value.slice(-1) } : {}
  store.changeEntry(entry.id, { standardize: isOn ? { exposure: usualExposure.value, ...times } : undefined })
}

// The tick may come before the covariates or the follow-up time, and the exposure may leave the model.
watch(candidates, (names) => {
  if (entry.standardize && names.length > 0 && !names.includes(settings.value.exposure ?? ''))
    change('exposure', usualExposure.value, { at: undefined })
})
watch(horizons, (times) => {
  if (entry.standardize && !settings.value.times && times.length > 0) change('times', times.slice(-1))
})
</script>

<template>
  <AdditionTick :entry="entry" name="standardize" :label="standardizeTick(predicted)" @toggle="toggle">
    <ChoiceField
      :label="labels.exposure"
      :choices="Object.fromEntries(candidates.map((name) => [name, columnNamed(name)?.label || name]))"
      :model-value="settings.exposure"
      @update:model-value="change('exposure', $event, { at: undefined })"
    />
    <template v-if="needsValues || settings.at">
      <label class="field">
        <span>{{ labels.at }}</span>
        <input
          v-text-value.refusable="settings.at?.join(', ') ?? ''"
          type="text"
          @change="setValues(numbersIn(textIn($event)))"
        />
        <span class="hint">In the column's own units. The first is the reference.</span>
      </label>
      <div v-if="!settings.at && proposedValues.length > 1">
        <button class="link" @click="setValues(proposedValues)">Use {{ proposedValues.join(', ') }}</button>
      </div>
    </template>
    <template v-if="isTimed || settings.times">
      <label class="field">
        <span>{{ labels.times }}</span>
        <input
          v-text-value.refusable="settings.times?.join(', ') ?? ''"
          type="text"
          @change="change('times', orNone(numbersIn(textIn($event))))"
        />
        <span class="hint">In the units of the follow-up time.</span>
      </label>
      <div class="row" role="group" aria-label="Round times">
        <label v-for="horizon in horizons" :key="horizon" class="row small">
          <input type="checkbox" :checked="settings.times?.includes(horizon)" @change="toggleTime(horizon)" />{{
            horizon
          }}
        </label>
      </div>
    </template>
    <ChoiceField
      v-if="settings.design || (predicted === 'risk-or-odds' && !propensity)"
      :label="labels.design"
      :choices="designs"
      usual="cohort"
      :model-value="settings.design"
      @update:model-value="change('design', $event === 'cohort' ? undefined : $event, { variance: undefined })"
    />
    <details
      v-if="!propensity || settings.population || settings.variance"
      :open="Boolean(settings.population ?? settings.variance) || undefined"
    >
      <summary>How to average</summary>
      <div class="stack tight">
        <ChoiceField
          :label="labels.population"
          :choices="settings.at ? { everyone: populations.everyone } : populations"
          usual="everyone"
          :model-value="settings.population"
          @update:model-value="change('population', $event === 'everyone' ? undefined : $event)"
        />
        <ChoiceField
          v-if="mayFixCovariates || settings.variance"
          :label="labels.variance"
          :choices="{ usual: 'Automatic', ...variances }"
          :model-value="settings.variance ?? 'usual'"
          hint="Stata's margins takes the covariates as fixed, unless told otherwise."
          @update:model-value="change('variance', $event === 'usual' ? undefined : $event)"
        />
      </div>
    </details>
  </AdditionTick>
</template>
