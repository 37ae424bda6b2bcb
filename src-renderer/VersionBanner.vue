<script setup lang="ts">
import { computed } from 'vue'
import type { Entry } from '@shared/project'
import { hasChangedNumbers, type ResultChanges } from '@shared/result-changes'
import { counted } from '@shared/text'
import { version } from '@shared/version'
import { useInterface } from './stores/interface'
import { useRuns } from './stores/runs'

const { entry } = defineProps<{ entry: Entry }>()
const [ui, runs] = [useInterface(), useRuns()]
const keyed = computed(() => (runs.running.has(entry.id) ? undefined : runs.results.get(entry.id)))
const changes = computed(() => (runs.isCurrent(entry) ? keyed.value?.changes : undefined))
const canRunAgain = computed(() => runs.canRun(entry) && runs.needsOf(entry).length === 0)

function messageOf(found: ResultChanges): string {
  const { cells, named, unmatched, newWarnings } = found
  const earlier = `Riskset ${found.version}`
  const amount = cells.length > 0 ? counted(cells.length, 'cell') : counted(named.length, 'number')
  if (hasChangedNumbers(found))
    return `This result differs from that of ${earlier} in ${amount}. Check what you have reported.`
  const numbers = unmatched.length > 0 ? 'The numbers that could be compared are' : 'The numbers are'
  const warnings =
    newWarnings.length > 0 ? `, but there ${newWarnings.length > 1 ? 'are new warnings' : 'is a new warning'}` : ''
  return `${numbers} the same as in ${earlier}${warnings}.`
}

const hasDetails = (found: ResultChanges): boolean =>
  hasChangedNumbers(found) || found.unmatched.length + found.newWarnings.length > 0
</script>

<template>
  <div v-if="keyed && keyed.result.version !== version" class="callout row" role="status">
    <p class="grow">
      This result was made by Riskset {{ keyed.result.version }}; this is {{ version }}.
      <template v-if="canRunAgain && runs.isCurrent(entry)">Run it again to see whether its numbers change.</template>
    </p>
    <button v-if="canRunAgain" @click="runs.runAgain(entry)">Run again</button>
  </div>
  <div v-else-if="changes" class="callout row" :class="{ caution: hasChangedNumbers(changes) }" role="status">
    <p class="grow">{{ messageOf(changes) }}</p>
    <button v-if="hasDetails(changes)" @click="ui.dialog = { kind: 'changes', changes }">Show what differs</button>
    <button @click="runs.dismissChanges(entry)">Dismiss</button>
  </div>
  <div v-else-if="keyed?.isPartial && canRunAgain" class="callout row" role="status">
    <p class="grow">This result came from a copy without the data, and holds only its summaries.</p>
    <button @click="runs.runAgain(entry)">Run again</button>
  </div>
</template>
