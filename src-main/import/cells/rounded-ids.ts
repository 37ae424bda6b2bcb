import { counted, quoted } from '@shared/text'
import { longNumber, numberCell } from './cell-column'
import type { ColumnContext } from './column-context'
import type { Survey } from './survey'

/** A spreadsheet shows a number of twelve digits or more with an exponent, and saves as text the six digits shown. */
const leastShortened = 1e11
/** It keeps only fifteen digits of any number. */
const leastCut = 1e15
const shortenedText = /^\d([.,]\d{1,5})?E\+(1[1-9]|[2-9]\d)$/
const nameOfId = /id$|^id|\bid\b|_id_|number|\bnr\b|\bno\b|code|key|barcode|nhs|ssn|mrn/i

/** Long ids that a spreadsheet has rounded are lost, and different people then share one. */
export function doubtRoundedIds({ cells, counts, hasUnspelledNumbers }: Survey, context: ColumnContext): void {
  const { numbers, decimals, texts, codes } = cells
  const isShortened = texts.map((text, code) => counts[code] > 0 && text.includes('E+') && shortenedText.test(text))
  if (!hasUnspelledNumbers && !isShortened.includes(true)) return
  const rowsOf = new Map<string, number[]>()
  for (let row = 0; row < numbers.length; row++) {
    const value = numbers[row]
    // A fraction marks a measurement.
    if (value - Math.floor(value) > 0) return
    if (!(value >= leastShortened) && !(codes && isShortened[codes[row]])) continue
    const isLong = decimals[row] === longNumber || decimals[row] === numberCell
    const isRounded = Number.isNaN(value) || (isLong && (value >= leastCut || Number(value.toPrecision(6)) === value))
    const text = cells.textAt(row) ?? value.toExponential().toUpperCase()
    if (isRounded && !rowsOf.get(text)?.push(row)) rowsOf.set(text, [row])
  }
  const shared = [...rowsOf].filter(([, rows]) => rows.length > 1)
  const { name, use, reading, rowNumbers } = context
  const isId = use.isLabel || reading.type === 'category' || nameOfId.test(name)
  if (shared.length === 0) return
  const [text, [first, second]] = shared[0]
  const rows = counted(
    shared.reduce((total, [, each]) => total + each.length, 0),
    'row',
  )
  context.decide({
    kind: 'rounded-ids',
    status: isId ? 'doubtful' : 'guessed',
    summary:
      `In ${rows}, a long number has lost its last digits and equals another. If these are ids, a spreadsheet has ` +
      `merged different ones: export the data again, with the column as text.`,
    evidence: `Rows ${rowNumbers[first]} and ${rowNumbers[second]} both have ${quoted(text)}.`,
  })
}
