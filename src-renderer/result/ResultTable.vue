<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue'
import { isInterval } from '@shared/format'
import type { ResultTable as Table, TableRow } from '@shared/result'
import { groupSpans, tableTexts } from '@shared/table-grid'
import { grouped } from '@shared/text'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { useProject } from '@renderer/stores/project'
import { openRow } from './open-row'
import { useFit } from './use-fit'

const { table } = defineProps<{ table: Table; isEnlarged?: boolean }>()
const store = useProject()
const texts = computed(() => tableTexts(table, store.project.style))
const groups = computed(() => groupSpans(table.columns))
const isNumeric = (k: number): boolean => table.columns[k].format !== 'text'

/** A table of more rows would bury all that follows it, so it shows half as many, and says so. */
const mostRows = 120
const showsAll = ref(false)
const rows = computed(() =>
  showsAll.value || table.rows.length <= mostRows ? table.rows : table.rows.slice(0, mostRows / 2),
)
const isShortened = computed(() => rows.value.length < table.rows.length)

const { isTight, isDense, isCut } = useFit(useTemplateRef('frame'), () => [texts.value, rows.value])
const showsEnlarged = ref(false)

/** In a tight table an interval's limits go under its estimate, and quartiles under their median. */
function limitsOf(r: number, k: number): string {
  const isSplit =
    isTight.value &&
    (isInterval(table.rows[r].cells[table.columns[k].key]) ||
      (isNumeric(k) && /^\S+ \(\S+ to \S+\)$/.test(texts.value[r][k])))
  return (isSplit && /\s[([].*/.exec(texts.value[r][k])?.[0]) || ''
}

/** Only the first row of each analysis is a button, so that Tab does not stop at every level. */
function isOpener(r: number): boolean {
  const [own, above] = [table.rows[r], table.rows[r - 1]].map((row) => JSON.stringify(row?.source))
  return own !== undefined && own !== above
}

function open({ source }: TableRow, k: number): void {
  // Dragging over cells to copy them ends in a click too.
  if (source && getSelection()?.type !== 'Range') openRow(source, table.columns[k].set)
}
</script>

<template>
  <p v-if="isCut" class="hint cut-note">
    Not all {{ table.columns.length }} columns fit. Scroll sideways to see the others.
    <button v-if="!isEnlarged" class="link" @click="showsEnlarged = true">Enlarge the table</button>
  </p>
  <div
    ref="frame"
    class="frame"
    :class="{ cut: isCut }"
    :tabindex="isCut ? 0 : undefined"
    role="group"
    :aria-label="table.title"
  >
    <table :aria-label="table.title" :class="{ tight: isTight, dense: isDense, shortened: isShortened }">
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
        <tr v-for="(row, r) in rows" :key="r" :class="[row.style, { indented: row.indented, opens: row.source }]">
          <component
            :is="k === 0 && text ? 'th' : 'td'"
            v-for="(text, k) in texts[r]"
            :key="k"
            :scope="k === 0 && text ? 'row' : undefined"
            :class="{ numeric: isNumeric(k), prose: text.length > 40, brief: text.length <= 16 }"
            @click="open(row, k)"
            ><button v-if="k === 0 && isOpener(r)" class="opener" title="Open this analysis">{{ text }}</button
            ><template v-else>{{ text.slice(0, text.length - limitsOf(r, k).length) }}</template
            ><span v-if="limitsOf(r, k)" class="limits">{{ limitsOf(r, k) }}</span></component
          >
        </tr>
      </tbody>
    </table>
  </div>
  <p v-if="isShortened" class="more">
    The first {{ rows.length }} rows are shown.
    <button class="link" @click="showsAll = true">Show all {{ grouped(table.rows.length) }} rows</button>
  </p>
  <p v-for="note in table.footnotes" :key="note" class="hint">{{ note }}</p>
  <ModalDialog v-if="showsEnlarged" :title="table.title" :width="2400" @close="showsEnlarged = false">
    <div><ResultTable :table="table" is-enlarged /></div>
  </ModalDialog>
</template>

<style scoped>
.frame {
  overflow-x: auto;
}
.cut {
  border-right: 1px dashed var(--strong-line);
}
.cut tr > :first-child {
  position: sticky;
  left: 0;
  background: var(--surface);
}
.cut-note {
  margin-bottom: 4px;
}
.shortened {
  border-bottom: 1px dashed var(--strong-line);
}
.more {
  margin-top: 4px;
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
.tight :is(th, td) {
  padding-inline: 5px;
}
.dense,
.dense thead {
  font-size: 11px;
}
.dense :is(th, td) {
  padding-inline: 3px;
}
.dense tbody .indented > :first-child {
  padding-left: 11px;
}
.dense tbody th:not(.brief, .prose) {
  min-width: 70px;
}
.dense .prose {
  min-width: 120px;
}
.dense tbody .numeric:not(.brief) {
  min-width: 80px;
  white-space: normal;
}
.limits {
  white-space: nowrap;
  display: block;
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
.opens {
  cursor: pointer;
}
.opener {
  all: unset;
  color: var(--accent);
}
.opener:focus-visible {
  outline: 2px solid var(--accent);
}
.heading > *,
.total > * {
  font-weight: 600;
}
tbody .indented > :first-child {
  padding-left: 21px;
}
.hint {
  margin-top: 4px;
}
</style>
