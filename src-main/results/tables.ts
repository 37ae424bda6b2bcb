import { withoutEmptyColumns } from '@shared/effects'
import { levelText } from '@shared/format'
import type { Section } from '@shared/plot'
import type { Cell, Coefficient, NumberFormat, ResultTable, TableColumn } from '@shared/result'
import { chiSquareP } from '@main/numerics/chi-square'
import type { Report } from './report'

export interface Test {
  label: string
  chiSquare: number
  df: number
  p: number
  /** With these, the test is shown and recorded as NAMEF and NAMEDenominatorDf, in place of the chi-square. */
  f?: number
  denominatorDf?: number
  /** With a name, the statistics NAMEChiSquare, NAMEDf and NAMEP are recorded; `suffix` is a column's name after them. */
  name?: string
  suffix?: string
}

export function chiSquareTest(name: string, label: string, chiSquare: number, df: number, suffix?: string): Test {
  return { name, suffix, label, chiSquare: Math.max(0, chiSquare), df, p: chiSquareP(chiSquare, df) }
}

type Frontispiece = Pick<ResultTable, 'id' | 'title' | 'footnotes' | 'section' | 'isSummary'>

export function testStatistics({
  name,
  suffix,
  chiSquare,
  f,
  df,
  denominatorDf,
  p,
}: Test): Record<string, number | undefined> {
  const parts =
    f === undefined ? { ChiSquare: chiSquare, Df: df, P: p } : { F: f, Df: df, DenominatorDf: denominatorDf, P: p }
  const end = suffix === undefined ? '' : `/${suffix}`
  return name ? Object.fromEntries(Object.entries(parts).map(([part, value]) => [name + part + end, value])) : {}
}

/** Adds a table of chi-square tests, and their statistics. Tests that do not exist (NaN) are left out. */
export function reportTests(report: Report, table: Frontispiece, given: readonly (Test | undefined)[]): void {
  const tests = given.filter((test): test is Test => test !== undefined && !Number.isNaN(test.chiSquare))
  if (tests.length === 0) return
  for (const test of tests) report.addStatistics(testStatistics(test))
  report.tables.push(testsTable(table, tests))
}

export type Quantity = [label: string, value: Cell | undefined, format?: NumberFormat]

/**
 * A table of named quantities, one a row. Those that do not exist are left out. With a minimum or a maximum among them,
 * give `isSummary: false`.
 */
export function quantityTable(table: Frontispiece, quantities: readonly Quantity[]): ResultTable {
  return {
    isSummary: true,
    ...table,
    columns: [
      { key: 'label', label: 'Quantity', format: 'text' },
      { key: 'value', label: 'Value', format: 'number' },
    ],
    rows: quantities
      .filter(([, value]) => value !== undefined && value !== null && !Number.isNaN(value))
      .map(([label, value, format = 'number']) => ({ cells: { label, value }, format })),
  }
}

export interface CoefficientTableSpec {
  id: string
  title: string
  coefficients: readonly Coefficient[]
  labelOf: (term: string) => string
  level: number
  /** "CI" unless given. */
  intervalName?: string
  /** Further fields of the coefficients to show, by key. */
  further?: readonly TableColumn[]
  footnotes?: string[]
  section?: Section
}

/** Coefficients on their own scale, with standard errors: for intercepts and for the models behind the main one. */
export function coefficientTable(spec: CoefficientTableSpec): ResultTable {
  const { id, title, coefficients, labelOf, level, intervalName = 'CI', further = [], footnotes } = spec
  const columns: TableColumn[] = [
    { key: 'label', label: 'Term', format: 'text' },
    { key: 'interval', label: `Coefficient (${levelText(level)} ${intervalName})`, format: 'number' },
    { key: 'se', label: intervalName === 'CI' ? 'SE' : 'SD', format: 'number' },
    { key: 'p', label: 'p', format: 'p' },
    ...further,
  ]
  const rows = coefficients.map(({ term, estimate, lower, upper, ...fields }) => ({
    cells: { ...fields, label: labelOf(term), interval: { estimate, lower, upper } },
  }))
  return withoutEmptyColumns({
    id,
    title,
    isSummary: true,
    columns,
    rows,
    footnotes,
    section: spec.section ?? 'diagnostics',
  })
}

/** A table of tests, where an exact one has only its p. It records no statistics. */
export function testsTable(
  table: Frontispiece,
  tests: readonly (Partial<Omit<Test, 'p'>> & { label: string; p?: number | null })[],
): ResultTable {
  const isF = tests.some(({ f }) => f !== undefined)
  return {
    isSummary: true,
    ...table,
    columns: [
      { key: 'label', label: 'Test', format: 'text' },
      isF
        ? { key: 'f', label: 'F', format: 'statistic' }
        : { key: 'chiSquare', label: 'Chi-square', format: 'statistic' },
      { key: 'df', label: 'df', format: 'count' },
      ...(isF ? [{ key: 'denominatorDf', label: 'Denominator df', format: 'number' } as const] : []),
      { key: 'p', label: 'p', format: 'p' },
    ],
    rows: tests.map(({ label, chiSquare, f, df, denominatorDf, p }) => ({
      cells: { label, ...(isF ? { f, denominatorDf } : { chiSquare }), df, p },
    })),
  }
}
