import { expect, test } from 'vitest'
import { example, warningText } from '@main/testing/examples'

const oestrogen = example('matched-goodness-of-fit', { options: { draws: 0 } })

test('few sets are counted, and power with no spline test is refused in words', async () => {
  const result = await oestrogen({ filter: 'set <= 12', variables: { covariates: ['gall'], departure: 'hyp' } })
  expect(warningText(result, 'few-sets')).toContain('With only 12 sets')
  expect(warningText(result, 'test-skipped')).toContain('Power is found only for a spline test')
})

test('a departure on the wrong scale gets no power, and is named', async () => {
  const result = await oestrogen({
    derive: [{ name: 'huge', formula: '1000 * duration^2' }],
    variables: { departure: 'huge' },
  })
  expect(warningText(result, 'test-skipped')).toContain('no power for Months of oestrogen: huge is so large')
})
