import { FitError, InputError } from '@shared/errors'
import { expect, test } from 'vitest'
import { analyze, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'

const plan = (options: Record<string, number>) => analyze({ method: 'matched-power', options })
const figures = async (options: Record<string, number>) => (await plan(options)).statistics

test("it gives the cases of Stata's power mcc", async () => {
  const found = await Promise.all(
    [1.2, 1.5, 1.8, 2.1, 2.4].map((oddsRatio) =>
      figures({ controlExposure: 0.15, controlsPerCase: 5, power: 0.8, oddsRatio }),
    ),
  )
  expect(found.map(({ cases }) => cases)).toEqual([2053, 378, 168, 100, 68])
})

test('with a correlation, the odds ratio is the matched one', async () => {
  expect((await figures({ controlExposure: 0.1, correlation: 0.5, oddsRatio: 3, power: 0.8 })).cases).toBe(247)
})

test.each([-0.05, 0, 0.3])('the three questions invert each other at a correlation of %d', async (correlation) => {
  const design = { controlExposure: 0.3, controlsPerCase: 3, correlation }
  const { power } = await figures({ ...design, cases: 90, oddsRatio: 2.2 })
  expect((await figures({ ...design, power, oddsRatio: 2.2 })).cases).toBe(90)
  const { oddsRatio, protectiveOddsRatio } = await figures({ ...design, power, cases: 90 })
  expectClose(oddsRatio, 2.2)
  expectClose((await figures({ ...design, cases: 90, oddsRatio: protectiveOddsRatio })).power, power)
  const recoded = await figures({ ...design, controlExposure: 0.7, cases: 90, oddsRatio: 1 / 2.2 })
  expectClose(recoded.power, power)
})

test('a side on which the power is never reached is left out', async () => {
  const result = await plan({ controlExposure: 0.05, cases: 40, power: 0.8 })
  expect(warningCodes(result)).toContain('one-direction-only')
  expect(result.statistics.oddsRatio).toBeGreaterThan(1)
  expect(result.statistics).not.toHaveProperty('protectiveOddsRatio')
  await expect(plan({ controlExposure: 0.5, cases: 2, power: 0.9 })).rejects.toThrow(FitError)
})

test('an impossible plan is refused', async () => {
  await expect(plan({ controlExposure: 0.1, correlation: -0.6, oddsRatio: 2, power: 0.8 })).rejects.toThrow(
    'options.correlation',
  )
  await expect(plan({ controlExposure: 0.1, correlation: -0.6, cases: 900, power: 0.8 })).rejects.toThrow(
    'options.correlation',
  )
  await expect(plan({ controlExposure: 0.1, oddsRatio: 1, power: 0.8 })).rejects.toThrow(InputError)
  await expect(plan({ controlExposure: 0.1, oddsRatio: 2, power: 0.8, cases: 9 })).rejects.toThrow('exactly two')
})
