import { describe, expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, warningCodes } from '@main/testing/analyze'
import { example, warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

const doctors = example('glm')

test('the first count that is not whole is named, with its row', async () => {
  const result = await doctors({ derive: [{ name: 'half', formula: 'deaths / 2' }], variables: { outcome: 'half' } })
  expect(warningText(result, 'fractional-counts')).toContain('"half" is read as a count, but row 6 has 15.5')
})

test('with no intercept, the category whose reference is fixed at 0 is named', async () => {
  const result = await doctors({ options: { intercept: false } })
  expect(warningText(result, 'no-intercept')).toContain('reference level of Age')
  expect(result.coefficients.map(({ term }) => term)).not.toContain('(Intercept)')
})

test('fitted risks above 1 are counted', async () => {
  const result = await analyze(
    { method: 'glm', variables: { outcome: 'y', covariates: ['x'] }, options: { model: 'modified-poisson' } },
    { x: range(10), y: [0, 0, 0, 0, 1, 0, 1, 1, 1, 1] },
  )
  const risks = range(10).map((x) =>
    Math.exp(coefficient(result, '(Intercept)').estimate + x * coefficient(result, 'x').estimate),
  )
  const count = risks.filter((risk) => risk > 1).length
  expect(warningText(result, 'risk-above-one')).toContain(
    `${count} rows have a fitted risk above 1 (up to ${risks[9].toFixed(2)})`,
  )
})

test('standard errors that ignore the clusters say so', async () => {
  const result = await doctors({
    variables: { cluster: 'age', covariates: ['smoker'] },
    options: { variance: 'model' },
  })
  expect(warningText(result, 'setting-ignored')).toContain('ignore the clusters')
  // A crude rate ratio of 630 events against 101.
  expectClose(coefficient(result, 'smoker').se, Math.sqrt(1 / 630 + 1 / 101))
})

describe('the dispersion of small counts', () => {
  const random = new Random(3)
  const years = range(2000).map(() => random.exponential(1))
  const x = years.map(() => random.bernoulli(0.5))
  const poisson = (y, options = {}) =>
    analyze(
      {
        method: 'glm',
        variables: { outcome: 'y', time: 'years', covariates: ['x'] },
        options: { model: 'poisson', ...options },
      },
      { y, x, years },
    )
  const once = years.map(() => random.bernoulli(0.2))

  test('is no warning with one row a person, but scaling by it is', async () => {
    const result = await poisson(once)
    expect(result.statistics.dispersion).toBeGreaterThan(2)
    expect(warningCodes(result)).toEqual([])
    expect(warningText(await poisson(once, { variance: 'scaled' }), 'scaling-unreliable')).toContain(
      'at most one event',
    )
  })

  test('warns only where events come together', async () => {
    expect(warningCodes(await poisson(years.map((span) => random.poisson(0.4 * span))))).toEqual([])
    const clumped = await poisson(years.map((span) => random.poisson(0.4 * span * random.gamma(1))))
    expect(clumped.warnings).toMatchObject([{ code: 'events-clump', fix: { options: { variance: 'sandwich' } } }])
  })
})
