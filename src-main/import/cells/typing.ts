import type { ImportReport } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import { listed, quoted } from '@shared/text'
import type { Column } from '@main/data/table'
import { distinctNames } from '@main/import/names'
import type { Imported } from '@main/import/reader'
import { withoutSpellingVariants, writtenLabels } from './categories'
import type { CellGrid } from './cell-column'
import { dateColumn, holdsDates } from './date-column'
import { looksGrouped, numberColumn } from './number-column'
import type { DecimalMark } from './numbers'
import { isMostlyNumbers, soleAnswer, survey, type Survey } from './survey'
import { trimmed } from './trimming'

export interface TypingContext {
  settings: ReadSettings
  report: ImportReport
  /** The mark that a reader assumed for the numbers that it parsed itself. */
  assumedMark?: DecimalMark
  /** What separates the cells of a text file. */
  separator?: string
}

/** The mark to go by for a cell such as 1,234 or 1.234 when nothing in the file settles it; undefined to ask. */
function conventionalMark(column: Survey, separator: string | undefined): DecimalMark | undefined {
  const { ambiguous } = column.marks
  if (ambiguous === undefined || separator === ',') return '.'
  const usual = separator === ';' ? ',' : '.'
  return ambiguous.includes(usual) && !looksGrouped(column) ? usual : undefined
}

/**
 * Gives each column its type, from all its rows. A decimal mark or a date order is settled by the column itself, then
 * by the rest of the file. Null if the mark that the reader assumed proves wrong, so that it must read the file again.
 */
export function typedTable(
  grid: CellGrid,
  { settings, report, assumedMark, separator }: TypingContext,
): Imported | null {
  const { header, columns: cellColumns, rowNumbers, exclusions } = trimmed(grid, report.notes)
  const surveys = distinctNames(header, report.notes).map((name, j) => survey(name, cellColumns[j], assumedMark))
  const ownMark = ({ marks }: Survey): DecimalMark | undefined =>
    marks['.'] + marks[','] === 0 ? undefined : marks[','] > marks['.'] ? ',' : '.'
  const fileMark = soleAnswer(
    ['.', ','],
    surveys.filter((column) => ownMark(column) && isMostlyNumbers(column)).map(({ marks }) => marks),
  )
  const dated = new Set(surveys.filter(holdsDates))
  const fileOrder = soleAnswer(
    ['dmy', 'mdy'],
    [...dated].map(({ orders }) => orders),
  )
  const folded: string[] = []
  const columns: Column[] = []
  for (const column of surveys) {
    const { name, cells, marks } = column
    if (dated.has(column)) {
      columns.push(dateColumn(column, settings.dateOrder, fileOrder, report))
      continue
    }
    const mark = settings.decimal ?? ownMark(column) ?? fileMark ?? conventionalMark(column, separator)
    if (column.usesAssumedMark && mark && mark !== assumedMark) return null
    const numbers = numberColumn(column, mark ?? assumedMark ?? '.')
    if (numbers && !mark) {
      numbers.doubt = `In column ${quoted(name)}, ${quoted(marks.ambiguous ?? '')} could have a decimal mark or a thousands separator. Set the decimal mark (read.decimal: "." or ",").`
      report.questions.push({ setting: 'decimal', message: numbers.doubt })
    } else if (numbers && (ownMark(column) || marks.ambiguous)) report.used.decimal ??= mark
    if (numbers) columns.push(numbers)
    else {
      const written = writtenLabels(cells)
      const labels = withoutSpellingVariants(written)
      if (labels !== written) folded.push(quoted(name))
      columns.push({ name, type: 'category', ...labels })
    }
  }
  if (folded.length > 0)
    report.notes.push(`Levels that differ only by letter case or a full stop were merged in ${listed(folded)}.`)
  return { table: { rowCount: rowNumbers.length, columns, rowNumbers, filtered: exclusions }, report }
}
