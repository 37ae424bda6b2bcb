import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { analyze, coefficient } from '@main/testing/analyze'
import { cellText } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'

const people = range(20)
const died = people.map((i) => Number(i < 10))
const scanned = (changed, variables = {}, options = {}) =>
  analyze(
    { method: 'survival-scan', variables: { time: 'time', event: 'died', variants: ['g'], ...variables }, options },
    { time: people.map((i) => i + 1), died, g: people.map((i) => i % 2), ...changed },
  )

test('a variant of all who died and nobody else has no saddlepoint p-value', async () => {
  const result = await scanned({ time: people.map(() => 1), g: died })
  expect(warningText(result, 'no-saddlepoint')).toContain('The score of g is the most extreme')
  expect(coefficient(result, 'g').p).toBeNull()
})

test('a variant that the strata determine cannot be refitted', async () => {
  const result = await scanned({ g: died, site: died }, { strata: 'site' }, { refitBelow: 1 })
  expect(warningText(result, 'refit-failed')).toContain('The Firth fit failed for g')
  expect(coefficient(result, 'g').fit).toBe('one-step')
})

test('a wild one-step hazard ratio is not shown, and a variant that is not there is not plotted', async () => {
  const result = await scanned({ g: people.map((i) => Number(i === 0)) }, {}, { plotVariant: 'rs1' })
  expect(warningText(result, 'rough-estimates')).toContain('No hazard ratio is shown for g:')
  expect(cellText(result, 'variants', 'g', 'HR (95% CI)')).toBe('Needs a full fit')
  expect(warningText(result, 'setting-ignored')).toContain('No variant called "rs1"')
})

test('people with several rows and no entry time are counted', async () => {
  const result = await scanned({ id: people.map((i) => i % 16) }, { id: 'id' })
  expect(warningText(result, 'repeated-ids')).toContain('The 20 rows belong to 16 people')
})
