import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { readingsOf } from '@main/models/calibration/readings'
import { riskSetsOf } from '@main/models/cox/risk-sets'
import { correctedScore } from './corrected-score'
import { empiricalMoments } from './error-moments'
import { profileLikelihood } from './likelihood'

const random = new Random(51)
const rows = range(200)
const [x, z, first, second, third] = range(5).map(() => rows.map(() => random.normal()))
const onset = rows.map((row) => (1 / random.uniform() - 1) * Math.exp(-0.8 * x[row] + 0.4 * z[row]))
const readings = (size: number) => ({
  w1: x.map((value, row) => value + size * first[row]),
  w2: x.map((value, row) => (row % 4 === 0 ? NaN : value + size * second[row])),
  w3: x.map((value, row) => (row % 3 === 0 ? value + size * third[row] : NaN)),
})
const cohort = {
  x,
  z,
  time: onset.map((time) => Math.min(time, 4)),
  event: onset.map((time) => Number(time < 4)),
  ...readings(0.5),
}
const fitted = (
  columns: Parameters<typeof analyze>[1],
  options = {},
  variables: object = { covariates: ['z'], replicates: ['w1', 'w2', 'w3'] },
) =>
  analyze(
    { method: 'proportional-odds-survival', variables: { time: 'time', event: 'event', ...variables }, options },
    columns,
  )
const valuesOf = (result: Awaited<ReturnType<typeof analyze>>, term: string) => [
  coefficient(result, term).estimate,
  coefficient(result, term).se,
]

test.each([4, Infinity])('the profile likelihood has the right derivatives, with ties and follow-up to %d', (end) => {
  const sets = riskSetsOf({
    time: Float64Array.from(onset, (time) => Math.ceil(20 * Math.min(time, end))),
    event: Float64Array.from(onset, (time) => Number(time < end)),
  })
  expectDerivatives(profileLikelihood(sets, Float64Array.from(rows.flatMap((row) => [z[row], x[row]])), 2), [-0.2, 0.5])
})

test('with one event time, maximum likelihood is logistic regression', async () => {
  const table = {
    g: [...Array(30).fill(1), ...Array(40).fill(0)],
    event: range(70).map((row) => Number(row < 20 || row >= 60)),
    time: Array(70).fill(1),
  }
  const result = await fitted(table, {}, { covariates: ['g'] })
  expectClose(valuesOf(result, 'g'), [Math.log(6), Math.sqrt(1 / 20 + 1 / 10 + 1 / 10 + 1 / 30)])
})

test('with unequal numbers of readings, the variance is that of the jackknife', () => {
  const solve = (kept: number[], start = Float64Array.of(-0.4, 0.8)) => {
    const column = (values: number[]) => Float64Array.from(kept, (row) => values[row])
    const own = readingsOf([cohort.w1, cohort.w2, cohort.w3].map(column))
    const sets = riskSetsOf({ time: column(cohort.time), event: column(cohort.event) })
    const columns = (exposure: (k: number) => number) =>
      Float64Array.from(kept.flatMap((row, k) => [z[row], exposure(k)]))
    const problem = {
      sets,
      p: 2,
      x: columns((k) => own.means[k]),
      fitted: columns(() => 0),
      error: empiricalMoments(own, 'both'),
      weightPower: 2,
      steps: [],
    }
    return correctedScore(problem, start)
  }
  const whole = solve(rows)
  const changes = rows.map(
    (row) =>
      (solve([...rows, row], whole.estimate).estimate[1] -
        solve(
          rows.filter((each) => each !== row),
          whole.estimate,
        ).estimate[1]) /
      2,
  )
  expectClose(changes.reduce((total, change) => total + change * change, 0) / whole.covariance[3], 1, 0.02)
})

test('as the error vanishes, each correction tends to its error-free fit', async () => {
  const exact = await fitted(cohort, { compare: ['corrected-score'] }, { covariates: ['z', 'x'] })
  const flat = await fitted(cohort, { estimator: 'corrected-score', weightPower: 0 }, { covariates: ['z', 'x'] })
  for (const size of [1e-3, 1e-7]) {
    // Only without weights is the equation the same, since they use the exposure's fit on the covariates.
    const result = await fitted({ ...cohort, ...readings(size) }, { weightPower: 0 })
    expectClose(valuesOf(result, 'regression-calibration/(Exposure)'), valuesOf(exact, 'x'), 2 * size)
    expectClose(valuesOf(result, '(Exposure)'), valuesOf(flat, 'x'), 2 * size)
  }
  const withoutError = await fitted(cohort, { errorVariance: 0 }, { covariates: ['z'], surrogate: 'x' })
  expectClose(
    valuesOf(await fitted({ ...cohort, ...readings(1e-7) }), '(Exposure)'),
    valuesOf(withoutError, '(Exposure)'),
    1e-6,
  )
})

test('the order of rows and readings, units and origins do not matter', async () => {
  const moved = (values: number[]) => values.map((value) => 500 + 30 * value)
  const columns = { ...cohort, z: moved(z), w1: moved(cohort.w3), w2: moved(cohort.w2), w3: moved(cohort.w1) }
  const [result, other] = [
    await fitted(cohort, { times: [1] }),
    await fitted(reordered(columns, random.permutation(200)), { times: [1] }),
  ]
  for (const prefix of ['', 'regression-calibration/', 'naive/']) {
    expectClose(
      valuesOf(other, `${prefix}(Exposure)`).map((value) => 30 * value),
      valuesOf(result, `${prefix}(Exposure)`),
      1e-7,
    )
    expectClose(valuesOf(other, `${prefix}logOdds@1`), valuesOf(result, `${prefix}logOdds@1`), 1e-7)
  }
})

test('a group with no events has an odds ratio of zero, and says so', async () => {
  const g = rows.map((row) => Number(row < 20))
  const columns = { ...cohort, g, event: cohort.event.map((value, row) => value * (1 - g[row])) }
  const result = await fitted(columns, {}, { covariates: ['x', 'g'] })
  expect(warningCodes(result)).toEqual(['separation'])
  expect(coefficient(result, 'g').estimate).toBe(-Infinity)
  expectClose(
    valuesOf(result, 'x'),
    valuesOf(await fitted(reordered(columns, rows.slice(20)), {}, { covariates: ['x'] }), 'x'),
    1e-5,
  )
})

test('what cannot be fitted is refused', async () => {
  const single = { covariates: ['z'], surrogate: 'w1' }
  await expect(fitted(cohort, {}, single)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/errorVariance/),
  })
  await expect(fitted(cohort, { errorVariance: 9 }, single)).rejects.toMatchObject({ name: 'FitError' })
  await expect(fitted(cohort, { times: [1e-9] })).rejects.toThrow(/before the first event/)
  await expect(fitted({ ...cohort, event: rows.map(() => 0) })).rejects.toMatchObject({ name: 'InputError' })
})
