<script setup lang="ts">
import { Square, SquareCheck } from '@lucide/vue'
import { computed, ref, useId, watch } from 'vue'
import type { ColumnInfo } from '@shared/data-view'
import ColumnName from './ColumnName.vue'
import { foundColumns, mostColumnsListed } from './inputs'
import { useListSelection } from './list-selection'
import TypeIcon from './TypeIcon.vue'

const { columns } = defineProps<{ label: string; columns: ColumnInfo[]; hint?: string }>()
const ticked = defineModel<string[]>({ required: true })
const mostWithoutSearch = 12
const id = useId()
const search = ref('')
const shown = computed(() => foundColumns(columns, search.value).slice(0, mostColumnsListed))
const names = (): string[] => shown.value.map(({ name }) => name)
const { current, isSelected, click, press, rest } = useListSelection(names, ticked, { ticks: true })
watch(search, () => rest(0))
watch(current, () => document.getElementById(`${id}-${current.value}`)?.scrollIntoView({ block: 'nearest' }))
</script>

<template>
  <div class="field">
    <div class="row">
      <span class="grow"
        >{{ label }} <span v-if="ticked.length > 0" class="hint">({{ ticked.length }})</span></span
      >
      <button v-if="shown.length > 3" class="link" @click="ticked = [...new Set([...ticked, ...names()])]">All</button>
      <button v-if="shown.length > 3" class="link" @click="ticked = []">None</button>
    </div>
    <input
      v-if="columns.length > mostWithoutSearch"
      v-model="search"
      type="search"
      aria-label="Find a column"
      placeholder="Find a column"
    />
    <div>
      <ul
        class="plain-list scroll choices ticks"
        role="listbox"
        tabindex="0"
        :aria-label="label"
        aria-multiselectable="true"
        :aria-activedescendant="shown.length > 0 ? `${id}-${current}` : undefined"
        @keydown="press"
      >
        <li
          v-for="(column, index) in shown"
          :id="`${id}-${index}`"
          :key="column.name"
          class="row"
          :class="{ current: index === current }"
          role="option"
          :aria-label="column.name"
          :aria-selected="isSelected(column.name)"
          :title="column.label ? `${column.name}: ${column.label}` : column.name"
          @click="click(index, $event)"
        >
          <component
            :is="isSelected(column.name) ? SquareCheck : Square"
            :class="isSelected(column.name) ? 'on' : 'muted'"
          />
          <ColumnName class="grow" :name="column.name" :among="columns" />
          <TypeIcon :type="column.type" />
        </li>
      </ul>
    </div>
    <span v-if="hint" class="hint">{{ hint }}</span>
  </div>
</template>

<style scoped>
li {
  cursor: pointer;
}
.on {
  color: var(--accent);
}
.hint {
  font-weight: 400;
}
</style>
