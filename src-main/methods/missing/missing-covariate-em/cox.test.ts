import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { cellText } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { normals, withGaps } from '@main/testing/simulated'

const n = 150

function cohort(seen = 0.8) {
  const random = new Random(8)
  const [age, marker] = [normals(random, n), normals(random, n)]
  const entry = range(n).map(() => random.integer(3))
  const smoker = range(n).map(() => random.bernoulli(0.4))
  const gaps = (values) => withGaps(values, () => random.uniform() < seen)
  return {
    entry,
    time: entry.map((start, i) => start + Math.ceil(random.exponential(0.2 * Math.exp(marker[i] / 2 + smoker[i])))),
    event: range(n).map(() => random.bernoulli(0.7)),
    centre: range(n).map((i) => 1 + (i % 3)),
    shift: normals(random, n),
    age,
    marker: gaps(marker),
    smoker: gaps(smoker),
  }
}

const roles = {
  time: 'time',
  event: 'event',
  entry: 'entry',
  strata: ['centre'],
  covariates: ['age', 'marker', 'smoker'],
}
const byEm = (columns, more = {}) =>
  analyze({ method: 'missing-covariate-em', variables: { ...roles, ...more }, options: { model: 'cox' } }, columns)
const byCox = (columns, more = {}) =>
  analyze({ method: 'cox', variables: { ...roles, ...more }, options: { ties: 'breslow' } }, columns)
const figures = (result, prefix = '') =>
  roles.covariates.flatMap((term) => [
    coefficient(result, prefix + term).estimate,
    coefficient(result, prefix + term).se,
  ])

test("with nothing missing it is Cox regression with Breslow's ties, offset and all", async () => {
  const result = await byEm(cohort(1), { offset: 'shift' })
  expectClose(figures(result), figures(await byCox(cohort(1), { offset: 'shift' })), 1e-7)
  expect(warningCodes(result)).toContain('nothing-missing')
})

test('the complete cases stand beside it, and the result says what was done', async () => {
  const [result, complete] = [await byEm(cohort()), await byCox(cohort())]
  expectClose(figures(result, 'complete-case/'), figures(complete), 1e-7)
  expect(cellText(result, 'estimators', 'smoker', ['Complete cases', 'HR (95% CI)'])).toBe(
    cellText(complete, 'effects', 'smoker', 'HR (95% CI)'),
  )
  expect(result.coefficients.map(({ term }) => term)).toEqual(
    expect.arrayContaining(['marker/centre=3', 'smoker/entry']),
  )
  expect(result.paragraph).toContain(
    'We fitted a Cox regression of event on age, marker and smoker, with time as the time scale, entry at entry and strata of ' +
      "centre, by nonparametric maximum likelihood (Breslow's method for ties)",
  )
  expect(result.paragraph).not.toContain('seed')
  expect(result.actions).toContainEqual({
    label: 'Test proportional hazards in the complete rows',
    method: 'cox',
    options: { ties: 'breslow' },
  })
})

test('row order, the unit of time and the origin of a number do not matter', async () => {
  const columns = cohort()
  const changed = {
    ...columns,
    entry: columns.entry.map((years) => 365.25 * years),
    time: columns.time.map((years) => 365.25 * years),
    marker: columns.marker.map((value) => value && value + 2000),
  }
  const other = await byEm(reordered(changed, new Random(2).permutation(n)))
  expectClose(figures(other), figures(await byEm(columns)), 1e-7)
})

test('a group with no events has an infinite estimate, and the others stand', async () => {
  const columns = cohort()
  const spared = columns.event.map((event, i) => Number(!event && i % 2 === 0))
  const result = await byEm({ ...columns, spared }, { covariates: [...roles.covariates, 'spared'] })
  expect(warningText(result, 'monotone-likelihood')).toContain(
    'no finite estimate for spared: some group has no events',
  )
  expect(coefficient(result, 'spared').estimate).toBe(-Infinity)
  expect(coefficient(result, 'marker').se).toBeLessThan(0.3)
})

test('a covariate that is constant in each stratum is left out', async () => {
  const result = await byEm(cohort(), { covariates: [...roles.covariates, 'centre'] })
  expect(warningText(result, 'aliased')).toContain('(centre)')
  expectClose(figures(result), figures(await byEm(cohort())), 1e-7)
})
