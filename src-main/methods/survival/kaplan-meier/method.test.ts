import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'

const curves = (columns: Parameters<typeof analyze>[1], variables = {}, options = {}) =>
  analyze({ method: 'kaplan-meier', variables: { time: 'time', event: 'event', ...variables }, options }, columns)

test('without censoring it gives the sample share, median and mean', async () => {
  const result = await curves(
    { time: [4, 1, 9, 2], event: [1, 1, 1, 1] },
    {},
    { times: [0.5, 1, 9, 10], restrictTo: 9, interval: 'plain' },
  )
  expect(coefficient(result, 'survival@0.5')).toMatchObject({ estimate: 1, lower: 1, upper: 1 })
  expectClose(
    [coefficient(result, 'survival@1').estimate, coefficient(result, 'survival@1').se],
    [0.75, Math.sqrt((0.75 * 0.25) / 4)],
  )
  expect(coefficient(result, 'survival@9')).toMatchObject({ estimate: 0, lower: null })
  expect(result.coefficients.map(({ term }) => term)).not.toContain('survival@10')
  expect(coefficient(result, 'median').estimate).toBe(3)
  expectClose(
    [coefficient(result, 'restrictedMean').estimate, coefficient(result, 'restrictedMean').se],
    [4, Math.sqrt(38) / 4],
  )
})

test('a curve that stays high has no median, and a mean past its end is flagged', async () => {
  const result = await curves({ time: [1, 2, 3], event: [1, 0, 0] }, {}, { restrictTo: 5 })
  expect(warningCodes(result)).toEqual(['horizon-past-follow-up', 'median-not-reached'])
})

test("without ties the log-rank test is Cox's score test, in any row order", async () => {
  const random = new Random(5)
  const column = (draw: () => number) => range(90).map(draw)
  const cohort = {
    entry: column(() => random.uniform()),
    time: column(() => 1 + random.exponential()),
    event: column(() => random.bernoulli(0.8)),
    group: column(() => random.integer(3)).map((level) => 'abc'[level]),
    site: column(() => random.integer(2)),
  }
  const roles = { time: 'time', event: 'event', entry: 'entry', strata: 'site' }
  const result = await curves(reordered(cohort, random.permutation(90)), { ...roles, group: 'group' })
  const model = await analyze({ method: 'cox', variables: { ...roles, covariates: ['group'] } }, cohort)
  expectClose([result.statistics.logRankChiSquare, result.statistics.logRankDf], [model.statistics.scoreChiSquare, 2])
})

test('an early event in a thin risk set is flagged, and a later start escapes it', async () => {
  const cohort = { entry: [0, 2, 2, 2, 2], time: [1, 3, 4, 5, 6], event: [1, 1, 0, 1, 0] }
  const early = await curves(cohort, { entry: 'entry' }, { times: [3] })
  expect(coefficient(early, 'survival@3').estimate).toBe(0)
  expect(early.warnings[0]).toMatchObject({ code: 'thin-early-risk-set', fix: { options: { startAt: 1 } } })
  const later = await curves(cohort, { entry: 'entry' }, { times: [3], startAt: 1 })
  expect([coefficient(later, 'survival@3').estimate, later.statistics.n, later.statistics.events]).toEqual([0.75, 4, 2])
})
