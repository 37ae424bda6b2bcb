import path from 'node:path'
import { type Analysis, analysisSchema } from '@shared/analysis'
import type { Result } from '@shared/result'
import { parsed } from '@shared/schema'
import { type ColumnValues, tableOf } from '@main/data/table-of'
import { runAnalysis } from '@main/engine/run'
import { prepareInputs } from '@main/engine/inputs'
import { loadInputs } from '@main/engine/load-inputs'
import { referenceFile } from './reference-data'

/** Runs an analysis whose files are reference data, or in the given folder. */
export async function analyzeFile(given: Analysis, folder?: string) {
  const analysis = parsed(analysisSchema, given, 'The analysis')
  const from = folder ?? path.dirname(referenceFile(analysis.data ?? 'README.md'))
  return runAnalysis(analysis, prepareInputs(analysis, await loadInputs(analysis, from)))
}

/** Runs an analysis on columns in memory. `tables` stand in for its `files`. */
export async function analyze(given: Analysis, columns?: ColumnValues, tables: Record<string, ColumnValues> = {}) {
  const analysis = {
    ...given,
    files: { ...Object.fromEntries(Object.keys(tables).map((name) => [name, name])), ...given.files },
  }
  const inputs = {
    table: columns && tableOf(columns),
    tables: Object.fromEntries(Object.entries(tables).map(([name, values]) => [name, tableOf(values)])),
    paths: given.files,
  }
  return runAnalysis(analysis, prepareInputs(analysis, inputs))
}

export function coefficient(result: Result, term: string) {
  const found = result.coefficients.find((each) => each.term === term)
  if (!found) throw new Error(`No term "${term}" among ${result.coefficients.map((each) => each.term).join(', ')}`)
  return found as typeof found & Record<'estimate' | 'se' | 'lower' | 'upper' | 'p', number>
}

export const warningCodes = (result: Result) => result.warnings.map(({ code }) => code)

/** The same columns with their rows in another order. */
export function reordered(columns: ColumnValues, order: ArrayLike<number>): ColumnValues {
  return Object.fromEntries(
    Object.entries(columns).map(([name, values]) => [name, Array.from(order, (row) => values[row])]),
  )
}
