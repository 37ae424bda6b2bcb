<script setup lang="ts">
import { TriangleAlert } from '@lucide/vue'
import { computed, useTemplateRef, watch } from 'vue'
import type { ColumnInfo, TableRequest } from '@shared/data-view'
import { grouped } from '@shared/text'
import ColumnName from '@renderer/common/ColumnName.vue'
import { matchesSearch, mostColumnsListed } from '@renderer/common/inputs'
import { useListSelection } from '@renderer/common/list-selection'
import TypeIcon from '@renderer/common/TypeIcon.vue'
import { useReply } from '@renderer/common/use-reply'
import { textOfCodes } from './codes-text'

const { table, columns, search } = defineProps<{
  table: TableRequest
  columns: ColumnInfo[]
  search: string
  warnings: ReadonlyMap<string, string>
}>()
const selected = defineModel<string[]>('selected', { required: true })
const element = useTemplateRef('element')
const found = computed(() => columns.filter((column) => matchesSearch(column, search)))
const shown = computed(() => found.value.slice(0, mostColumnsListed))
const names = computed(() => shown.value.map(({ name }) => name))
const { value: valueTexts } = useReply('describeValues', () => ({ ...table, columns: names.value }))
const valuesOf = computed(() => new Map(valueTexts.value))
const { current, isSelected, click, press, rest } = useListSelection(() => names.value, selected)
const areAllSelected = computed(() => names.value.length > 0 && names.value.every(isSelected))
watch(
  () => search,
  () => rest(Math.max(0, names.value.findIndex(isSelected))),
  { immediate: true },
)
watch([current, element], () =>
  document.getElementById(`variable-${current.value}`)?.scrollIntoView({ block: 'nearest' }),
)
</script>

<template>
  <div class="scroll grow variables">
    <table
      ref="element"
      role="grid"
      tabindex="0"
      aria-label="Variables"
      aria-multiselectable="true"
      :aria-activedescendant="current < shown.length ? `variable-${current}` : undefined"
      @keydown.self="press"
    >
      <thead>
        <tr>
          <th class="tick" scope="col">
            <input
              type="checkbox"
              aria-label="Select all"
              :checked="areAllSelected"
              @change="selected = areAllSelected ? [] : names"
            />
          </th>
          <th scope="col" class="name-heading">Name and label</th>
          <th scope="col" class="type-heading">Type</th>
          <th scope="col">Values</th>
          <th scope="col" class="count">Missing</th>
          <th scope="col" class="look">To check</th>
        </tr>
      </thead>
      <tbody>
        <tr
          v-for="(column, index) in shown"
          :id="`variable-${index}`"
          :key="column.name"
          :class="{ current: index === current }"
          :aria-selected="isSelected(column.name)"
          @click="click(index, $event)"
        >
          <td class="tick" @click.stop="click(index, { shiftKey: $event.shiftKey, ctrlKey: true, metaKey: false })">
            <input
              type="checkbox"
              tabindex="-1"
              :aria-label="`Select ${column.name}`"
              :checked="isSelected(column.name)"
            />
          </td>
          <th scope="row" :aria-label="column.name" :title="column.name">
            <ColumnName :name="column.name" :among="columns" />
            <span v-if="column.label" class="hint two-lines">{{ column.label }}</span>
          </th>
          <td>
            <span class="row"
              ><span class="row" aria-hidden="true"><TypeIcon :type="column.type" /></span>{{ column.type }}</span
            >
          </td>
          <td :title="valuesOf.get(column.name)">
            <span class="two-lines"
              >{{ valuesOf.get(column.name) }} {{ column.type === 'number' ? column.unit : '' }}</span
            >
          </td>
          <td class="count">
            <span :class="{ muted: column.missing === 0 }">{{ grouped(column.missing) }}</span>
            <span v-if="column.missingCodes" class="hint two-lines">coded {{ textOfCodes(column.missingCodes) }}</span>
          </td>
          <td :title="warnings.get(column.name)">
            <span v-if="warnings.has(column.name)" class="row small warning"
              ><TriangleAlert /><span class="two-lines">{{ warnings.get(column.name) }}</span></span
            >
          </td>
        </tr>
      </tbody>
    </table>
    <p v-if="found.length > shown.length" class="hint">
      Search to see the other {{ grouped(found.length - shown.length) }}.
    </p>
    <p v-else-if="found.length === 0" class="hint">No column has that in its name or label.</p>
  </div>
</template>

<style scoped>
.variables {
  background: var(--surface);
  scroll-padding-top: 30px;
}
table {
  width: 100%;
  min-width: 600px;
  border-spacing: 0;
  outline: none;
  table-layout: fixed;
  font-size: 12.5px;
  user-select: none;
}
thead {
  position: sticky;
  top: 0;
  background: var(--page);
}
th,
td {
  height: 29px;
  padding: 2px 8px;
  border-bottom: 1px solid var(--line);
  line-height: 1.3;
  text-align: left;
}
tbody th {
  font-weight: 520;
}
.hint {
  font-weight: 400;
}
tbody tr:hover {
  background: var(--page);
}
tbody tr[aria-selected='true'] {
  background: var(--accent-wash);
}
table:focus-within .current {
  outline: 1px solid var(--accent);
  outline-offset: -1px;
}
.tick {
  width: 30px;
  padding: 3px 0 0 12px;
}
td.tick input {
  pointer-events: none;
}
.name-heading {
  width: 27%;
}
.type-heading {
  width: 92px;
}
.count {
  width: 84px;
  font-variant-numeric: tabular-nums;
  text-align: right;
}
.look {
  width: 21%;
}
.warning {
  color: var(--caution);
}
p {
  padding: 10px 14px;
}
</style>
