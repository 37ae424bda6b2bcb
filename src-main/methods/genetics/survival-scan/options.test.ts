import { expect, test } from 'vitest'
import { coefficient } from '@main/testing/analyze'
import { cellText, rowLabels } from '@main/testing/cells'
import { example } from '@main/testing/examples'

const scan = example('survival-scan')

test('variants are skipped by their frequency and their missing calls', async () => {
  // Of the four variants with a minor allele above 20%, v22 and v23 lack about 4% of their calls.
  const tested = async (options) => rowLabels(await scan({ options }), 'variants').sort()
  expect(await tested({ minMaf: 0.2 })).toEqual(['v21', 'v22', 'v23', 'v24'])
  expect(await tested({ minMaf: 0.2, maxMissing: 0.01 })).toEqual(['v21', 'v24'])
})

test('variants below the p given are refitted, and keep their p', async () => {
  const [usual, refitted] = [
    await scan({ options: { minMaf: 0.2 } }),
    await scan({ options: { minMaf: 0.2, refitBelow: 1e-4 } }),
  ]
  expect(['v22', 'v21'].map((variant) => cellText(refitted, 'variants', variant, 'HR from'))).toEqual([
    'Firth fit',
    'One-step',
  ])
  expect(coefficient(usual, 'v22').fit).toBe('one-step')
  expect(coefficient(refitted, 'v22').p).toBe(coefficient(usual, 'v22').p)
})
