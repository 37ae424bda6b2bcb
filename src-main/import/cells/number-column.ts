import type { NumberColumn } from '@main/data/table'
import { writtenLabels } from './categories'
import type { CellColumn } from './cell-column'
import { type DecimalMark, parseNumber } from './numbers'
import { filledIn, rowsWith, type Survey } from './survey'

function hasTwinSpellings({ numbers, decimals }: CellColumn): boolean {
  const seen = new Map<number, number>()
  return numbers.some(
    (value, row) =>
      !Number.isNaN(value) && (seen.get(value) ?? (seen.set(value, decimals[row]), decimals[row])) !== decimals[row],
  )
}

/** 950 beside 1.234 and 12.500, and no other count of decimals: this is how thousands are written. */
export function looksGrouped({ cells }: Survey): boolean {
  return (
    cells.numbers.some((value) => Number.isInteger(value) && value >= 100) ||
    cells.texts.some((text) => /^\d{3}$/.test(text))
  )
}

/** Undefined if the column is a category. */
export function numberColumn(column: Survey, mark: DecimalMark): NumberColumn | undefined {
  const { name, cells, counts } = column
  const parsed = cells.texts.map((text) => parseNumber(text, mark))
  const isWord = (code: number): boolean => counts[code] > 0 && Number.isNaN(parsed[code])
  const numeric = column.numberCells + rowsWith(column, (code) => !isWord(code))
  const wordRows = rowsWith(column, isWord)
  if (numeric === 0 && wordRows > 0) return undefined
  if (numeric < wordRows) {
    // A laboratory value may be "<5" or "not done" in most rows, and is still no category.
    const words = cells.texts.filter((_, code) => isWord(code))
    const distinct = new Set(filledIn(column, parsed, 'number').filter(Number.isFinite)).size
    const areLimits = words.every((word) => /^([<>≤≥]=? ?[\d.,]+|-?inf(inity)?)$/i.test(word))
    if (!areLimits && distinct < Math.max(5, 2 * words.length)) return undefined
  }
  // Where only some cells have a percent sign, the others may or may not be percentages.
  const percents = rowsWith(column, (code) => !isWord(code) && cells.texts[code].endsWith('%'))
  const usable = parsed.map((value, code) => (percents < numeric && cells.texts[code].endsWith('%') ? NaN : value))
  const values = cells.codes || column.dateCells > 0 ? filledIn(column, usable, 'number') : cells.numbers
  const isLabelLike = (text: string, code: number): boolean =>
    counts[code] > 0 && (Number.isNaN(usable[code]) || /^'?(0\d|\d+e\d+$|\d{16,}$)/i.test(text))
  const keepsText =
    column.dateCells > 0 || cells.texts.some(isLabelLike) || (column.hasUnevenDecimals && hasTwinSpellings(cells))
  return { name, type: 'number', values, written: keepsText ? writtenLabels(cells) : undefined }
}
