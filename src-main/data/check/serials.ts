import type { Mark } from '@shared/data-check'
import { extent, observed } from '@main/numerics/summaries'
import { isNameOfDate, mayBeSerial, serialOf1970 } from '@main/data/calendar'
import { dateText } from '@main/data/labels'
import type { Column, Table } from '@main/data/table'
import { rangeOf } from '@main/data/value-range'
import { settingFix } from './values'

const nearDays = 730

/** Columns whose cells lost their date format: they are named like dates, or are whole days among the table's other dates. */
export function serialMarks({ columns }: Table, ids: ReadonlySet<Column>): Mark[] {
  return columns.flatMap((column): Mark[] => {
    if (column.type !== 'number' || column.isTypeChosen || ids.has(column) || !column.values.every(mayBeSerial))
      return []
    const known = observed(column.values)
    if (known.length === 0) return []
    const [first, last] = extent(known).map((serial) => serial - serialOf1970[1900])
    const isNear = (other: Column): boolean => {
      if (other.type !== 'date') return false
      const { least, most } = rangeOf(other.values)
      return first > least - nearDays && last < most + nearDays
    }
    // Sums of money are mostly round.
    const areDays = known.every(Number.isInteger) && known.some((value) => value % 5 !== 0)
    if (!isNameOfDate(column.name) && !(areDays && columns.some(isNear))) return []
    return [
      {
        kind: 'numbers-for-dates',
        column: column.name,
        message: `Its numbers may be a spreadsheet's dates: ${known[0]} would be ${dateText(known[0] - serialOf1970[1900])}.`,
        fixes: [
          settingFix(column, 'Read as dates', { type: 'date' }),
          settingFix(column, 'They are numbers', { type: 'number' }),
        ],
      },
    ]
  })
}
