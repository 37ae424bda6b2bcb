import { expect, test } from 'vitest'
import { withinSetDispersion } from '@main/models/matched-exposure/residuals'
import { analyzeFile, coefficient, warningCodes } from '@main/testing/analyze'

const method = 'matched-missing-exposure'
const warningOf = (result, wanted) => result.warnings.find(({ code }) => code === wanted)
const creatinine = (exposureCovariates, more = {}) =>
  analyzeFile({
    data: 'field-flchain-matched-creatinine.csv',
    method,
    variables: {
      outcome: 'case',
      set: 'set',
      exposure: 'logCreatinine',
      covariates: ['logLambda'],
      exposureCovariates,
    },
    ...more,
  })

test('a confounder left out of the predictors is named, and the fix adjusts for it', async () => {
  const unadjusted = await creatinine(['age', 'sex'])
  const { severity, message, fix } = warningOf(unadjusted, 'exposure-not-adjusted')
  expect([severity, fix.variables]).toEqual(['serious', { exposureCovariates: ['age', 'sex', 'logLambda'] }])
  expect(message).toContain('not adjusted for logLambda')
  expect(unadjusted.paragraph).toContain('was not adjusted for logLambda')
  const adjusted = await creatinine(fix.variables.exposureCovariates)
  expect(coefficient(adjusted, 'logCreatinine').estimate).toBeCloseTo(0.484, 3)
  expect(warningCodes(adjusted)).not.toContain('exposure-not-adjusted')
})

test('predictors are judged by what they span, not by their names', async () => {
  const derive = [{ name: 'shifted', formula: '2 * logLambda + 7' }]
  expect(warningCodes(await creatinine(['shifted'], { derive }))).not.toContain('exposure-not-adjusted')
  expect(warningCodes(await creatinine(['logLambda']))).not.toContain('exposure-not-adjusted')
  expect(warningCodes(await creatinine([]))).toContain('exposure-not-adjusted')
})

test('an overdispersed count is warned of, and the fix brings it near the complete cases', async () => {
  const variables = { outcome: 'case', set: 'set', exposure: 'nodes', covariates: ['age', 'obstruct'] }
  const run = (options) => analyzeFile({ data: 'field-colon-matched-nodes.csv', method, variables, options })
  const count = await run({ distribution: 'count' })
  expect(warningCodes(count)).toEqual(expect.arrayContaining(['overdispersion', 'far-from-complete-case']))
  expect(warningCodes(count)).not.toContain('set-heterogeneity')
  expect(warningOf(count, 'far-from-complete-case').message).toContain('1.53 here and 1.15 among the complete cases')
  const measured = await run(warningOf(count, 'overdispersion').fix.options)
  expect(Math.abs(coefficient(measured, 'nodes').estimate - 0.137)).toBeLessThan(0.03)
  expect(measured.statistics.dispersion).toBeUndefined()
})

test('the dispersion of three pairs, by hand', () => {
  const none = new Float64Array(0)
  const rows = {
    distribution: 'count' as const,
    rows: Int32Array.of(0, 1, 2, 3, 4, 5),
    starts: Int32Array.of(0, 2, 4, 6),
    isCase: [1, 0, 1, 0, 1, 0],
    exposure: Float64Array.of(5, 1, 0, 0, 3, NaN),
    ...{ xWidth: 1, z: none, zWidth: 0, v: none, vWidth: 0, w: none, wWidth: 0 },
  }
  // Cases have twice the mean, so the first pair expects 4 and 2. The other two say nothing.
  const { chiSquare, df } = withinSetDispersion(rows, Float64Array.of(Math.log(2), 0.3))
  expect([chiSquare, df]).toEqual([expect.closeTo(1 / 4 + 1 / 2, 12), 1])
})
