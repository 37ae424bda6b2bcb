import { computed, type ComputedRef, onMounted, onUnmounted, reactive, type Ref } from 'vue'
import type { ColumnInfo } from '@shared/data-view'

export const rowHeight = 25
export const gutter = 58
/** Browsers cap an element's size, so a longer table scrolls by proportion. */
const tallestScroll = 8_000_000

/** Wide enough for the cells and, within reason, the name. */
export function usualWidth({ name, longestCell = 0 }: ColumnInfo): number {
  return Math.round(Math.max(112, Math.min(190, 44 + 7 * name.length), Math.min(260, 20 + 7.4 * longestCell)))
}

export interface GridGeometry {
  box: { top: number; left: number; width: number; height: number }
  /** The size of what is scrolled. */
  extent: ComputedRef<{ width: number; height: number }>
  rowsInView: ComputedRef<number>
  shownRows: ComputedRef<number[]>
  shownColumns: ComputedRef<number[]>
  /** How far the first shown column lies under the row numbers. */
  shift: ComputedRef<number>
  measure(): void
  scrollToCell(row: number | undefined, column: number): void
}

const range = (from: number, to: number): number[] => Array.from({ length: Math.max(0, to - from) }, (_, k) => from + k)

/** Which rows and columns of a table of any size lie in the scroller's view. */
export function useGridGeometry(
  scroller: Readonly<Ref<HTMLElement | null>>,
  size: { rowCount: () => number; widths: () => number[]; headerHeight: () => number },
): GridGeometry {
  const box = reactive({ top: 0, left: 0, width: 0, height: 0 })
  function measure(): void {
    if (!scroller.value) return
    const { scrollTop: top, scrollLeft: left, clientWidth: width, clientHeight: height } = scroller.value
    Object.assign(box, { top, left, width, height })
  }
  const observer = new ResizeObserver(measure)
  onMounted(() => scroller.value && observer.observe(scroller.value))
  onUnmounted(() => observer.disconnect())

  const edges = computed(() => {
    let edge = 0
    return [0, ...size.widths().map((width) => (edge += width))]
  })
  const columnAt = (place: number): number => {
    const next = edges.value.findIndex((edge) => edge > place)
    return next < 0 ? edges.value.length - 2 : next - 1
  }
  const rowsInView = computed(() => Math.max(1, Math.floor((box.height - size.headerHeight()) / rowHeight)))
  const lastFirstRow = computed(() => Math.max(0, size.rowCount() - rowsInView.value))
  const scrollRange = computed(() => Math.min(tallestScroll, lastFirstRow.value * rowHeight))
  const firstRow = computed(() => Math.round(Math.min(1, box.top / (scrollRange.value || 1)) * lastFirstRow.value))
  const firstColumn = computed(() => Math.max(0, columnAt(box.left)))

  function scrollToCell(row: number | undefined, column: number): void {
    const [start = 0, end = 0] = edges.value.slice(column)
    const first = Math.min(row ?? Infinity, Math.max(firstRow.value, (row ?? 0) + 1 - rowsInView.value))
    scroller.value?.scrollTo({
      left: Math.min(start, Math.max(box.left, end + gutter - box.width)),
      top: first === firstRow.value ? box.top : (first * scrollRange.value) / (lastFirstRow.value || 1),
    })
    measure()
  }

  return {
    box,
    extent: computed(() => ({ width: gutter + (edges.value.at(-1) ?? 0), height: box.height + scrollRange.value })),
    rowsInView,
    shownRows: computed(() => range(firstRow.value, Math.min(size.rowCount(), firstRow.value + rowsInView.value + 1))),
    shownColumns: computed(() => range(firstColumn.value, columnAt(box.left + box.width) + 1)),
    shift: computed(() => edges.value[firstColumn.value] - box.left),
    measure,
    scrollToCell,
  }
}
