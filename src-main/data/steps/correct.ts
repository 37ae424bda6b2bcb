import type { CellValue } from '@shared/column-settings'
import { InputError } from '@shared/errors'
import type { StepOf } from '@shared/preparation'
import { rowKey, tableKey } from '@shared/steps/columns'
import { listed, quoted } from '@shared/text'
import { momentOfIsoText } from '@main/data/calendar'
import { cellMatcher, cellOf, levelOrCode, missingColumn, pickOrMissing, typedNumber } from '@main/data/cells'
import { isCellNoted, withNote } from '@main/data/column-notes'
import { groupsOf } from '@main/data/groups'
import { idColumnsOf } from '@main/data/ids'
import { asNumbersIfAll, isLimitText, withoutNeedlessText } from '@main/data/recode'
import { stacked } from '@main/data/stack'
import { type Column, columnOf, isMissing, pickColumnRows, rowName, rowsWhere, type Table } from '@main/data/table'
import { type Outcome, replacing } from './outcome'

type Correction = StepOf<'correct'>

function rowsAt(table: Table, where: Correction['where']): Int32Array {
  const { origins, rowNumbers } = table
  const tests = Object.entries(where).flatMap(([key, wanted]) => {
    if (key === tableKey) return []
    if (key !== rowKey) return [cellMatcher(columnOf(table, key), wanted)]
    return [
      (row: number) => rowNumbers[row] === Number(wanted) && origins?.levels[origins.codes[row]] === where[tableKey],
    ]
  })
  return rowsWhere(table.rowCount, (row) => tests.every((test) => test(row)))
}

const cellWords = (value: CellValue | null): string =>
  value === null || value === '' ? 'nothing' : quoted(String(value))

function rowToCorrect(table: Table, column: Column, { where, was }: Correction): number {
  const candidates = rowsAt(table, where)
  const holding = candidates.filter(cellMatcher(column, was))
  if (holding.length === 1) return holding[0]
  const names = (rows: Int32Array): string => listed(Array.from(rows.subarray(0, 1000), (row) => rowName(table, row)))
  if (holding.length > 1)
    throw new InputError(
      `Rows ${names(holding)} all fit it. Remove this correction, and name the row by a key that only it has.`,
    )
  throw new InputError(
    candidates.length === 0
      ? 'There is no such row. Remove this correction, or move it before the step that leaves the row out.'
      : `Row ${rowName(table, candidates[0])} now holds ${cellWords(cellOf(column, candidates[0]))}, not ${cellWords(was)}. ` +
          `If the source has been corrected or has changed, remove this correction.`,
  )
}

/** What was typed, as a column of one cell that the column's own codes and limits still apply to. */
function typedCell(column: Column, value: CellValue | null): Column {
  const { name, type, applied } = column
  const text = String(value ?? '').trim()
  if (text === '') return { ...missingColumn(name, 1), applied }
  const codes = Int32Array.of(0)
  const skipped = {
    ...(applied?.type && { type: applied.type }),
    ...(applied?.replace && { replace: applied.replace }),
  }
  if (type === 'category') {
    const level = levelOrCode(column, text)
    if (level < 0) return { name, type, codes, levels: [text], applied: skipped }
    return { ...column, codes: Int32Array.of(level), notes: undefined }
  }
  const number = (type === 'date' ? momentOfIsoText : typedNumber)(text)
  const isDeclared = (applied?.belowLimit && isLimitText(text)) || applied?.missing?.map(String).includes(text)
  if (Number.isNaN(number) && !isDeclared)
    throw new InputError(
      `Column ${quoted(name)} holds ${type}s, so ${quoted(text)} cannot stand in it. Type ` +
        `${type === 'date' ? 'a date as year-month-day' : 'a number'}, or nothing for a missing value.`,
    )
  const cell = { name, type, values: Float64Array.of(number), written: { codes, levels: [text] } }
  return { ...withoutNeedlessText(cell), applied: skipped }
}

export function correct(table: Table, step: Correction): Outcome {
  const column = columnOf(table, step.column)
  const row = rowToCorrect(table, column, step)
  const rows = new Int32Array(table.rowCount).map((_, each) => (each === row ? table.rowCount : each))
  const picked = pickColumnRows(stacked(column.name, [column, typedCell(column, step.value)]), rows)
  const changed = picked.type === 'category' ? asNumbersIfAll(picked) : withoutNeedlessText(picked)
  const cells = new Uint8Array(table.rowCount)
  cells[row] = 1
  return {
    table: replacing(table, withNote({ ...changed, applied: column.applied }, { kind: 'corrected', text: '', cells })),
    findings: [
      {
        text: `Row ${rowName(table, row)} now holds ${cellWords(cellOf(changed, row))}.`,
        count: 1,
        rows: [{ row: rowName(table, row) }],
      },
    ],
  }
}

export const isCorrected = (column: Column, row: number): boolean => isCellNoted(column, row, 'corrected')

/** A key that only this row has: an id; or the row's number, with what tells apart the rows made from one. */
function placeOf(table: Table, row: number): Correction['where'] {
  const valueOf = (column: Column): [string, CellValue] => [column.name, cellOf(column, row) ?? '']
  const ids = idColumnsOf(table).filter((column) => !isMissing(column, row))
  const unique = ids.find((column) => rowsAt(table, Object.fromEntries([valueOf(column)])).length === 1)
  if (unique) return Object.fromEntries([valueOf(unique)])
  const origin = table.origins?.levels[table.origins.codes[row]]
  // An id that several rows share still keeps the correction from moving to someone else in a new export.
  const where: Correction['where'] = {
    ...Object.fromEntries(ids.slice(0, 1).map(valueOf)),
    [rowKey]: table.rowNumbers[row],
    ...(origin !== undefined && { [tableKey]: origin }),
  }
  const siblings = rowsAt(table, where)
  if (siblings.length === 1) return where
  const telling = table.columns
    .filter((column) => groupsOf([pickOrMissing(column, siblings)]).count === siblings.length)
    .sort((a, b) => Number(b.type === 'category') - Number(a.type === 'category'))
  return { ...where, ...Object.fromEntries(telling.slice(0, 1).map(valueOf)) }
}

/** The step that typing `value` into a cell makes. `row` is its position in the table. */
export function correctionOf(table: Table, row: number, name: string, value: CellValue | null): Correction {
  return { step: 'correct', column: name, where: placeOf(table, row), was: cellOf(columnOf(table, name), row), value }
}
