import { expect, test } from 'vitest'
import { example, warningText } from '@main/testing/examples'

test('a set that is not there is not plotted', async () => {
  const result = await example('variant-set')({
    files: { markers: undefined },
    options: { model: 'logistic', plotSet: 'BRCA1' },
  })
  expect(warningText(result, 'setting-ignored')).toContain('No set called "BRCA1"')
})
