<script setup lang="ts">
import { X } from '@lucide/vue'
import { computed } from 'vue'
import { imputationDefaults, imputeLabels, imputeSchema, type ImputeSettings, imputeSettingsOf } from '@shared/impute'
import { type Entry, surveyOf } from '@shared/project'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import { mostColumnsListed, numberOrText, numbersIn, textIn, toggled } from '@renderer/common/inputs'
import { vTextValue } from '@renderer/common/text-value'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import AdditionTick from './AdditionTick.vue'

const { entry, used } = defineProps<{ entry: Entry; used: readonly string[] }>()
const [ui, store] = [useInterface(), useProject()]
const settings = computed(() => imputeSettingsOf(entry))
const auxiliary = computed(() => settings.value?.auxiliary ?? [])
const columns = computed(() => store.columns.slice(0, mostColumnsListed))
const unused = computed(() => columns.value.filter(({ name }) => ![...used, ...auxiliary.value].includes(name)))
const incomplete = computed(() => columns.value.filter(({ missing }) => missing > 0))
const counts = [
  ['imputations', 'Automatic'],
  ['iterations', String(imputationDefaults.iterations)],
  ['seed', String(imputationDefaults.seed)],
] as const

/** A project holds only settings that it can be saved with, so a fault is told at once. */
function replace(given: Record<string, unknown>, label: string): void {
  const kept = Object.entries(given).filter(([, value]) => value !== undefined)
  const { data, error } = imputeSchema.safeParse(kept.length > 0 ? Object.fromEntries(kept) : true)
  if (error) ui.tell(`“${label}” was not changed. ${error.issues[0].message.split(': ').at(-1)}`)
  else store.changeEntry(entry.id, { impute: data })
}

const change = (key: keyof ImputeSettings, value: unknown): void =>
  replace({ ...settings.value, [key]: value }, imputeLabels[key])

function toggleAuxiliary(name: string): void {
  const names = toggled(auxiliary.value, name)
  change('auxiliary', names.length > 0 ? names : undefined)
}

function addAuxiliary(event: Event): void {
  toggleAuxiliary(textIn(event))
  ;(event.target as HTMLSelectElement).value = ''
}

function changeShifts(text: string): void {
  const values = numbersIn(text)
  const stray = values.find((value) => typeof value === 'string')
  if (stray === undefined) change('delta', { ...settings.value?.delta, values })
  else ui.tell(`“${stray}” is no number. Give the shifts as numbers, such as -5, 5, 10.`)
}
</script>

<template>
  <AdditionTick
    :entry="entry"
    name="impute"
    :label="imputeLabels.tick"
    @toggle="store.changeEntry(entry.id, { impute: $event || undefined })"
  >
    <template v-if="settings">
      <template v-if="settings.column === undefined">
        <details :open="auxiliary.length > 0 || undefined">
          <summary>{{ imputeLabels.auxiliary }}</summary>
          <div class="stack tight">
            <div v-for="name in auxiliary" :key="name" class="row">
              <span class="grow clip" :title="name">{{ name }}</span>
              <button class="icon" :aria-label="`Take out ${name}`" @click="toggleAuxiliary(name)"><X /></button>
            </div>
            <select aria-label="Add a column that helps predict them" @change="addAuxiliary">
              <option value="">Add a column…</option>
              <option v-for="{ name } in unused" :key="name" :value="name">{{ name }}</option>
            </select>
            <span class="hint"
              >They do not enter your model. With one, a missing outcome is filled in too, unless it is a count, a time
              or a matched case.</span
            >
          </div>
        </details>
        <details :open="settings.delta !== undefined || undefined">
          <summary>{{ imputeLabels.delta }}</summary>
          <div class="stack tight">
            <label class="field">
              <span>Shift the filled-in values of</span>
              <select
                :value="settings.delta?.column ?? ''"
                @change="
                  change(
                    'delta',
                    textIn($event) ? { values: [], ...settings.delta, column: textIn($event) } : undefined,
                  )
                "
              >
                <option value="">No column</option>
                <option v-for="{ name } in incomplete" :key="name" :value="name">{{ name }}</option>
              </select>
            </label>
            <template v-if="settings.delta">
              <label class="field">
                <span>By each of</span>
                <input
                  v-text-value.refusable="settings.delta.values.join(', ')"
                  type="text"
                  placeholder="-5, 5, 10"
                  @change="changeShifts(textIn($event))"
                />
                <span class="hint"
                  >In the column's own units. For a yes/no column, in log odds: 0.7 doubles the odds.</span
                >
              </label>
              <label class="field">
                <span>Shift only where</span>
                <input
                  v-text-value.refusable="settings.delta.where"
                  type="text"
                  placeholder="treated == 1"
                  @change="change('delta', { ...settings.delta, where: textIn($event).trim() || undefined })"
                />
              </label>
            </template>
          </div>
        </details>
        <details :open="counts.some(([key]) => settings?.[key] !== undefined) || undefined">
          <summary>How many imputations</summary>
          <div class="stack tight">
            <label v-for="[key, usual] in counts" :key="key" class="row">
              <span class="grow small">{{ imputeLabels[key] }}</span>
              <input
                v-text-value.refusable="settings[key] ?? ''"
                class="count"
                type="text"
                inputmode="numeric"
                :placeholder="usual"
                @change="change(key, numberOrText(textIn($event)))"
              />
            </label>
          </div>
        </details>
      </template>
      <details :open="settings.column !== undefined || undefined">
        <summary>{{ imputeLabels.column }}</summary>
        <label class="field">
          <span>They are numbered by</span>
          <select
            :value="settings.column ?? ''"
            @change="replace({ column: textIn($event) || undefined }, imputeLabels.column)"
          >
            <option value="">No column</option>
            <option v-for="{ name } in columns" :key="name" :value="name">{{ name }}</option>
          </select>
          <span class="hint">The copies stand one under another. Number 0 is the data as observed.</span>
        </label>
      </details>
    </template>
  </AdditionTick>
  <!-- Weights rule out the tick, but not imputations that were made elsewhere. -->
  <ColumnSelect
    v-if="!settings && (entry.propensity || surveyOf(store.project, entry))"
    :label="`${imputeLabels.column}, numbered by`"
    :columns="columns"
    none="No column"
    @update:model-value="replace({ column: $event }, imputeLabels.column)"
  />
</template>

<style scoped>
input.count {
  flex: none;
  width: 84px;
  text-align: right;
}
</style>
