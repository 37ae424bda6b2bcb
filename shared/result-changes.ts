import * as z from 'zod'
import { formatCell, formatNumber } from './format'
import { defaultHouseStyle, type HouseStyle } from './house-style'
import type { Cell, Result, ResultTable, TableColumn, TableRow } from './result'
import { sectionsOf } from './result-layout'

const changeSchema = z.object({
  table: z.string(),
  row: z.string(),
  column: z.string(),
  was: z.string(),
  now: z.string(),
})
export type Change = z.infer<typeof changeSchema>

/** How a result differs from the one that another release made of the same form and data. */
export const resultChangesSchema = z.object({
  /** The release that made the other. */
  version: z.string(),
  /** The cells that read differently. */
  cells: z.array(changeSchema),
  /** The coefficients and statistics that differ. Their names are stable, so they are found even where a table is new. */
  named: z.array(changeSchema),
  /** The other's tables, or rows, that have no counterpart to be compared with. */
  unmatched: z.array(z.string()),
  newWarnings: z.array(z.string()),
})
export type ResultChanges = z.infer<typeof resultChangesSchema>

export const hasChangedNumbers = ({ cells, named }: ResultChanges): boolean => cells.length + named.length > 0

/** Another order of summing, or another last step of the maximiser, moves a number by less than this share. */
const roundingError = 1e-6

type Value = number | null | undefined

function isSame(was: Value, now: Value): boolean {
  const exists = (value: Value): value is number => typeof value === 'number' && !Number.isNaN(value)
  if (!exists(was) || !exists(now)) return exists(was) === exists(now)
  return was === now || Math.abs(was - now) <= roundingError * Math.min(Math.abs(was), Math.abs(now))
}

function valuesOf(cell: Cell | undefined): Value[] {
  if (typeof cell === 'number') return [cell]
  if (typeof cell === 'string' || !cell) return []
  return 'values' in cell ? cell.values : [cell.estimate, cell.lower, cell.upper]
}

/** A table's rows by what they are called: under their heading, and numbered where a name comes twice. */
function rowsByName({ columns, rows }: ResultTable): Map<string, TableRow> {
  const named = new Map<string, TableRow>()
  let heading = ''
  for (const row of rows) {
    const label = formatCell(row, columns[0])
    if (!row.indented) heading = label
    const name = row.indented && heading ? `${heading}: ${label}` : label
    let unique = name
    for (let count = 2; named.has(unique); count++) unique = `${name} (${count})`
    named.set(unique, row)
  }
  return named
}

/** The one name that differs only in its brackets, as "age (per SD, 12.2)" does once the SD is corrected. */
function renamed(name: string, namesNow: string[]): string | undefined {
  const stemOf = (each: string): string => each.replace(/ \([^()]*\p{L}[^()]*\)$/u, '')
  const alike = namesNow.filter((each) => stemOf(each) === stemOf(name))
  return alike.length === 1 ? alike[0] : undefined
}

const headingOf = ({ group, label }: TableColumn): string => (group ? `${group}: ${label}` : label)

function compareTables(was: ResultTable, now: ResultTable, style: HouseStyle, changes: ResultChanges): void {
  const rowsNow = rowsByName(now)
  const rowsWas = rowsByName(was)
  const newNames = [...rowsNow.keys()].filter((name) => !rowsWas.has(name))
  for (const [name, rowWas] of rowsWas) {
    const nameNow = rowsNow.has(name) ? name : (renamed(name, newNames) ?? name)
    const rowNow = rowsNow.get(nameNow)
    if (!rowNow && was.columns.some(({ key }) => valuesOf(rowWas.cells[key]).length > 0))
      changes.unmatched.push(`${was.title}: ${name}`)
    for (const columnWas of was.columns.slice(1)) {
      const column =
        now.columns.find((each) => headingOf(each) === headingOf(columnWas)) ??
        now.columns.find(({ key }) => key === columnWas.key)
      if (!rowNow || !column) continue
      const [before, after] = [valuesOf(rowWas.cells[columnWas.key]), valuesOf(rowNow.cells[column.key])]
      const texts = { was: formatCell(rowWas, columnWas, style), now: formatCell(rowNow, column, style) }
      if (texts.was !== texts.now && before.some((value, k) => !isSame(value, after[k])))
        changes.cells.push({ table: now.title, row: nameNow, column: headingOf(column), ...texts })
    }
  }
}

function compareNamed(was: Result, now: Result): Change[] {
  const coefficientsNow = new Map(now.coefficients.map((each) => [each.term, each]))
  const pairs = [
    ...was.coefficients.flatMap((each) =>
      (['estimate', 'se', 'lower', 'upper', 'p'] as const).map((column) => ({
        place: { table: 'Coefficients', row: each.term, column },
        values: [each[column], coefficientsNow.get(each.term)?.[column]],
      })),
    ),
    ...Object.entries(was.statistics).map(([row, value]) => ({
      place: { table: 'Statistics', row, column: '' },
      values: [value, now.statistics[row]],
    })),
  ]
  // How many steps a fit took, and how near to zero its last gradient came, are no findings.
  const isFinding = ({ row }: { row: string }): boolean => !/iterations$|gradient|evaluations$/i.test(row)
  return pairs.flatMap(({ place, values: [before, after] }) => {
    const texts = { was: formatNumber(before), now: formatNumber(after) }
    const isZero = place.column === 'estimate' && Math.abs(before ?? 1) + Math.abs(after ?? 1) < 1e-12
    const differs = before !== undefined && !isSame(before, after) && texts.was !== texts.now && !isZero
    return differs && isFinding(place) ? [{ ...place, ...texts }] : []
  })
}

export function changesBetween(was: Result, now: Result, style: HouseStyle = defaultHouseStyle): ResultChanges {
  const tablesOf = (result: Result): ResultTable[] => Object.values(sectionsOf(result)).flatMap(({ tables }) => tables)
  const newWarnings = now.warnings.filter(
    ({ code, severity }) => severity !== 'note' && !was.warnings.some((each) => each.code === code),
  )
  const changes: ResultChanges = {
    version: was.version,
    cells: [],
    named: compareNamed(was, now),
    unmatched: [],
    newWarnings: newWarnings.map(({ message }) => message),
  }
  const tablesNow = tablesOf(now)
  for (const table of tablesOf(was)) {
    const counterpart = tablesNow.find(({ id }) => id === table.id)
    if (counterpart) compareTables(table, counterpart, style, changes)
    else changes.unmatched.push(table.title)
  }
  return changes
}
