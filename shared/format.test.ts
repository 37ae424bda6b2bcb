import fc from 'fast-check'
import { expect, test } from 'vitest'
import { formatInterval, formatNumber, typedNumber } from './format'
import { defaultHouseStyle, houseStyleSchema } from './house-style'
import { tableTexts } from './table-grid'

const style = (changes) => ({ ...defaultHouseStyle, ...changes })
const ratio = { estimate: 2.481, lower: 1.379, upper: 4.662 }

test.each([
  [ratio, {}, '2.48 (1.38 to 4.66)'],
  [ratio, { digits: 1, interval: 'dash' }, '2.5 (1.4–4.7)'],
  [ratio, { decimalMark: ',', interval: 'comma' }, '2,48 (1,38; 4,66)'],
  [{ estimate: Infinity, lower: 4.63, upper: Infinity }, {}, '∞ (4.63 to ∞)'],
  [{ estimate: 0.004, lower: 0.0002, upper: 0.08 }, {}, '0.004 (0.0002 to 0.08)'],
  [{ estimate: 1.0012, lower: 1.0004, upper: 1.0021 }, {}, '1.0012 (1.0004 to 1.0021)'],
  [{ estimate: 2, lower: null, upper: null }, {}, '2.00'],
])('a ratio and its interval: %j, %j', (interval, changes, text) => {
  expect(formatInterval(interval, 'ratio', style(changes))).toBe(text)
})

test('a dash never stands beside a minus sign', () => {
  expect(formatInterval({ estimate: -1, lower: -2, upper: -0.5 }, 'number', style({ interval: 'dash' }))).toBe(
    '−1.00 (−2.00 to −0.50)',
  )
})

test.each([
  ['three-decimals', ['0.048', '0.003', '<0.001']],
  ['no-leading-zero', ['.048', '.003', '<.001']],
  ['two-significant', ['0.048', '0.0031', '<0.0001']],
  ['exact', ['0.048', '0.0031', '3.1 × 10⁻⁸']],
])('p-values as %s', (pValue, texts) => {
  expect([0.048, 0.0031, 3.1e-8].map((p) => formatNumber(p, 'p', style({ pValue })))).toEqual(texts)
})

test('no p-value or ratio reads as zero, and no number as a program would print it', () =>
  fc.assert(
    fc.property(
      fc.double({ min: -320, max: 0, noNaN: true }),
      fc.constantFrom(...houseStyleSchema.shape.pValue.options),
      fc.double(),
      (power, pValue, any) => {
        for (const format of ['p', 'small-p', 'ratio'])
          expect(formatNumber(10 ** power, format, style({ pValue }))).toMatch(/[1-9]/)
        for (const format of ['count', 'number', 'statistic', 'ratio'])
          expect(formatNumber(any, format)).not.toMatch(/e|NaN|Inf|^−0(\.0*)?$/)
      },
    ),
    { seed: 1, numRuns: 500 },
  ))

test('a share that is neither none nor all never reads as either', () => {
  const percents = [0, 0.0002, 0.9998, 1, -0.0002, 0.25].map((share) => formatNumber(share, 'percent'))
  expect(percents).toEqual(['0.0%', '<0.1%', '>99.9%', '100.0%', '−0.02%', '25.0%'])
  expect([0, 0.5, 0.9996, 1].map((p) => formatNumber(p, 'probability'))).toEqual([
    '<0.001',
    '0.500',
    '>0.999',
    '>0.999',
  ])
  expect(formatInterval({ estimate: 0.0003, lower: 0.0001, upper: 0.0006 }, 'percent')).toBe('0.03% (0.01% to 0.06%)')
})

test('a message quotes every digit of a cell', () => {
  expect([70937.48, 0.1 + 0.2].map(typedNumber)).toEqual(['70937.48', '0.3'])
})

test.each([
  ['number', [105.27, 8.1234, 12], ['105.3', '8.1', '12.0']],
  ['number', [0.3524, 0.01231, 1.2], ['0.352', '0.012', '1.200']],
  ['number', [1988, 2003.5], ['1988.0', '2003.5']],
  ['number', [1988, 3400], ['1,988', '3,400']],
  ['number', [12345.6, 0.00123], ['12,346', '0.00123']],
  ['count', [1988, 12.5], ['1,988.0', '12.5']],
  ['date', [5763], ['1985-10-12']],
  [
    'number',
    [
      { estimate: 12.345, lower: 2.1, upper: 22.6 },
      { estimate: 1.5, lower: 1, upper: Infinity, infinity: 'NR' },
    ],
    ['12.35 (2.10 to 22.60)', '1.50 (1.00 to NR)'],
  ],
  [
    'ratio',
    [ratio, { estimate: 1.004, lower: 1.001, upper: 1.007 }],
    ['2.481 (1.379 to 4.662)', '1.004 (1.001 to 1.007)'],
  ],
  [
    'ratio',
    [
      { estimate: 0.004, lower: 0.0002, upper: 0.08 },
      { estimate: 1.004, lower: 1.001, upper: 1.007 },
    ],
    ['0.004 (0.0002 to 0.08)', '1.004 (1.001 to 1.007)'],
  ],
] as const)('a column of format %s sets %j alike', (format, cells, texts) => {
  const columns = [{ key: 'value', label: '', format }]
  const table = { id: '', title: '', columns, rows: cells.map((value) => ({ cells: { value } })) }
  expect(tableTexts(table, defaultHouseStyle).flat()).toEqual(texts)
})
