import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { mean, variance } from '@main/numerics/summaries'
import { analyze, coefficient } from '@main/testing/analyze'
import { cellValue } from '@main/testing/cells'
import { plotPoints } from '@main/testing/plot-points'

const random = new Random(3)
const rows = range(150)
const full = rows.map(() => random.normal(130, 15))
const data = {
  time: full.map((each) => random.exponential(Math.exp(0.05 * Math.max(0, each - 130)))),
  event: rows.map(() => random.bernoulli(0.8)),
  pressure: full.map((each, i) => (i % 4 === 0 ? null : each)),
  age: rows.map((i) => (i % 7 === 1 ? null : random.normal(60, 8))),
}
const analysisOf = (options) => ({
  method: 'cox-changepoint',
  variables: { time: 'time', event: 'event', exposure: 'pressure', covariates: ['age'] },
  columns: { pressure: { per: 10 } },
  options: { threshold: 130, ...options },
})
const impute = { imputations: 3, iterations: 3 }

test.each([
  ['bend', {}],
  ['flat-below', {}],
  ['flat-above', {}],
  ['step', {}],
  ['two-bends', { secondThreshold: 140 }],
])('the pooled terms of the shape %s are Rubin’s rules on the method’s own fits of the copies', async (shape, more) => {
  const analysis = analysisOf({ shape, ...more })
  const result = await analyze({ ...analysis, impute }, data)
  const stack = Object.fromEntries(result.datasets[0].columns.map(({ name, values }) => [name, values]))
  const fits = await Promise.all(
    [1, 2, 3].map((copy) => analyze({ ...analysis, filter: `imputation == ${copy}` }, stack)),
  )
  for (const { term } of fits[0].coefficients.filter((each) => !/hreshold\)/.test(each.term))) {
    const [estimates, variances] = [(each) => each.estimate, (each) => each.se ** 2].map((part) =>
      fits.map((fit) => part(coefficient(fit, term))),
    )
    expect(coefficient(result, term).estimate, term).toBeCloseTo(mean(estimates), 6)
    expect(coefficient(result, term).se ** 2, term).toBeCloseTo(mean(variances) + (4 / 3) * variance(estimates), 6)
    expect(coefficient(result, term).fmi, term).toBeGreaterThan(0)
  }
  expect(result.statistics).toMatchObject({ n: 150, 'imputed/pressure': 38 })
})

test('the table and the curve show the pooled slopes', async () => {
  const result = await analyze({ ...analysisOf({}), impute }, data)
  const heading = ['Imputed (n = 150)', 'HR (95% CI)']
  expect(cellValue(result, 'effects', 'pressure (per 10): change at 130', heading).lower).toBe(
    Math.exp(coefficient(result, '(Slope change)').lower),
  )
  const { x, upper } = plotPoints(result, 'hazard-ratio').at(-1)
  expect(Math.log(upper)).toBeCloseTo((coefficient(result, '(Slope above)').upper * (x - 130)) / 10, 9)
})

test('an estimated threshold is refused, and the tick is offered only with a given one', async () => {
  const estimated = analysisOf({ threshold: 'estimate' })
  await expect(analyze({ ...estimated, impute }, data)).rejects.toThrow(/a threshold that you give/)
  const fixOf = async (analysis) =>
    (await analyze(analysis, data)).warnings.find(({ code }) => code === 'rows-dropped').fix
  expect(await fixOf(analysisOf({}))).toMatchObject({ impute: true })
  expect(await fixOf(estimated)).toBeUndefined()
})
