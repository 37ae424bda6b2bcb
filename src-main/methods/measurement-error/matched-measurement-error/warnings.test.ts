import { expect, test } from 'vitest'
import { example, warningText } from '@main/testing/examples'

const pressure = example('matched-measurement-error', {
  variables: { furtherReplicates: undefined },
  options: { compare: [], variance: 'sandwich' },
})

test('a marker that is mostly error is named', async () => {
  const result = await pressure({ options: { errorVariance: 170 } })
  expect(warningText(result, 'large-error')).toContain(
    'more than half of the variation within sets of Systolic pressure',
  )
  expect(result.tables.find(({ id }) => id === 'error').rows[0].cells.reliability).toBeLessThan(0.5)
})

test('draws of the error variance that are impossible are counted', async () => {
  // One draw in six is negative.
  const result = await pressure({ options: { errorVariance: 60, errorVarianceSe: 60, draws: 20 } })
  expect(warningText(result, 'draws-failed')).toContain('4 of 20 draws of the error variance were discarded')
})
