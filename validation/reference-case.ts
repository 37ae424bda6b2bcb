import fs from 'node:fs'
import path from 'node:path'
import type { Analysis } from '@shared/analysis'
import type { Interval, Result } from '@shared/result'
import { type Place, plotPoint } from '@main/testing/plot-points'

/** One row of a case's `expect`. validation/README.md describes its forms. */
export interface Expectation {
  term?: string
  statistic?: string
  warning?: string
  noWarning?: string
  table?: string
  plot?: string
  tolerance?: number
  relative?: boolean
  [field: string]: unknown
}

interface CellAddress {
  row: string
  column: string
  nth?: number
  part?: keyof Interval
}

export interface ReferenceCase {
  name: string
  title: string
  source: string
  kind: 'peer' | 'published' | 'independent'
  analysis: Analysis
  expect?: Expectation[]
  refusal?: { exit: number; mentions: string[] }
}

export function readCases(folder: string): ReferenceCase[] {
  const files = fs.readdirSync(folder).filter((file) => file.endsWith('.json'))
  return files
    .sort()
    .map((file) => ({ name: file.slice(0, -5), ...JSON.parse(fs.readFileSync(path.join(folder, file), 'utf8')) }))
}

export interface Comparison {
  what: string
  got: unknown
  want: unknown
  /** The difference on the scale of the tolerance; absent where the value is no number. */
  error?: number
  holds: boolean
}

type Reading = Pick<Comparison, 'what' | 'got' | 'want'>

const absent = (what: string): Reading[] => [{ what, got: 'absent', want: 'present' }]

function fieldReadings(what: string, found: object, wanted: Record<string, unknown>): Reading[] {
  return Object.entries(wanted).map(([field, want]) => ({
    what: `${what} ${field}`,
    got: (found as Record<string, unknown>)[field],
    want,
  }))
}

function cellReadings(
  result: Result,
  id: string,
  { row, column, nth = 0, part }: CellAddress,
  want: unknown,
): Reading[] {
  const table = result.tables.find((each) => each.id === id)
  const line = table?.rows.filter(({ cells }) => String(cells[table.columns[0].key]) === row)[nth]
  if (!line) return absent(`row "${row}" of table "${id}"`)
  const cell = line.cells[column]
  const got = part ? (cell as Interval | undefined)?.[part] : cell
  return [{ what: [id, row, column, part].filter(Boolean).join(', '), got, want }]
}

function pointReadings(result: Result, id: string, { at, ...wanted }: Record<string, unknown>): Reading[] {
  try {
    return fieldReadings(`${id} at ${JSON.stringify(at)}`, plotPoint(result, id, at as Place), wanted)
  } catch (error) {
    return absent((error as Error).message)
  }
}

function readingsOf(result: Result, expectation: Expectation): Reading[] {
  const { term, statistic, warning, noWarning, table, plot, ...fields } = expectation
  const code = warning ?? noWarning
  if (code)
    return [{ what: `warning ${code}`, got: result.warnings.some((each) => each.code === code), want: !noWarning }]
  if (table) return cellReadings(result, table, fields as unknown as CellAddress, fields.value)
  if (plot) return pointReadings(result, plot, fields)
  if (statistic) return [{ what: statistic, got: result.statistics[statistic], want: fields.value }]
  const coefficient = result.coefficients.find((each) => each.term === term)
  return coefficient ? fieldReadings(coefficient.term, coefficient, fields) : absent(`term ${term}`)
}

/** Each expected value beside the one in a result, as parsed from its JSON. */
export function compare(expectations: readonly Expectation[], result: Result): Comparison[] {
  return expectations.flatMap(({ tolerance = 0, relative, ...expectation }) =>
    readingsOf(result, expectation).map(({ what, got, want }): Comparison => {
      if (typeof want !== 'number' || typeof got !== 'number') return { what, got, want, holds: (got ?? null) === want }
      const error = got === want ? 0 : Math.abs(got - want) / (relative ? Math.abs(want) : Math.max(1, Math.abs(want)))
      return { what, got, want, error, holds: error <= tolerance }
    }),
  )
}
