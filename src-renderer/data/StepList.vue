<script setup lang="ts">
import { ChevronUp, X } from '@lucide/vue'
import type { Step } from '@shared/preparation'
import { describeStep } from '@shared/step-description'
import { withoutKeys } from '@shared/methods/messages'
import { moved } from '@renderer/common/inputs'
import { useProject } from '@renderer/stores/project'

defineEmits<{ edit: [step: Step, index: number] }>()
const store = useProject()
const remove = (index: number): void => store.change({ steps: store.project.steps.filter((_, k) => k !== index) })
</script>

<template>
  <details open>
    <summary>Steps ({{ store.project.steps.length }})</summary>
    <ol class="plain-list">
      <li v-for="(step, index) in store.project.steps" :key="index">
        <div class="row">
          <button class="quiet grow small" title="Edit this step" @click="$emit('edit', step, index)">
            {{ index + 1 }}. {{ describeStep(step) }}
          </button>
          <button
            class="icon"
            :aria-label="`Move step ${index + 1} up`"
            :disabled="index === 0"
            @click="store.change({ steps: moved(store.project.steps, index, -1) })"
          >
            <ChevronUp />
          </button>
          <button class="icon" :aria-label="`Remove step ${index + 1}`" @click="remove(index)"><X /></button>
        </div>
        <p v-if="store.tableInfo?.failedStep?.index === index" class="callout serious small" role="alert">
          {{ withoutKeys(store.tableInfo.failedStep.message) }} The data are shown as they stand before this step.
        </p>
      </li>
    </ol>
  </details>
</template>

<style scoped>
details {
  padding-bottom: 10px;
  border-bottom: 1px solid var(--line);
}
.row {
  gap: 0;
}
.quiet {
  padding: 2px 4px;
  font-size: 12px;
  font-weight: 400;
  overflow-wrap: anywhere;
}
</style>
