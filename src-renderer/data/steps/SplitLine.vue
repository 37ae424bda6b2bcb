<script setup lang="ts">
import { X } from '@lucide/vue'

defineProps<{ title: string }>()
defineEmits<{ remove: [] }>()
</script>

<template>
  <div class="stack tight line" role="group" :aria-label="title">
    <div class="row">
      <h3 class="grow">{{ title }}</h3>
      <button class="icon" :aria-label="`Remove the line ${title}`" @click="$emit('remove')"><X /></button>
    </div>
    <slot />
  </div>
</template>

<style scoped>
.line {
  padding: 4px 10px 10px;
  border-radius: 8px;
  background: var(--page);
}
.line :deep(.pair) {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 8px;
}
</style>
