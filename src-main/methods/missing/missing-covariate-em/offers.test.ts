import { expect, test } from 'vitest'
import { analyzeFile, coefficient } from '@main/testing/analyze'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

const data = 'missing-pbc-labs.csv'
const covariates = ['age', 'hepato', 'platelet']

/** A regression, and what its button for the dropped rows leads to. */
async function withOffer(analysis) {
  const result = await analyzeFile({ data, ...analysis })
  const { fix, otherFix } = result.warnings.find(({ code }) => code === 'rows-dropped')
  const { label, ...offer } = [fix, otherFix].find((action) => action?.method === 'missing-covariate-em') ?? {}
  return { result, kept: offer.method && (await analyzeFile({ data, ...offer })) }
}

test.each([
  {
    method: 'cox',
    variables: { time: 'exitAge', entry: 'age', event: 'died', strata: ['edema'], covariates: covariates.slice(1) },
    options: { ties: 'breslow' },
  },
  { method: 'glm', variables: { outcome: 'died', time: 'days', covariates }, options: { model: 'poisson' } },
])('$method offers the same model on every row', async (analysis) => {
  const { result, kept } = await withOffer(analysis)
  expect([result.statistics.n, kept.statistics.n]).toEqual([308, 418])
  expectClose(coefficient(kept, 'complete-case/hepato').estimate, coefficient(result, 'hepato').estimate, 1e-7)
})

test('a Cox model with clusters does not', async () => {
  const { kept } = await withOffer({
    method: 'cox',
    variables: { time: 'days', event: 'died', cluster: 'bili', covariates },
  })
  expect(kept).toBeUndefined()
})

test('nor does one on follow-up that was split, whose rows are not people', async () => {
  const result = await example('split-follow-up')({
    derive: [{ name: 'known', formula: 'if(age > 55, NA, age)' }],
    variables: { covariates: ['newHeart', 'known'] },
  })
  expect(result.warnings.find(({ code }) => code === 'rows-dropped')).toMatchObject({
    severity: 'caution',
    fix: undefined,
  })
})

test.each([
  ['cox', { time: 'days', event: 'died', outcome: 'trt' }, /"Outcome" \(variables\.outcome\).*options\.model.*"cox"/],
  ['logistic', { time: 'days', event: 'died' }, /"Follow-up time" \(variables\.time\).*options\.model.*"logistic"/],
])('a role of the other kind of model is refused under %s', async (model, roles, message) => {
  const analysis = { data, method: 'missing-covariate-em', variables: { ...roles, covariates }, options: { model } }
  await expect(analyzeFile(analysis)).rejects.toThrow(message)
})
