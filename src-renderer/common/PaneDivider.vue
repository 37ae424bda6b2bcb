<script setup lang="ts">
import type { PaneSize } from './pane-size'

const { pane, side } = defineProps<{
  pane: PaneSize
  label: string
  /** Where the pane that it sizes lies. */
  side: 'left' | 'right' | 'below'
}>()
const pixelsPerKey = 24
const placeOf = (event: PointerEvent): number =>
  side === 'below' ? -event.clientY : side === 'right' ? -event.clientX : event.clientX
let grip: number | undefined

function hold(event: PointerEvent): void {
  grip = pane.pixels - placeOf(event)
  ;(event.target as HTMLElement).setPointerCapture(event.pointerId)
}

function drag(event: PointerEvent): void {
  if (grip !== undefined) pane.resize(grip + placeOf(event))
}

function release(): void {
  grip = undefined
}

function onKey(event: KeyboardEvent): void {
  const [larger, smaller] = {
    left: ['ArrowRight', 'ArrowLeft'],
    right: ['ArrowLeft', 'ArrowRight'],
    below: ['ArrowUp', 'ArrowDown'],
  }[side]
  const wanted = {
    [larger]: pane.pixels + pixelsPerKey,
    [smaller]: pane.pixels - pixelsPerKey,
    Home: pane.least,
    End: pane.most,
  }[event.key]
  if (wanted === undefined) return
  event.preventDefault()
  pane.resize(wanted)
}
</script>

<template>
  <div
    class="divider"
    :class="side === 'below' ? 'level' : 'upright'"
    role="separator"
    tabindex="0"
    :aria-label="label"
    :aria-orientation="side === 'below' ? 'horizontal' : 'vertical'"
    :aria-valuenow="pane.pixels"
    :aria-valuemin="pane.least"
    :aria-valuemax="pane.most"
    title="Drag to resize. Double-click to reset."
    @pointerdown.prevent="hold"
    @pointermove="drag"
    @lostpointercapture="release"
    @keydown="onKey"
    @keydown.enter="pane.reset()"
    @dblclick="pane.reset()"
  />
</template>

<style scoped>
.divider {
  position: relative;
  z-index: 3;
  flex: 0 0 1px;
  background: var(--line);
  touch-action: none;
}
.divider::after {
  position: absolute;
  content: '';
}
.upright {
  cursor: col-resize;
}
.upright::after {
  inset: 0 -4px 0 -2px;
}
.level {
  cursor: row-resize;
}
.level::after {
  inset: -4px 0;
}
.divider:hover,
.divider:focus-visible {
  outline: none;
  background: var(--accent);
  box-shadow: 0 0 0 1px var(--accent);
}
</style>
