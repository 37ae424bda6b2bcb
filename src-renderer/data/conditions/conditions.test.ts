import { expect, test } from 'vitest'
import { parseFormula } from '@shared/formula'
import { type Condition, leftOutInWords, readChoice, writeChoice } from './conditions'

const types = { age: 'number', limit: 'number', 'ICD [10]': 'category', seen: 'date', born: 'date' } as const
const typeOf = (name: string) => types[name as keyof typeof types]
const conditions: Condition[] = [
  { column: 'age', test: 'atLeast', values: [-1.5] },
  { column: 'age', test: 'below', values: [], other: 'limit' },
  { column: 'age', test: 'isNot', values: [1, 2] },
  { column: 'ICD [10]', test: 'is', values: ['say "I21"'] },
  { column: 'ICD [10]', test: 'startsWith', values: ['I2', 'I6'] },
  { column: 'seen', test: 'until', values: ['2020-01-31'] },
  { column: 'seen', test: 'after', values: [], other: 'born' },
  { column: 'seen', test: 'known', values: [] },
  { column: 'born', test: 'missing', values: [] },
]

test('whatever is pointed at can be opened again, as a choice that writes the same formula', () => {
  const lists = conditions.flatMap((first) => [[first], ...conditions.map((second) => [first, second, first])])
  for (const some of lists)
    for (const joiner of ['and', 'or'] as const)
      for (const leavesOut of [true, false])
        for (const keepsUnknown of [true, false]) {
          const formula = writeChoice({ conditions: some, joiner, leavesOut, keepsUnknown })
          const read = readChoice(formula, typeOf)
          expect(read && parseFormula(writeChoice(read)), formula).toEqual(parseFormula(formula))
        }
})

test('a formula that pointing cannot write stays a formula', () => {
  for (const formula of ['age * 2 > 5', 'age > 1 and (age < 3 or limit > 2)', 'height > 1', 'age >', '5 < age'])
    expect(readChoice(formula, typeOf), formula).toBeUndefined()
})

test('the rows that stay are written out, with those that cannot be told if they are to stay', () => {
  const old: Condition = { column: 'age', test: 'atLeast', values: [80] }
  const write = (some: Condition[], leavesOut: boolean, keepsUnknown: boolean) =>
    writeChoice({ conditions: some, joiner: 'or', leavesOut, keepsUnknown })
  expect(write([old], true, false)).toBe('not (age >= 80)')
  expect(write([old], true, true)).toBe('missing(age) or not (age >= 80)')
  expect(write([old, conditions[5]], false, true)).toBe(
    'missing(age >= 80 or seen < date("2020-01-31") + 1) or (age >= 80 or seen < date("2020-01-31") + 1)',
  )
})

test('the words are those of the rows that go, also where the rows that stay were pointed at', () => {
  const words = (leavesOut: boolean) =>
    leftOutInWords({
      conditions: [conditions[0], conditions[4], conditions[7]],
      joiner: 'and',
      leavesOut,
      keepsUnknown: false,
    })
  expect(words(true)).toBe('age is at least -1.5, and ICD [10] starts with I2 or I6, and seen is not missing')
  expect(words(false)).toBe('age is less than -1.5, or ICD [10] does not start with I2 or I6, or seen is missing')
})
