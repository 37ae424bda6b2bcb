import { quoted } from '@shared/text'
import type { CategoryColumn } from '@main/data/table'
import { writtenLabels } from './categories'
import { dateCell, numberCell } from './cell-column'
import { choicesOf, type ColumnContext } from './column-context'
import { isValue } from './header'
import type { DecimalMark } from './numbers'
import { rowsWith, type Survey } from './survey'

const list = /^(0|[1-9]\d?)(( ?[,;|] ?| )[1-9]\d?)+$/
/** Above the codes of the items are only those for "other" and "unknown". */
const isCode = (value: number): boolean => (value >= 0 && value < 31) || [77, 88, 96, 97, 98, 99].includes(value)

/** A column that could hold the answers to "tick all that apply", such as 2 and 1,3. */
export interface Ticks {
  examples: string[]
  /** Some list, such as 1,2,3 or 1;3, is no number. */
  isCertain: boolean
  /** The codes after the comma also come first or alone, which decimals have no reason to do. */
  isClosed: boolean
  /** After the comma stands only 5, 25 or 75. */
  isQuarters: boolean
  hasSingles: boolean
  /** The codes of each list ascend. */
  isOrdered: boolean
}

const codesIn = (text: string): number[] => text.split(/\D+/).map(Number)
const isAscending = (text: string): boolean => codesIn(text).every((code, k, all) => k === 0 || code > all[k - 1])
const repeatsCode = (text: string): boolean => new Set(codesIn(text)).size < codesIn(text).length

/** Each different number in the column as a list or a single code; undefined as soon as one can be neither. */
function numbersAsLists({ cells }: Survey, hasCommas: boolean): string[] | undefined {
  const { numbers, decimals } = cells
  const written = new Map<number, string>()
  for (let row = 0; row < numbers.length; row++) {
    const value = numbers[row]
    const key = value + 1000 * decimals[row]
    if (Number.isNaN(value) || written.has(key)) continue
    if (decimals[row] === dateCell || !isCode(value)) return undefined
    const text = (cells.writtenAt(row) ?? '').replace('.', ',')
    const mayBePair = (hasCommas || decimals[row] === numberCell) && list.test(text) && !repeatsCode(text)
    if (text.includes(',') && !mayBePair) return undefined
    written.set(key, text)
  }
  return [...written.values()]
}

export function ticksOf(column: Survey, assumedMark: DecimalMark | undefined): Ticks | undefined {
  const { cells, counts } = column
  const hasCommas = assumedMark === ',' && column.usesAssumedMark
  const isList = (code: number): boolean => cells.texts[code].charCodeAt(0) <= 57 && list.test(cells.texts[code])
  const listRows = rowsWith(column, isList)
  if (listRows === 0 && !hasCommas) return undefined
  const texts = cells.texts.filter((_, code) => counts[code] > 0)
  const isCertain = texts.some((text) => list.test(text) && !/^\d+,\d+$/.test(text))
  const numbers = numbersAsLists(column, hasCommas)
  if (!numbers) return undefined
  const all = [...new Set([...texts, ...numbers])]
  const lists = all.filter((text) => list.test(text))
  const singles = all.filter((text) => /^\d\d?$/.test(text)).map(Number)
  const others = all.filter((text) => !list.test(text) && !/^\d\d?$/.test(text))
  if (others.some(isValue) || lists.some(repeatsCode) || !singles.every(isCode)) return undefined
  // One list among hundreds of counts is a slip of the hand.
  if (isCertain && !hasCommas && listRows < Math.max(2, 0.02 * cells.numbers.length)) return undefined
  const firsts = new Set([...singles, ...lists.map((text) => codesIn(text)[0])])
  const seconds = [...new Set(lists.map((text) => codesIn(text)[1]))]
  const isOrdered = lists.every((text) => isAscending(text) && !text.startsWith('0'))
  const isQuarters = seconds.every((code) => [5, 25, 75].includes(code))
  const isClosed =
    !isQuarters && seconds.filter((code) => firsts.has(code)).length >= (isOrdered ? 0.5 : 0.6) * seconds.length
  // Some forms keep the order of ticking. Such pairs are far more like decimals, and such triples like dates.
  const hasFewCodes = new Set([...firsts, ...seconds]).size <= 8
  const isPunctuated = lists.some((text) => /[;|]|,.*,/.test(text))
  if (!isOrdered && !isPunctuated && !(isClosed && hasFewCodes && singles.length > 0 && lists.length > 1))
    return undefined
  const examples = lists.sort((a, b) => b.length - a.length)
  return { examples, isCertain, isClosed, isQuarters, hasSingles: singles.length > 0, isOrdered }
}

/** Undefined if the column is to be read as numbers. */
export function tickedColumn(column: Survey, ticks: Ticks, context: ColumnContext): CategoryColumn | undefined {
  const { name, reading, file } = context
  const { examples, isCertain, isClosed, isQuarters, hasSingles, isOrdered } = ticks
  const mark = file.settings.decimal ?? file.mark?.value
  const commaIsUnusual = mark === '.' || (file.separator === ',' && mark !== ',')
  const mayBeTicks =
    isCertain || (isClosed && (commaIsUnusual || (hasSingles && (mark !== ',' || (isOrdered && examples.length > 1)))))
  // In a small study a code may never be ticked first or alone.
  const fitsNeither = !mayBeTicks && commaIsUnusual && hasSingles && isOrdered && !isQuarters
  if (!(mayBeTicks || fitsNeither) || reading.decimal !== undefined) return undefined
  const isEven = fitsNeither || (!isCertain && !commaIsUnusual && (mark === ',' || examples.length < 3 || !isOrdered))
  const reason = fitsNeither
    ? 'the codes ascend, and nothing else in the file has a decimal comma'
    : isCertain
      ? 'not all of these can be numbers'
      : 'the codes after the comma also come first or alone'
  const type = reading.type === 'number' ? 'number' : reading.type === 'category' || !isEven ? 'category' : undefined
  const shown = examples.slice(0, 3).map(quoted).join(', ')
  const read = {
    number: 'were read as numbers with a decimal comma',
    category: 'were read as lists of ticked codes, in a category',
  }
  context.decide(
    {
      kind: 'ticked-codes',
      status: type ? 'guessed' : 'open',
      summary: `Its cells ${type ? read[type] : 'could be lists of ticked codes, or numbers with a decimal comma'}.`,
      evidence: `${shown}: ${reason}.`,
    },
    { key: 'type', label: 'Read as', value: type, choices: choicesOf({ category: 'Ticked codes', number: 'Numbers' }) },
  )
  if (type === 'number') return undefined
  const { cells } = column
  const asWritten = cells.withTexts((row) => (cells.textAt(row) ? undefined : cells.writtenAt(row)?.replace('.', ',')))
  const doubt = `In column ${quoted(name)}, ${quoted(examples[0])} could be a number or a list of ticked codes. Set its type to number or category (columns.${name}.type).`
  return { name, type: 'category', ...writtenLabels(asWritten), doubt: type ? undefined : doubt }
}
