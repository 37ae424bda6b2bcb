import { expect, test } from 'vitest'
import { Frame } from '@main/data/frame'
import { tableOf } from '@main/data/table-of'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { Report } from '@main/results/report'
import { validatedCohortOf } from '@main/study/validated-cohort'
import { analyze, coefficient, warningCodes } from '@main/testing/analyze'
import { cellText } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { plotPoints } from '@main/testing/plot-points'
import { calibrate } from './calibration'
import { approximateLikelihood } from './likelihood'

// Several exposures, and several rows a person.

const random = new Random(16)
const rows = range(160)
const [a, b, z] = [0, 1, 2].map(() => rows.map(() => random.normal()))
const onset = rows.map((row) => random.exponential(Math.exp(0.7 * a[row] - 0.5 * b[row] + 0.3 * z[row])))
const isMeasured = rows.map(() => random.bernoulli(0.65))
const cohort = {
  id: rows,
  z,
  a: a.map((value, row) => (isMeasured[row] ? value : null)),
  b: b.map((value, row) => (isMeasured[row] ? value : null)),
  u: a.map((value) => random.normal(value, 0.7)),
  w: b.map((value) => random.normal(value, 0.7)),
  time: onset.map((time) => Math.min(time, 0.7)),
  died: onset.map((time) => Number(time < 0.7)),
}
const roles = { time: 'time', event: 'died', exposure: ['a', 'b'], surrogate: ['u', 'w'], covariates: ['z'] }
const fitted = (columns, variables = {}, options = {}, rest = {}) =>
  analyze(
    {
      method: 'cox-missing-covariate',
      variables: { ...roles, ...variables },
      options: { compare: [], ...options },
      ...rest,
    },
    columns,
  )
const valuesOf = (result, ...terms) =>
  terms.flatMap((term) => [coefficient(result, term).estimate, coefficient(result, term).se])
const steps = [
  { step: 'split-follow-up', to: 'time', event: 'died', id: 'id', bands: [{ name: 'period', at: [0.1, 0.3] }] },
]
const pieces = { entry: 'start', time: 'stop' }

test.each(['arr', 0] as const)('with two exposures the stand-in %s has the right derivatives', (standIn) => {
  const { study } = validatedCohortOf(new Report(), new Frame(tableOf(cohort)), roles)
  expectDerivatives(
    approximateLikelihood(calibrate(study, { squared: [1, 2, 3], minValidation: 14 }), standIn),
    [0.6, -0.4, 0.2],
  )
})

test('the exposures may be mixed and rescaled', async () => {
  const result = await fitted(cohort)
  const mixed = await fitted(
    { ...cohort, a: cohort.a.map((value, row) => (value === null ? null : 100 * (value + 2 * b[row]))) },
    { exposure: ['b', 'a'] },
  )
  expectClose(
    valuesOf(mixed, 'a').map((value) => 100 * value),
    valuesOf(result, 'a'),
    1e-6,
  )
  expect(cellText(result, 'measured', 'Share of the variance of b that the predictors explain', 'Value')).toBe(
    `${(100 * result.statistics['explainedVariance/b']).toFixed(1)}%`,
  )
  expectClose(
    ['1/a', '2/a', '1/b', '2/b'].map((id) => plotPoints(result, `calibration-slope/${id}`)[0].y),
    [0.67, 0, 0, 0.67],
    0.15,
  )
})

test("with nothing missing, every sandwich is Cox's robust one over people", async () => {
  const whole = { ...cohort, a, b }
  const ordinary = await analyze(
    {
      method: 'cox',
      variables: { time: 'time', event: 'died', covariates: ['a', 'b', 'z'] },
      options: { ties: 'breslow', variance: 'sandwich' },
    },
    whole,
  )
  const compare = ['risk-set-calibration', 'regression-calibration', 'approximate-partial-likelihood']
  const result = await fitted(whole, pieces, { compare }, { steps })
  for (const prefix of ['', ...compare.map((name) => `${name}/`)])
    expectClose(valuesOf(result, `${prefix}a`, `${prefix}b`), valuesOf(ordinary, 'a', 'b'), 1e-6)
})

test.each([
  {},
  { estimator: 'approximate-partial-likelihood' },
  { estimator: 'risk-set-calibration', variance: 'bootstrap', bootstrap: 8 },
])('splitting follow-up changes no estimate and no standard error: %j', async (options) => {
  const split = await fitted(cohort, pieces, options, { steps })
  expectClose(valuesOf(split, 'a', 'b', 'z'), valuesOf(await fitted(cohort, {}, options), 'a', 'b', 'z'), 1e-6)
  expect(split.statistics).toMatchObject({ people: 160, selectionDf: 1 })
  expect(warningCodes(split)).not.toContain('repeated-ids')
})

test('a row with only some of the exposures counts as not measured', async () => {
  const row = isMeasured.indexOf(0)
  const result = await fitted({ ...cohort, a: cohort.a.with(row, 50) })
  expect(warningText(result, 'exposures-partly-measured')).toContain('1 row has only some of the exposures. It counts')
  expectClose(valuesOf(result, 'a'), valuesOf(await fitted(cohort), 'a'))
})

test('overlapping rows and a second event are refused, naming the person', async () => {
  const [first, second] = rows.filter((row) => cohort.died[row]).sort((i, j) => onset[i] - onset[j])
  const twice = { ...cohort, id: rows.map((row) => (row === first || row === second ? 'Ann' : `p${row}`)) }
  await expect(fitted(twice, { id: 'id' })).rejects.toThrow(/Ann.*overlap/)
  const entry = rows.map((row) => (row === second ? onset[first] : 0))
  await expect(fitted({ ...twice, entry }, { id: 'id', entry: 'entry' })).rejects.toThrow(/Ann.*more than one event/)
  await expect(fitted(cohort, { exposure: ['a', 'a'] })).rejects.toThrow(/twice/)
  await expect(fitted(cohort, {}, { compare: ['simple-arr'] })).rejects.toThrow(/one exposure/)
})
