<script setup lang="ts">
import { computed } from 'vue'
import type { ColumnSettings } from '@shared/column-settings'
import type { ColumnInfo, TableRequest } from '@shared/data-view'
import { columnTypes, type ColumnType } from '@shared/preparation'
import { counted } from '@shared/text'
import { textIn } from '@renderer/common/inputs'
import { vTextValue } from '@renderer/common/text-value'
import { useReply } from '@renderer/common/use-reply'
import { setColumns } from './column-steps'

const { columns, table } = defineProps<{ columns: ColumnInfo[]; table: TableRequest }>()
defineEmits<{ nameCodes: []; replace: [] }>()
const { value: levels } = useReply('sharedLevels', () => ({ ...table, columns: columns.map(({ name }) => name) }))
const numbers = computed(() => columns.filter(({ type }) => type === 'number'))
const categories = computed(() => columns.filter(({ type }) => type === 'category'))

/** The value that all the columns have for a setting, or else "". */
function shared(key: 'type' | 'unit' | 'event' | 'reference', among: ColumnInfo[] = columns): string {
  const values = new Set(among.map((column) => String(column[key] ?? '')))
  return values.size === 1 ? [...values][0] : ''
}

async function choose(event: Event, key: 'type' | 'event' | 'reference'): Promise<void> {
  const field = event.target as HTMLSelectElement
  const settings: ColumnSettings = key === 'type' ? { type: field.value as ColumnType } : { [key]: field.value }
  if (!(await setColumns(columns, settings))) field.value = shared(key)
}
</script>

<template>
  <h2>{{ counted(columns.length, 'column') }}</h2>
  <p class="hint">What you set here goes to all the selected columns.</p>
  <div class="row wrap">
    <button @click="$emit('nameCodes')">Names and missing codes…</button>
    <button @click="$emit('replace')">Put in a value…</button>
  </div>
  <div class="row">
    <label class="field grow">
      <span>Type</span>
      <select :value="shared('type')" @change="choose($event, 'type')">
        <option v-if="shared('type') === ''" value="" disabled>Various</option>
        <option v-for="type in columnTypes" :key="type">{{ type }}</option>
      </select>
    </label>
    <label v-if="numbers.length > 0" class="field grow">
      <span>Unit</span>
      <input
        v-text-value="shared('unit', numbers)"
        type="text"
        placeholder="Such as mmHg"
        @change="setColumns(numbers, { unit: textIn($event).trim() })"
      />
    </label>
  </div>
  <template v-if="levels?.length">
    <label
      v-for="key in categories.length === columns.length ? (['event', 'reference'] as const) : (['event'] as const)"
      :key="key"
      class="field"
    >
      <span>{{ key === 'event' ? 'Level that means case, event or exposed' : 'Reference level' }}</span>
      <select :value="shared(key)" @change="choose($event, key)">
        <option value="" disabled>Choose…</option>
        <option v-for="level in levels" :key="level">{{ level }}</option>
      </select>
    </label>
  </template>
</template>
