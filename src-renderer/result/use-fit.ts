import { nextTick, onBeforeUnmount, onMounted, type Ref, ref, watch } from 'vue'

export interface Fit {
  /** The table is too wide with each interval on one line. */
  isTight: Ref<boolean>
  /** It is still too wide in type of the usual size. */
  isDense: Ref<boolean>
  /** Even so, part of it lies outside the frame. */
  isCut: Ref<boolean>
}

/** Follows how a table fits the frame that it stands in, as the frame or the `content` changes. */
export function useFit(frame: Readonly<Ref<HTMLElement | null>>, content: () => unknown): Fit {
  const [isTight, isDense, isCut] = [ref(false), ref(false), ref(false)]
  const overflows = (): boolean => frame.value !== null && frame.value.scrollWidth > frame.value.clientWidth + 1
  // The layouts are tried before the page is painted, so nothing flickers.
  async function measure(): Promise<void> {
    isTight.value = isDense.value = false
    await nextTick()
    isTight.value = overflows()
    await nextTick()
    isDense.value = overflows()
    await nextTick()
    isCut.value = overflows()
  }
  let width = 0
  const observer = new ResizeObserver(([{ contentRect }]) => {
    // A change of height is the table's own doing. It is put off, as an observer must not resize what it observes.
    if (contentRect.width !== width) requestAnimationFrame(() => void measure())
    width = contentRect.width
  })
  onMounted(() => {
    if (frame.value) observer.observe(frame.value)
    void measure()
  })
  onBeforeUnmount(() => observer.disconnect())
  watch(content, measure, { flush: 'post' })
  return { isTight, isDense, isCut }
}
