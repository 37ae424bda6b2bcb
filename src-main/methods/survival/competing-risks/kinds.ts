import type { CellValue } from '@shared/column-settings'
import { FitError, InputError } from '@shared/errors'
import { findLevel } from '@shared/levels'
import { type competingRisks, usualCensoring } from '@shared/methods/survival/competing-risks'
import { counted, listed, quoted } from '@shared/text'
import { isCellNoted } from '@main/data/column-notes'
import type { Frame } from '@main/data/frame'
import { labelsOf, levelValuesOf } from '@main/data/labels'
import { type Column, columnOf, isMissing, type Labels, rowsWhere } from '@main/data/table'
import type { Context } from '@main/study/context'

export type CompetingContext = Context<typeof competingRisks>

export const kinds = { censored: 0, interest: 1, competing: 2, unknown: 3 } as const
type Kind = (typeof kinds)[keyof typeof kinds]

/** The kind of each value of the event column. */
export type Sorting = ReadonlyMap<string, Kind>

/** A column's labels cost a pass over the rows, and are read for the options and then for the rows. */
const knownLabels = new WeakMap<Column, Labels>()

function labelsOnce(column: Column): Labels {
  const labels = knownLabels.get(column) ?? labelsOf(column)
  knownLabels.set(column, labels)
  return labels
}

/** Reads the options against the whole column, before any row is left out for a gap elsewhere. */
export function sortingOf({ variables, options }: CompetingContext, all: Frame): Sorting {
  const column = columnOf(all.table, variables.event)
  const { levels } = column.type === 'category' ? column : labelsOnce(column)
  const codes = levelValuesOf(column, levels)
  const among = (values: readonly CellValue[]): string[] =>
    values.flatMap((value) => levels[findLevel(levels, value, codes)] ?? [])
  const has = `Column ${quoted(column.name)} has ${levels.length > 0 ? listed(levels.map(quoted), 12) : 'no values'}`
  const chosen = (option: 'cause' | 'censored'): string[] => {
    const values = [options[option] ?? []].flat()
    const found = among(values)
    if (found.length > 0 || all.table.isSubgroup || (option === 'censored' && values.length === 0)) return found
    if (option === 'cause' && values.length > 0 && all.exclusions.some(({ rows }) => rows > 0))
      throw new FitError(
        `No row that is left has the event of interest (${listed(values.map(String).map(quoted), 8, 'or')}), so there is nothing to estimate. ` +
          `${has} in these rows. Check the filter, and which value is the event (options.cause).`,
      )
    const lack =
      values.length === 0
        ? 'and none is chosen as'
        : `but not ${listed(values.map(String).map(quoted), 8, 'or')}, which is given as`
    throw new InputError(
      `${has}, ${lack} ${option === 'cause' ? 'the event of interest' : 'censored'} (options.${option}).`,
    )
  }
  const interest = chosen('cause')
  const censored =
    options.censored === undefined
      ? among(usualCensoring).filter((level) => !interest.includes(level))
      : chosen('censored')
  const both = interest.find((level) => censored.includes(level))
  if (both !== undefined)
    throw new InputError(
      `The value ${quoted(both)} of ${quoted(column.name)} is both the event of interest (options.cause) and censored (options.censored). Take it out of one.`,
    )
  if (
    options.censored === undefined &&
    censored.length === 0 &&
    !all.table.isSubgroup &&
    options.blank !== 'censored' &&
    variables.status === undefined
  ) {
    const blanks = blankRows(all, column.name).length
    throw new InputError(
      `${has}. Say which of them means censored, or that nobody is (options.censored).` +
        (blanks > 0
          ? ` It is blank in ${counted(blanks, 'row')}: if those had no event, say that a blank is censored (options.blank).`
          : ''),
    )
  }
  return new Map(
    levels.map((level) => [
      level,
      interest.includes(level) ? kinds.interest : censored.includes(level) ? kinds.censored : kinds.competing,
    ]),
  )
}

/** A code that was declared missing says "unknown", which an empty cell need not. */
const isBlank = (column: Column, row: number): boolean =>
  isMissing(column, row) && !isCellNoted(column, row, 'missing-code')

export function blankRows(frame: Frame, name: string): Int32Array {
  const column = columnOf(frame.table, name)
  return rowsWhere(frame.incomplete([name]).length > 0 ? frame.n : 0, (row) => isBlank(column, row))
}

export interface RowKinds {
  byRow: Uint8Array
  /** The values that each kind has among the rows, by kind. */
  values: string[][]
  /** Rows with a cause that are censored all the same: by the yes/no column, and by the end of the study. */
  overruled: { byStatus: number; byEnd: number }
  /** Rows that had an event by the yes/no column, with no cause, and count as competing. */
  unexplained: number
}

export function kindsOf({ variables, options }: CompetingContext, frame: Frame, sorting: Sorting): RowKinds {
  const [column, time] = [variables.event, variables.time].map((name) => columnOf(frame.table, name))
  const { codes, levels } = labelsOnce(column)
  const ofLevel = levels.map((level) => sorting.get(level) ?? kinds.competing)
  const status = variables.status === undefined ? undefined : frame.binary(variables.status).values
  const ofGap = (row: number): Kind => {
    if (status) return options.blank === 'missing' ? kinds.unknown : kinds.competing
    if (!isBlank(column, row)) return kinds.unknown
    return options.blank === 'censored' || options.blank === 'competing' ? kinds[options.blank] : kinds.unknown
  }
  const byRow = new Uint8Array(frame.n)
  const overruled = { byStatus: 0, byEnd: 0 }
  let unexplained = 0
  // By kind, the levels and then a gap.
  const occurs = Object.values(kinds).map(() => new Uint8Array(levels.length + 1))
  for (let row = 0; row < frame.n; row++) {
    const code = codes[row]
    const kind = code < 0 ? ofGap(row) : ofLevel[code]
    const reason =
      status?.[row] === 0 ? 'byStatus' : time.notes && isCellNoted(time, row, 'cut-short') ? 'byEnd' : undefined
    if (reason) {
      if (code >= 0 && kind !== kinds.censored) overruled[reason]++
      continue
    }
    byRow[row] = kind
    occurs[kind][code < 0 ? levels.length : code] = 1
    if (status && code < 0 && kind === kinds.competing) unexplained++
  }
  const values = occurs.map((seen) => [...levels, 'blank'].filter((_, code) => seen[code]))
  return { byRow, values, overruled, unexplained }
}
