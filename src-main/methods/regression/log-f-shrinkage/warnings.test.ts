import { expect, test } from 'vitest'
import { example, warningText } from '@main/testing/examples'

const withVariant = (formula, options, covariates = []) =>
  example('log-f-shrinkage')({
    derive: [{ name: 'made', formula }],
    variables: { variants: ['v02', 'made'], covariates },
    options,
  })

test('a variant whose narrow likelihood the draws miss is named', async () => {
  const result = await withVariant('100 * v18', { integration: 'mcem', draws: 100 })
  expect(warningText(result, 'low-effective-size')).toContain('the likelihood of made is high')
})

test("Laplace's approximation is too rough for a separated variant over a wide range of m", async () => {
  const result = await withVariant('case * (v18 == 2)', { integration: 'laplace', mMin: 0.01, mMax: 1000 })
  expect(warningText(result, 'not-converged')).toContain('too rough in m')
})

test('a variant that a covariate determines has no unshrunk estimate, and is named', async () => {
  const result = await withVariant('v18', {}, ['v18'])
  expect(warningText(result, 'estimator-unavailable')).toContain('no estimate for made:')
})
