import { expect, test } from 'vitest'
import { cellValue } from '@main/testing/cells'
import { example } from '@main/testing/examples'

test('a two-sided test at 10% needs the cases of a one-sided test at 5%, and a stricter one needs more', async () => {
  const needed = async (options) =>
    cellValue(await example('matched-power')({ options }), 'plan', 'Cases needed', 'Value')
  expect(await needed({ alpha: 0.1 })).toBe(await needed({ sides: 1 }))
  expect(await needed({ alpha: 0.01 })).toBeGreaterThan(1.4 * (await needed({})))
})
