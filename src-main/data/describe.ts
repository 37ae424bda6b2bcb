import type { ColumnInfo, ColumnSummary, GridPage, PageWindow } from '@shared/data-view'
import { shortNumber } from '@shared/format'
import { evenlySpaced, mean, observed, quantileOfSorted, standardDeviation } from '@main/numerics/summaries'
import { dateText, labelsOf, levelValuesOf } from './labels'
import { type Column, columnOf, isMissing, type NumberColumn, problemOf, type Table } from './table'

const mostLevelsListed = 500
const fewValues = 20
const wordsForMissing =
  /^(unknown|unk|missing|refused|not (known|done|recorded|stated|available)|don'?t know|dk|nd|null|nan|n\.a\.|\?+|-+)$/i

/** Judged from the first few hundred, since it only sets a width. */
function longestCell(column: Column): number | undefined {
  if (column.type === 'number') return undefined
  const texts =
    column.type === 'category'
      ? column.levels.slice(0, mostLevelsListed)
      : Array.from(column.values.subarray(0, mostLevelsListed), dateText)
  return Math.max(0, ...texts.map((text) => text.length))
}

export function describeColumns(table: Table): ColumnInfo[] {
  return table.columns.map((column) => {
    const { name, label, type, reference, event, per, spline } = column
    let missing = 0
    for (let row = 0; row < table.rowCount; row++) if (isMissing(column, row)) missing++
    const levelCount = column.type === 'category' ? labelsOf(column).levels.length : undefined
    return {
      name,
      label,
      type,
      missing,
      levelCount,
      longestCell: longestCell(column),
      problem: problemOf(table, column),
      reference,
      event,
      per,
      spline,
    }
  })
}

/** Codes such as 999 or -9 that lie at an end of the range, well apart from the other values. */
function suspectNumbers(ascending: Float64Array): ColumnSummary['suspects'] {
  const isCode = (value: number): boolean => /^(-?9+|-?9+[78]|-?([78])\2+|-1|-[78])(\.9+)?$/.test(String(value))
  const rest = ascending.filter((value) => !Number.isInteger(value * 10) || !isCode(value))
  const [least, most] = [rest[0], rest[rest.length - 1]]
  const isApart = (value: number): boolean =>
    (value < 0 && least >= 0) || value > most + (most - least) / 2 + 1 || value < least - (most - least) / 2 - 1
  const counts = new Map<number, number>()
  for (const value of ascending) if (isApart(value)) counts.set(value, (counts.get(value) ?? 0) + 1)
  return [...counts].map(([value, count]) => ({ value, count }))
}

function summarizeNumbers(column: NumberColumn): Omit<ColumnSummary, 'name' | 'levels'> {
  const ascending = observed(column.values).sort()
  const distinct = ascending.reduce((count, value, k) => count + Number(value !== ascending[k - 1]), 0)
  if (distinct === 0) return { distinct, suspects: [] }
  const show = column.type === 'date' ? (days: number): string => dateText(Math.floor(days)) : shortNumber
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
  const suspects = column.type === 'number' ? suspectNumbers(ascending) : []
  return { distinct, statistics, histogram: { counts, low: show(low), high: show(high) }, suspects }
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
  const asSuspect = ({ level, count }: { level: string; count: number }): ColumnSummary['suspects'][number] => ({
    value: level,
    count,
  })
  if (column.type === 'category') {
    const levels = levelCounts(column)
    const suspects = levels.filter(({ level }) => wordsForMissing.test(level)).map(asSuspect)
    return { name, distinct: levels.length, levels: levels.slice(0, mostLevelsListed), suspects }
  }
  const summary = summarizeNumbers(column)
  const strays = column.written && {
    ...column.written,
    codes: column.written.codes.map((code, row) => (Number.isNaN(column.values[row]) ? code : -1)),
  }
  const strayWords =
    strays && !column.doubt
      ? levelCounts({ name, type: 'category', ...strays })
          .slice(0, 8)
          .map(asSuspect)
      : []
  const levels = summary.distinct <= fewValues ? levelCounts(column).slice(0, mostLevelsListed) : undefined
  return { name, ...summary, levels, suspects: [...strayWords, ...summary.suspects] }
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
  }
}
