import { formatCell } from '@shared/format'
import { expect, test } from 'vitest'
import { inverseQuadraticForm } from '@main/numerics/cholesky'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { categoryDifference } from './comparisons'

const table = (covariates: string[], data: object, tests = 'parametric', columns = {}) =>
  analyze(
    { method: 'descriptive-table', variables: { covariates, group: 'g' }, options: { tests }, columns },
    { ...data },
  )

test("the closed form of a category's difference is Yang and Dalton's quadratic form", () => {
  const [a, b] = [
    [10, 0, 25, 15],
    [4, 9, 30, 57],
  ]
  const [p1, p2] = [a.map((count) => count / 50), b.map((count) => count / 100)]
  const spread = range(3).flatMap((i) =>
    range(3).map((j) => ((i === j ? p1[i] + p2[i] : 0) - p1[i] * p1[j] - p2[i] * p2[j]) / 2),
  )
  const gaps = Float64Array.from(range(3), (i) => p1[i] - p2[i])
  expectClose(categoryDifference([...a, 0], [...b, 0]) ** 2, inverseQuadraticForm(Float64Array.from(spread), gaps))
  expect(categoryDifference([3, 4, 0], [0, 0, 5])).toBe(Infinity)
})

test.each(['parametric', 'nonparametric'])(
  '%s comparisons ignore row order, units and names of levels',
  async (tests) => {
    const random = new Random(1)
    const g = range(60).map((row) => row % 3)
    const data = {
      g,
      x: g.map((level) => Math.round(random.normal(level, 3))),
      c: g.map(() => 'abc'[random.integer(3)]),
    }
    const changed = {
      g: g.map((level) => 'zyx'[level]),
      x: data.x.map((x) => 1e7 - 8 * x),
      c: data.c.map((c) => (c === 'a' ? 'z' : c)),
    }
    const results = [
      await table(['x', 'c'], data, tests),
      await table(['x', 'c'], reordered(changed, random.permutation(60)), tests),
    ]
    const [first, second] = results.map(({ statistics }) =>
      ['p/x', 'p/c', 'standardizedDifference/x', 'standardizedDifference/c'].map((name) => statistics[name]),
    )
    expectClose(second, first)
  },
)

test('what does not exist is left out and shown as a dash', async () => {
  const result = await table(['constant', 'lone', 'split', 'absent'], {
    g: ['a', 'a', 'a', 'b', 'b', null],
    constant: [0.1, 0.1, 0.1, 0.1, 0.1, 7],
    lone: [2, 3, 4, 5, null, 7],
    split: [2, 2, 2, 3, 3, 7],
    absent: ['u', 'v', 'u', null, null, 'w'],
  })
  const { statistics } = result
  expect(warningCodes(result)).toEqual(['rows-dropped'])
  expect(statistics).toMatchObject({
    n: 5,
    'sd/constant': 0,
    'standardizedDifference/split': Infinity,
    'g=b/missing/lone': 1,
    'g=b/count/absent=u': 0,
  })
  for (const name of [
    'p/constant',
    'p/split',
    'p/lone',
    'p/absent',
    'g=b/sd/lone',
    'g=b/percent/absent=u',
    'count/absent=w',
  ])
    expect(statistics).not.toHaveProperty([name])
  const [{ rows, columns }] = result.tables
  expect(rows.map((row) => formatCell(row, columns[2]))).toContain('5.00 (—)')
})

test('a 0/1 column is a category unless its type is given', async () => {
  const data = { g: [1, 1, 2, 2], x: [0, 1, 1, 1] }
  expect((await table(['x'], data)).statistics['percent/x=1']).toBe(75)
  expect((await table(['x'], data, 'none', { x: { type: 'number' } })).statistics['mean/x']).toBe(0.75)
})

test('a date is shown as a date, and an id is refused as a group', async () => {
  const dated = await analyze(
    { method: 'descriptive-table', variables: { covariates: ['day'] }, columns: { day: { type: 'date' } } },
    { day: ['2020-01-01', '2020-01-05', '2020-01-09'] },
  )
  expect(dated.tables[0].rows[1].cells.group0).toBe('2020-01-05 (2020-01-03 to 2020-01-07)')
  await expect(table(['x'], { g: range(100), x: range(100) })).rejects.toThrow('"g" would give 100 groups')
})
