import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { analyze } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'
import { plotPoints } from '@main/testing/plot-points'

test('when nothing predicts the outcome, the largest penalty wins and says so', async () => {
  const result = await analyze(
    { method: 'logistic', variables: { outcome: 'y', covariates: ['x'] }, options: { estimator: 'ridge' } },
    { x: range(40).map((i) => i % 2), y: range(40).map((i) => (i >> 1) % 2) },
  )
  const largest = Math.max(...plotPoints(result, 'lambda').map(({ x }) => x))
  expect(warningText(result, 'lambda-at-limit')).toContain(`The best penalty, ${largest}, is the largest`)
})
