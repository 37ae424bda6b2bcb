<script setup lang="ts">
import { X } from '@lucide/vue'
import { useInterface } from '@renderer/stores/interface'

const ui = useInterface()
</script>

<template>
  <section class="toasts stack" aria-label="Messages" aria-live="polite">
    <div
      v-for="toast in ui.toasts"
      :key="toast.id"
      class="callout row"
      :class="{ serious: toast.isError }"
      :role="toast.isError ? 'alert' : 'status'"
    >
      <p class="grow">{{ toast.message }}</p>
      <button class="icon" aria-label="Dismiss" @click="ui.dismiss(toast.id)"><X /></button>
    </div>
  </section>
</template>

<style scoped>
.toasts {
  position: fixed;
  bottom: 44px;
  left: 50%;
  translate: -50%;
  z-index: 20;
  max-width: 440px;
}
.callout {
  box-shadow: var(--shadow);
}
</style>
