<script setup lang="ts">
import { ref } from 'vue'
import type { Mark } from '@shared/data-check'
import { mend } from './marks'

/** `marks` are those to mend; all have fixes like those of `first`. */
const { marks } = defineProps<{ first: Mark; marks: Mark[] }>()
const isMending = ref(false)

async function choose(choice: number, { target }: Event): Promise<void> {
  // The button goes with its mark, and the keyboard must not go with it.
  ;(target as HTMLElement).closest<HTMLElement>('[tabindex]')?.focus()
  isMending.value = true
  await mend(marks, choice).finally(() => (isMending.value = false))
}
</script>

<template>
  <div v-if="first.fixes.length > 0" class="row wrap">
    <slot />
    <button
      v-for="({ label }, choice) in first.fixes"
      :key="label"
      :disabled="isMending || marks.length === 0"
      @click="choose(choice, $event)"
    >
      {{ label }}
    </button>
  </div>
</template>
