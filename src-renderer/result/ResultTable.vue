<script setup lang="ts">
import { computed } from 'vue'
import type { ResultTable } from '@shared/result'
import { groupSpans, tableTexts } from '@shared/table-grid'
import { useProject } from '@renderer/stores/project'

const { table } = defineProps<{ table: ResultTable }>()
const store = useProject()
const texts = computed(() => tableTexts(table, store.project.style))
const groups = computed(() => groupSpans(table.columns))
const isNumeric = (k: number): boolean => table.columns[k].format !== 'text'
</script>

<template>
  <div class="frame" tabindex="0" role="group" :aria-label="table.title">
    <table :aria-label="table.title">
      <thead>
        <tr v-if="groups.length > 0">
          <component
            :is="text ? 'th' : 'td'"
            v-for="({ text, span }, k) in groups"
            :key="k"
            :colspan="span"
            :class="{ group: text }"
            >{{ text }}</component
          >
        </tr>
        <tr>
          <th v-for="(column, k) in table.columns" :key="column.key" scope="col" :class="{ numeric: isNumeric(k) }">
            {{ column.label }}
          </th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(row, r) in table.rows" :key="r" :class="[row.style, { indented: row.indented }]">
          <component
            :is="k === 0 && text ? 'th' : 'td'"
            v-for="(text, k) in texts[r]"
            :key="k"
            :scope="k === 0 && text ? 'row' : undefined"
            :class="{ numeric: isNumeric(k), prose: text.length > 40, brief: text.length <= 16 }"
            >{{ text }}</component
          >
        </tr>
      </tbody>
    </table>
  </div>
  <p v-for="note in table.footnotes" :key="note" class="hint">{{ note }}</p>
</template>

<style scoped>
.frame {
  max-height: 640px;
  overflow: auto;
}
table {
  width: 100%;
  border: solid var(--text);
  border-width: 1.5px 0;
  border-collapse: collapse;
}
th,
td {
  padding: 3.5px 7px;
  font-weight: 400;
  text-align: left;
  vertical-align: top;
}
thead {
  border-bottom: 1px solid var(--strong-line);
  font-size: 12px;
}
thead th {
  font-weight: 600;
  vertical-align: bottom;
}
.group {
  border-bottom: 1px solid var(--line);
  text-align: center;
}
.numeric {
  text-align: right;
}
tbody .numeric:not(.prose) {
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}
.brief {
  white-space: nowrap;
}
tbody th:not(.brief, .prose) {
  min-width: 100px;
}
.prose {
  min-width: 170px;
}
tbody tr:hover {
  background: var(--page);
}
.heading > *,
.total > * {
  font-weight: 600;
}
.indented > :first-child {
  padding-left: 21px;
}
.hint {
  margin-top: 4px;
}
</style>
