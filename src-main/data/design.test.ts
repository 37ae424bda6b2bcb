import { describe, expect, test } from 'vitest'
import type { ColumnSettings } from '@shared/preparation'
import { Random } from '@main/numerics/random'
import { analyze, coefficient } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { withoutAliased } from './aliasing'
import { type Design, designRow } from './design'
import { Frame } from './frame'
import { rowsByLevel } from './labels'
import { prepareTable } from './prepare'
import { splineKnots } from './spline'
import { type ColumnValues, tableOf } from './table-of'

const frameOf = (values: ColumnValues, columns: Record<string, ColumnSettings> = {}) =>
  new Frame(prepareTable(tableOf(values), { columns }))
const namesOf = ({ terms }: Design) => terms.map(({ name }) => name)
const small = { g: ['a', 'b', 'c', 'b'], x: [1, 2, 3, 4] }

describe('design matrices', () => {
  test('match model.matrix(~ g * x) in R', () => {
    const design = frameOf(small).design(['g', 'x', 'g:x'], { intercept: true })
    expect(namesOf(design)).toEqual(['(Intercept)', 'g=b', 'g=c', 'x', 'g=b:x', 'g=c:x'])
    const rows = [
      [1, 0, 0, 1, 0, 0],
      [1, 1, 0, 2, 2, 0],
      [1, 0, 1, 3, 0, 3],
      [1, 1, 0, 4, 4, 0],
    ]
    expect([...design.x]).toEqual(rows.flat())
    expect([...designRow(design, (column) => (column === 'g' ? 2 : 3))]).toEqual(rows[2])
  })

  test('take the chosen reference, which must have rows', () => {
    const frame = frameOf(small, { g: { reference: 'C' } })
    expect(namesOf(frame.design(['g']))).toEqual(['g=a', 'g=b'])
    expect(() => frame.keep((row) => row !== 2, 'Left out').design(['g'])).toThrow(/reference level "C" .* has no rows/)
  })

  test('keep missing values as NaN, in every block of rows', () => {
    const x = Array.from({ length: 5000 }, (_, row) => (row === 4500 ? null : row))
    const g = x.map((_, row) => (row === 3001 ? null : 'ab'[row % 2]))
    const wanted = x.flatMap((value, row) => [value ?? NaN, g[row] === null ? NaN : (value ?? NaN) * (row % 2)])
    expect([...frameOf({ x, g }).design(['x', 'x:g']).x]).toEqual(wanted)
  })

  test('code a second table like the first', () => {
    const like = frameOf(small, { x: { per: 2 } }).design(['g', 'x'])
    expect([...frameOf({ g: ['C'], x: [10] }).design(['g', 'x'], { like }).x]).toEqual([0, 1, 5])
    expect(() => frameOf({ g: ['d'], x: [1] }).design(['g', 'x'], { like })).toThrow(/"d" in row 2/)
  })

  test('lose the terms that others, or the groups, determine', () => {
    const frame = frameOf({ x: [1, 2, 4, 8], twice: [3, 5, 9, 17], set: [1, 1, 2, 2], one: [1, 1, 1, 1] })
    const covariates = ['x', 'twice', 'set', 'one']
    expect(namesOf(withoutAliased(frame.design(covariates, { intercept: true })))).toEqual(['(Intercept)', 'x', 'set'])
    expect(namesOf(withoutAliased(frame.design(covariates), rowsByLevel(frame.labels('set'))))).toEqual(['x'])
  })

  test.each<[Record<string, ColumnSettings>, RegExp]>([
    [{ x: { reference: 1 } }, /has a reference level, but is a number/],
    [{ g: { per: 10 } }, /is a category, so it cannot have a unit/],
    [{ x: { spline: [1, 1, 2] } }, /not all different/],
  ])('refuse %j', (columns, message) => {
    expect(() => frameOf(small, columns).design(['g', 'x'])).toThrow(message)
  })

  // The larger would need 20 GB for its design alone.
  test.each([60, 50_000])('refuse an id among %i rows before the model is tried', async (n) => {
    const time = Array.from({ length: n }, (_, row) => row + 1)
    const columns = { time, event: time.map(() => 1), id: time.map((row) => `P${row}`) }
    const fit = analyze({ method: 'cox', variables: { time: 'time', event: 'event', covariates: ['id'] } }, columns)
    await expect(fit).rejects.toThrow(/"id".*If it is an id, remove it/)
  })
})

describe('splines match rcspline.eval of Hmisc 4.8', () => {
  const values = Float64Array.from({ length: 200 }, (_, k) => (((k + 1) * 37) % 101) ** 1.5 / 10)

  test.each([
    [[3.16227766016838, 35.35533905932738, 85.52419387498583]],
    [[1.11803398874989, 20.70627924084866, 52.82956770127043, 92.66783926804457]],
    [[1.11803398874989, 14.59989349678191, 35.35533905932738, 62.37122734081797, 92.66783926804457]],
    [[1.11803398874989, 11.03041250361925, 26.25280937347468, 45.31875991242479, 67.87094284704003, 92.66783926804457]],
    [
      [
        0.513695929025762, 7.948578035505789, 19.825236442474022, 35.35533905932738, 53.62884688810523,
        74.25415813272681, 97.01505037879431,
      ],
    ],
  ])('in their knots (%#)', (knots) => {
    expectClose(splineKnots('x', values, knots.length), knots, 1e-12)
  })

  test('in their basis', () => {
    const design = frameOf({ x: [15, 22, 26, 31, 45] }, { x: { spline: [35, 20, 24, 28] } }).design(['x'])
    const rows = [
      [15, 0, 0],
      [22, 0.0355555555555556, 0],
      [26, 0.96, 0.0355555555555556],
      [31, 5.6584126984127, 1.335873015873017],
      [45, 27.7333333333333, 9.38666666666667],
    ]
    expect(namesOf(design)).toEqual(['x', "x'", "x''"])
    expectClose(design.x, rows.flat(), 1e-12)
  })
})

test('a unit scales the estimate and its error, and the SD is that of the rows analysed', async () => {
  const random = new Random(2)
  const x = [...Array.from({ length: 40 }, (_, k) => k + 1), 1000]
  const columns = {
    x,
    time: x.map((value) => (value === 1000 ? null : random.exponential(value))),
    event: x.map(() => 1),
  }
  const fit = async (per?: ColumnSettings['per']) => {
    const variables = { time: 'time', event: 'event', covariates: ['x'] }
    return coefficient(await analyze({ method: 'cox', variables, columns: { x: { per } } }, columns), 'x')
  }
  const plain = await fit()
  for (const [per, unit] of [
    [10, 10],
    ['sd', Math.sqrt((40 * 41) / 12)],
  ] as const) {
    const { estimate, se, p } = await fit(per)
    expectClose([estimate, se, p], [unit * plain.estimate, unit * plain.se, plain.p], 1e-7)
  }
})
