import { expect, test } from 'vitest'
import { Random } from '@main/numerics/random'
import { suspectCodes, twoCodesOf } from './suspect-codes'
import { tableOf } from './table-of'

const suspects = (values) => suspectCodes(tableOf({ x: values }).columns[0]).map(({ value }) => value)
const run = (from, to, times = 1) =>
  Array.from({ length: (to - from + 1) * times }, (_, k) => from + Math.floor(k / times))

test.each([
  ['1, 2 and 9', [1, 2, 1, 2, 9], [9]],
  ['refused and unknown', [1, 2, 1, 2, 7, 8, 9], [7, 8, 9]],
  ['a scale of seven', [...run(1, 7, 20), 9, 9, 9], [9]],
  ['ages with a heap at 99', [...run(18, 85, 5), 99, 99, 99, 99], [99]],
  ['months', [...run(0, 96), 999], [999]],
  ['days that pass 999', [...run(1, 2000), ...run(999, 999, 12)], [999]],
  ['a weight', [55.2, 61.9, 80.4, 999.9], [999.9]],
  ['negative codes', [...run(0, 10), -1, -3, -9], [-9, -3, -1]],
  ['answers', ['yes', 'no', 'DK', 'Don’t know', '9'], ['9', 'DK', 'Don’t know']],
  ['ages up to 99', [...run(18, 99), 99, 99], []],
  ['doses', [0, 3, 6, 9, 9, 9, 9], []],
  ['a score', [-1, 0, 1, -1, 0, 1], []],
  ['a change', run(-9, 9), []],
  ['a count with a tail', [0, 0, 1, 1, 2, 3, 7], []],
  ['countries', ['DK', 'SE', 'NO', 'FI'], []],
  ['a genotype', ['null', 'present'], []],
])('%s', (_, values, wanted) => {
  expect(new Set(suspects(values))).toEqual(new Set(wanted))
})

test('honest columns are seldom suspected', () => {
  const random = new Random(1)
  const draws = [
    () => random.poisson(1.5),
    () => random.poisson(4),
    () => Math.round(random.normal(62, 11)),
    () => Math.round(Math.exp(random.normal(2.5, 0.9))),
    () => Math.round(random.exponential(1 / 400)),
  ]
  for (const draw of draws) {
    const alarms = run(1, 200).filter(() => suspects(run(1, 300).map(draw)).length > 0)
    expect(alarms.length).toBeLessThanOrEqual(6)
  }
})

test('two codes are two whole numbers other than 0 and 1', () => {
  const columns = [[2, 1, NaN], [1, 5], [0, 1], [1, 2, 3], [1.5, 2.5], [2]]
  expect(columns.map((values) => twoCodesOf(Float64Array.from(values)))).toEqual([
    [1, 2],
    [1, 5],
    undefined,
    undefined,
    undefined,
    undefined,
  ])
})
