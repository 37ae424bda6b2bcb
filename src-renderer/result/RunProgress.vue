<script setup lang="ts">
import { computed } from 'vue'
import { counted } from '@shared/text'
import type { Run } from '@renderer/stores/runs'

const { run } = defineProps<{ run: Run }>()
defineEmits<{ cancel: [] }>()

const timeLeft = computed(() => {
  const { progress, stage } = run
  if (!progress || !stage || progress.fraction <= stage.fraction) return ''
  const seconds =
    ((performance.now() - stage.at) * (1 - progress.fraction)) / (progress.fraction - stage.fraction) / 1000
  return `, about ${seconds < 90 ? counted(Math.ceil(seconds), 'second') : counted(Math.round(seconds / 60), 'minute')} left`
})
</script>

<template>
  <div class="row grow run">
    <progress aria-label="Progress" v-bind="run.progress ? { value: run.progress.fraction } : {}" />
    <span class="grow clip muted small">{{ run.progress?.label ?? 'Running' }}{{ timeLeft }}</span>
    <button @click="$emit('cancel')">Cancel</button>
  </div>
</template>

<style scoped>
/* A live result usually arrives before this shows, so nothing flickers. */
.run {
  animation: appear 0s 0.25s backwards;
}
@keyframes appear {
  from {
    visibility: hidden;
  }
}
progress {
  width: 110px;
  accent-color: var(--accent);
}
</style>
