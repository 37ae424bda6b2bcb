<script setup lang="ts">
import { TriangleAlert } from '@lucide/vue'
import { computed, onMounted, onUnmounted, reactive, useTemplateRef } from 'vue'
import type { ColumnInfo } from '@shared/data-view'
import type { TableRequest } from '@shared/ipc'
import { grouped } from '@shared/text'
import TypeIcon from '@renderer/common/TypeIcon.vue'
import { useReply } from '@renderer/common/use-reply'

const { table, columns, rowCount } = defineProps<{ table: TableRequest; columns: ColumnInfo[]; rowCount: number }>()
const selected = defineModel<string>()
const [rowHeight, headerHeight, columnWidth, gutter] = [25, 46, 124, 66]
/** Browsers cap an element's size, so a longer table scrolls by proportion. */
const tallestScroll = 8_000_000
const rowsInBlock = 100

const scroller = useTemplateRef('scroller')
const box = reactive({ top: 0, left: 0, width: 0, height: 0 })
function measure(): void {
  const {
    scrollTop: top = 0,
    scrollLeft: left = 0,
    clientWidth: width = 0,
    clientHeight: height = 0,
  } = scroller.value ?? {}
  Object.assign(box, { top, left, width, height })
}
const observer = new ResizeObserver(measure)
onMounted(() => scroller.value && observer.observe(scroller.value))
onUnmounted(() => observer.disconnect())

const rowsInView = computed(() => Math.max(1, Math.floor((box.height - headerHeight) / rowHeight)))
const lastFirstRow = computed(() => Math.max(0, rowCount - rowsInView.value))
const scrollRange = computed(() => Math.min(tallestScroll, lastFirstRow.value * rowHeight))
const firstRow = computed(() => Math.round(Math.min(1, box.top / (scrollRange.value || 1)) * lastFirstRow.value))
const firstColumn = computed(() => Math.floor(box.left / columnWidth))
const shownColumns = computed(() =>
  columns.slice(firstColumn.value, firstColumn.value + Math.ceil(box.width / columnWidth) + 1),
)
const shownRows = computed(() =>
  Array.from({ length: Math.min(rowsInView.value + 1, rowCount - firstRow.value) }, (_, k) => firstRow.value + k),
)

// Whole blocks around the view are fetched, so that most scrolling needs no call.
const { value: page, answered } = useReply('pageOfRows', () => ({
  ...table,
  firstRow: Math.max(0, Math.floor(firstRow.value / rowsInBlock) - 1) * rowsInBlock,
  rowCount: 4 * rowsInBlock,
  firstColumn: Math.max(0, Math.floor(firstColumn.value / 10) - 1) * 10,
  columnCount: 30 + shownColumns.value.length,
}))
const rowInPage = (row: number): number => row - (answered.value?.firstRow ?? 0)
const cellAt = (row: number, k: number): string | null | undefined =>
  page.value?.cells[rowInPage(row)]?.[firstColumn.value + k - (answered.value?.firstColumn ?? 0)]

function reveal(name: string): void {
  selected.value = name
  const left = columns.findIndex((column) => column.name === name) * columnWidth
  scroller.value?.scrollTo({ left: Math.min(left, Math.max(box.left, left + columnWidth + gutter - box.width)) })
}

function step(by: number): void {
  const next = columns[columns.findIndex(({ name }) => name === selected.value) + by]
  if (next) reveal(next.name)
}

defineExpose({ reveal })
</script>

<template>
  <div
    ref="scroller"
    class="scroll grid"
    tabindex="0"
    role="region"
    aria-label="Data. The left and right arrows choose a column."
    @scroll="measure"
    @keydown.left.prevent="step(-1)"
    @keydown.right.prevent="step(1)"
  >
    <div :style="{ height: `${box.height + scrollRange}px`, width: `${gutter + columns.length * columnWidth}px` }">
      <div
        class="view"
        :style="{ width: `${Math.min(box.width, gutter + columns.length * columnWidth)}px`, height: `${box.height}px` }"
      >
        <table
          :aria-rowcount="rowCount + 1"
          :style="{
            '--shift': `${-(box.left % columnWidth)}px`,
            width: `${gutter + shownColumns.length * columnWidth}px`,
          }"
        >
          <thead>
            <tr>
              <th class="number hint" scope="col">Row</th>
              <th
                v-for="column in shownColumns"
                :key="column.name"
                scope="col"
                :class="{ chosen: column.name === selected }"
              >
                <button
                  tabindex="-1"
                  :title="column.problem ?? column.label ?? column.name"
                  @click="selected = column.name"
                >
                  <span class="row"
                    ><span class="clip">{{ column.name }}</span
                    ><TriangleAlert v-if="column.problem" class="problem"
                  /></span>
                  <span class="row hint"
                    ><TypeIcon :type="column.type" />{{
                      column.missing > 0 ? `${grouped(column.missing)} missing` : column.type
                    }}</span
                  >
                </button>
              </th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="(row, place) in shownRows" :key="place" :aria-rowindex="row + 2">
              <th class="number hint" scope="row">{{ page?.rowNumbers[rowInPage(row)] ?? '…' }}</th>
              <td
                v-for="(column, k) in shownColumns"
                :key="column.name"
                class="clip"
                :class="{
                  numeric: column.type !== 'category',
                  chosen: column.name === selected,
                  muted: cellAt(row, k) === null,
                }"
              >
                {{ cellAt(row, k) === null ? '·' : cellAt(row, k) }}
              </td>
            </tr>
          </tbody>
        </table>
      </div>
    </div>
  </div>
</template>

<style scoped>
.grid {
  flex: 1;
  overflow: scroll;
  background: var(--surface);
}
.view {
  position: sticky;
  top: 0;
  left: 0;
  overflow: clip;
}
table {
  border-spacing: 0;
  table-layout: fixed;
  font-size: 12.5px;
  font-variant-numeric: tabular-nums;
}
th,
td {
  height: 25px;
  padding: 0 9px;
  border: solid var(--line);
  border-width: 0 1px 1px 0;
  translate: var(--shift);
}
thead th {
  height: 46px;
  padding: 0;
  background: var(--page);
}
thead button {
  flex-direction: column;
  align-items: stretch;
  gap: 0;
  width: 100%;
  padding: 0 9px;
  border: 0;
  background: none;
  font-weight: 600;
}
thead button:hover:enabled {
  background: none;
}
.hint {
  font-weight: 400;
}
th.number {
  position: relative;
  z-index: 1;
  width: 66px;
  padding: 0 8px 0 0;
  background: var(--page);
  text-align: right;
  translate: none;
}
.numeric {
  text-align: right;
}
td.chosen,
th.chosen {
  background: var(--accent-wash);
}
.problem {
  color: var(--caution);
}
</style>
