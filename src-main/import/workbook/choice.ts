import { InputError } from '@shared/errors'
import type { ReadSettings } from '@shared/preparation'
import { listed, quoted } from '@shared/text'
import { filledCells, findHeader, isValue, rowsSampled } from '@main/import/cells/header'
import type { Book } from './book'
import type { Sheet } from './sheet'

const [blank, noTable, wordsAlone, values] = [0, 1, 2, 3]

/** A header over rows with values is most like a table. One of words alone may be notes. */
function likeness(sheet: Sheet): number {
  const rows = sheet.firstRows(rowsSampled)
  if (rows.length === 0) return blank
  const header = findHeader(rows)
  const below = rows
    .filter(({ number }) => header && number > header.number)
    .map(filledCells)
    .filter((cells) => cells.length > 1)
  if (!header || filledCells(header).length < 2 || below.length === 0) return noTable
  const withValues = below.filter((cells) => cells.some(isValue))
  return below.length > 1 && withValues.length > 0.75 * below.length ? values : wordsAlone
}

/** The first visible sheet that is most like a table. Those after a table of values are never unpacked. */
async function likeliestSheet(book: Book): Promise<Sheet> {
  const all = [...book.sheets.keys()]
  const shown = all.filter((index) => !book.sheets[index].isHidden)
  let best = { index: 0, likeness: blank }
  for (const index of shown.length > 0 ? shown : all) {
    const own = likeness(await book.sheetAt(index))
    if (own > best.likeness) best = { index, likeness: own }
    if (own === values) break
  }
  return book.sheetAt(best.index)
}

export function sheetOf(book: Book, wanted: ReadSettings['sheet']): Promise<Sheet> {
  if (wanted === undefined) return likeliestSheet(book)
  const names = book.sheets.map(({ name }) => name)
  const named = names.findIndex((each) => each.trim().toLowerCase() === String(wanted).trim().toLowerCase())
  const index = named < 0 && typeof wanted === 'number' ? wanted - 1 : named
  if (names[index] === undefined)
    throw new InputError(
      `It has no sheet ${quoted(wanted)} (read.sheet). Its sheets are ${listed(names.map(quoted), 20)}.`,
    )
  return book.sheetAt(index)
}
