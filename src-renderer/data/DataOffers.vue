<script setup lang="ts">
import { X } from '@lucide/vue'
import { computed } from 'vue'
import { tableRead } from '@shared/steps/catalog'
import { useProject } from '@renderer/stores/project'
import { addSheet, isCodebookName } from './tables'
import { useDataView } from './view-store'

defineEmits<{ codebook: [] }>()
const [store, view] = [useProject(), useDataView()]
const mostOffered = 4
/** Once there are analyses, the data have been seen to; the sheets are still under "Add a table". */
const sheets = computed(() => {
  const { entries, steps } = store.project
  const isLabelled = steps.some((step) => step.step === 'column' && (step.settings.labels || step.settings.label))
  return view.areOffersDismissed || entries.length > 0
    ? []
    : view.otherSheets.filter((sheet) => !isLabelled || !isCodebookName(sheet))
})
const isUnused = computed(() => {
  const { steps, tables = {} } = store.project
  return ![...steps, ...Object.values(tables).flatMap((table) => table.steps)].some(
    (step) => tableRead(step) === view.tableName,
  )
})

function use(step: 'join' | 'append', table: string): void {
  view.tableName = undefined
  view.editStep(step === 'join' ? { step, table, by: [] } : { step, table })
}
</script>

<template>
  <div v-if="view.tableName !== undefined && isUnused" class="row offer">
    <p class="grow">Analyses use the first table. Add to it from this one:</p>
    <button @click="use('join', view.tableName)">Columns, by an id…</button>
    <button @click="use('append', view.tableName)">Rows…</button>
  </div>
  <div v-else-if="view.tableName === undefined && sheets.length > 0" class="row offer">
    <p class="grow">This workbook has other sheets.</p>
    <template v-for="sheet in sheets.slice(0, mostOffered)" :key="sheet">
      <button v-if="isCodebookName(sheet)" @click="$emit('codebook')">
        <span class="clip">Use {{ sheet }}…</span>
      </button>
      <button v-else @click="addSheet(sheet)">
        <span class="clip">Add {{ sheet }}…</span>
      </button>
    </template>
    <span v-if="sheets.length > mostOffered" class="hint">More under “Add a table”</span>
    <button class="icon" aria-label="Dismiss the offer" @click="view.areOffersDismissed = true"><X /></button>
  </div>
</template>

<style scoped>
.offer {
  padding: 4px 10px 4px 14px;
  border-bottom: 1px solid var(--line);
  background: var(--accent-wash);
}
button {
  max-width: 200px;
  min-height: 24px;
  padding-block: 0;
}
</style>
