<script setup lang="ts">
import { ref } from 'vue'
import type { ColumnSummary } from '@shared/data-view'
import { grouped } from '@shared/text'

const { isBrief } = defineProps<{ summary: ColumnSummary; isBrief?: boolean }>()
const mostLevels = isBrief ? 10 : 20
const isWhole = ref(false)
const share = (count: number, counts: number[]): string => `${(100 * count) / Math.max(...counts)}%`
</script>

<template>
  <ul v-if="summary.levels" class="plain-list small">
    <li
      v-for="({ level, count }, index) in summary.levels.slice(0, isWhole ? undefined : mostLevels)"
      :key="level"
      class="row"
    >
      <span class="grow level">
        <span
          class="bar"
          :style="{
            width: share(
              count,
              summary.levels.map((each) => each.count),
            ),
          }"
        />
        <span class="clip" :title="level">{{ level }}</span>
        <span>{{ grouped(count) }}</span>
      </span>
      <slot :index="index" :level="level" />
    </li>
    <li v-if="!isWhole && summary.levels.length > mostLevels">
      <button class="link" @click="isWhole = true">and {{ grouped(summary.distinct - mostLevels) }} more</button>
    </li>
    <li v-else-if="summary.distinct > summary.levels.length" class="hint">
      and {{ grouped(summary.distinct - summary.levels.length) }} more
    </li>
  </ul>
  <div v-else-if="summary.histogram">
    <div class="histogram" role="img" aria-label="Histogram">
      <span
        v-for="(count, k) in summary.histogram.counts"
        :key="k"
        :title="`${count}`"
        :style="{ height: share(count, summary.histogram.counts), minHeight: count > 0 ? '1px' : 0 }"
      />
    </div>
    <p class="row hint">
      <span class="grow">{{ summary.histogram.low }}</span>{{ summary.histogram.high }}
    </p>
  </div>
  <dl v-if="summary.statistics && summary.distinct > 2 && !isBrief" class="small">
    <div v-for="{ label, text } in summary.statistics" :key="label" class="row">
      <dt class="grow muted">{{ label }}</dt>
      <dd>{{ text }}</dd>
    </div>
  </dl>
</template>

<style scoped>
.level {
  position: relative;
  display: flex;
  justify-content: space-between;
  gap: 8px;
  margin: 1px 0;
  padding: 3px 6px;
  isolation: isolate;
}
.bar {
  position: absolute;
  inset: 0 auto 0 0;
  z-index: -1;
  border-radius: 3px;
  background: var(--accent-wash);
}
.histogram {
  display: flex;
  align-items: end;
  gap: 1px;
  height: 64px;
  border-bottom: 1px solid var(--strong-line);
}
.histogram span {
  flex: 1;
  background: var(--accent);
  opacity: 0.75;
}
</style>
