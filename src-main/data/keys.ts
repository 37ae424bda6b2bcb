import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { plainNumber } from './cells'
import { type Groups, groupsOf, groupsOfNumbers, groupsOfSpellings } from './groups'
import { dateText } from './labels'
import { concatenated } from './stack'
import type { Column } from './table'

/** A column's different keys, each a number or else text, and which of them each row has. */
interface Keys {
  numbers: Float64Array
  texts: (string | undefined)[]
  codes: Int32Array
}

/** Past this, different ids would round to one number. */
const isExact = (number: number): boolean => Math.abs(number) <= Number.MAX_SAFE_INTEGER

/** The keys of a column as it is compared with the other. */
function keysOf(column: Column, other: Column): Keys {
  if (column.type === 'category') {
    const { codes, levels, levelValues } = column
    if (other.type !== 'number') return { codes, numbers: new Float64Array(levels.length).fill(NaN), texts: levels }
    const numbers = Float64Array.from(levels, (level, code) => {
      const number = Number.isFinite(levelValues?.[code]) ? Number(levelValues?.[code]) : plainNumber(level.trim())
      return isExact(number) ? number : NaN
    })
    return { codes, numbers, texts: levels.map((level, code) => (Number.isNaN(numbers[code]) ? level : undefined)) }
  }
  const { values, written } = column
  const isText = column.type === 'date' && other.type === 'category'
  const { codes, count } = groupsOf([column])
  const keys: Keys = { codes, numbers: new Float64Array(count).fill(NaN), texts: new Array(count).fill(undefined) }
  codes.forEach((code, row) => {
    if (code < 0) return
    if (written && !isExact(values[row])) keys.texts[code] = written.levels[written.codes[row]]
    else if (isText) keys.texts[code] ??= dateText(values[row])
    else keys.numbers[code] = values[row]
  })
  return keys
}

/** The rows of two tables, the first one's first, grouped by a key column of each. */
export function keyGroups(here: Column, there: Column): Groups {
  const doubt = here.doubt ?? there.doubt
  if (doubt) throw new InputError(doubt)
  const joined = (a: Float64Array, b: Float64Array): Float64Array =>
    concatenated([a, b], new Float64Array(a.length + b.length))
  if (here.type !== 'category' && there.type !== 'category') {
    if (here.type !== there.type)
      throw new InputError(
        `The key ${quoted(here.name)} is a ${here.type}, but ${quoted(there.name)} in the other table is a ${there.type}. Give them one type.`,
      )
    if (!here.written && !there.written) return groupsOfNumbers(joined(here.values, there.values))
  }
  const [own, other] = [keysOf(here, there), keysOf(there, here)]
  const [numbers, texts] = [
    groupsOfNumbers(joined(own.numbers, other.numbers)),
    groupsOfSpellings([own.texts, other.texts]),
  ]
  const groupOf = (key: number): number =>
    numbers.codes[key] >= 0 ? numbers.codes[key] : numbers.count + texts.codes[key]
  const parts = [
    own.codes.map((code) => (code < 0 ? -1 : groupOf(code))),
    other.codes.map((code) => (code < 0 ? -1 : groupOf(own.numbers.length + code))),
  ]
  return {
    codes: concatenated(parts, new Int32Array(parts[0].length + parts[1].length)),
    count: numbers.count + texts.count,
  }
}
