import type { CellValue, ColumnSettings } from '@shared/column-settings'
import type { TableReplies, TableRequest } from '@shared/data-view'
import type { Step } from '@shared/preparation'
import { call } from '@renderer/api'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import { settingsOf, withMoreSettings, withSettings } from '@shared/steps/settings'
import { reasonIn } from './steps/refusals'
import { useDataView } from './view-store'

/** Records a setting of the main table's column at once, unchecked. */
export function setColumn(column: string, changes: ColumnSettings): void {
  const store = useProject()
  store.change({ steps: withSettings(store.project.steps, column, changes) })
}

/** The missing codes that `setColumn` would replace. */
export const missingCodesOf = (column: string): CellValue[] =>
  settingsOf(useProject().project.steps, column).missing ?? []

type Edit = (steps: Step[]) => Step[] | Promise<Step[]>
type Described = TableReplies['describeTable']

const cautionsIn = ({ summaries }: Described): string[] =>
  summaries.flatMap(({ findings }) =>
    findings.flatMap(({ text, isCaution, rows }) => (isCaution && !rows ? [text] : [])),
  )

let lastChange: Promise<unknown> = Promise.resolve()

/**
 * Changes the shown table's steps by the first edit that makes none fail. If each does, the user is told why and the
 * project stays as it was. Changes wait for one another, so that none is lost.
 */
export function changeSteps(...edits: Edit[]): Promise<boolean> {
  const [ui, store, view] = [useInterface(), useProject(), useDataView()]
  const [{ tableName }, { openingCount }] = [view, store]

  async function attempt(): Promise<boolean> {
    const [{ project }, table] = [store, view.requestOf(tableName)]
    if (!table || store.openingCount !== openingCount) return false
    const before = await call('describeTable', table)
    const stepsLeft = ({ failedStep }: Described, steps: Step[]): number =>
      steps.length - (failedStep?.index ?? steps.length)
    // The grid shows the table before a failed step, so that is where a change belongs.
    const [working, waiting] = [
      table.steps.slice(0, before.summaries.length),
      table.steps.slice(before.summaries.length),
    ]
    let refusal: string | undefined
    for (const edit of edits) {
      const steps = [...(await edit(working)), ...waiting]
      const after = await call('describeTable', { ...table, steps })
      if (store.project !== project) return attempt()
      if (stepsLeft(after, steps) > stepsLeft(before, table.steps)) {
        refusal ??= after.failedStep?.message
        continue
      }
      view.setSteps(tableName, steps)
      for (const text of cautionsIn(after)) if (!cautionsIn(before).includes(text)) ui.tell(reasonIn(text), true)
      return true
    }
    ui.tell(`Nothing was changed. ${reasonIn(refusal ?? '', true)}`, true)
    return false
  }

  const change = lastChange.then(attempt)
  lastChange = change.catch(() => {})
  return change
}

export interface ColumnChange {
  column: string
  settings: ColumnSettings
}

const hasOnly = (changes: readonly ColumnChange[], keys: readonly string[]): boolean =>
  changes.every(({ settings }) => Object.keys(settings).every((key) => keys.includes(key)))

/** Columns that get the same settings come together, so that the list of steps shows them as one line. */
function likeWithLike(changes: readonly ColumnChange[]): ColumnChange[] {
  const byColumn = new Map<string, ColumnChange[]>()
  for (const each of changes) byColumn.set(each.column, [...(byColumn.get(each.column) ?? []), each])
  const alike = new Map<string, ColumnChange[]>()
  for (const own of byColumn.values()) {
    const key = JSON.stringify(own.map(({ settings }) => settings))
    alike.set(key, [...(alike.get(key) ?? []), ...own])
  }
  return [...alike.values()].flat()
}

async function change(given: readonly ColumnChange[], record: typeof withSettings): Promise<boolean> {
  const view = useDataView()
  const changes = likeWithLike(given)
  const edit =
    (isLast: boolean) =>
    (steps: Step[]): Step[] =>
      changes.reduce((all, { column, settings }) => record(all, column, settings, isLast), steps)
  // Words cannot make a step fail, and must be in the project by the time that a menu saves it.
  if (view.table && !view.info?.failedStep && hasOnly(changes, ['label', 'unit'])) {
    view.setSteps(view.tableName, edit(false)(view.table.steps))
    return true
  }
  // A step that needs the column as a number can have it, and the column still end up as a category.
  return hasOnly(changes, ['type', 'labels', 'order', 'person'])
    ? changeSteps(edit(false), edit(true))
    : changeSteps(edit(false))
}

/** Gives columns of the shown table the same settings, as one change to undo. */
export const setColumns = (columns: readonly { name: string }[], settings: ColumnSettings): Promise<boolean> =>
  change(
    columns.map(({ name }) => ({ column: name, settings })),
    withSettings,
  )

/** Adds to the columns' settings, as one change to undo. */
export const addSettings = (changes: readonly ColumnChange[]): Promise<boolean> => change(changes, withMoreSettings)

export interface TypedCell {
  /** The table that was on the screen, and the row's place in it. */
  table: TableRequest
  row: number
  column: string
  text: string
}

/** What typing in a cell does. If the table has changed since, that place may be someone else's, so nothing is done. */
export async function correctCell({ table, row, column, text }: TypedCell): Promise<void> {
  const view = useDataView()
  const { step, index, words } = await call('placeCorrection', { ...table, row, column, text })
  const isDone = await changeSteps((steps) => {
    if (JSON.stringify(view.table) !== JSON.stringify(table))
      throw new Error(
        `The table changed while ${column} was being corrected, and the cell is as it was. Type it again.`,
      )
    return [...steps.slice(0, index), step, ...steps.slice(index)]
  })
  if (isDone) useInterface().tell(`${words} Click the step to give a reason.`)
}
