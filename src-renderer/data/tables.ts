import { InputError } from '@shared/errors'
import type { Step } from '@shared/preparation'
import type { FileRef, Project } from '@shared/project'
import { tableRead } from '@shared/steps/catalog'
import { keyPairs } from '@shared/steps/rows'
import { quoted } from '@shared/text'
import { call } from '@renderer/api'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import { useDataView } from './view-store'

export const isCodebookName = (name: string): boolean =>
  /code ?book|\bcodes\b|coding|dictionar|variables|legend/i.test(name)

function addTable(data: FileRef, wanted: string): void {
  const [store, view] = [useProject(), useDataView()]
  let name = wanted
  for (let copy = 2; view.tableNames.includes(name); copy++) name = `${wanted} ${copy}`
  store.change({ tables: { ...store.project.tables, [name]: { data, steps: [] } } })
  if (view.edits.length === 0) view.tableName = name
}

/** Previews another sheet of the main workbook, to make it a table. */
export function addSheet(sheet: string): void {
  const { data } = useProject().project
  if (!data) return
  useInterface().dialog = {
    kind: 'import',
    file: { id: data.id, name: data.name, read: { sheet } },
    action: 'Add this table',
    accept: (file) => addTable(file, String(file.read?.sheet ?? sheet)),
  }
}

/** Asks for a file, and previews it. */
export async function chooseTable(action: string, accept: (file: FileRef) => void): Promise<void> {
  const opened = await call('chooseFile', {})
  if (opened?.kind === 'file') useInterface().dialog = { kind: 'import', file: opened.file, action, accept }
}

export const addFile = (): Promise<void> =>
  chooseTable('Add this table', (file) => {
    const isSheetOfMain = file.id === useProject().project.data?.id
    addTable(file, String((isSheetOfMain && file.read?.sheet) || file.name.replace(/\.\w+$/, '')))
  })

/** A further table with new steps. A join that took all the columns that it `had` also takes those just `made`. */
export function withTableSteps(
  project: Project,
  name: string,
  steps: Step[],
  { had, made }: { had: string[]; made: string[] },
): Partial<Project> {
  const widened = (step: Step): Step => {
    if (step.step !== 'join' || step.table !== name || !step.columns) return step
    const taken = [...step.columns, ...keyPairs(step.by).map(([, there]) => there)]
    return had.every((column) => taken.includes(column)) ? { ...step, columns: [...step.columns, ...made] } : step
  }
  const { tables = {} } = project
  return { steps: project.steps.map(widened), tables: { ...tables, [name]: { ...tables[name], steps } } }
}

const allSteps = ({ steps, tables = {} }: Project): Step[] => [
  ...steps,
  ...Object.values(tables).flatMap((table) => table.steps),
]

export function removeTable(name: string): void {
  const store = useProject()
  if (allSteps(store.project).some((step) => tableRead(step) === name))
    throw new InputError(`A step reads the table ${quoted(name)}. Remove that step first.`)
  const others = Object.entries(store.project.tables ?? {}).filter(([each]) => each !== name)
  store.change({ tables: others.length > 0 ? Object.fromEntries(others) : undefined })
}
