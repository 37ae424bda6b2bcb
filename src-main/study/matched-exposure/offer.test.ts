import { expect, test } from 'vitest'
import { analyzeFile } from '@main/testing/analyze'

const roles = { outcome: 'd', set: 'set' }

async function offerFor(covariates, more = {}) {
  const { warnings } = await analyzeFile({
    data: 'bdendo.csv',
    method: 'conditional-logistic',
    variables: { ...roles, covariates },
    ...more,
  })
  const { fix, otherFix } = warnings.find(({ code }) => code === 'rows-dropped')
  return [fix, otherFix].find((each) => each?.method)
}

test.each([
  ['an interaction', ['gall', 'ob', 'est', 'ob:est'], {}, { exposure: 'ob', covariates: ['gall', 'est', 'ob:est'] }],
  ['several levels', ['dur', 'gall'], { dur: { type: 'category' } }, { exposure: 'dur', covariates: ['gall'] }],
  [
    'a matching variable',
    ['gall', 'ob', 'age3', 'ob:age3'],
    {},
    { exposure: 'ob', covariates: ['gall', 'ob:age3'], exposureCovariates: ['gall', 'age3'] },
  ],
])('a model with %s is offered an analysis that keeps every row', async (_, covariates, columns, variables) => {
  const offer = await offerFor(covariates, { columns })
  expect(offer).toEqual({
    label: `Keep these rows, with a model for ${variables.exposure}`,
    method: 'matched-missing-exposure',
    variables,
  })
  const kept = await analyzeFile({
    data: 'bdendo.csv',
    method: offer.method,
    variables: { ...roles, ...offer.variables },
    columns,
  })
  expect(kept.statistics.n).toBe(315)
  expect(kept.warnings.filter(({ severity }) => severity === 'serious')).toEqual([])
})

test('sparse data are offered the Bayesian analysis, without the other meaning of "interval"', async () => {
  const more = { options: { estimator: 'firth', interval: 'profile' }, columns: { ob: { label: 'Obesity' } } }
  expect(await offerFor(['gall', 'ob'], more)).toMatchObject({
    label: 'Keep these rows, with a Bayesian model for Obesity',
    method: 'matched-bayes',
    options: { interval: null },
  })
})

test.each([
  ['a spline', ['duration'], { duration: { spline: [5, 30, 70] } }],
  ['a square', ['duration', 'duration:duration'], {}],
  ['a product of three', ['ob', 'gall', 'est', 'ob:gall:est'], {}],
  ['a modifier with no term of its own', ['ob', 'ob:hyp'], {}],
  ['two incomplete columns', ['ob', 'duration'], {}],
])('a model with %s is offered none that would refuse it', async (_, covariates, columns) => {
  expect(await offerFor(covariates, { columns })).toBeUndefined()
})
