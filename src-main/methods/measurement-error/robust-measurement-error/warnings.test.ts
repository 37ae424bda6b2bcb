import { expect, test } from 'vitest'
import { example, warningText } from '@main/testing/examples'

test('the validation rows are counted after those left out, and a row that is not there is named', async () => {
  // Row 115 is one of the 26 validation rows. The file ends at row 259.
  const result = await example('robust-measurement-error')({ options: { omitRows: [115, 900] } })
  expect(warningText(result, 'small-validation')).toContain('25 validation rows for 4 calibration coefficients')
  expect(warningText(result, 'setting-ignored')).toContain('Of the rows to leave out, 900 would not')
})
