import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { daysOf } from '@main/data/calendar'
import type { Column, NumberColumn } from '@main/data/table'

const comparisons = ['==', '!=', '<', '<=', '>', '>=']
export const logicalOperations: readonly string[] = ['and', 'or', 'not']

/** What an operation gives for its operands' types, `d` a date and `n` a number. No other use of a date has a meaning. */
const onDates: Partial<Record<string, NumberColumn['type']>> = {
  'dn+': 'date',
  'nd+': 'date',
  'dn-': 'date',
  'dd-': 'number',
  ddage: 'number',
  ddmin: 'date',
  ddmax: 'date',
  dfloor: 'date',
  dround: 'date',
  dyear: 'number',
  dmonth: 'number',
  dweekday: 'number',
  ...Object.fromEntries(comparisons.map((symbol) => [`dd${symbol}`, 'number'])),
}

function looksLikeDates({ name, type, values }: NumberColumn): boolean {
  const isDate = (value: number): boolean =>
    value > 1900e4 &&
    value < 2100e4 &&
    Number.isInteger(value) &&
    Number.isFinite(daysOf(Math.floor(value / 1e4), Math.floor(value / 100) % 100, value % 100))
  return (
    name !== '' &&
    type === 'number' &&
    values.every((value) => Number.isNaN(value) || isDate(value)) &&
    values.some(isDate)
  )
}

export function resultType(operation: string, operands: readonly NumberColumn[]): NumberColumn['type'] {
  if (operation === '-' && operands.every(looksLikeDates))
    throw new InputError(
      `Columns ${quoted(operands[0].name)} and ${quoted(operands[1].name)} look like dates written as 20200131, but are numbers, ` +
        `so their difference would not be days. Set their type to date.`,
    )
  const types = operands.map(({ type }) => type[0]).join('')
  if (['year', 'month', 'weekday'].includes(operation) && types !== 'd')
    throw new InputError(`${quoted(operation)} takes a date.`)
  if (operation === 'age' && types !== 'dd') throw new InputError('"age" takes two dates.')
  const type = types.includes('d') ? onDates[types + operation] : 'number'
  if (type) return type
  throw new InputError(
    [...comparisons, 'min', 'max'].includes(operation)
      ? 'A date can be compared only with a date, such as date("2020-01-31").'
      : `${quoted(operation === 'negate' ? '-' : operation)} cannot be used on a date in this way. Subtract a date from a date to get days, ` +
          `and check that both columns have the type date.`,
  )
}

/** TRUE/FALSE and yes/no count as 1 and 0; -1 for other text. */
export const truthOf = (level: string): number => ['false', 'true', 'no', 'yes'].indexOf(level.toLowerCase()) % 2

/** Where 1 is labelled yes and 2 no, `smoker < 2` could mean the codes or the words. */
export function checkCodes(operation: string, column: Column): void {
  if (column.type !== 'category' || logicalOperations.includes(operation)) return
  if (column.levelValues?.some((value, code) => value !== truthOf(column.levels[code])))
    throw new InputError(
      `Column ${quoted(column.name)} is a category, so it can only be compared with a level by == or !=. To use its codes, set its type to number.`,
    )
}
