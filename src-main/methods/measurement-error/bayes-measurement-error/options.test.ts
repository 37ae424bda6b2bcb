import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { example } from '@main/testing/examples'

const shortRun = example('bayes-measurement-error', {
  filter: 'y > 0.4',
  options: { at: [0.5], totalIterations: 60, warmup: 20, thin: 1, chains: 2 },
})

test.each([
  [{ splineIntervals: 5 }, 'spline on 5 intervals'],
  [{ concentration: 10 }, '(concentration 10)'],
])('%j reaches the sampler and the paragraph', async (options, words) => {
  const [usual, changed] = [await shortRun(), await shortRun({ options })]
  expect(coefficient(changed, 'curve@0.5').estimate).not.toBe(coefficient(usual, 'curve@0.5').estimate)
  expect(changed.paragraph).toContain(words)
})
