<script setup lang="ts">
import { ref } from 'vue'

defineProps<{ label: string; usual?: number }>()
/** Undefined while it is empty, and NaN while it holds something that is no number. */
const number = defineModel<number | undefined>()
const text = ref(Number.isFinite(number.value) ? String(number.value) : '')

function type(): void {
  const typed = text.value.trim()
  number.value = typed === '' ? undefined : Number(typed)
}
</script>

<template>
  <label class="field">
    <span>{{ label }}</span>
    <input
      v-model="text"
      type="text"
      inputmode="decimal"
      :aria-label="label"
      :placeholder="usual?.toString()"
      @input="type"
    />
    <span v-if="text.trim() !== '' && Number.isNaN(Number(text))" class="hint">Write a number, such as 2 or 0.5.</span>
  </label>
</template>
