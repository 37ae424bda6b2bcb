import { InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import type { explore } from '@shared/methods/everyday/explore'
import type { Axis, PanelContent } from '@shared/plot'
import type { TableColumn, TableRow } from '@shared/result'
import { counted, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { isIndicator } from '@main/data/value-range'
import { twoCodesOf } from '@main/data/suspect-codes'
import type { Column, Labels } from '@main/data/table'
import { extent } from '@main/numerics/summaries'
import type { Context } from '@main/study/context'
import { missingLevel, splitRows } from '@main/study/panels'

export type ExploreContext = Context<typeof explore>

export interface Study {
  context: ExploreContext
  frame: Frame
  /** The columns of the two roles, where the plot has them. */
  x: string
  y: string
  weights?: Float64Array
  group?: Labels & { name: string; label: string }
}

/** Everyone in a panel, or one group of them. */
export interface Part {
  name: string
  /** Of its statistics, with the slash. */
  prefix: string
  color: number | 'muted'
  rows: Int32Array
}

/** What one panel, or the whole plot, comes to. */
export interface Drawn {
  /** One list for each figure. Several in a list stand side by side, under their titles. */
  figures: PanelContent[][]
  statistics: Record<string, number | undefined>
  lines: TableRow[]
  /** The boxes or means that rest on very few rows. */
  thin?: string[]
}

/** One kind of plot, with its bins or categories settled on all the rows, so that every panel shares them. */
export interface Plotter {
  figures: { id: string; title: string; caption: string; isSummary?: boolean }[]
  table: { title: string; columns: TableColumn[]; footnotes?: string[] }
  /** For the methods paragraph. */
  sentence: string
  draw(rows: Int32Array): Drawn
}

/** A panel's own id and title are of no use until it has a heading. */
export const untitled = { id: '', title: '' }

export const fewRows = 5

/**
 * Works something out for everyone and for each group. `shown` is what a plot draws: the groups, or everyone if there are
 * none.
 */
export function byParts<Value>(
  { group }: Study,
  rows: Int32Array,
  work: (part: Part) => Value,
): Record<'all' | 'shown', (Part & Value)[]> {
  const groups = (group ? splitRows(group, rows) : []).map((own, k): Part => {
    const name = group?.levels[k] ?? ''
    return { name, prefix: `${group?.name}=${name}/`, color: name === missingLevel ? 'muted' : k, rows: own }
  })
  const all = [{ name: 'All', prefix: '', color: 0, rows }, ...groups].map((part) => ({ ...part, ...work(part) }))
  return { all, shown: group ? all.slice(1) : all }
}

/** Everyone after the groups, as a table lists them. */
export const partLines = <Each extends Part>(all: Each[], cellsOf: (part: Each) => TableRow['cells']): TableRow[] =>
  [...all.slice(1), all[0]].map((part) => ({
    cells: { name: part.name, ...cellsOf(part) },
    style: part === all[0] && all.length > 1 ? 'total' : undefined,
  }))

export const groupColumn = ({ group }: Study): TableColumn => ({
  key: 'name',
  label: group?.label ?? 'Group',
  format: 'text',
})

export const byGroup = ({ group }: Study, word: string = 'by'): string => (group ? ` ${word} ${group.label}` : '')

/** Several lists of named numbers as one, with each name between its list's prefix and suffix. */
export function named(entries: [prefix: string, values: object, suffix?: string][]): Drawn['statistics'] {
  const statistics: Drawn['statistics'] = {}
  for (const [prefix, values, suffix = ''] of entries)
    for (const [name, value] of Object.entries(values))
      if (typeof value === 'number') statistics[prefix + name + suffix] = value
  return statistics
}

function areCompactDates(values: Float64Array): boolean {
  const isDate = (value: number): boolean =>
    Number.isInteger(value) && value % 100 >= 1 && value % 100 <= 31 && value % 10_000 > 100 && value % 10_000 < 1232
  const [least, most] = extent(values)
  return least > 1800_00_00 && most < 2200_00_00 && values.every(isDate)
}

/** A number's values or, where the plot takes one, a date's. */
export function valuesOf({ frame }: Pick<Study, 'frame'>, name: string, takesDate: boolean = false): Float64Array {
  const { type, isTypeChosen } = frame.column(name)
  if (type === 'category')
    throw new InputError(
      `Column ${quoted(name)} is a category, and this plot needs a number${takesDate ? ' or a date' : ''} there. ` +
        `Choose bars, or set its type (columns.${name}.type).`,
    )
  if (type === 'date' && !takesDate)
    throw new InputError(
      `Column ${quoted(name)} holds dates, and this plot needs a number there. Choose the epidemic curve (options.plot).`,
    )
  const values = frame.numbers(name)
  if (takesDate && type === 'number' && !isTypeChosen && areCompactDates(values))
    throw new InputError(
      `Column ${quoted(name)} holds numbers that look like dates, such as ${values[0]} in row ${frame.rowName(0)}. ` +
        `Set its type to date (columns.${name}.type).`,
    )
  return values
}

export function axisOf({ frame }: Study, name: string, isLog: boolean = false): Axis {
  const label = frame.label(name)
  if (frame.column(name).type === 'date') return { label, isDate: true }
  if (!isLog) return { label }
  const values = frame.numbers(name)
  const count = values.reduce((total, value) => total + Number(value <= 0), 0)
  if (count === 0) return { label, log: true }
  const row = values.findIndex((value) => value <= 0)
  throw new InputError(
    `Column ${quoted(name)} has ${counted(count, 'value')} of 0 or less, such as ${typedNumber(values[row])} in row ${frame.rowName(row)}, ` +
      'which a logarithmic axis cannot show. Use the ordinary axis, or leave those rows out.',
  )
}

/** Two codes such as 1 and 2, of which she has said which means yes. */
export const isCodedYesOrNo = (column: Column): boolean =>
  column.type === 'number' && column.event !== undefined && twoCodesOf(column.values) !== undefined

/** A level in a sentence, where a bare code would say nothing. */
export const levelWords = (label: string, level: string): string =>
  level === missingLevel || !Number.isNaN(Number(level)) ? `${label}: ${level}` : level

const mostCategories = 60

export function categoriesOf({ frame, x }: Study): Labels {
  const column = frame.column(x)
  if (column.type === 'date' || (column.type === 'number' && !isIndicator(column.values) && !isCodedYesOrNo(column)))
    throw new InputError(
      `Column ${quoted(x)} holds ${column.type}s, and this plot needs a category there. If they are codes, set its type to ` +
        `category (columns.${x}.type); otherwise cut it into groups, or choose another plot.`,
    )
  const labels = frame.category(x)
  if (labels.levels.length <= mostCategories) return labels
  throw new InputError(
    `Column ${quoted(x)} has ${counted(labels.levels.length, 'level')}, and a plot has room for ${mostCategories}. Cut it into groups, or merge some of its levels.`,
  )
}
