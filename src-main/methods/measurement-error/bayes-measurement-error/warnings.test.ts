import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { example, warningText } from '@main/testing/examples'

const shortRun = example('bayes-measurement-error', {
  filter: 'y > 0.4',
  options: { at: [0.5], totalIterations: 60, warmup: 20, thin: 1, chains: 2 },
})

test('a comparison whose chains disagree is named', async () => {
  const result = await shortRun()
  expect(warningText(result, 'comparator-not-converged')).toContain('the comparison "Uncorrected" have not converged')
  expect(coefficient(result, 'naive/curve@0.5').rHat).toBeGreaterThan(1.05)
})

test('an error variance above that of the readings leaves no signal', async () => {
  const result = await shortRun({
    variables: { replicates: undefined, surrogate: 'w1' },
    options: { errorVariance: 9, estimator: 'normal', curve: 'linear' },
  })
  expect(warningText(result, 'no-signal')).toContain('than their error (variance 9) explains')
})
