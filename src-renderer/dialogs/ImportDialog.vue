<script setup lang="ts">
import { computed, ref } from 'vue'
import { columnTypes, type ColumnType, type ReadSettings } from '@shared/preparation'
import { withReadSetting } from '@shared/read-settings'
import { counted } from '@shared/text'
import { withoutKeys } from '@shared/methods/messages'
import { textIn, withEntry } from '@renderer/common/inputs'
import { vTextValue } from '@renderer/common/text-value'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import PreviewTable from '@renderer/common/PreviewTable.vue'
import { useReply } from '@renderer/common/use-reply'
import { setColumn } from '@renderer/data/column-steps'
import { type Dialog, useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import DecisionList from './DecisionList.vue'

const { request } = defineProps<{ request: Dialog & { kind: 'import' } }>()
const [ui, store] = [useInterface(), useProject()]
const chosen = ref<ReadSettings>(request.file.read ?? {})
const types = ref<Record<string, ColumnType>>({})
const { value: preview, problem, isPending } = useReply('previewFile', () => ({ ...request.file, read: chosen.value }))
const read = computed(() => preview.value?.read)
const raw = computed(() => preview.value?.raw)

const settings = computed((): { key: keyof ReadSettings; label: string; choices: [string, string][] }[] => [
  { key: 'file', label: 'File in the zip', choices: raw.value?.files?.map((name) => [name, name]) ?? [] },
  { key: 'sheet', label: 'Sheet', choices: raw.value?.sheets.map((name) => [name, name]) ?? [] },
  {
    key: 'headerRow',
    label: 'Column names in',
    choices:
      raw.value?.rows.map(({ number, cells }) => [`${number}`, `Row ${number}: ${cells.join(' ').slice(0, 40)}`]) ?? [],
  },
  {
    key: 'separator',
    label: 'Separator',
    choices: Object.entries({ ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar', ' ': 'Space' }),
  },
  { key: 'decimal', label: 'Decimal mark', choices: Object.entries({ '.': 'Point (1.5)', ',': 'Comma (1,5)' }) },
  {
    key: 'dateOrder',
    label: 'Dates',
    choices: Object.entries({ dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' }),
  },
  {
    key: 'encoding',
    label: 'Encoding',
    choices: Object.entries({
      'utf-8': 'UTF-8',
      'utf-16le': 'UTF-16',
      'windows-1252': 'Western European',
      'windows-1250': 'Central European',
      'windows-1251': 'Cyrillic',
      'windows-1253': 'Greek',
      'windows-1254': 'Turkish',
      cp850: 'DOS, Western',
      cp852: 'DOS, Central European',
      ibm866: 'DOS, Cyrillic',
      macintosh: 'Mac Roman',
      gb18030: 'Chinese',
      shift_jis: 'Japanese',
      'euc-kr': 'Korean',
    }),
  },
])

const rowFields = [
  { key: 'firstRow', label: 'First row' },
  { key: 'lastRow', label: 'Last row' },
] as const

/** The setting of the file that would answer an open question about a column. */
const isAsked = (key: string): boolean =>
  read.value?.decisions.some(({ status, setting }) => status === 'open' && setting?.path.at(-1) === key) ?? false

function set(path: string[], value: unknown): void {
  chosen.value = withReadSetting(chosen.value, path, value)
  types.value = path[0] === 'columns' ? withEntry(types.value, path[1], undefined) : {}
}

function choose(key: keyof ReadSettings, text: string): void {
  // What was said of one sheet's rows and columns does not hold for another.
  const { file, decimal, dateOrder } = chosen.value
  if (key === 'sheet') chosen.value = { file, decimal, dateOrder }
  if (key === 'file') chosen.value = {}
  set([key], text === '' ? undefined : key === 'headerRow' ? Number(text) : text)
}

function chooseRow(key: keyof ReadSettings, text: string): void {
  const number = Number(text.replace(/[\s,.]/g, ''))
  set([key], Number.isSafeInteger(number) && number > 0 ? number : undefined)
}

async function accept(): Promise<void> {
  const { sheet } = read.value?.report.used ?? {}
  const file = { ...request.file, read: { ...chosen.value, sheet } }
  const chosenTypes = Object.entries(types.value)
  ui.dialog = undefined
  await request.accept(file)
  if (store.project.data?.id === file.id) for (const [column, type] of chosenTypes) setColumn(column, { type })
}
</script>

<template>
  <ModalDialog :title="request.file.name" :width="980" @close="ui.dialog = undefined">
    <div class="row">
      <template v-for="{ key, label, choices } in settings" :key="key">
        <label v-if="raw?.applicable.includes(key)" class="field grow">
          <span>{{ label }}</span>
          <select :value="String(chosen[key] ?? read?.report.used[key] ?? '')" @change="choose(key, textIn($event))">
            <option value="">
              {{ key === 'file' || isAsked(key) ? 'Choose…' : 'Detect' }}
            </option>
            <option v-for="[value, text] in choices" :key="value" :value="value">{{ text }}</option>
          </select>
        </label>
      </template>
      <label v-for="{ key, label } in preview ? rowFields : []" :key="key" class="field row-number">
        <span>{{ label }}</span>
        <input
          type="text"
          inputmode="numeric"
          placeholder="Detect"
          v-text-value="chosen[key]?.toString()"
          @change="chooseRow(key, textIn($event))"
        />
      </label>
    </div>
    <p v-if="raw?.files && chosen.file === undefined" class="callout caution" role="status">
      This zip holds {{ counted(raw.files.length, 'table') }}. Choose the one to open.
    </p>
    <p v-else-if="problem ?? preview?.problem" class="callout serious" role="alert">
      {{ withoutKeys(problem ?? preview?.problem ?? '') }}
    </p>
    <DecisionList v-if="read?.decisions.length" :decisions="read.decisions" @set="set" />
    <p v-if="read?.report.notes.length" class="hint">{{ withoutKeys(read.report.notes.slice(0, 8).join(' ')) }}</p>
    <PreviewTable v-if="read" :page="read.page" label="Preview">
      <th v-for="column in read.columns.slice(0, read.page.cells[0].length)" :key="column.name" :title="column.problem">
        <div class="clip">{{ column.name }}{{ column.problem ? ' ⚠' : '' }}</div>
        <select
          v-if="request.isMainData"
          :aria-label="`Type of ${column.name}`"
          :value="types[column.name] ?? column.type"
          @change="types[column.name] = textIn($event) as ColumnType"
        >
          <option v-for="type in columnTypes" :key="type">{{ type }}</option>
        </select>
      </th>
    </PreviewTable>
    <PreviewTable
      v-else-if="raw?.rows.length"
      label="The file's first rows"
      :page="{ rowNumbers: raw.rows.map(({ number }) => number), cells: raw.rows.map(({ cells }) => cells) }"
    />
    <template #actions>
      <p class="grow muted" role="status">
        {{
          isPending
            ? 'Reading…'
            : read
              ? `${counted(read.rowCount, 'row')}, ${counted(read.columns.length, 'column')}`
              : ''
        }}
      </p>
      <button
        v-if="Object.keys(chosen).some((key) => key !== 'sheet')"
        class="quiet"
        @click="chosen = { sheet: chosen.sheet }"
      >
        Detect everything again
      </button>
      <button @click="ui.dialog = undefined">Cancel</button>
      <button class="primary" :disabled="!read || isPending" @click="accept">{{ request.action }}</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.row-number {
  flex: none;
  width: 72px;
}
th select {
  width: 88px;
  min-height: 24px;
  margin: 2px 0;
  padding: 0;
  border-color: var(--line);
  font-weight: 400;
}
</style>
