<script setup lang="ts">
import { computed, ref } from 'vue'
import { foundLevels } from '@shared/code-ranges'
import type { ColumnSummary } from '@shared/data-view'
import { grouped } from '@shared/text'

const { levels } = defineProps<{
  label: string
  levels: NonNullable<ColumnSummary['levels']>
  /** How many the column has, of which only the first few hundred are listed. */
  distinct: number
  isLabelHidden?: boolean
}>()
const ticked = defineModel<string[]>({ required: true })
const mostWithoutSearch = 20
const search = ref('')
/** A level that was ticked stays in sight even if the data no longer have it. */
const shown = computed(() => {
  const all = [
    ...ticked.value
      .filter((level) => !levels.some((each) => each.level === level))
      .map((level) => ({ level, count: 0 })),
    ...levels,
  ]
  const found = new Set(
    foundLevels(
      all.map(({ level }) => level),
      search.value,
    ),
  )
  return all.filter(({ level }) => found.has(level))
})
const tickShown = (): string[] =>
  (ticked.value = [...new Set([...ticked.value, ...shown.value.map(({ level }) => level)])])
</script>

<template>
  <fieldset>
    <legend :class="{ unseen: isLabelHidden }">{{ label }}</legend>
    <input
      v-if="levels.length > mostWithoutSearch"
      v-model="search"
      type="search"
      aria-label="Find a level"
      placeholder="Find a level, or codes: I20-I25, I6"
    />
    <div v-if="levels.length > mostWithoutSearch" class="row">
      <span class="grow hint">{{ grouped(ticked.length) }} ticked</span>
      <button
        v-if="search.trim() !== '' && shown.length > 1 && distinct <= levels.length"
        class="link"
        @click="tickShown"
      >
        Tick these {{ shown.length }}
      </button>
      <button v-if="ticked.length > 0" class="link" @click="ticked = []">None</button>
    </div>
    <div class="scroll ticks">
      <label v-for="{ level, count } in shown" :key="level" class="row">
        <input v-model="ticked" type="checkbox" :value="level" :aria-label="level" />
        <span class="grow clip" :title="level">{{ level }}</span>
        <span class="hint">{{ grouped(count) }}</span>
      </label>
    </div>
    <p v-if="distinct > levels.length" class="callout caution small">
      Only the first {{ grouped(levels.length) }} of {{ grouped(distinct) }} levels are listed. A condition with “is in
      the codes” or “starts with” reaches them all.
    </p>
  </fieldset>
</template>

<style scoped>
label {
  padding: 3px 6px;
}
input[type='search'] {
  margin-bottom: 3px;
}
</style>
