import { capitalized, quoted } from '@shared/text'
import { choicesOf, type ColumnContext } from './column-context'
import { type DecimalMark, parseNumber } from './numbers'
import { firstRowWith, type Survey } from './survey'

const markNames = { '.': 'point', ',': 'comma' }
const otherMark = (mark: DecimalMark): DecimalMark => (mark === '.' ? ',' : '.')

export const ownMark = ({ marks }: Survey): DecimalMark | undefined =>
  marks['.'] + marks[','] === 0 ? undefined : marks[','] > marks['.'] ? ',' : '.'

/** 950 beside 1.234 and 12.500, and no other count of decimals: this is how thousands are written. */
function looksGrouped({ cells }: Survey): boolean {
  return (
    cells.numbers.some((value) => Number.isInteger(value) && value >= 100) ||
    cells.texts.some((text) => /^\d{3}$/.test(text))
  )
}

/** The mark to go by for a cell such as 1,234 or 1.234 when nothing in the file settles it; undefined to ask. */
function conventionalMark(column: Survey, { file }: ColumnContext): DecimalMark | undefined {
  const { ambiguous } = column.marks
  if (ambiguous === undefined) return '.'
  if (file.separator === ',')
    return file.mayUseComma && ambiguous.includes(',') && !looksGrouped(column) ? undefined : '.'
  const usual = file.separator === ';' ? ',' : '.'
  return ambiguous.includes(usual) && !looksGrouped(column) ? usual : undefined
}

/** Settled by a setting, by the column itself, by the rest of the file or by convention. Undefined to ask. */
export function markOf(column: Survey, context: ColumnContext): DecimalMark | 'both' | undefined {
  const { reading, file } = context
  return (
    reading.decimal ?? file.settings.decimal ?? ownMark(column) ?? file.mark?.value ?? conventionalMark(column, context)
  )
}

export function parserOf(mark: DecimalMark | 'both'): (text: string) => number {
  if (mark !== 'both') return (text) => parseNumber(text, mark)
  return (text) => parseNumber(text, text.lastIndexOf(',') > text.lastIndexOf('.') ? ',' : '.')
}

/** Records how cells such as 1,234 were read, if their own column does not show it. Gives the doubt, if it is open. */
export function decideMark(
  column: Survey,
  values: Float64Array,
  mark: DecimalMark | undefined,
  context: ColumnContext,
): string | undefined {
  const { ambiguous } = column.marks
  const { name, reading, file } = context
  if (ambiguous === undefined || ownMark(column)) return undefined
  const written: DecimalMark = ambiguous.includes(',') ? ',' : '.'
  const isChosen = (reading.decimal ?? file.settings.decimal) !== undefined
  // Three decimals after a point, where points are the custom, need no remark.
  const isPlain = mark === '.' && written === '.' && file.separator !== ';'
  if (isPlain && reading.decimal === undefined && (file.separator === ',' || !looksGrouped(column))) return undefined
  const reads = mark && `${quoted(ambiguous)} is ${parseNumber(ambiguous, mark)}`
  const isThousands = mark !== undefined && mark !== written
  // 3,256 and 4,275 may be kilograms as well as grams, whatever another column does.
  const isDoubtful =
    isThousands &&
    (file.separator !== ',' || mark === ',') &&
    values.every((value) => !(Math.abs(value) >= 10_000)) &&
    !looksGrouped(column)
  const proof = file.mark
    ? `column ${quoted(file.mark.column)} has a decimal ${markNames[file.mark.value]}`
    : 'is the custom in such a file'
  context.decide(
    {
      kind: 'decimal',
      status: !mark ? 'open' : isChosen ? 'chosen' : isDoubtful ? 'doubtful' : 'guessed',
      summary: mark
        ? `Its ${markNames[written]}s were read as ${isThousands ? 'thousands separators' : 'decimal marks'}.`
        : `Its ${markNames[written]}s could be decimal marks or thousands separators.`,
      evidence: !mark
        ? `Nothing in the file settles ${quoted(ambiguous)}.`
        : isChosen
          ? `${reads}.`
          : `${reads}, as ${proof}.`,
    },
    {
      key: 'decimal',
      label: 'Decimal mark',
      value: mark,
      choices: (['.', ','] as const).map((value) => ({
        value,
        label: `${ambiguous} is ${parseNumber(ambiguous, value)}`,
      })),
    },
  )
  if (mark) return undefined
  return `In column ${quoted(name)}, ${quoted(ambiguous)} could have a decimal mark or a thousands separator. Set the decimal mark (read.decimal: "." or ",").`
}

const bothChoices = (mark: DecimalMark): ReturnType<typeof choicesOf> =>
  choicesOf({ both: 'Both are decimal marks', [mark]: `A ${markNames[otherMark(mark)]} separates thousands` })

export function recordBothMarks(column: Survey, context: ColumnContext): void {
  context.decide(
    { kind: 'both-marks', summary: 'A point and a comma were each read as a decimal mark.', evidence: '' },
    {
      key: 'decimal',
      label: 'Decimal mark',
      value: 'both',
      choices: bothChoices(ownMark(column) ?? context.file.mark?.value ?? '.'),
    },
  )
}

/** One weight typed as 1.813 among 3,256 and 4,275 would be a thousand times too large. Gives the doubt, if any. */
export function decideBothMarks(
  column: Survey,
  values: Float64Array,
  mark: DecimalMark,
  context: ColumnContext,
): string | undefined {
  const { cells, counts } = column
  const other = otherMark(mark)
  const isGrouped = cells.texts.map(
    (text, code) =>
      counts[code] > 0 &&
      text.includes(other) &&
      !Number.isNaN(parseNumber(text, mark)) &&
      !context.isListedMissing(text),
  )
  // 1.234,5 and 1.234.567 prove that thousands are separated.
  const isProof = (text: string, code: number): boolean => isGrouped[code] && Number.isNaN(parseNumber(text, other))
  if (!isGrouped.includes(true) || cells.texts.some(isProof)) return undefined
  let [least, most, marked] = [Infinity, 0, -1]
  values.forEach((value, row) => {
    if (Number.isNaN(value) || value === 0 || isGrouped[cells.codes?.[row] ?? -1]) return
    least = Math.min(least, Math.abs(value))
    most = Math.max(most, Math.abs(value))
    if (marked < 0 && !Number.isInteger(value)) marked = row
  })
  const fitsAsDecimal = (code: number): boolean => {
    const size = Math.abs(parseNumber(cells.texts[code], mark))
    return size / 1000 >= least / 3 || size > 10 * most
  }
  const odd = marked < 0 ? -1 : firstRowWith(column, (code) => isGrouped[code] && fitsAsDecimal(code))
  if (odd < 0) return undefined
  const { name, reading, rowNumbers } = context
  const cell = (row: number): string =>
    `row ${rowNumbers[row]} has ${quoted(cells.textAt(row) ?? cells.writtenAt(row)?.replace('.', context.file.assumedMark ?? '.') ?? '')}`
  const isSettled = reading.decimal !== undefined
  context.decide(
    {
      kind: 'both-marks',
      status: isSettled ? 'chosen' : 'open',
      summary: isSettled
        ? `Its ${markNames[other]}s were read as thousands separators.`
        : 'Some numbers have a point and others a comma.',
      evidence: capitalized(`${cell(odd)}, and ${cell(marked)}.`),
    },
    { key: 'decimal', label: 'Decimal mark', value: reading.decimal, choices: bothChoices(mark) },
  )
  if (isSettled) return undefined
  return (
    `In column ${quoted(name)}, ${cell(odd)} but ${cell(marked)}, so one may be read a thousand times too large. ` +
    `Correct the cell, or say in how the file is read whether both are decimal marks (columns.${name}.decimal: "both" or "${mark}").`
  )
}
