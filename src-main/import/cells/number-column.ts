import { counted, quoted } from '@shared/text'
import type { NumberColumn } from '@main/data/table'
import { writtenLabels } from './categories'
import type { CellColumn } from './cell-column'
import type { ColumnContext } from './column-context'
import { decideBothMarks, decideMark, markOf, parserOf, recordBothMarks } from './decimal-mark'
import { filledIn, rowsWith, type Survey, withMarksUndone } from './survey'

function hasTwinSpellings({ numbers, decimals }: CellColumn): boolean {
  const seen = new Map<number, number>()
  return numbers.some(
    (value, row) =>
      !Number.isNaN(value) && (seen.get(value) ?? (seen.set(value, decimals[row]), decimals[row])) !== decimals[row],
  )
}

function decidePercents(column: Survey, example: string, context: ColumnContext): void {
  const value = context.reading.percentAsShare ?? true
  const rows = counted(
    rowsWith(column, (code) => column.cells.texts[code].endsWith('%')),
    'percentage',
  )
  context.decide(
    {
      kind: 'percent',
      summary: `It has ${rows}, read ${value ? 'as shares of 1' : 'as written'}.`,
      evidence: `${quoted(example)} ends in a percent sign.`,
    },
    { key: 'percentAsShare', label: 'Divide by 100', value },
  )
}

/** Undefined if the column is a category. */
export function numberColumn(given: Survey, context: ColumnContext): NumberColumn | undefined {
  const { assumedMark } = context.file
  const mark = markOf(given, context)
  const isMisread = assumedMark && given.usesAssumedMark && mark && mark !== 'both' && mark !== assumedMark
  const column = isMisread ? withMarksUndone(given, assumedMark) : given
  const { name, cells, counts } = column
  const parse = parserOf(mark ?? assumedMark ?? '.')
  const dropsPercent = context.reading.percentAsShare === false
  const parsed = cells.texts.map((text) => parse(dropsPercent ? text.replace(/ ?%$/, '') : text))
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
  const isMixed = percents < numeric && !dropsPercent
  const usable = parsed.map((value, code) => (isMixed && cells.texts[code].endsWith('%') ? NaN : value))
  const values = cells.codes || column.dateCells > 0 ? filledIn(column, usable, 'number') : cells.numbers
  const isLabelLike = (text: string, code: number): boolean =>
    counts[code] > 0 && (Number.isNaN(usable[code]) || /^'?(0\d|\d+e\d+$|\d{16,}$)/i.test(text))
  const keepsText =
    column.dateCells > 0 || cells.texts.some(isLabelLike) || (column.hasUnevenDecimals && hasTwinSpellings(cells))
  if (percents > 0 && !isMixed) decidePercents(column, cells.texts.find((text) => text.endsWith('%')) ?? '', context)
  if (mark === 'both') recordBothMarks(column, context)
  const decided = context.decisions.length
  let doubt = mark && mark !== 'both' ? decideBothMarks(column, values, mark, context) : undefined
  if (mark !== 'both' && context.decisions.length === decided) doubt = decideMark(given, values, mark, context)
  return {
    name,
    type: 'number',
    values,
    written: keepsText ? writtenLabels(cells) : undefined,
    ...(doubt && { doubt }),
  }
}
