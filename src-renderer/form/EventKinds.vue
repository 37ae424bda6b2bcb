<script setup lang="ts">
import { computed, ref, useId } from 'vue'
import { asList } from '@shared/analysis'
import { foundLevels } from '@shared/code-ranges'
import type { CellValue } from '@shared/column-settings'
import { findLevel } from '@shared/levels'
import type { Option } from '@shared/methods/declaration'
import { usualCensoring } from '@shared/methods/survival/competing-risks'
import type { Entry } from '@shared/project'
import { grouped } from '@shared/text'
import { isChecked } from '@renderer/common/inputs'
import { useReply } from '@renderer/common/use-reply'
import { useProject } from '@renderer/stores/project'

const { entry, name, option } = defineProps<{ entry: Entry; name: string; option: Option & { kind: 'values' } }>()
const store = useProject()
const id = useId()
const { censored = '', blank = '', status = '' } = option.sortsInto ?? {}
const kinds = { interest: 'Of interest', competing: 'Competing', censored: 'Censored' } as const
type Kind = keyof typeof kinds

const column = computed(() => store.columns.find((each) => each.name === asList(entry.variables?.[option.role])[0]))
// Codes such as those of the ICD are numbers with many values, which are listed only for a category.
const { value: summary } = useReply('summarizeColumn', () => {
  if (!store.table || !column.value) return undefined
  const asCategory = { step: 'column', column: column.value.name, settings: { type: 'category' } } as const
  const steps = column.value.type === 'category' ? store.table.steps : [...store.table.steps, asCategory]
  return { ...store.table, steps, column: column.value.name }
})
const levels = computed(() => (column.value && summary.value?.levels) || [])
const mostWithoutSearch = 12
const search = ref('')
const isLong = computed(() => levels.value.length > mostWithoutSearch)
const found = computed(() =>
  foundLevels(
    levels.value.map(({ level }) => level),
    isLong.value ? search.value : '',
  ),
)
const shown = computed(() => levels.value.filter(({ level }) => found.value.includes(level)))
const hasStatus = computed(() => asList(entry.variables?.[status]).length > 0)

function among(values: unknown): string[] {
  const names = levels.value.map(({ level }) => level)
  const codes = levels.value[0]?.value === undefined ? undefined : levels.value.map(({ value }) => value ?? NaN)
  return ([values ?? []].flat() as CellValue[]).flatMap((value) => names[findLevel(names, value, codes)] ?? [])
}
const ofInterest = computed(() => among(entry.options?.[name]))
const ofCensored = computed(() =>
  among(entry.options?.[censored] ?? usualCensoring).filter((level) => !ofInterest.value.includes(level)),
)
const kindOf = (level: string): Kind =>
  ofInterest.value.includes(level) ? 'interest' : ofCensored.value.includes(level) ? 'censored' : 'competing'

const blankChoices = computed(() =>
  hasStatus.value
    ? { competing: 'Competing', missing: 'Left out' }
    : { missing: 'Left out', competing: 'Competing', censored: 'Censored' },
)
const ofBlank = computed(() => {
  const given = entry.options?.[blank]
  return hasStatus.value && given !== 'missing' ? 'competing' : given
})
const saysNobody = computed(() => {
  const given = entry.options?.[censored]
  return Array.isArray(given) && given.length === 0
})

function change(changes: Record<string, unknown>): void {
  const options = Object.entries({ ...entry.options, ...changes }).filter(([, value]) => value !== undefined)
  store.changeEntry(entry.id, { options: Object.fromEntries(options) })
}

function sort(chosen: readonly string[], kind: Kind): void {
  const valuesOf = (wanted: Kind): string[] =>
    levels.value.map((each) => each.level).filter((each) => (chosen.includes(each) ? kind : kindOf(each)) === wanted)
  const [interest, others] = [valuesOf('interest'), valuesOf('censored')]
  // Nobody is censored only if she says so, or takes away the value that would be by default.
  const isSaid = others.length > 0 || saysNobody.value || among(usualCensoring).length > 0
  change({ [name]: interest.length > 0 ? interest : undefined, [censored]: isSaid ? others : undefined })
}
</script>

<template>
  <fieldset v-if="column && summary" class="stack tight">
    <legend>What each value means</legend>
    <!-- Blanks need an answer, which would be missed below a long list of causes. -->
    <div v-if="summary.missing > 0" role="radiogroup" aria-label="Blank">
      <p class="row small">
        <span class="grow">{{ hasStatus ? 'Blank, for those who had an event' : 'Blank' }}</span>
        <span v-if="!hasStatus" class="muted">{{ grouped(summary.missing) }}</span>
      </p>
      <div class="kinds">
        <label v-for="(words, kind) in blankChoices" :key="kind">
          <input type="radio" :name="`${id}-blank`" :checked="ofBlank === kind" @change="change({ [blank]: kind })" />{{
            words
          }}
        </label>
      </div>
    </div>
    <template v-if="isLong">
      <input v-model="search" type="search" aria-label="Find values" placeholder="Find, or codes: I20-I25, I6" />
      <div v-if="search.trim() !== '' && found.length > 1 && summary.distinct === levels.length">
        <p class="small">Make all these {{ found.length }}</p>
        <div class="kinds">
          <button v-for="(words, kind) in kinds" :key="kind" @click="sort(found, kind)">{{ words }}</button>
        </div>
      </div>
      <p class="hint" role="status">
        {{ grouped(ofInterest.length) }} of {{ grouped(levels.length) }} values are of interest.
      </p>
    </template>
    <div class="stack tight" :class="{ 'scroll long': isLong }">
      <div v-for="({ level, count }, k) in shown" :key="level" role="radiogroup" :aria-label="level">
        <p class="row small">
          <span class="grow clip" :title="level">{{ level }}</span><span class="muted">{{ grouped(count) }}</span>
        </p>
        <div class="kinds">
          <label v-for="(words, kind) in kinds" :key="kind" :class="kind">
            <input
              type="radio"
              :name="`${id}-${k}`"
              :checked="kindOf(level) === kind"
              @change="sort([level], kind)"
            />{{ words }}
          </label>
        </div>
      </div>
    </div>
    <p v-if="summary.distinct > levels.length" class="hint">
      The other {{ grouped(summary.distinct - levels.length) }} values are competing events. To choose among them, use
      “Define cases by conditions” under Data.
    </p>
    <label v-if="ofCensored.length === 0 && ofBlank !== 'censored' && !hasStatus" class="row">
      <input
        type="checkbox"
        :checked="saysNobody"
        @change="change({ [censored]: isChecked($event) ? [] : undefined })"
      />Nobody is censored
    </label>
  </fieldset>
</template>

<style scoped>
.long {
  max-height: 230px;
}
.kinds {
  display: flex;
}
.kinds button {
  flex: 1;
  justify-content: center;
  padding: 0;
  font-size: 12px;
}
.kinds label {
  position: relative;
  flex: 1;
  padding: 2px 0;
  border: 1px solid var(--line);
  font-size: 12px;
  text-align: center;
  white-space: nowrap;
}
.kinds label + label {
  border-left: none;
}
.kinds input {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  margin: 0;
  opacity: 0;
  cursor: pointer;
}
.kinds label:has(:checked) {
  background: var(--line);
  font-weight: 600;
}
.kinds .interest:has(:checked) {
  background: var(--accent);
  color: var(--on-accent);
}
.kinds label:has(:focus-visible) {
  z-index: 1;
  outline: 2px solid var(--accent);
  outline-offset: 1px;
}
</style>
