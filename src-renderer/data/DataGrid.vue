<script setup lang="ts">
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue'
import type { CellPlace, ColumnInfo, RowOrder, TableRequest } from '@shared/data-view'
import { useListSelection } from '@renderer/common/list-selection'
import { useReply } from '@renderer/common/use-reply'
import type { TypedCell } from './column-steps'
import { gutter, useGridGeometry, usualWidth } from './grid-geometry'
import GridHeading from './GridHeading.vue'

const { table, columns, rowCount } = defineProps<{
  table: TableRequest
  columns: ColumnInfo[]
  rowCount: number
  warnings: ReadonlyMap<string, string>
}>()
const emit = defineEmits<{ typed: [cell: TypedCell] }>()
const selected = defineModel<string[]>('selected', { required: true })
const order = defineModel<RowOrder>('order')
const chosenWidths = defineModel<ReadonlyMap<string, number>>('widths', { required: true })
const [rowsInBlock, headerRow] = [100, -1]

const [scroller, element] = [useTemplateRef('scroller'), useTemplateRef('element')]
const widths = computed(() => columns.map((column) => chosenWidths.value.get(column.name) ?? usualWidth(column)))
const showsLabels = computed(() => columns.some(({ label }) => label))
const headerHeight = computed(() => (showsLabels.value ? 62 : 46))
const { box, extent, rowsInView, shownRows, shownColumns, shift, measure, scrollToCell } = useGridGeometry(scroller, {
  rowCount: () => rowCount,
  widths: () => widths.value,
  headerHeight: () => headerHeight.value,
})

// Whole blocks around the view are fetched, so that most scrolling needs no call.
const {
  value: page,
  answered,
  isPending,
} = useReply('pageOfRows', () => ({
  ...table,
  order: order.value,
  firstRow: Math.max(0, Math.floor((shownRows.value[0] ?? 0) / rowsInBlock) - 1) * rowsInBlock,
  rowCount: 4 * rowsInBlock,
  firstColumn: Math.max(0, Math.floor((shownColumns.value[0] ?? 0) / 10) - 1) * 10,
  columnCount: 30 + 10 * Math.ceil(shownColumns.value.length / 10),
}))
const rowInPage = (row: number): number => row - (answered.value?.firstRow ?? 0)
const columnInPage = (k: number): number => k - (answered.value?.firstColumn ?? 0)
const cellAt = (row: number, k: number): string | null | undefined =>
  page.value?.cells[rowInPage(row)]?.[columnInPage(k)]
const isCorrected = (row: number, k: number): boolean | undefined =>
  page.value?.corrections.some((each) => each.row === rowInPage(row) && each.column === columnInPage(k))

const { current, isSelected, click, rest } = useListSelection(() => columns.map(({ name }) => name), selected)
const currentRow = ref(headerRow)
const isCurrent = (row: number, k: number): boolean => row === currentRow.value && k === current.value
const noKeys = { shiftKey: false, ctrlKey: false, metaKey: false }
watch(
  () => [selected.value, columns],
  () => {
    if (!isSelected(columns[current.value]?.name))
      rest(
        Math.max(
          0,
          columns.findIndex(({ name }) => isSelected(name)),
        ),
      )
  },
  { immediate: true },
)

function goTo({ row, column }: CellPlace, shiftKey: boolean = false): void {
  currentRow.value = Math.max(headerRow, Math.min(rowCount - 1, row))
  click(Math.max(0, Math.min(columns.length - 1, column)), { ...noKeys, shiftKey })
  scrollToCell(currentRow.value === headerRow ? undefined : currentRow.value, current.value)
}

function point(row: number, k: number, event: MouseEvent): void {
  currentRow.value = row
  click(k, event)
}

function directionOf(name: string): 'ascending' | 'descending' | undefined {
  return order.value?.column !== name ? undefined : order.value.descending ? 'descending' : 'ascending'
}

function sortBy(column: string): void {
  const direction = directionOf(column)
  order.value = direction === 'descending' ? undefined : { column, descending: direction === 'ascending' }
}
watch(order, () => scroller.value?.scrollTo({ top: 0 }))

function resize(k: number, width: number): void {
  chosenWidths.value = new Map(chosenWidths.value).set(columns[k].name, Math.round(Math.max(60, Math.min(900, width))))
}

/** The cell being typed in. It is named by the table's own row, which neither sorting nor scrolling changes. */
const typing = ref<TypedCell & { was: string }>()
const isTypedIn = (row: number, k: number): boolean =>
  typing.value?.column === columns[k].name && typing.value.row === page.value?.rows[rowInPage(row)]

async function startTyping(first?: string): Promise<void> {
  const row = page.value?.rows[rowInPage(currentRow.value)]
  const cell = cellAt(currentRow.value, current.value)
  if (row === undefined || cell === undefined || typing.value || !answered.value) return
  const { file, steps, tables } = answered.value
  scrollToCell(currentRow.value, current.value)
  typing.value = {
    table: { file, steps, tables },
    row,
    column: columns[current.value].name,
    text: first ?? cell ?? '',
    was: cell ?? '',
  }
  await nextTick()
  const field = element.value?.querySelector('input')
  field?.focus()
  if (first === undefined) field?.select()
}

function stopTyping(isKept: boolean): void {
  const cell = typing.value
  typing.value = undefined
  if (cell && isKept && cell.text.trim() !== cell.was) emit('typed', cell)
}

function leaveCell(isKept: boolean): void {
  stopTyping(isKept)
  element.value?.focus()
}

function onKey(event: KeyboardEvent): void {
  const { key, altKey, shiftKey } = event
  const [row, column, isFar] = [currentRow.value, current.value, event.ctrlKey || event.metaKey]
  const stride = isFar ? Infinity : 1
  const move = {
    ArrowLeft: [0, -stride],
    ArrowRight: [0, stride],
    ArrowUp: [-stride, 0],
    ArrowDown: [stride, 0],
    PageUp: [-rowsInView.value, 0],
    PageDown: [rowsInView.value, 0],
    Home: [0, -Infinity],
    End: [0, Infinity],
  }[key]
  if (move && altKey) resize(column, widths.value[column] + 24 * Math.sign(move[1]))
  else if (move) goTo({ row: row + move[0], column: column + move[1] }, shiftKey)
  else if (key === 'Enter' && row === headerRow) sortBy(columns[column].name)
  else if (key === 'Enter' || key === 'F2') void startTyping()
  else if (key === 'Delete' || key === 'Backspace') void startTyping('')
  else if (/^\S$/u.test(key) && !isFar) void startTyping(key)
  else return
  event.preventDefault()
}

defineExpose({ goTo, place: (): CellPlace => ({ row: currentRow.value, column: current.value }) })
</script>

<template>
  <div ref="scroller" class="scroll grid" @scroll="measure">
    <div :style="{ height: `${extent.height}px`, width: `${extent.width}px` }">
      <div class="view" :style="{ width: `${Math.min(box.width, extent.width)}px`, height: `${box.height}px` }">
        <table
          ref="element"
          role="grid"
          tabindex="0"
          aria-label="Data"
          aria-description="Type to correct a cell. Enter on a heading sorts; Alt with the left and right arrows resizes a column."
          aria-multiselectable="true"
          :aria-busy="isPending"
          :aria-rowcount="rowCount + 1"
          :aria-colcount="columns.length + 1"
          :aria-activedescendant="
            shownColumns.includes(current) && (currentRow === headerRow || shownRows.includes(currentRow))
              ? `cell-${currentRow}-${current}`
              : undefined
          "
          :style="{
            '--shift': `${shift}px`,
            width: `${shownColumns.reduce((sum, k) => sum + widths[k], gutter)}px`,
          }"
          @keydown.self="onKey"
        >
          <thead>
            <tr aria-rowindex="1" :style="{ height: `${headerHeight}px` }">
              <th class="number hint" scope="col" :style="{ width: `${gutter}px` }">Row</th>
              <GridHeading
                v-for="k in shownColumns"
                :id="`cell-${headerRow}-${k}`"
                :key="columns[k].name"
                :class="{ current: isCurrent(headerRow, k) }"
                :aria-colindex="k + 2"
                :aria-selected="isSelected(columns[k].name)"
                :column="columns[k]"
                :columns="columns"
                :width="widths[k]"
                :sorted="directionOf(columns[k].name)"
                :shows-label="showsLabels"
                :warning="warnings.get(columns[k].name)"
                @click="point(headerRow, k, $event)"
                @sort="sortBy(columns[k].name)"
                @resize="resize(k, $event)"
                @fit="resize(k, Math.max(usualWidth(columns[k]), 44 + 7 * columns[k].name.length))"
              />
            </tr>
          </thead>
          <tbody>
            <tr v-for="(row, place) in shownRows" :key="place" :aria-rowindex="row + 2">
              <th class="number hint" scope="row">{{ page?.rowNumbers[rowInPage(row)] ?? '…' }}</th>
              <td
                v-for="k in shownColumns"
                :id="`cell-${row}-${k}`"
                :key="columns[k].name"
                class="clip"
                :class="{
                  numeric: columns[k].type !== 'category',
                  muted: cellAt(row, k) === null,
                  current: isCurrent(row, k),
                  corrected: isCorrected(row, k),
                }"
                :aria-colindex="k + 2"
                :aria-selected="isSelected(columns[k].name)"
                :title="isCorrected(row, k) ? 'Corrected here. The file still has the old value.' : undefined"
                @click="point(row, k, $event)"
                @dblclick="startTyping()"
              >
                <input
                  v-if="typing && isTypedIn(row, k)"
                  v-model="typing.text"
                  type="text"
                  :aria-label="`New value of ${typing.column}`"
                  @keydown.enter.prevent="leaveCell(true)"
                  @keydown.tab.prevent="leaveCell(true)"
                  @keydown.esc.prevent="leaveCell(false)"
                  @blur="stopTyping(true)"
                />
                <template v-else>{{ cellAt(row, k) === null ? '·' : cellAt(row, k) }}</template>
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
  outline: none;
  table-layout: fixed;
  font-size: 12.5px;
  font-variant-numeric: tabular-nums;
  user-select: none;
}
th,
td {
  position: relative;
  height: 25px;
  padding: 0 9px;
  border: solid var(--line);
  border-width: 0 1px 1px 0;
  translate: var(--shift);
}
th {
  background: var(--page);
}
th.number {
  z-index: 1;
  padding: 0 8px 0 0;
  font-weight: 400;
  text-align: right;
  translate: none;
}
.numeric {
  text-align: right;
}
[aria-selected='true'] {
  background: var(--accent-wash);
}
td.current {
  box-shadow: inset 0 0 0 1px var(--accent);
}
table:focus .current {
  box-shadow: inset 0 0 0 2px var(--accent);
}
td.corrected {
  background: linear-gradient(135deg, var(--caution) 6px, var(--caution-wash) 0);
}
input[type='text'] {
  position: absolute;
  inset: 0;
  min-height: 0;
  padding: 0 8px;
  border-radius: 0;
  text-align: inherit;
}
</style>
