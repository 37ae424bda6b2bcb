import { expect, test } from 'vitest'
import { example, warningText } from '@main/testing/examples'

test('a small plan says how few of its sets will be discordant', async () => {
  // With 1/3 of cases and 1/5 of controls exposed, 1 - (1/3)(1/5)² - (2/3)(4/5)² = 56% of the 20 sets are.
  const result = await example('matched-power')({ options: { power: undefined, cases: 20 } })
  expect(warningText(result, 'few-discordant-sets')).toContain('only 11 discordant sets')
})
