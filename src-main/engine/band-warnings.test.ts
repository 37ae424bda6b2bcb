import { expect, test } from 'vitest'
import { bandOrderOf } from '@main/data/band-order'
import { analyze, coefficient, warningCodes } from '@main/testing/analyze'
import { rowLabels } from '@main/testing/cells'
import { expectClose } from '@main/testing/expect'

test.each([
  [['<5', '5-9', '10-14', '80+']],
  [['≤40', '41 to 100', '>100']],
  [['Under 18,5', '18,5 – 24,9', '25 or more']],
  [['None', '1-9 cigarettes', '10-19 cigarettes', '20+ cigarettes']],
  [['< $5,000', '$5,000-$19,999', '$20,000 and over']],
  [['<25 kg/m2', '25 to <30 kg/m2', '>=30 kg/m2']],
  [['0', '1-4', '5', '6-10']],
  [['(-Inf,5]', '(5,10]', '(10,Inf]']],
])('%j are in order', (levels) => {
  expect(bandOrderOf([...levels].sort().reverse())).toEqual({ levels, isComplete: true })
})

test.each([
  [['6-11 months', '1-4 years']],
  [['0-9', '5-14']],
  [['2019-20', '2020-21']],
  [['high', 'low', '1-2']],
  [['1a', '2a', '10a']],
])('%j have no order', (levels) => expect(bandOrderOf(levels)).toBeUndefined())

const bands = ['<5', '5-9', '10-14', '15+']
const study = (levels: string[]) => {
  const rows = Array.from({ length: 80 }, (_, k) => k)
  return {
    band: rows.map((k) => levels[k % 4]),
    ill: rows.map((k) => Number(k >> 2 < [2, 5, 9, 16][k % 4])),
    years: rows.map((k) => 1 + (k % 7)),
  }
}
const rates = { method: 'rates', variables: { event: 'ill', time: 'years', group: 'band' }, options: { trend: true } }
const shares = { method: 'proportions', variables: { outcome: 'ill', group: 'band' }, options: { trend: true } }
const logistic = { method: 'logistic', variables: { outcome: 'ill', covariates: ['band'] } }
const warningOf = ({ warnings }) => warnings.find(({ code }) => code === 'band-order')

test('the trend of proportions follows the numbers of the bands', async () => {
  const result = await analyze(shares, study(bands))
  // Σ s(x − n p̄) = 23, p̄ = 0.4 and Σ n(s − s̄)² = 100.
  expectClose(result.statistics['trendChiSquare/ill'], 23 ** 2 / (0.4 * 0.6 * 100))
  expect(result.warnings).toEqual([])
  expect(warningCodes(await analyze(shares, study(['<5', '5-9', '10+', 'other'])))).toContain('assumed-order')
})

test('rates keep the usual reference, and offer the lowest band', async () => {
  const result = await analyze(rates, study(bands))
  expect(rowLabels(result, 'rates')).toEqual([...bands, 'All'])
  expect(warningOf(result).message).toContain('the reference "10-14" and not "<5"')
  const fixed = await analyze({ ...rates, columns: warningOf(result).fix.columns }, study(bands))
  expect(fixed.effects.lines[0].label).toBe('band: 5-9 vs <5')
  expect(fixed.warnings).toEqual([])
})

test('the trend of rates follows her order, and warns where words have none', async () => {
  const { trendChiSquare } = (await analyze(rates, study(bands))).statistics
  const order = ['abstains', '1-9', '10-19', '20+']
  const ordered = await analyze({ ...rates, columns: { band: { order } } }, study(order))
  expectClose(ordered.statistics.trendChiSquare, trendChiSquare)
  expect(warningCodes(await analyze(rates, study(['none', 'low', 'medium', 'high'])))).toContain('assumed-order')
})

test('a regression keeps its coefficients until she takes the fix, and its trend needs none', async () => {
  const analysis = { ...logistic, contrasts: { trend: [{ column: 'band' }] } }
  const result = await analyze(analysis, study(bands))
  expectClose(coefficient(result, 'band=<5').estimate, Math.log(2 / 18 / (9 / 11)), 1e-7)
  const fixed = await analyze({ ...analysis, columns: warningOf(result).fix.columns }, study(bands))
  expect(rowLabels(fixed, 'effects')).toEqual(['band', ...bands])
  expect(warningOf(fixed)).toBeUndefined()
  expectClose(coefficient(result, 'trend/band').estimate, coefficient(fixed, 'trend/band').estimate, 1e-7)
})

test('an ordered outcome is offered the order of its bands', async () => {
  const result = await analyze(
    { method: 'ordinal', variables: { outcome: 'band', covariates: ['years'] } },
    study(bands),
  )
  expect(result.warnings.find(({ code }) => code === 'assumed-order').fix.options).toEqual({ order: bands })
})
