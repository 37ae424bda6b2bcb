import type { CellColumn } from './cell-column'
import { isValue } from './header'
import { hasValue, Profile } from './profile'

/** CDC WONDER writes some eighty lines of notes under a table. */
const mostNoteRows = 300

const noteMark = /^[*†‡§#]|^[-=_`]{3,}$|:( |$)/
const noteHeading =
  /^((foot)?notes?|sources?|key|legend|abbreviations?|comments?|end( of \w+)?|(number of |total )?(records|rows)|(exported|printed|generated|created|updated|extracted)( \w+)?)$/i

const wordsIn = (text: string): number => text.split(' ').length

/** The first of the rows at the end that are notes under the table; the number of rows if there are none. */
export function firstNoteRow(columns: readonly CellColumn[], rowNumbers: Int32Array, named: number): number {
  const n = rowNumbers.length
  const filledIn = (row: number): CellColumn[] => columns.filter((column) => column.isFilled(row))
  const mayBeNote = (row: number): boolean => {
    const filled = filledIn(row)
    const text = filled[0]?.textAt(row)
    if (text === undefined || isValue(text)) return false
    return filled.length <= Math.max(2, named / 2) || !filled.some((column) => hasValue(column, row))
  }
  let tail = n
  while (tail > 1 && n - tail < mostNoteRows && mayBeNote(tail - 1)) tail--
  if (tail === n) return n
  let gap = n
  for (let row = n - 1; row >= tail; row--) if (rowNumbers[row] > rowNumbers[row - 1] + 1) gap = row
  // In a narrow table, or one of words, every row may be a note for all that its own cells say.
  const bodyEnd = tail > 2 ? tail : Math.min(gap, Math.ceil(n / 2))
  const profile = new Profile(columns, 0, bodyEnd)

  const holdsNoData = (row: number): boolean => !filledIn(row).some((column) => profile.fits(column, row))
  const longestIn = (column: CellColumn): number => Math.max(1, ...[...profile.habitsOf(column).texts].map(wordsIn))
  /** It follows a blank row, with no data between. */
  const isSetOff = (row: number): boolean =>
    row >= gap && (rowNumbers[row] > rowNumbers[row - 1] + 1 || (holdsNoData(row - 1) && isSetOff(row - 1)))

  const isNote = (row: number): boolean => {
    const [lead, ...rest] = filledIn(row)
    const fitting = rest.filter((column) => profile.fits(column, row)).length
    if (profile.fits(lead, row) || fitting > 1 || (named < 2 && row < gap)) return false
    const text = lead.textAt(row) ?? ''
    const { holdsValues, holdsLevels, texts } = profile.habitsOf(lead)
    const isMarked = noteMark.test(text) && ![...texts].some((each) => noteMark.test(each))
    const isHeading = row >= gap && noteHeading.test(text)
    if (fitting === 1) return isHeading || (isMarked && text.endsWith(':'))
    if (isMarked || isHeading) return true
    const extraWords = wordsIn(text) - longestIn(lead)
    // Controls under the cases bring a level that the body lacks.
    const mayBeLevel = (column: CellColumn): boolean =>
      !profile.habitsOf(column).holdsValues && wordsIn(column.textAt(row) ?? '') <= longestIn(column) + 1
    if (rest.length > 0 && extraWords < 3 && rest.every(mayBeLevel)) return false
    if (isSetOff(row)) return holdsValues ? extraWords > 0 || !/\d/.test(text) : extraWords > (holdsLevels ? 2 : 1)
    return rest.length + 1 < named && extraWords > (holdsLevels ? 4 : holdsValues || texts.size === 0 ? 1 : 2)
  }
  // Under a note, a line that holds nothing like data is one too, however short.
  let first = n
  for (let row = n - 1; row >= Math.max(tail, bodyEnd); row--)
    if (isNote(row)) first = row
    else if (!holdsNoData(row)) break
  return first
}
