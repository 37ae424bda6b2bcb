<script setup lang="ts">
import { Check } from '@lucide/vue'
import { computed, ref, useTemplateRef, watch } from 'vue'
import type { ColumnInfo } from '@shared/data-view'
import ColumnName from '@renderer/common/ColumnName.vue'
import { foundColumns, mostColumnsListed } from '@renderer/common/inputs'
import { isForList, useListSelection } from '@renderer/common/list-selection'
import TypeIcon from '@renderer/common/TypeIcon.vue'
import { columnDragType } from './roles'

const { columns, used } = defineProps<{
  columns: ColumnInfo[]
  used: string[]
  target?: string
  takesMany?: boolean
  hasLongNames: boolean
}>()
const emit = defineEmits<{ pick: [columns: ColumnInfo[]]; pickAll: [columns: ColumnInfo[]] }>()
const search = ref('')
const box = useTemplateRef('box')
const found = computed(() => foundColumns(columns, search.value))
const shown = computed(() => found.value.slice(0, mostColumnsListed))
const taken = computed(() => new Set(used))
const unused = computed(() => found.value.filter(({ name }) => !taken.value.has(name)))
const selected = ref<string[]>([])
const { current, isSelected, click, press, rest } = useListSelection(
  () => shown.value.map(({ name }) => name),
  selected,
)
const chosen = computed(() =>
  selected.value.length > 0
    ? shown.value.filter(({ name }) => isSelected(name))
    : shown.value.slice(current.value, current.value + 1),
)
watch(
  search,
  () => {
    selected.value = []
    rest(0)
  },
  { flush: 'sync' },
)
watch(current, () => document.getElementById(`column-${current.value}`)?.scrollIntoView({ block: 'nearest' }))

function pickChosen(): void {
  if (chosen.value.length > 0) emit('pick', chosen.value)
  selected.value = []
}

function onKey(event: KeyboardEvent): void {
  if (event.key !== 'Enter') return void (isForList(event) && press(event))
  pickChosen()
  search.value = ''
}

function onClick(index: number, event: MouseEvent): void {
  click(index, event)
  box.value?.focus()
}

function startDrag(column: ColumnInfo, { dataTransfer }: DragEvent): void {
  const dragged = isSelected(column.name) ? chosen.value : [column]
  dataTransfer?.setData(columnDragType, JSON.stringify(dragged.map(({ name }) => name)))
}

defineExpose({ focus: (): void => box.value?.focus() })
</script>

<template>
  <div class="columns">
    <input
      ref="box"
      v-model="search"
      type="search"
      role="combobox"
      aria-label="Columns"
      aria-controls="column-list"
      aria-expanded="true"
      aria-describedby="column-hint"
      :aria-activedescendant="shown.length > 0 ? `column-${current}` : undefined"
      placeholder="Find a column"
      @keydown="onKey"
    />
    <ul
      id="column-list"
      class="plain-list scroll grow choices"
      role="listbox"
      aria-label="Columns of the data"
      aria-multiselectable="true"
      tabindex="-1"
    >
      <li
        v-for="(column, index) in shown"
        :id="`column-${index}`"
        :key="column.name"
        class="row"
        :class="{ current: index === current }"
        role="option"
        :aria-description="[column.label, column.type].filter(Boolean).join(', ')"
        :aria-selected="isSelected(column.name)"
        :title="column.label ? `${column.name}: ${column.label}` : column.name"
        draggable="true"
        @dragstart="startDrag(column, $event)"
        @click="onClick(index, $event)"
        @dblclick="emit('pick', [column])"
      >
        <span class="unseen">{{ column.name }}</span>
        <span class="row" aria-hidden="true"><TypeIcon :type="column.type" /></span>
        <span class="grow" aria-hidden="true">
          <ColumnName :name="column.name" :among="columns" />
          <span v-if="column.label" class="hint two-lines">{{ column.label }}</span>
        </span>
        <Check v-if="taken.has(column.name)" class="muted" />
      </li>
    </ul>
    <p v-if="found.length > shown.length" class="hint">Search to see the others.</p>
    <p v-if="hasLongNames" class="small in-full">
      {{ shown[current]?.name }} <span class="muted">{{ shown[current]?.label }}</span>
    </p>
    <button v-if="chosen.length > 1" @click="pickChosen">Add these {{ chosen.length }}</button>
    <div v-else-if="takesMany && unused.length > 1">
      <button class="link" @click="emit('pickAll', unused)">Add the other {{ unused.length }}</button>
    </div>
    <p id="column-hint" class="hint" aria-live="polite">
      Drag a column to a box, or double-click or press Enter to put it in <strong>{{ target }}</strong>. Shift selects
      several.
    </p>
  </div>
</template>

<style scoped>
.columns {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 6px;
  padding: 12px 6px 10px 10px;
}
li {
  cursor: grab;
}
.in-full {
  flex: none;
  height: 5.2em;
  padding-top: 5px;
  border-top: 1px solid var(--line);
  line-height: 1.2;
  overflow: hidden;
  overflow-wrap: anywhere;
}
</style>
