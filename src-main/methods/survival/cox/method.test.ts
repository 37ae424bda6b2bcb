import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'

const random = new Random(11)
const rows = range(120)
const x = rows.map(() => random.normal())
const cohort = {
  x,
  g: rows.map(() => 'abc'[random.integer(3)]),
  time: rows.map((row) => Math.ceil(8 * random.exponential(Math.exp(x[row] / 2)))),
  event: rows.map(() => random.bernoulli(0.7)),
}
const cox = (columns: Parameters<typeof analyze>[1], variables = {}, options = {}) =>
  analyze(
    { method: 'cox', variables: { time: 'time', event: 'event', covariates: ['x', 'g'], ...variables }, options },
    columns,
  )
const summary = (result: Awaited<ReturnType<typeof cox>>) => [
  coefficient(result, 'g=b').estimate,
  coefficient(result, 'g=b').se,
  coefficient(result, 'x').p,
  result.statistics.logLikelihood,
  result.statistics.phChiSquare,
  result.statistics.concordance,
]

test('three people give the estimate that algebra gives', async () => {
  // l = log r - log(2r + 1) - log(r + 1), which peaks at r² = 1/2.
  const result = await cox({ time: [1, 2, 3], event: [1, 1, 0], x: [1, 0, 1] }, { covariates: ['x'] })
  expectClose(coefficient(result, 'x').estimate, -Math.LN2 / 2, 1e-7)
})

test.each(['ml', 'firth'])('%s does not depend on row order, units or origins', async (estimator) => {
  const moved = { ...cohort, time: cohort.time.map((days) => days / 365.25), x: x.map((value) => 1e6 + 1000 * value) }
  const other = await cox(reordered(moved, random.permutation(120)), {}, { estimator })
  expectClose(summary(other), summary(await cox(cohort, {}, { estimator })), 1e-6)
})

test('splitting follow-up into periods changes nothing, with robust errors by person', async () => {
  const long = rows.filter((row) => cohort.time[row] > 3)
  const split = {
    ...reordered({ ...cohort, id: rows }, [...rows, ...long]),
    entry: [...rows.map(() => 0), ...long.map(() => 3)],
    time: [...cohort.time.map((time) => Math.min(time, 3)), ...long.map((row) => cohort.time[row])],
    event: [
      ...rows.map((row) => (cohort.time[row] > 3 ? 0 : cohort.event[row])),
      ...long.map((row) => cohort.event[row]),
    ],
  }
  expectClose(
    summary(await cox(split, { entry: 'entry', cluster: 'id' })),
    summary(await cox(cohort, {}, { variance: 'sandwich' })),
  )
})

test('a level with no events is infinite, and the others are those of the remaining rows', async () => {
  const event = rows.map((row) => (cohort.g[row] === 'c' ? 0 : cohort.event[row]))
  const result = await cox({ ...cohort, event })
  const rest = await cox(
    reordered(
      { ...cohort, event },
      rows.filter((row) => cohort.g[row] !== 'c'),
    ),
  )
  expect(warningCodes(result)).toContain('monotone-likelihood')
  expect(coefficient(result, 'g=c')).toMatchObject({ estimate: -Infinity, lower: -Infinity })
  expectClose(summary(result).slice(0, 4), summary(rest).slice(0, 4), 1e-6)
  const offset = cohort.g.map((level) => (level === 'c' ? coefficient(result, 'g=c').upper : 0))
  const b = cohort.g.map((level) => Number(level === 'b'))
  const atLimit = await cox({ ...cohort, event, offset, b }, { covariates: ['x', 'b'], offset: 'offset' })
  expectClose(2 * (result.statistics.logLikelihood - atLimit.statistics.logLikelihood), 3.841458821, 1e-6)
})

test('a number that orders the events perfectly is infinite', async () => {
  const result = await cox(
    { time: range(30), event: range(30).map(() => 1), x: range(30).map((row) => -(row ** 1.5)) },
    { covariates: ['x'] },
  )
  expect(coefficient(result, 'x').estimate).toBe(Infinity)
  expect(coefficient(result, 'x').lower).toBeGreaterThan(0)
  expectClose(result.statistics.logLikelihood, 0)
})

test('a covariate that is constant within the strata is left out', async () => {
  const result = await cox(cohort, { strata: 'g' }, { times: [5] })
  expect(result.coefficients.map(({ term }) => term)).toEqual(['x'])
  expect(warningCodes(result)).toContain('aliased')
  expect(result.statistics['g=a/baselineCumulativeHazard@5']).toBeGreaterThan(0)
})

test('bad follow-up is refused by column and row', async () => {
  await expect(
    cox({ ...cohort, entry: cohort.time.map((time, row) => (row === 3 ? time + 1 : 0)) }, { entry: 'entry' }),
  ).rejects.toThrow(/"entry" must be below.*row 5/)
  await expect(cox({ ...cohort, w: rows.map((row) => row - 1) }, { weights: 'w' })).rejects.toThrow(
    /"w" must be 0 or more.*row 2/,
  )
  await expect(cox({ ...cohort, event: rows.map(() => 0) })).rejects.toThrow(/No row has the event/)
})

test('a missing covariate is warned of', async () => {
  const result = await analyzeFile({
    data: 'cox-lung.csv',
    method: 'cox',
    variables: { time: 'time', event: 'died', covariates: ['age', 'weightLoss'] },
  })
  expect(result.sample).toMatchObject({ rowsRead: 228, rowsUsed: 214 })
  expect(result.warnings[0]).toMatchObject({ code: 'rows-dropped' })
})
