import { expect, test } from 'vitest'
import { example, warningText } from '@main/testing/examples'

const families = example('family-em')
const unstratified = { strata: undefined, weights: undefined }

test('people with no usable history are counted, and a stratum with no estimate is named', async () => {
  const result = await families()
  const { rowsRead, rowsUsed } = result.sample
  expect(warningText(result, 'phenotypes-unused')).toContain(`history of ${rowsRead - rowsUsed} people is not used`)
  expect(warningText(result, 'stratum-not-estimable')).toContain('stratum "low" gives no finite hazard ratio')
})

test('few families are counted, and a proband examined before onset is named', async () => {
  const result = await families({
    filter: 'family <= 20',
    derive: [{ name: 'examined', formula: 'age - (family == 3) * proband * (age - time + 1)' }],
    variables: { ...unstratified, currentAge: 'examined' },
  })
  expect(warningText(result, 'few-families')).toContain('Only 10 families')
  expect(result.paragraph).toContain('in 10 families')
  expect(warningText(result, 'onset-after-examination')).toContain('In 1 family (3)')
})

test('a comparison that has no finite estimate is not shown', async () => {
  const result = await families({ filter: 'family > 50 and family <= 66', variables: unstratified })
  expect(warningText(result, 'estimator-unavailable')).toContain('"Typed people only" is not shown')
  expect(result.coefficients.filter(({ term }) => term.startsWith('complete-case/'))).toEqual([])
})
