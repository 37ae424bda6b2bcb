<script setup lang="ts">
import { computed } from 'vue'
import type { ResultTable as Table } from '@shared/result'
import type { Change, ResultChanges } from '@shared/result-changes'
import { withoutKeys } from '@shared/methods/messages'
import { listed } from '@shared/text'
import { version } from '@shared/version'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import ResultTable from '@renderer/result/ResultTable.vue'
import { useInterface } from '@renderer/stores/interface'

const { changes } = defineProps<{ changes: ResultChanges }>()
const ui = useInterface()

/** One table for each table of the result that differs. */
function tablesOf(found: Change[]): Table[] {
  const headings = { row: 'Row', column: 'Column', was: `In ${changes.version}`, now: `In ${version}` }
  return [...new Set(found.map(({ table }) => table))].map((title) => ({
    id: title,
    title,
    columns: Object.entries(headings).map(([key, label]) => ({ key, label, format: 'text' })),
    rows: found.filter(({ table }) => table === title).map((cells) => ({ cells })),
  }))
}

const shown = computed(() => tablesOf(changes.cells))
const named = computed(() => tablesOf(changes.named))
</script>

<template>
  <ModalDialog :title="`What differs from Riskset ${changes.version}`" :width="820" @close="ui.dialog = undefined">
    <p class="muted">
      The form and the data are the same. The page “Upgrading” of the manual explains each correction.
    </p>
    <div v-for="table in shown" :key="table.id">
      <h3>{{ table.title }}</h3>
      <ResultTable :table="table" />
    </div>
    <details v-if="named.length > 0" :open="shown.length === 0">
      <summary>Coefficients, on their own scale, and statistics</summary>
      <div v-for="table in named" :key="table.id">
        <h3>{{ table.title }}</h3>
        <ResultTable :table="table" />
      </div>
    </details>
    <template v-if="changes.newWarnings.length > 0">
      <h3>New warnings</h3>
      <p v-for="message in changes.newWarnings" :key="message" class="callout caution">{{ withoutKeys(message) }}</p>
    </template>
    <p v-if="changes.unmatched.length > 0" class="muted">
      No longer shown under the same name, and so not compared:
      {{
        listed(
          changes.unmatched.map((name) => `“${name}”`),
          20,
        )
      }}.
    </p>
    <template #actions><button class="primary" @click="ui.dialog = undefined">Done</button></template>
  </ModalDialog>
</template>
