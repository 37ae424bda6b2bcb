<script setup lang="ts">
import { Check, ChevronDown, Ellipsis, Plus } from '@lucide/vue'
import { computed } from 'vue'
import type { TableRequest } from '@shared/data-view'
import { stepDefinitions, type Step } from '@shared/steps/catalog'
import { surveyLabels } from '@shared/survey'
import { counted } from '@shared/text'
import { call } from '@renderer/api'
import { adoptData, adoptTable, perform, replaceData } from '@renderer/commands'
import ActionMenu, { type MenuItem } from '@renderer/common/ActionMenu.vue'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import { stepForms } from './steps/forms'
import { startStep } from './steps/start-step'
import { removeTable } from './tables'
import { useDataView } from './view-store'

const { table } = defineProps<{ table: TableRequest }>()
const emit = defineEmits<{ codebook: [] }>()
const [ui, store, view] = [useInterface(), useProject(), useDataView()]

async function save(format: 'xlsx' | 'csv'): Promise<void> {
  const name = `${view.tableName ?? store.project.title} - prepared`
  ui.tellSaved(await call('savePreparedData', { table, name, format }))
}

const preparations = computed((): MenuItem[] => [
  { group: 'Columns', label: 'Use a codebook…', act: () => emit('codebook') },
  { group: 'Columns', label: 'Define cases by conditions…', act: () => startStep('derive', 'definition') },
  ...Object.entries(stepForms).flatMap(([kind, { menu }]) =>
    menu
      ? {
          group: menu.group,
          label: `${stepDefinitions[kind as Step['step']].title}…`,
          act: () => startStep(kind as Step['step']),
        }
      : [],
  ),
  { group: 'Save the prepared data', label: 'As a workbook, with its codebook and steps…', act: () => save('xlsx') },
  { group: 'Save the prepared data', label: 'As CSV…', act: () => save('csv') },
])

const fileActions = computed((): MenuItem[] => {
  const name = view.tableName
  const accept = name === undefined ? adoptData : adoptTable.bind(undefined, name)
  return [
    {
      label: 'Change how the file is read…',
      act: () => (ui.dialog = { kind: 'import', file: table.file, action: 'Apply', accept }),
    },
    {
      label: 'Replace the data with another file…',
      act: () => replaceData(name),
    },
    ...(name === undefined ? [] : [{ label: 'Remove this table from the project', act: () => removeTable(name) }]),
  ]
})
</script>

<template>
  <header class="row">
    <h1 class="clip" :title="table.file.name">{{ view.tableName ?? table.file.name }}</h1>
    <ActionMenu class="icon" label="Data file" :items="fileActions"><Ellipsis /></ActionMenu>
    <p class="grow muted clip">
      <template v-if="view.info"
        >{{ counted(view.info.rowCount, 'row') }}, {{ counted(view.columns.length, 'column') }}</template
      >
      <template v-else-if="!view.problem">Reading…</template>
      <template v-if="view.tableName !== undefined">, from {{ table.file.name }}</template>
    </p>
    <button
      v-if="view.tableName === undefined"
      :class="{ quiet: !store.project.survey }"
      @click="ui.dialog = { kind: 'survey' }"
    >
      <Check v-if="store.project.survey" />{{ surveyLabels.title }}
    </button>
    <ActionMenu label="Prepare" :items="preparations">Prepare<ChevronDown /></ActionMenu>
    <button class="primary" @click="perform('new-analysis')"><Plus />Analyse</button>
  </header>
</template>

<style scoped>
header {
  gap: 8px;
  padding: 9px 14px;
  border-bottom: 1px solid var(--line);
}
h1 {
  font-size: 15px;
}
</style>
