<script setup lang="ts">
import { ChevronDown, Ellipsis, Plus } from '@lucide/vue'
import { computed, ref, shallowRef, useTemplateRef } from 'vue'
import type { RowOrder } from '@shared/data-view'
import type { Step } from '@shared/preparation'
import { counted } from '@shared/text'
import { adoptData, perform, replaceData } from '@renderer/commands'
import ActionMenu, { type MenuItem } from '@renderer/common/ActionMenu.vue'
import { matchesSearch, textIn } from '@renderer/common/inputs'
import { usePaneSize, windowSize } from '@renderer/common/pane-size'
import PaneDivider from '@renderer/common/PaneDivider.vue'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import ColumnPanel from './ColumnPanel.vue'
import DataGrid from './DataGrid.vue'
import FindValue from './FindValue.vue'
import StepDialog, { type EditableStep } from './StepDialog.vue'
import StepList from './StepList.vue'

const [ui, store] = [useInterface(), useProject()]
const selected = ref<string[]>([])
const order = ref<RowOrder>()
const widths = shallowRef<ReadonlyMap<string, number>>(new Map())
const sidePane = usePaneSize('column-panel', { usual: () => 300, least: 250, most: () => windowSize.width - 700 })
const stepsPane = usePaneSize('steps', {
  usual: () => 0.28 * windowSize.height,
  least: 60,
  most: () => windowSize.height - 220,
})
const column = computed(() => store.columns.find(({ name }) => selected.value.includes(name)) ?? store.columns.at(0))
const editing = shallowRef<{ step: EditableStep; index: number }>()
const grid = useTemplateRef('grid')

function edit(step: Step, index: number = store.project.steps.length): void {
  if (step.step === 'column') find(step.column)
  else editing.value = { step: step as EditableStep, index }
}

const additions = computed((): MenuItem[] => {
  const [from = '', to = ''] = store.columns.filter(({ type }) => type === 'date').map(({ name }) => name)
  const number = [column.value, ...store.columns].find((each) => each?.type === 'number')?.name ?? ''
  return [
    { label: 'Compute a column…', act: () => edit({ step: 'derive', name: 'computed', formula: '' }) },
    {
      label: 'Cut a number into groups…',
      act: () => edit({ step: 'cut', column: number, name: `${number} group`, at: 4 }),
    },
    {
      label: 'Follow-up from two dates…',
      act: () => edit({ step: 'follow-up', name: 'follow-up', from, to, unit: 'years' }),
    },
    { label: 'Combine columns into sets…', act: () => edit({ step: 'combine', name: 'matched set', columns: [] }) },
    { label: 'Keep only some rows…', act: () => edit({ step: 'filter', formula: '' }) },
  ]
})

const fileActions: MenuItem[] = [
  {
    label: 'Change how the file is read…',
    act: () =>
      store.project.data &&
      (ui.dialog = { kind: 'import', file: store.project.data, action: 'Apply', accept: adoptData }),
  },
  { label: 'Replace the data with another file…', act: replaceData },
]

function find(search: string): void {
  const found =
    store.columns.find(({ name }) => name === search) ?? store.columns.find((each) => matchesSearch(each, search))
  if (found) grid.value?.goTo({ ...grid.value.place(), column: store.columns.indexOf(found) })
}
</script>

<template>
  <div v-if="!store.table" class="empty stack">
    <h1>No data are open</h1>
    <button class="primary" @click="replaceData">Open a file…</button>
  </div>
  <template v-else>
    <header class="row">
      <h1 class="clip">{{ store.table.file.name }}</h1>
      <ActionMenu class="icon" label="Data file" :items="fileActions"><Ellipsis /></ActionMenu>
      <p class="grow muted clip">
        {{
          store.tableInfo
            ? `${counted(store.tableInfo.rowCount, 'row')}, ${counted(store.columns.length, 'column')}`
            : 'Reading…'
        }}
      </p>
      <input type="search" aria-label="Find a column" placeholder="Find a column" @input="find(textIn($event))" />
      <FindValue :table="store.table" :order="order" @found="grid?.goTo($event)" />
      <ActionMenu label="Prepare" :items="additions">Prepare<ChevronDown /></ActionMenu>
      <button class="primary" @click="perform('new-analysis')"><Plus />Analyse</button>
    </header>
    <p v-if="store.tableProblem" class="callout serious" role="alert">{{ store.tableProblem }}</p>
    <div class="panes">
      <DataGrid
        ref="grid"
        v-model:selected="selected"
        v-model:order="order"
        v-model:widths="widths"
        :warnings="new Map(store.columns.flatMap(({ name, problem }) => (problem ? [[name, problem]] : [])))"
        :table="store.table"
        :columns="store.columns"
        :row-count="store.tableInfo?.rowCount ?? 0"
      />
      <PaneDivider :pane="sidePane" side="right" label="Width of the column panel" />
      <aside aria-label="Column and steps" :style="{ width: `${sidePane.pixels}px` }">
        <div class="stack scroll grow column">
          <ColumnPanel v-if="column" :key="column.name" :column="column" :table="store.table" @edit="edit" />
        </div>
        <template v-if="store.project.steps.length > 0">
          <PaneDivider :pane="stepsPane" side="below" label="Height of the list of steps" />
          <StepList class="scroll steps" :style="{ height: `${stepsPane.pixels}px` }" @edit="edit" />
        </template>
      </aside>
    </div>
    <StepDialog
      v-if="editing"
      :file="store.table.file"
      :first="editing.step"
      :index="editing.index"
      @close="editing = undefined"
    />
  </template>
</template>

<style scoped>
.empty {
  align-items: center;
  margin: auto;
}
header {
  gap: 8px;
  padding: 9px 14px;
  border-bottom: 1px solid var(--line);
}
header h1 {
  font-size: 15px;
}
input[type='search'] {
  width: 150px;
}
.panes {
  display: flex;
  flex: 1;
  min-height: 0;
}
aside {
  display: flex;
  flex: none;
  flex-direction: column;
}
.column {
  gap: 14px;
  padding: 12px 14px;
}
.steps {
  flex: none;
  padding: 4px 14px;
}
</style>
