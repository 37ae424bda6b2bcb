import { computed, reactive, ref } from 'vue'

export interface PaneSize {
  readonly pixels: number
  readonly least: number
  readonly most: number
  resize(pixels: number): void
  reset(): void
}

interface PaneLimits {
  /** The size until the user chooses one. */
  usual: () => number
  least: number
  most: () => number
}

export const windowSize = reactive({ width: innerWidth, height: innerHeight })
addEventListener('resize', () => Object.assign(windowSize, { width: innerWidth, height: innerHeight }))

/** A pane's size, remembered on this computer. One chosen on a large screen gives way on a small one. */
export function usePaneSize(name: string, { usual, least, most }: PaneLimits): PaneSize {
  const key = `pane.${name}`
  const chosen = ref(Number(localStorage.getItem(key)) || undefined)
  const within = (pixels: number): number => Math.round(Math.max(least, Math.min(most(), pixels)))
  return reactive({
    pixels: computed(() => within(chosen.value ?? usual())),
    least,
    most: computed(() => within(Infinity)),
    resize: (pixels: number): void => localStorage.setItem(key, String((chosen.value = within(pixels)))),
    reset: (): void => {
      chosen.value = undefined
      localStorage.removeItem(key)
    },
  })
}
