import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import type { RowOrder, TableRequest } from '@shared/data-view'
import { withSteps } from '@shared/entry-rows'
import type { Step } from '@shared/preparation'
import { useReply } from '@renderer/common/use-reply'
import { useProject } from '@renderer/stores/project'
import type { Computing } from './steps/step-form'

/** A further table's name; undefined for the main table. */
export type TableName = string | undefined

/** A step's open dialog. */
export interface StepEdit {
  id: number
  table: TableName
  step: Step
  index: number
  isNew: boolean
  computing?: Computing
  /** It is given the step, if that was applied. */
  onClose?: (applied?: Step) => void
}

/** How one table is being looked at. */
interface Look {
  selected: string[]
  order?: RowOrder
  widths: ReadonlyMap<string, number>
}

export type Mode = 'rows' | 'variables' | 'check' | 'flow'

/** Which table the data view shows, and how. None of it is saved; the tables and their steps are the project's. */
export const useDataView = defineStore('data-view', () => {
  const store = useProject()
  const wantedTable = ref<TableName>()
  const mode = ref<Mode>('rows')
  const looks = reactive(new Map<TableName, Look>())
  /** One dialog can open another, to mend the table that it reads. */
  const edits = shallowRef<StepEdit[]>([])
  const areOffersDismissed = ref(false)
  let nextId = 0

  const tableNames = computed(() => Object.keys(store.project.tables ?? {}))
  const tableName = computed({
    get: () => tableNames.value.find((name) => name === wantedTable.value),
    set: (name: TableName) => (wantedTable.value = name),
  })

  function requestOf(name: TableName): TableRequest | undefined {
    const { tables } = store.project
    if (name === undefined) return store.table
    return tables?.[name] && { file: tables[name].data, steps: tables[name].steps, tables }
  }

  const table = computed(() => requestOf(tableName.value))
  const further = useReply('describeTable', () => (tableName.value === undefined ? undefined : table.value))
  const info = computed(() => {
    if (tableName.value === undefined) return store.tableInfo
    return JSON.stringify(further.answered.value?.file) === JSON.stringify(table.value?.file)
      ? further.value.value
      : undefined
  })
  const columns = computed(() => info.value?.columns ?? [])
  const look = computed((): Look => looks.get(tableName.value) ?? { selected: [], widths: new Map() })
  const selectedColumns = computed(() => {
    const names = new Set(look.value.selected)
    const selected = columns.value.filter(({ name }) => names.has(name))
    return selected.length > 0 ? selected : columns.value.slice(0, 1)
  })

  const { value: sheets } = useReply('listSheets', () => store.table?.file)
  /** The sheets of the main workbook that are no table of the project. */
  const otherSheets = computed(() => {
    const used = Object.values(store.project.tables ?? {}).flatMap(({ data }) =>
      data.id === store.project.data?.id ? [data.read?.sheet] : [],
    )
    return sheets.value?.others.filter((sheet) => !used.includes(sheet)) ?? []
  })

  function changeLook(changes: Partial<Look>): void {
    looks.set(tableName.value, { ...look.value, ...changes })
  }

  function setSteps(name: TableName, steps: Step[]): void {
    const { tables = {} } = store.project
    store.change(
      name === undefined
        ? withSteps(store.project, steps)
        : { tables: { ...tables, [name]: { ...tables[name], steps } } },
    )
  }

  /** Opens a step's dialog: for the step at `index`, or else for a new one, which goes last or before one that fails. */
  function editStep(
    step: Step,
    { index, onClose, computing, ...place }: Partial<Omit<StepEdit, 'id' | 'step' | 'isNew'>> = {},
  ): void {
    const name = 'table' in place ? place.table : tableName.value
    const failed = name === tableName.value ? info.value?.failedStep?.index : undefined
    const at = index ?? failed ?? requestOf(name)?.steps.length ?? 0
    edits.value = [
      ...edits.value,
      { id: nextId++, table: name, step, index: at, isNew: index === undefined, onClose, computing },
    ]
  }

  watch(
    () => store.openingCount,
    () => {
      looks.clear()
      ;[wantedTable.value, mode.value, edits.value, areOffersDismissed.value] = [undefined, 'rows', [], false]
    },
  )

  return {
    tableName,
    tableNames,
    mainSheet: computed(() => sheets.value?.used),
    otherSheets,
    areOffersDismissed,
    mode,
    table,
    info,
    problem: computed(() => (tableName.value === undefined ? store.tableProblem : further.problem.value)),
    columns,
    look,
    selectedColumns,
    edits,
    requestOf,
    changeLook,
    setSteps,
    editStep,
  }
})
