<script setup lang="ts">
import { computed } from 'vue'
import type { ColumnInfo } from '@shared/data-view'
import type { ColumnType } from '@shared/preparation'
import { textIn } from './inputs'
import { partsOfName } from './long-names'

const { columns, types } = defineProps<{
  label: string
  columns: ColumnInfo[]
  types?: readonly ColumnType[]
  /** The words for choosing none, if that is allowed. */
  none?: string
  hint?: string
  isLabelHidden?: boolean
}>()
const chosen = defineModel<string | undefined>()
const mostOffered = 2000
const longestSharedStart = 20
const offered = computed(() =>
  columns.filter(({ name, type }, k) => name === chosen.value || (k < mostOffered && (types?.includes(type) ?? true))),
)

/** A closed list shows only the start of its text. */
function textOf({ name, label }: ColumnInfo): string {
  const [shared, own] = partsOfName(name, columns)
  const short = shared.length > longestSharedStart + 4 ? `${shared.slice(0, longestSharedStart).trim()} … ${own}` : name
  return label && label !== name ? `${short}: ${label.slice(0, 60)}` : short
}
</script>

<template>
  <label class="field">
    <span :class="{ unseen: isLabelHidden }">{{ label }}</span>
    <select :aria-label="label" :title="chosen" :value="chosen ?? ''" @change="chosen = textIn($event) || undefined">
      <option value="" :disabled="none === undefined">{{ none ?? 'Choose a column…' }}</option>
      <option v-for="column in offered" :key="column.name" :value="column.name">{{ textOf(column) }}</option>
    </select>
    <span v-if="hint" class="hint">{{ hint }}</span>
  </label>
</template>
