import { InputError } from '@shared/errors'
import type { ReadSettings } from '@shared/preparation'
import type { Exclusion } from '@shared/result'
import { type ColumnReader, readColumn } from '@main/data/readings'
import type { Column } from '@main/data/table'
import { writtenLabels } from '@main/import/cells/categories'
import type { CellColumn } from '@main/import/cells/cell-column'
import { type GuessedCodePage, isGarbled, withCodePageDecided } from '@main/import/cells/code-page'
import { ColumnContext } from '@main/import/cells/column-context'
import { withMissingWordsSettled } from '@main/import/cells/missing-words'
import { withSpellingsSettled } from '@main/import/cells/spellings'
import { aboveChosenRows, belowChosenRows, noChosenRows } from '@main/import/cells/trimming'
import { hasForeignWords } from '@main/import/encoding'
import { distinctNames, noteUnknownColumns, tidy } from '@main/import/names'
import type { Imported } from '@main/import/reader'
import { labelledColumn } from './value-labels'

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

function columnOfVariable(variable: Variable, context: ColumnContext, codePage?: GuessedCodePage): Column {
  const { cells, isText, toDays, valueLabels } = variable
  const named = { name: context.name, label: tidy(variable.label) || undefined }
  if (isText) {
    const words = withMissingWordsSettled(cells, context, true)
    words.record()
    const written = writtenLabels(words.cells)
    const labels = isGarbled(written.levels, codePage) ? written : withSpellingsSettled(written, context, true)
    return { ...named, type: 'category', ...labels }
  }
  const values = cells.numbers
  // A dBASE file keeps numbers and dates as text, so there may be a stray word among them.
  const strays = cells.codes && { written: writtenLabels(cells) }
  if (toDays) return { ...named, type: 'date', values: values.map(toDays), ...strays }
  const column = { ...named, type: 'number' as const, values, ...strays }
  return valueLabels && values.some((value) => valueLabels.has(value))
    ? labelledColumn(column, valueLabels, context)
    : column
}

/**
 * `guessedTexts` are those that were read as Windows-1252 for want of an encoding. `recordNumbers` are the rows' own
 * numbers, for a file from which some were left out.
 */
export function importedVariables(
  variables: readonly Variable[],
  rowCount: number,
  settings: ReadSettings,
  guessedTexts: readonly Uint8Array[] = [],
  recordNumbers: Int32Array = new Int32Array(rowCount).map((_, row) => row + 1),
): Imported {
  if (rowCount === 0 || variables.length === 0) throw new InputError('It has no rows of data.')
  const notes: string[] = []
  const names = distinctNames(
    variables.map(({ name }) => name),
    notes,
  )
  noteUnknownColumns(settings, names, notes)
  const { firstRow = 1, lastRow = Infinity } = settings
  const [from, to] = [firstRow - 1, lastRow].map((last) => recordNumbers.filter((number) => number <= last).length)
  if (from >= to) throw noChosenRows(recordNumbers[0], recordNumbers[rowCount - 1])
  const rows = new Int32Array(to - from).map((_, row) => from + row)
  const rowNumbers = recordNumbers.subarray(from, to)
  const sample = Buffer.concat(guessedTexts.flatMap((text) => [text, Buffer.from(' ')]))
  const codePage = sample.length > 0 ? { isForeign: hasForeignWords(sample), refuses: false } : undefined
  const columns = variables.map((variable, j) => {
    variable.cells.keep(from === 0 ? to : rows)
    const { numbers } = variable.cells
    for (let row = 0; row < numbers.length; row++) if (!Number.isFinite(numbers[row])) numbers[row] = NaN
    const reader: ColumnReader = (reading, use) => {
      const context = new ColumnContext(names[j], reading, use, { settings }, rowNumbers)
      const column = columnOfVariable(variable, context, codePage)
      return {
        column: codePage ? withCodePageDecided(column, codePage, context) : column,
        decisions: context.decisions,
      }
    }
    return readColumn(reader, settings.columns?.[names[j]])
  })
  const outside = (reason: string, numbers: Int32Array): Exclusion[] =>
    numbers.length > 0 ? [{ reason, rows: numbers.length, examples: [...numbers.subarray(0, 8)] }] : []
  const table = {
    rowCount: rows.length,
    columns,
    rowNumbers,
    filtered: [
      ...outside(aboveChosenRows, recordNumbers.subarray(0, from)),
      ...outside(belowChosenRows, recordNumbers.subarray(to)),
    ],
  }
  return { table, report: { used: settings, notes } }
}
