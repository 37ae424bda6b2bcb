<script setup lang="ts">
import { ArrowDownUp } from '@lucide/vue'
import { computed, nextTick, ref, useTemplateRef } from 'vue'
import { withoutKeys } from '@shared/methods/messages'
import { replaceData } from '@renderer/commands'
import ActionMenu, { type MenuItem } from '@renderer/common/ActionMenu.vue'
import { foundColumns } from '@renderer/common/inputs'
import { usePaneSize, windowSize } from '@renderer/common/pane-size'
import PaneDivider from '@renderer/common/PaneDivider.vue'
import { useReply } from '@renderer/common/use-reply'
import CheckView from './check/CheckView.vue'
import MarkFixes from './check/MarkFixes.vue'
import { groupsOfMarks } from './check/marks'
import CodebookDialog from './CodebookDialog.vue'
import CodesDialog from './CodesDialog.vue'
import { correctCell } from './column-steps'
import ColumnPanel from './ColumnPanel.vue'
import ColumnsPanel from './ColumnsPanel.vue'
import DataGrid from './DataGrid.vue'
import DataHeader from './DataHeader.vue'
import DataOffers from './DataOffers.vue'
import FindValue from './FindValue.vue'
import FlowView from './FlowView.vue'
import { plotColumn } from './plot-column'
import ReplaceDialog from './ReplaceDialog.vue'
import StepDialog from './steps/StepDialog.vue'
import StepList from './steps/StepList.vue'
import TableTabs from './TableTabs.vue'
import VariableView from './VariableView.vue'
import { type Mode, useDataView } from './view-store'

const view = useDataView()
const modes: Record<Mode, string> = { rows: 'Rows', variables: 'Variables', check: 'Check', flow: 'Flow' }
const grid = useTemplateRef('grid')
const search = ref('')
const dialog = ref<'codes' | 'replace' | 'codebook'>()
const sidePane = usePaneSize('column-panel', { usual: () => 300, least: 250, most: () => windowSize.width - 700 })
const stepsPane = usePaneSize('steps', {
  usual: () => 0.28 * windowSize.height,
  least: 60,
  most: () => windowSize.height - 220,
})

const selectedNames = computed(() => view.selectedColumns.map(({ name }) => name))
const selected = computed({
  get: () => (view.mode === 'rows' ? selectedNames.value : view.look.selected),
  set: (names) => view.changeLook({ selected: names }),
})
const column = computed(() => view.selectedColumns.at(0))

// The rows come first: the check waits until they can be shown.
const { value: found, answered } = useReply('checkTable', () => view.info && view.table)
const marks = computed(() =>
  JSON.stringify(answered.value?.file) === JSON.stringify(view.table?.file) ? found.value : undefined,
)
const marksOfColumn = computed(() => marks.value?.filter((mark) => mark.column === column.value?.name) ?? [])
const warnings = computed(() => {
  const texts = new Map<string, string>()
  for (const { column: name, message } of marks.value ?? [])
    if (name) texts.set(name, `${texts.get(name) ?? ''} ${message}`.trim())
  for (const { name, problem } of view.columns) if (problem && !texts.has(name)) texts.set(name, withoutKeys(problem))
  return texts
})

const order = computed(() =>
  view.columns.some(({ name }) => name === view.look.order?.column) ? view.look.order : undefined,
)
const sortings = computed((): MenuItem[] => [
  ...view.selectedColumns.slice(0, 1).flatMap(({ name }) =>
    [false, true].map((descending) => ({
      label: `By ${name.length > 40 ? 'the selected column' : name}, ${descending ? 'descending' : 'ascending'}`,
      act: () => view.changeLook({ order: { column: name, descending } }),
    })),
  ),
  { label: "In the file's order", act: () => view.changeLook({ order: undefined }) },
])

async function show(names: string[]): Promise<void> {
  view.mode = names.length > 1 ? 'variables' : view.mode === 'variables' ? view.mode : 'rows'
  if (view.mode === 'variables') search.value = ''
  await nextTick()
  const index = view.columns.findIndex(({ name }) => name === names[0])
  if (index >= 0) grid.value?.goTo({ ...grid.value.place(), column: index })
  view.changeLook({ selected: names })
}

function findColumn(): void {
  const [first] = foundColumns(view.columns, search.value)
  if (first && view.mode === 'rows' && search.value.trim() !== '') void show([first.name])
}

function switchTo(mode: Mode): void {
  ;[view.mode, search.value] = [mode, '']
  if (mode === 'rows' && selectedNames.value.length === 1) void show(selectedNames.value)
}
</script>

<template>
  <div v-if="!view.table" class="empty stack">
    <h1>No data are open</h1>
    <button class="primary" @click="replaceData()">Open a file…</button>
  </div>
  <template v-else>
    <DataHeader :table="view.table" @codebook="dialog = 'codebook'" />
    <DataOffers @codebook="dialog = 'codebook'" />
    <p v-if="view.problem" class="callout serious" role="alert">{{ withoutKeys(view.problem) }}</p>
    <div :key="view.tableName" class="panes">
      <div class="grow main">
        <div class="row wrap tools">
          <div class="row modes" role="group" aria-label="View">
            <button
              v-for="(words, mode) in modes"
              :key="mode"
              class="quiet"
              :aria-pressed="view.mode === mode"
              @click="switchTo(mode)"
            >
              {{ words }}
              <span v-if="mode === 'check' && marks?.length" class="badge">{{ groupsOfMarks(marks).length }}</span>
            </button>
          </div>
          <span class="grow" />
          <template v-if="view.mode === 'rows'">
            <ActionMenu
              class="quiet sort"
              :label="order ? `Sorted by ${order.column}` : 'Sort the view'"
              :items="sortings"
            >
              <ArrowDownUp /><span class="clip">{{ order ? order.column : 'Sort' }}</span>
            </ActionMenu>
            <FindValue :table="view.table" :order="order" @found="grid?.goTo($event)" />
          </template>
          <input
            v-if="view.mode === 'rows' || view.mode === 'variables'"
            v-model="search"
            type="search"
            aria-label="Find a column"
            placeholder="Find a column"
            @input="findColumn"
          />
        </div>
        <DataGrid
          v-if="view.mode === 'rows'"
          ref="grid"
          v-model:selected="selected"
          :order="order"
          :widths="view.look.widths"
          :table="view.table"
          :columns="view.columns"
          :row-count="view.info?.rowCount ?? 0"
          :warnings="warnings"
          @update:order="view.changeLook({ order: $event })"
          @update:widths="view.changeLook({ widths: $event })"
          @typed="correctCell"
        />
        <VariableView
          v-else-if="view.mode === 'variables'"
          v-model:selected="selected"
          :table="view.table"
          :columns="view.columns"
          :search="search"
          :warnings="warnings"
        />
        <CheckView v-else-if="view.mode === 'check'" :marks="marks" :columns="view.columns" @show="show([$event])" />
        <FlowView v-else :table="view.table" />
        <TableTabs />
      </div>
      <PaneDivider :pane="sidePane" side="right" label="Width of the column panel" />
      <aside aria-label="Column and steps" :style="{ width: `${sidePane.pixels}px` }">
        <template v-if="view.mode === 'rows' || view.mode === 'variables'">
          <div class="stack scroll grow column" tabindex="-1">
            <ColumnsPanel
              v-if="view.selectedColumns.length > 1"
              :columns="view.selectedColumns"
              :table="view.table"
              @name-codes="dialog = 'codes'"
              @replace="dialog = 'replace'"
            />
            <ColumnPanel
              v-else-if="column"
              :key="column.name"
              :column="column"
              :table="view.table"
              @name-codes="dialog = 'codes'"
              @replace="dialog = 'replace'"
            >
              <div v-for="mark in marksOfColumn" :key="mark.message" class="callout caution stack tight small">
                <p>{{ mark.message }}</p>
                <MarkFixes :first="mark" :marks="[mark]" />
              </div>
              <p v-if="column.problem && marksOfColumn.length === 0" class="callout caution small">
                {{ withoutKeys(column.problem) }}
              </p>
              <p v-if="view.tableName === undefined">
                <button class="link" @click="plotColumn(column)">Plot this column</button>
              </p>
            </ColumnPanel>
          </div>
          <template v-if="view.table.steps.length > 0">
            <PaneDivider :pane="stepsPane" side="below" label="Height of the list of steps" />
            <StepList :steps="view.table.steps" :style="{ height: `${stepsPane.pixels}px` }" @select="show" />
          </template>
        </template>
        <StepList v-else class="alone" :steps="view.table.steps" @select="show" />
      </aside>
    </div>
    <CodesDialog v-if="dialog === 'codes'" :table="view.table" :columns="selectedNames" @close="dialog = undefined" />
    <ReplaceDialog
      v-else-if="dialog === 'replace'"
      :table="view.table"
      :columns="selectedNames"
      @close="dialog = undefined"
    />
    <CodebookDialog v-else-if="dialog === 'codebook'" :table="view.table" @close="dialog = undefined" />
    <StepDialog
      v-for="edit in view.edits"
      :key="edit.id"
      :edit="edit"
      @close="view.edits = view.edits.filter((each) => each !== edit)"
    />
  </template>
</template>

<style scoped>
.empty {
  align-items: center;
  margin: auto;
}
.panes {
  display: flex;
  flex: 1;
  min-height: 0;
}
.main,
aside {
  display: flex;
  flex-direction: column;
}
aside {
  flex: none;
}
.tools {
  padding: 5px 10px;
  border-bottom: 1px solid var(--line);
}
.modes {
  gap: 2px;
}
.badge {
  padding: 0 6px;
  border-radius: 9px;
  background: var(--caution);
  color: var(--surface);
  font-size: 11px;
}
.tools :deep(.sort) {
  min-width: 0;
  max-width: 130px;
}
input[type='search'] {
  width: 128px;
}
.column {
  outline: none;
  gap: 12px;
  padding: 12px 14px;
}
aside > .alone {
  flex: 1;
  min-height: 0;
}
</style>
