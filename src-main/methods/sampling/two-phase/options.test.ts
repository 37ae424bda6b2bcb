import { expect, test } from 'vitest'
import { cellText, cellValue } from '@main/testing/cells'
import { example } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

test('the tails begin this many SDs from the mean of the random sample', async () => {
  const result = await example('two-phase')({ options: { task: 'select', sizes: [10, 10], cutSd: 0.5 } })
  const cuts = ['Low tail: Log creatinine at most', 'High tail: Log creatinine above'].map((row) =>
    cellValue(result, 'rule', row, 'Value'),
  )
  // The mean is 0.0490 and the SD 0.2123.
  expectClose(cuts, [0.049 - 0.2123 / 2, 0.049 + 0.2123 / 2], 1e-4)
})

test('only the estimators asked for stand beside the main one', async () => {
  const result = await example('two-phase')({ options: { estimator: 'ipw', compare: ['random-only'] } })
  expect(cellText(result, 'estimators', 'Log creatinine', ['Random sample only', 'Difference (95% CI)'])).toBe(
    '0.606 (0.385 to 0.826)',
  )
  expect(result.coefficients.map(({ term }) => term)).not.toContain('naive/logcreatinine')
})
