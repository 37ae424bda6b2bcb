import { expect, test } from 'vitest'
import { rowLabels } from '@main/testing/cells'
import { example } from '@main/testing/examples'

test('the top variants are those with the smallest p, and the parts are consecutive', async () => {
  const tested = async (options) => rowLabels(await example('missing-genotype')({ options }), 'variants')
  expect(await tested({ top: 2 })).toEqual(['D4Mit214', 'D1Mit14'])
  expect(await tested({ parts: 4, part: 2 })).toEqual(['D15Mit152', 'D6Mit15'])
})
