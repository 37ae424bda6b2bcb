<script setup lang="ts">
import { useInterface } from '@renderer/stores/interface'

const ui = useInterface()
</script>

<template>
  <div class="busy stack tight">
    <div v-for="[id, { label, fraction }] in ui.busyTasks" :key="id" class="callout row" role="status">
      <progress :aria-label="label" v-bind="fraction === undefined ? {} : { value: fraction }" />
      <p class="clip">{{ label }}…</p>
    </div>
  </div>
</template>

<style scoped>
.busy {
  position: fixed;
  bottom: 16px;
  left: 50%;
  z-index: 20;
  max-width: 380px;
  translate: -50%;
  pointer-events: none;
}
/* Most tasks end before this shows, so nothing flickers. */
.callout {
  gap: 10px;
  box-shadow: var(--shadow);
  animation: appear 0s 0.25s backwards;
}
@keyframes appear {
  from {
    visibility: hidden;
  }
}
progress {
  flex: none;
  width: 110px;
  accent-color: var(--accent);
}
</style>
