<script setup lang="ts">
import { Check } from '@lucide/vue'
import { computed, ref, useTemplateRef, watch } from 'vue'
import type { ColumnInfo } from '@shared/data-view'
import { matchesSearch } from '@renderer/common/inputs'
import TypeIcon from '@renderer/common/TypeIcon.vue'
import { columnDragType } from './roles'

const { columns, used } = defineProps<{ columns: ColumnInfo[]; used: string[]; target?: string; takesMany?: boolean }>()
const emit = defineEmits<{ pick: [column: ColumnInfo]; pickAll: [columns: ColumnInfo[]] }>()
const mostShown = 200
const search = ref('')
const current = ref(0)
const box = useTemplateRef('box')
const found = computed(() => {
  const isExact = ({ name }: ColumnInfo): number => Number(name.toLowerCase() === search.value.trim().toLowerCase())
  return columns.filter((column) => matchesSearch(column, search.value)).sort((a, b) => isExact(b) - isExact(a))
})
const unused = computed(() => {
  const taken = new Set(used)
  return found.value.filter(({ name }) => !taken.has(name))
})
watch(search, () => (current.value = 0))

function move(by: number): void {
  current.value = Math.max(0, Math.min(found.value.length - 1, mostShown - 1, current.value + by))
  document.getElementById(`column-${current.value}`)?.scrollIntoView({ block: 'nearest' })
}

function pickCurrent(): void {
  if (found.value[current.value]) emit('pick', found.value[current.value])
  search.value = ''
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
      :aria-activedescendant="found.length > 0 ? `column-${current}` : undefined"
      placeholder="Find a column"
      @keydown.down.prevent="move(1)"
      @keydown.up.prevent="move(-1)"
      @keydown.enter.prevent="pickCurrent"
    />
    <ul id="column-list" class="plain-list scroll grow" role="listbox" aria-label="Columns of the data" tabindex="-1">
      <li
        v-for="(column, index) in found.slice(0, mostShown)"
        :id="`column-${index}`"
        :key="column.name"
        class="row"
        role="option"
        :aria-label="column.name"
        :aria-selected="index === current"
        :title="column.label ? `${column.name}: ${column.label}` : column.name"
        draggable="true"
        @dragstart="$event.dataTransfer?.setData(columnDragType, column.name)"
        @click="current = index"
        @dblclick="emit('pick', column)"
      >
        <TypeIcon :type="column.type" /><span class="grow clip">{{ column.name }}</span
        ><Check v-if="used.includes(column.name)" class="muted" />
      </li>
    </ul>
    <p v-if="found.length > mostShown" class="hint">Search to see the others.</p>
    <div v-if="takesMany && unused.length > 1">
      <button class="link" @click="emit('pickAll', unused)">Add the other {{ unused.length }}</button>
    </div>
    <p id="column-hint" class="hint" aria-live="polite">
      Drag a column to a box, or double-click or press Enter to put it in <strong>{{ target }}</strong>.
    </p>
  </div>
</template>

<style scoped>
.columns {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 6px;
  width: 152px;
  padding: 12px 2px 10px 12px;
}
li {
  padding: 3px 6px;
  border-radius: 4px;
  cursor: grab;
  user-select: none;
}
li:hover {
  background: var(--sunken);
}
.columns:focus-within li[aria-selected='true'] {
  background: var(--accent-wash);
}
</style>
