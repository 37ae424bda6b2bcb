import { FitError, InputError } from '@shared/errors'
import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'

const record = ([exposedCases, exposedNoncases, unexposedCases, unexposedNoncases]: number[]) => ({
  exposedCases,
  exposedNoncases,
  unexposedCases,
  unexposedNoncases,
})
const typed = (...tables: number[][]) => analyze({ method: 'two-by-two', options: { counts: tables.map(record) } })
const strata = [
  [8, 5, 3, 11],
  [2, 9, 0, 14],
  [12, 3, 7, 6],
]

test('rows in any order give what their counts give', async () => {
  const people = strata.flatMap((cells, stratum) =>
    cells.flatMap((count, cell) => range(count).map(() => ({ stratum, cell }))),
  )
  const columns = {
    s: people.map(({ stratum }) => stratum),
    x: people.map(({ cell }) => (cell < 2 ? 'smoker' : 'never')),
    y: people.map(({ cell }) => (cell % 2 === 0 ? 'case' : 'control')),
  }
  const analysis = { method: 'two-by-two', variables: { outcome: 'y', exposure: 'x', strata: 's' } }
  const rows = await analyze(analysis, reordered(columns, new Random(1).permutation(people.length)))
  const counts = await typed(...strata)
  expect([rows.coefficients, rows.statistics]).toEqual([counts.coefficients, counts.statistics])
  expect(rows.tables[0].title).toBe('x: smoker versus never')
})

test('swapping the exposure mirrors every estimate and keeps every test', async () => {
  const [given, swapped] = [await typed(...strata), await typed(...strata.map(([a, b, c, d]) => [c, d, a, b]))]
  for (const { term } of given.coefficients) {
    const [one, other] = [coefficient(given, term), coefficient(swapped, term)]
    expectClose([one.estimate, one.lower, one.upper], [-other.estimate, -other.upper, -other.lower])
  }
  for (const name of ['fisherP', 'midP', 'mantelHaenszelP', 'taroneP'])
    expectClose(swapped.statistics[name], given.statistics[name])
})

test('with one stratum the adjusted estimates are the crude ones', async () => {
  const result = await typed(strata[0], [4, 2, 0, 0])
  const alone = await typed(strata[0])
  expect(warningCodes(result)).toEqual(['strata-dropped'])
  expect(result.statistics).toMatchObject({ n: 33, strata: 1 })
  expect(result.statistics).not.toHaveProperty('taroneP')
  for (const quantity of ['oddsRatio', 'riskRatio', 'riskDifference']) {
    const [adjusted, crude] = [
      coefficient(result, `mantel-haenszel/${quantity}`),
      coefficient(alone, `crude/${quantity}`),
    ]
    expectClose([adjusted.estimate, adjusted.se], [crude.estimate, crude.se])
  }
})

test("Fisher's test counts the equally probable table in the other tail", async () => {
  expectClose((await typed([3, 1, 1, 3])).statistics.fisherP, 34 / 70)
})

test('with millions of people the mid-p limits are the Wald limits', async () => {
  const result = await typed([3e6, 5e6, 2e6, 7e6])
  const [mid, crude] = [coefficient(result, 'mid-p/oddsRatio'), coefficient(result, 'crude/oddsRatio')]
  expectClose([mid.estimate, mid.lower, mid.upper], [crude.estimate, crude.lower, crude.upper], 1e-6)
})

test('strata that hold no comparison give no adjusted estimate', async () => {
  const result = await typed([3, 4, 0, 0], [0, 0, 2, 6])
  expect(warningCodes(result)).toContain('estimator-unavailable')
  expect(result.coefficients.filter(({ term }) => term.startsWith('mantel'))).toEqual([])
  expect(result.effects).toBeUndefined()
})

test('an infinite adjusted odds ratio is warned of, though the summed table has no empty cell', async () => {
  const result = await typed([3, 0, 2, 5], [4, 2, 0, 6])
  expect(warningCodes(result)).toEqual(['separation'])
  expect(coefficient(result, 'mantel-haenszel/oddsRatio')).toMatchObject({
    estimate: Infinity,
    lower: null,
    upper: null,
  })
})

test('bad counts are refused', async () => {
  await expect(typed([1.5, 2, 3, 4])).rejects.toThrow(InputError)
  await expect(typed([1, -2, 3, 4])).rejects.toThrow('exposedNoncases')
  await expect(typed([0, 2, 0, 4])).rejects.toThrow(FitError)
})

test('a small cell casts doubt on the Wald risk difference', async () => {
  const crude = (cells) => analyze({ method: 'two-by-two', options: { counts: record(cells) } })
  expect(warningCodes(await crude([4, 16, 10, 90]))).toEqual(['small-cell'])
  expect(warningCodes(await crude([5, 15, 10, 90]))).toEqual([])
})
