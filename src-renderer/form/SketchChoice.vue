<script setup lang="ts">
import { useId } from 'vue'
import type { Choices } from '@shared/methods/declaration'

defineProps<{ label: string; help: string; choices: Choices; sketches: Choices; value: unknown }>()
defineEmits<{ change: [choice: string] }>()
const id = useId()
</script>

<template>
  <div class="field" role="radiogroup" :aria-labelledby="`${id}-label`" :aria-describedby="`${id}-help`">
    <span :id="`${id}-label`" class="title">{{ label }}</span>
    <label v-for="(text, choice) in choices" :key="choice" class="row choice" :class="{ chosen: choice === value }">
      <input type="radio" :name="id" :checked="choice === value" @change="$emit('change', choice)" />
      <svg viewBox="0 0 40 24" aria-hidden="true"><path :d="sketches[choice]" /></svg>
      {{ text }}
    </label>
    <p :id="`${id}-help`" class="hint">{{ help }}</p>
  </div>
</template>

<style scoped>
.title {
  font-weight: 600;
}
.choice {
  padding: 2px 6px;
  border-radius: 5px;
  font-weight: normal;
}
.chosen {
  background: var(--accent-wash);
}
svg {
  flex: none;
  width: 35px;
  height: 21px;
  fill: none;
  stroke: var(--accent);
  stroke-width: 2.2;
  stroke-linecap: round;
  stroke-linejoin: round;
}
</style>
