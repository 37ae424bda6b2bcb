import type { ColumnInfo, ColumnSummary, GridPage, PageWindow } from '@shared/data-view'
import { shortNumber } from '@shared/format'
import { evenlySpaced, mean, observed, quantileOfSorted, standardDeviation } from '@main/numerics/summaries'
import { isCellNoted } from './column-notes'
import { idColumnsOf } from './ids'
import { isIndicator } from './value-range'
import { dateText, labelsOf, levelValuesOf } from './labels'
import { orderedLevels } from './level-order'
import { twoCodesOf } from './suspect-codes'
import { type Column, columnOf, isMissing, type NumberColumn, problemOf, type Table } from './table'

const mostLevelsListed = 500
const fewValues = 20

/** Judged from the first few hundred, since it only sets a width. */
function longestCell(column: Column): number | undefined {
  if (column.type === 'number') return undefined
  const texts =
    column.type === 'category'
      ? column.levels.slice(0, mostLevelsListed)
      : Array.from(column.values.subarray(0, mostLevelsListed), dateText)
  return Math.max(0, ...texts.map((text) => text.length))
}

function twoValuesOf({ values }: NumberColumn): Pick<ColumnInfo, 'twoValues'> {
  const twoValues =
    twoCodesOf(values) ?? (isIndicator(values) && values.includes(0) && values.includes(1) ? [0, 1] : undefined)
  return twoValues ? { twoValues } : {}
}

function missingIn({ rowCount }: Table, column: Column): number {
  let missing = 0
  for (let row = 0; row < rowCount; row++) if (isMissing(column, row)) missing++
  return missing
}

export function describeColumns(table: Table): ColumnInfo[] {
  const ids = new Set(idColumnsOf(table))
  return table.columns.map((column) => {
    const { name, label, unit, type, reference, event, per, spline } = column
    return {
      ...{ name, label, unit, type, reference, event, per, spline },
      missing: missingIn(table, column),
      missingCodes: column.applied?.missing,
      isId: ids.has(column),
      isPerson: name === table.person,
      levelCount: column.type === 'category' ? labelsOf(column).levels.length : undefined,
      ...(column.type === 'category' &&
        column.levels.length <= mostLevelsListed &&
        orderedLevels(column) && { isOrdered: true, cut: column.cut }),
      ...(column.type === 'number' && twoValuesOf(column)),
      longestCell: longestCell(column),
      problem: problemOf(table, column),
    }
  })
}

function summarizeNumbers(column: NumberColumn): Omit<ColumnSummary, 'name' | 'missing' | 'levels'> {
  const ascending = observed(column.values).sort()
  const distinct = ascending.reduce((count, value, k) => count + Number(value !== ascending[k - 1]), 0)
  if (distinct === 0) return { distinct }
  // In an outbreak the hour matters.
  const isBrief = ascending[ascending.length - 1] - ascending[0] < 14 && !ascending.every(Number.isInteger)
  const show =
    column.type === 'date'
      ? (days: number): string => (isBrief ? dateText(days).slice(0, 16) : dateText(Math.floor(days)))
      : shortNumber
  const fiveNumbers = evenlySpaced(0, 1, 5).map((share) => quantileOfSorted(ascending, share))
  const statistics = ['Minimum', 'Lower quartile', 'Median', 'Upper quartile', 'Maximum'].map((label, k) => ({
    label,
    text: show(fiveNumbers[k]),
  }))
  if (column.type === 'number' && ascending.length > 1)
    statistics.unshift({
      label: 'Mean (SD)',
      text: `${shortNumber(mean(ascending))} (${shortNumber(standardDeviation(ascending))})`,
    })
  const [low, high] = [fiveNumbers[0], fiveNumbers[4]]
  const counts = new Array<number>(24).fill(0)
  for (const value of ascending)
    counts[Math.min(counts.length - 1, Math.floor((counts.length * (value - low)) / (high - low || 1)))]++
  return { distinct, statistics, fiveNumbers, histogram: { counts, low: show(low), high: show(high) } }
}

function levelCounts(column: Column): NonNullable<ColumnSummary['levels']> {
  const { codes, levels } = labelsOf(column)
  const counts = new Int32Array(levels.length)
  for (const code of codes) counts[code]++
  const values = levelValuesOf(column, levels)
  return levels.map((level, code) => ({ level, count: counts[code], value: values?.[code] }))
}

export function summarizeColumn(table: Table, name: string): ColumnSummary {
  const column = columnOf(table, name)
  const missing = missingIn(table, column)
  if (column.type === 'category') {
    const levels = levelCounts(column)
    return { name, missing, distinct: levels.length, levels: levels.slice(0, mostLevelsListed) }
  }
  const summary = summarizeNumbers(column)
  const levels = summary.distinct <= fewValues ? levelCounts(column).slice(0, mostLevelsListed) : undefined
  return { name, missing, ...summary, levels }
}

function cellText(column: Column, row: number): string | null {
  if (isMissing(column, row)) return null
  if (column.type === 'category') return column.levels[column.codes[row]]
  const value = column.values[row]
  if (column.type === 'date' && !Number.isNaN(value)) return dateText(value)
  return column.written ? column.written.levels[column.written.codes[row]] : shortNumber(value, 10)
}

/** `order` holds the table's rows as they are sorted. */
export function pageOfRows(
  table: Table,
  { firstRow, rowCount, firstColumn, columnCount }: PageWindow,
  order?: Int32Array,
): GridPage {
  const length = Math.max(0, Math.min(rowCount, table.rowCount - firstRow))
  const rows = Array.from({ length }, (_, k) => order?.[firstRow + k] ?? firstRow + k)
  const columns = table.columns.slice(firstColumn, firstColumn + columnCount)
  return {
    rows,
    rowNumbers: rows.map((row) => table.rowNumbers[row]),
    cells: rows.map((row) => columns.map((column) => cellText(column, row))),
    corrections: columns.flatMap((column, k) =>
      column.notes
        ? rows.flatMap((row, place) => (isCellNoted(column, row, 'corrected') ? [{ row: place, column: k }] : []))
        : [],
    ),
  }
}
