import { expect, test } from 'vitest'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, warningCodes } from '@main/testing/analyze'

const method = 'cox-changepoint'
const edgeWarning = (result) => result.warnings.find(({ code }) => code === 'threshold-at-edge')

test('a threshold at the end of the range is marked as no estimate, and a wider search finds it', async () => {
  const variables = { time: 'futime', event: 'death', exposure: 'kappa', covariates: ['age'] }
  const run = (options) => analyzeFile({ data: 'field-flchain-kappa.csv', method, variables, options })
  const stopped = await run({})
  const { severity, fix } = edgeWarning(stopped)
  expect([severity, fix.options]).toEqual(['serious', { thresholdRange: [0.6963, 10.4] }])
  expect(warningCodes(stopped)).toContain('threshold-interval-open')
  expect(stopped.tables.find(({ id }) => id === 'threshold')?.rows[0].cells.edge).toBe('(end of range)')
  expect(stopped.paragraph).toContain('highest at 2.247 (end of range)')

  const widened = await run(fix.options)
  const { estimate, lower, upper } = coefficient(widened, '(Threshold)')
  expect([estimate, lower, upper].map((value) => value.toFixed(4))).toEqual(['3.7332', '3.2395', '4.7147'])
  expect(JSON.stringify(widened)).not.toMatch(/end of range|threshold-at-edge/)
})

test.each([1, -1])('where no wider search is possible there is no fix (direction %i)', async (sign) => {
  const random = new Random(3)
  const x = Array.from({ length: 200 }, (_, row) => row)
  const time = x.map((value) => random.exponential(Math.exp(Math.max(0, value - 193))))
  const columns = { x: x.map((value) => sign * value), time, event: x.map(() => 1) }
  const run = (options) =>
    analyze({ method, variables: { time: 'time', event: 'event', exposure: 'x' }, options }, columns)
  const { fix } = edgeWarning(await run({}))
  expect(fix.options.thresholdRange).toEqual(sign > 0 ? [19.9, 190] : [-190, -19.9])
  expect(edgeWarning(await run(fix.options))).toMatchObject({
    fix: undefined,
    message: expect.stringMatching(/spline/),
  })
})
