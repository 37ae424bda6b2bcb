<script setup lang="ts" generic="Value extends string">
import { textIn } from './inputs'

defineProps<{
  label: string
  /** The words for each value. */
  choices: Partial<Record<Value, string>>
  /** What holds while nothing is chosen. Without it, a choice is asked for. */
  usual?: Value
  hint?: string
}>()
const chosen = defineModel<Value | undefined>()
</script>

<template>
  <label class="field">
    <span>{{ label }}</span>
    <select :aria-label="label" :value="chosen ?? usual ?? ''" @change="chosen = textIn($event) as Value">
      <option v-if="!(chosen ?? usual)" value="" disabled>Choose…</option>
      <option v-for="(words, value) in choices" :key="value" :value="value">{{ words }}</option>
    </select>
    <span v-if="hint" class="hint">{{ hint }}</span>
  </label>
</template>
