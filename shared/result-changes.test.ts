import { expect, test } from 'vitest'
import { changesBetween, hasChangedNumbers } from './result-changes'

const columns = [
  { key: 'label', label: 'Variable', format: 'text' },
  { key: 'effect', label: 'OR (95% CI)', format: 'ratio' },
  { key: 'p', label: 'p', format: 'p' },
]
const line = (label, estimate, p) => ({ cells: { label, effect: { estimate, lower: 1, upper: 9 }, p }, indented: true })
const heading = (label) => ({ cells: { label }, style: 'heading' })
const resultOf = (rows, more = {}) => ({
  version: '0.1.0',
  coefficients: [],
  statistics: {},
  warnings: [],
  plots: [],
  tables: [{ id: 'effects', title: 'Odds ratios', columns, rows }],
  ...more,
})
const earlier = resultOf([heading('Smoker'), line('yes', 2, 0.006), heading('Drinker'), line('yes', 3, 0.5)])

test('a cell is compared with the one under the same heading, wherever it stands', () => {
  const now = resultOf([heading('Drinker'), line('yes', 3 + 1e-9, 0.5), heading('Smoker'), line('yes', 2, 0.84)])
  expect(changesBetween(earlier, now)).toEqual({
    version: '0.1.0',
    cells: [{ table: 'Odds ratios', row: 'Smoker: yes', column: 'p', was: '0.006', now: '0.840' }],
    named: [],
    unmatched: [],
    newWarnings: [],
  })
  expect(hasChangedNumbers(changesBetween(earlier, earlier))).toBe(false)
})

test('a change in a row that was renamed is found by its term, and the row is said to be uncompared', () => {
  const was = resultOf([line('x', 2, 0.1)], { coefficients: [{ term: 'x', estimate: 0.7, upper: Infinity }] })
  const now = resultOf([line('x: 2 vs 1', 4, 0.1)], {
    coefficients: [{ term: 'x', estimate: 1.4, upper: Infinity }],
    warnings: [{ code: 'two-codes', message: 'Coded 1 and 2.', severity: 'caution' }],
  })
  expect(changesBetween(was, now)).toMatchObject({
    cells: [],
    named: [{ row: 'x', column: 'estimate', was: '0.7000', now: '1.400' }],
    unmatched: ['Odds ratios: x'],
    newWarnings: ['Coded 1 and 2.'],
  })
})

test('a row whose unit was corrected is still compared', () => {
  const [was, now] = [line('age (per SD, 18.5)', 4.02, 0.1), line('age (per SD, 12.2)', 2.5, 0.1)].map((row) =>
    resultOf([row]),
  )
  expect(changesBetween(was, now)).toMatchObject({
    cells: [{ row: 'age (per SD, 12.2)', was: '4.02 (1.00 to 9.00)', now: '2.50 (1.00 to 9.00)' }],
    unmatched: [],
  })
})
