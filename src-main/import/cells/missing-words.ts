import { counted, listed, quoted } from '@shared/text'
import type { CellColumn } from './cell-column'
import type { ColumnContext } from './column-context'
import { isValue } from './header'

/** Of the texts that mean missing, these are also names: a nucleoside analogue, Namibia, a Thai province. */
const mayBeLevel = /^<?n\/?an?>?$/i

/** The cells with NA and its like settled, and what to record if the column proves to be a category. */
export interface SettledWords {
  cells: CellColumn
  record(): void
}

/** A statistics program has its own missing values, so in its files (`isTyped`) a text is what it says. */
export function withMissingWordsSettled(cells: CellColumn, context: ColumnContext, isTyped: boolean): SettledWords {
  const words = cells.missingWords.filter((word) => isTyped || mayBeLevel.test(word))
  if (words.length === 0) return { cells, record: () => {} }
  const { reading, use } = context
  const isNamed = words.some((word) => use.named.includes(word))
  const isMissing = reading.naIsMissing ?? !(isNamed || (isTyped && !cells.texts.every(isValue)))
  const wordAt = (row: number): string | undefined => {
    const word = cells.missingWordAt(row)
    return word !== undefined && words.includes(word) ? word : undefined
  }
  const record = (): void => {
    let [rows, empty] = [0, 0]
    for (let row = 0; row < cells.numbers.length; row++)
      if (!cells.isFilled(row)) {
        if (wordAt(row) === undefined) empty++
        else rows++
      }
    if (rows === 0) return
    const isLikeCodes =
      isMissing &&
      empty > 0 &&
      words.includes('NA') &&
      cells.texts.length > 1 &&
      cells.texts.every((text) => /^[A-Z]{2,4}$/.test(text))
    const written = `${rows === 1 ? 'The cell holds' : 'The cells hold'} ${listed(words.map(quoted), 4, 'or')}`
    const reason = isLikeCodes
      ? ', but the other levels are such codes too, and other rows are left empty'
      : isTyped && !isMissing
        ? ', and this kind of file has its own missing values'
        : ''
    context.decide(
      {
        kind: 'na',
        status: isNamed ? 'chosen' : isLikeCodes ? 'doubtful' : 'guessed',
        summary: `In ${counted(rows, 'row')}, text such as NA was read as ${isMissing ? 'missing' : 'a level'}.`,
        evidence: `${written}${reason}.`,
      },
      { key: 'naIsMissing', label: 'NA means missing', value: isMissing },
    )
  }
  return { cells: isMissing ? cells : cells.withTexts(wordAt), record }
}
