<script setup lang="ts">
import { computed } from 'vue'
import type { ColumnInfo } from '@shared/data-view'
import { findEventLevel, findLevel } from '@shared/levels'
import type { Role } from '@shared/methods/declaration'
import type { ColumnSettings } from '@shared/preparation'
import type { Entry } from '@shared/project'
import { definitionOf } from '@shared/steps/catalog'
import { grouped } from '@shared/text'
import { numberOrText, numbersIn, textIn, withEntry } from '@renderer/common/inputs'
import { useReply } from '@renderer/common/use-reply'
import { useProject } from '@renderer/stores/project'
import { vTextValue } from '@renderer/common/text-value'

const { entry, role, column } = defineProps<{ entry: Entry; role: Role; column: ColumnInfo }>()
const store = useProject()
const own = computed(() => entry.columns?.[column.name] ?? {})
const settings = computed((): Omit<ColumnSettings, 'missing'> => ({ ...column, ...own.value }))
const isCoded = computed(
  () =>
    role.accepts === 'binary' ||
    role.accepts === 'count' ||
    (role.accepts === 'two-level' && column.type !== 'category'),
)
const hasUnit = computed(() => role.accepts === 'terms' || role.hasUnit)
const mayBeCategory = computed(() => role.accepts === 'terms' || role.accepts === 'column')
const levelLabel = computed(() => {
  if (!isCoded.value) return 'Reference'
  if (role.accepts === 'two-level') return 'Exposed'
  return /^Case/.test(role.label) ? 'Case' : /Event|outcome/i.test(role.label) ? 'Event' : 'Yes'
})
const { value: summary } = useReply('summarizeColumn', () =>
  store.table && role.accepts !== 'label' && (role.accepts !== 'number' || role.hasUnit)
    ? { ...store.table, column: column.name }
    : undefined,
)
const levels = computed(() => summary.value?.levels ?? [])
/** A number such as 1 or 2, which may be the code for yes or for no. */
const hasTwoCodes = computed(
  () =>
    settings.value.type === 'number' &&
    levels.value.length === 2 &&
    levels.value.map(({ level }) => level).join() !== '0,1',
)
const needsReference = computed(() => hasTwoCodes.value && mayBeCategory.value && scale.value === 'unit')
/** A split has made it 0/1. A level chosen here would be looked for among the codes that it had before. */
const isSpent = computed(() =>
  store.table?.steps.some((step) => definitionOf(step).spends?.(step).includes(column.name)),
)
const asksForLevel = computed(() => {
  if (isSpent.value) return false
  if (role.accepts === 'count')
    return hasTwoCodes.value || settings.value.type === 'category' || settings.value.event !== undefined
  return isCoded.value || needsReference.value || scale.value === 'category' || role.accepts === 'category'
})
const chosenLevel = computed(() => {
  if (needsReference.value) return ''
  const names = levels.value.map(({ level }) => level)
  const values = levels.value[0]?.value === undefined ? undefined : levels.value.map(({ value }) => value ?? NaN)
  const { event, reference } = settings.value
  return (
    names[
      (isCoded.value
        ? findEventLevel(names, values, event)
        : reference === undefined
          ? 0
          : findLevel(names, reference, values)) ?? -1
    ] ?? ''
  )
})

const scale = computed(() => {
  const { type, spline, per } = settings.value
  return type === 'category'
    ? 'category'
    : spline !== undefined
      ? 'spline'
      : per === 'sd'
        ? 'sd'
        : per === undefined
          ? 'unit'
          : 'per'
})
const scales = {
  unit: {},
  per: { per: 10 },
  sd: { per: 'sd' },
  spline: { spline: 4 },
  category: { type: 'category' },
} as const

function set(next: ColumnSettings): void {
  store.changeEntry(entry.id, {
    columns: withEntry(entry.columns, column.name, Object.keys(next).length > 0 ? next : undefined),
  })
}

function chooseLevel(level: string): void {
  const { event: _, ...rest } = own.value
  if (level === '') set(rest)
  else if (isCoded.value) set({ ...rest, event: level })
  else set({ ...own.value, ...(needsReference.value && { type: 'category' }), reference: level })
}

function setAmount(text: string): void {
  const [per, knots] = [numberOrText(text), numbersIn(text).filter((knot) => typeof knot === 'number')]
  if (scale.value === 'per' && typeof per === 'number' && per > 0) set({ per })
  else if (scale.value === 'spline' && knots.length >= 3 && knots.length <= 12) set({ spline: knots })
  else if (scale.value === 'spline' && knots.length === 1 && [3, 4, 5, 6, 7].includes(knots[0]))
    set({ spline: knots[0] })
  else
    throw new Error(
      scale.value === 'per'
        ? 'Give a number of units above 0.'
        : 'Give a number of knots from 3 to 7, or from 3 to 12 places for them.',
    )
}
</script>

<template>
  <div
    v-if="(hasUnit || mayBeCategory) && column.type === 'number' && (summary?.distinct !== 2 || scale !== 'unit')"
    class="row"
  >
    <select
      :aria-label="`Scale of ${column.name}`"
      :value="scale"
      @change="set(scales[textIn($event) as keyof typeof scales])"
    >
      <option value="unit">{{ hasUnit ? 'per unit' : 'as a number' }}</option>
      <template v-if="hasUnit">
        <option value="per">per … units</option>
        <option value="sd">per SD</option>
      </template>
      <option v-if="role.accepts === 'terms'" value="spline">as a spline, knots:</option>
      <option v-if="mayBeCategory && summary?.levels" value="category">as a category</option>
    </select>
    <input
      v-if="scale === 'per' || scale === 'spline'"
      type="text"
      :aria-label="`${scale === 'per' ? 'Units' : 'Knots'} of ${column.name}`"
      :title="scale === 'per' ? undefined : 'How many knots, or where they lie'"
      v-text-value="[settings[scale]].flat().join(', ')"
      @change="setAmount(textIn($event))"
    />
  </div>
  <label v-if="levels.length > 0 && asksForLevel" class="row">
    <span class="hint">{{ levelLabel }}</span>
    <select
      :aria-label="`${levelLabel} level of ${column.name}`"
      :value="chosenLevel"
      @change="chooseLevel(textIn($event))"
    >
      <option v-if="role.accepts === 'count' && settings.type === 'number'" value="">None: it is a count</option>
      <option v-else-if="chosenLevel === ''" value="" disabled>Choose…</option>
      <option v-for="{ level, count } in levels" :key="level" :value="level">
        {{ level }} (n = {{ grouped(count) }})
      </option>
    </select>
  </label>
</template>

<style scoped>
.row {
  margin: 0 4px 4px 19px;
}
select,
input[type='text'] {
  min-height: 24px;
  padding-block: 0;
  border-color: var(--line);
  font-size: 12px;
}
input[type='text'] {
  width: 64px;
}
</style>
