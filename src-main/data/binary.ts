import { InputError } from '@shared/errors'
import { listed, quoted } from '@shared/text'
import { findEventLevel } from '@shared/levels'
import { isIndicator } from './value-range'
import { labelsOf, levelValuesOf } from './labels'
import { type Column, rowName, type Table } from './table'

export interface Binary {
  /** 1, 0, or NaN where missing. The array may be the table's own: copy it before changing it. */
  values: Float64Array
  /** The level that became 1, and those that became 0, for labels. */
  eventLevel: string
  otherLevels: string[]
}

/**
 * Reads a column as case or event. Which value means 1 is never guessed from a reference level or from 1/2.
 * With `severalOthers`, a chosen event may stand beside more than one other value (competing causes of death).
 */
export function binaryOf(table: Table, column: Column, severalOthers: boolean = false): Binary {
  if (column.type === 'number' && column.event === undefined && isIndicator(column.values))
    return { values: column.values, eventLevel: '1', otherLevels: column.values.includes(0) ? ['0'] : [] }
  const { codes, levels } = labelsOf(column.type === 'category' ? column : { ...column, written: undefined })
  const { name, event } = column
  const found = listed(levels.map(quoted), 6)
  if (levels.length > 2 && !(severalOthers && event !== undefined)) {
    const counts = levels.map(() => 0)
    for (const code of codes) if (code >= 0) counts[code]++
    const rarest = counts.reduce((least, count, level) => (count < counts[least] ? level : least), 0)
    throw new InputError(
      `Column ${quoted(name)} must have two values, but has ${found}: row ${rowName(table, codes.indexOf(rarest))} ` +
        `holds ${quoted(levels[rarest])}. Correct the cells, list the value among the column's missing codes, or ` +
        (severalOthers
          ? `say which value is the event (columns.${name}.event). Several kinds of event can go to "Competing risks" (competing-risks).`
          : 'merge levels.'),
    )
  }
  const eventCode = findEventLevel(levels, levelValuesOf(column, levels), event)
  if (eventCode === undefined)
    throw new InputError(
      event === undefined
        ? `Column ${quoted(name)} is coded ${found}. Say which value means case or event (columns.${name}.event).`
        : `Column ${quoted(name)} has no value ${quoted(String(event))} to count as case or event; it has ${found}.`,
    )
  const values = new Float64Array(codes.length)
  for (let row = 0; row < codes.length; row++) values[row] = codes[row] < 0 ? NaN : Number(codes[row] === eventCode)
  return { values, eventLevel: levels[eventCode] ?? '1', otherLevels: levels.filter((_, code) => code !== eventCode) }
}
