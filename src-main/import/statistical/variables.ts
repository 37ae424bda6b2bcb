import { InputError } from '@shared/errors'
import type { ReadSettings } from '@shared/preparation'
import { labelsOf, relabelled } from '@main/data/labels'
import type { Column } from '@main/data/table'
import { withoutSpellingVariants, writtenLabels } from '@main/import/cells/categories'
import type { CellColumn } from '@main/import/cells/cell-column'
import { distinctNames, tidy } from '@main/import/names'
import type { Imported } from '@main/import/reader'

/** A variable of a statistics program's file, with its declared missing values already taken out. */
export interface Variable {
  name: string
  label: string
  cells: CellColumn
  isText: boolean
  /** For a date: its days since 1970. */
  toDays?: (value: number) => number
  valueLabels?: ReadonlyMap<number, string>
}

/** Stata and SAS count from 1960. */
export const daysFrom1960 = (days: number): number => days - 3653

function columnOfVariable(name: string, { label: rawLabel, cells, isText, toDays, valueLabels }: Variable): Column {
  const label = tidy(rawLabel) || undefined
  if (isText) return { name, label, type: 'category', ...withoutSpellingVariants(writtenLabels(cells)) }
  const values = cells.numbers.map((value) => (Number.isFinite(value) ? value : NaN))
  if (toDays) return { name, label, type: 'date', values: values.map(toDays) }
  if (!valueLabels || !values.some((value) => valueLabels.has(value))) return { name, label, type: 'number', values }
  const byCode = labelsOf({ name, type: 'number', values })
  const levelValues = byCode.levels.map(Number)
  const names = levelValues.map((value) => tidy(valueLabels.get(value) ?? '') || String(value))
  const uses = new Map<string, number>()
  for (const each of names) uses.set(each, (uses.get(each) ?? 0) + 1)
  // Two codes with one label stay two levels.
  const labels = relabelled(byCode, (code, k) => (uses.get(names[k]) === 1 ? names[k] : `${names[k]} (${code})`))
  return { name, label, type: 'category', ...labels, levelValues }
}

export function importedVariables(variables: readonly Variable[], rowCount: number, settings: ReadSettings): Imported {
  if (rowCount === 0 || variables.length === 0) throw new InputError('It has no rows of data.')
  const notes: string[] = []
  for (const { cells } of variables) cells.keep(rowCount)
  const columns = distinctNames(
    variables.map(({ name }) => name),
    notes,
  ).map((name, j) => columnOfVariable(name, variables[j]))
  const rowNumbers = new Int32Array(rowCount).map((_, row) => row + 1)
  return { table: { rowCount, columns, rowNumbers }, report: { used: settings, questions: [], notes } }
}
