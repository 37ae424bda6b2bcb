import { expect, test } from 'vitest'
import { thresholdCohort } from '../../../../bench/simulations/cox-changepoint'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { riskSetsOf } from '@main/models/cox/risk-sets'
import { fitAt } from './fit'
import { isAccurateAt, mpplePoint } from './mpple'
import { type Problem, relativeRisks, sweepOf, thresholdLikelihood } from './relative-risk'

type Result = Awaited<ReturnType<typeof analyze>>
const slopes = (result: Result, prefix = '') =>
  ['(Slope below)', '(Slope change)'].flatMap((term) => [
    coefficient(result, prefix + term).estimate,
    coefficient(result, prefix + term).se,
  ])

const common = (options: object, more: object = {}, variables: object = {}) =>
  analyzeFile({
    data: 'changepoint-common-disease.csv',
    method: 'cox-changepoint',
    variables: { time: 'time', event: 'event', surrogate: 'w', ...variables },
    options: { threshold: 0, ...options },
    ...more,
  })
const pressure = (options: object) =>
  analyzeFile({
    data: 'changepoint-blood-pressure.csv',
    method: 'cox-changepoint',
    variables: { time: 'days', event: 'died', replicates: ['sbp1', 'sbp2', 'sbp3'], covariates: ['age', 'male'] },
    options: { threshold: 140, ...options },
  })

// The expected values of the next three tests come from a separate implementation in R.
test('RR1 under each description of the error', async () => {
  const external = await common(
    {},
    { files: { reliability: 'changepoint-reliability.csv' } },
    { reliabilityReplicates: ['w1', 'w2'] },
  )
  expectClose(slopes(external), [0.629397, 0.2484362, 0.382081, 0.3308514], 2e-7)
  expectClose(
    slopes(await common({ calibration: { intercept: 0, slope: 0.64, variance: 0.36 } })),
    [0.6159137, 0.2318887, 0.3572699, 0.3102263],
    2e-7,
  )
  expectClose(slopes(await common({ errorVariance: 0.5625 })), [0.6267142, 0.2444298, 0.3761798, 0.3249912], 2e-7)
  expect(warningCodes(external)).toEqual(['common-event'])
})

test('RR2 and SIMEX, to three Monte Carlo errors of the difference', async () => {
  const rr2 = slopes(await common({ errorVariance: 0.5625, estimator: 'rr2', bootstrap: 1000 }))
  expectClose(rr2, [0.602, 0.2444298, 0.402, 0.3249912], 3 * 0.007 * Math.sqrt(3))
  const simex = slopes(await common({ errorVariance: 0.5625, estimator: 'simex', draws: 250 }))
  expectClose(simex, [0.759, 0.226, 0.167, 0.326], 3 * 0.012 * Math.sqrt(3))
}, 30_000)

test('repeated readings of blood pressure', async () => {
  const result = await pressure({ compare: ['rc1', 'mpple'] })
  expectClose(slopes(result), [-0.0315042, 0.0073379, 0.0483327, 0.014833], 1e-7)
  expectClose(slopes(result, 'naive/'), [-0.0132035, 0.0033591, 0.0162616, 0.0057416], 1e-7)
  expectClose(slopes(result, 'rc1/'), [-0.0274713, 0.0065617, 0.0387099, 0.012294], 1e-7)
  expectClose(slopes(result, 'mpple/'), [-0.0314186, 0.0078024, 0.0468267, 0.0163506], 1e-7)
  expectClose(slopes(await pressure({ variance: 'model' })), [-0.0315042, 0.007316, 0.0483327, 0.015614], 1e-7)
  const searched = await pressure({ threshold: 'estimate', estimator: 'rc1', compare: ['rc2'] })
  expectClose(
    ['', 'rc2/'].map((prefix) => coefficient(searched, `${prefix}(Threshold)`).estimate),
    [136.633, 140.818],
    4e-6,
  )
}, 30_000)

const random = new Random(41)
const rows = range(150)
const [x, z] = [0, 1].map(() => rows.map(() => random.normal()))
const cohort = {
  x,
  z,
  site: rows.map(() => random.integer(2)),
  time: rows.map((row) => random.exponential(Math.exp(-0.5 * x[row] + 1.5 * Math.max(0, x[row] - 0.2) + 0.3 * z[row]))),
  event: rows.map(() => random.bernoulli(0.8)),
}
const fitted = (columns: Parameters<typeof analyze>[1], options: object, variables: object = { surrogate: 'x' }) =>
  analyze(
    {
      method: 'cox-changepoint',
      variables: { time: 'time', event: 'event', covariates: ['z'], strata: 'site', ...variables },
      options: { ...options },
    },
    columns,
  )
const problem: Problem = {
  sets: riskSetsOf({
    time: Float64Array.from(cohort.time),
    event: Float64Array.from(cohort.event),
    strata: Int32Array.from(cohort.site),
  }),
  ties: 'efron',
  form: 'mean-risk',
  exposure: { mean: Float64Array.from(x), sd: Float64Array.from(rows, (row) => (row % 2 ? 0.6 : 0.15)) },
  z: Float64Array.from(z),
  covariateCount: 1,
  fixed: [],
}

test('the likelihoods have the right derivatives, also in the threshold', () => {
  expectDerivatives(thresholdLikelihood(problem, 0.2), [-0.4, 1.2, 0.3])
  for (const form of ['mean-hinge', 'mean-risk', 'mpple'] as const) {
    const own = { ...problem, form }
    const settings = { withThreshold: true }
    const objective = (all: Float64Array) =>
      form === 'mpple'
        ? mpplePoint(own, all.slice(0, 3), all[3], settings)
        : sweepOf(own, relativeRisks(own, all.slice(0, 3), all[3], settings))
    expectDerivatives(objective, [-0.4, 1.2, 0.3, 0.2], { information: false })
  }
})

test('MPPLE stays accurate where the risk is steep within the error, and knows where it is not', () => {
  const own: Problem = { ...problem, form: 'mpple' }
  for (const change of [2.5, 3.7]) {
    const theta = Float64Array.of(-0.4, change, 0.3)
    expectDerivatives((at) => mpplePoint(own, at, 0.2), theta, { information: false, tolerance: 1e-5 })
    expectClose(mpplePoint(own, theta, 0.2).gradient, mpplePoint(own, theta, 0.2, {}, 3).gradient, 1e-5)
  }
  expect([4, 5.5].map((change) => isAccurateAt(own, Float64Array.of(-0.4, change, 0.3), 0.2))).toEqual([true, false])
})

test.each([
  [8, /MPPLE cannot be worked out accurately/],
  [14, /no maximum.*MPPLE also fails where the risk changes very steeply/],
])('MPPLE gives a reason and no number for a small cohort with an extreme slope (seed %i)', async (seed, message) => {
  const { analysis, columns } = thresholdCohort(60, new Random(seed), 0.75, { estimator: 'mpple' }, { slopeChange: 6 })
  for (const order of [range(60), range(60).reverse()])
    await expect(analyze(analysis, reordered(columns, order))).rejects.toMatchObject({
      name: 'FitError',
      message: expect.stringMatching(message),
    })
})

test("rounding does not move MPPLE's information in a cohort with a steep risk", () => {
  const draws = new Random(7)
  const truth = x.map((value) => draws.normal(value, 0.6))
  const time = Float64Array.from(truth, (value) => draws.exponential(Math.exp(-0.4 * value + 4 * Math.max(0, value))))
  const steep: Problem = {
    ...problem,
    form: 'mpple',
    sets: riskSetsOf({ time, event: Float64Array.from(cohort.event) }),
    exposure: { mean: Float64Array.from(x), sd: new Float64Array(x.length).fill(0.6) },
  }
  const [first, second] = [0, 1e-12].map((nudge) => mpplePoint(steep, Float64Array.of(-0.4, 4 + nudge, 0), 0))
  expectClose(first.information, second.information, 1e-5)
})

test('as the error vanishes, every correction tends to the ordinary Cox fit', async () => {
  const hinge = x.map((value) => Math.max(0, value - 0.2))
  const variables = { time: 'time', event: 'event', strata: 'site', covariates: ['x', 'hinge', 'z'] }
  const ordinary = await analyze({ method: 'cox', variables }, { ...cohort, hinge })
  for (const errorVariance of [1e-8, 0]) {
    const result = await fitted(cohort, {
      threshold: 0.2,
      errorVariance,
      compare: ['rc1', 'rc2', 'mpple', 'simex'],
      draws: 4,
    })
    for (const prefix of ['', 'naive/', 'rc1/', 'rc2/', 'mpple/', 'simex/'])
      expectClose(
        coefficient(result, `${prefix}(Slope change)`).estimate,
        coefficient(ordinary, 'hinge').estimate,
        1e-5,
      )
    expectClose(
      [coefficient(result, 'mpple/z').se, ...slopes(result, 'simex/')],
      [coefficient(ordinary, 'z').se, ...slopes(result, 'naive/')],
      1e-4,
    )
  }
})

test('the search finds the peak that a fit at every data value and between them finds', async () => {
  const result = await fitted(cohort, { thresholdRange: [-1, 1], gridPoints: 7 }, { exposure: 'x' })
  const candidates = [...x.filter((value) => Math.abs(value) < 1), ...range(201).map((k) => k / 100 - 1)]
  const best = Math.max(...candidates.map((threshold) => fitAt({ ...problem, form: 'hinge' }, threshold).value))
  expect(result.statistics.logLikelihood).toBeGreaterThan(best - 1e-9)
  expect(result.statistics.logLikelihood).toBeLessThan(best + 1e-3)
})

test("row order and the exposure's origin and units do not matter", async () => {
  const result = await fitted(cohort, { errorVariance: 0.1, gridPoints: 9 })
  const moved = await fitted(
    reordered({ ...cohort, x: x.map((value) => 5000 + 30 * value) }, random.permutation(150)),
    { errorVariance: 90, gridPoints: 9 },
  )
  expectClose(
    slopes(moved).map((value) => 30 * value),
    slopes(result),
    1e-5,
  )
  expectClose(
    [(coefficient(moved, '(Threshold)').upper - 5000) / 30, moved.statistics.thresholdTestP],
    [coefficient(result, '(Threshold)').upper, result.statistics.thresholdTestP],
    1e-5,
  )
})

test('with no event above the threshold the slope there is infinite, and says so', async () => {
  const event = cohort.event.map((value, row) => (x[row] > 1.2 ? 0 : value))
  const result = await fitted({ ...cohort, event }, { threshold: 1.2 }, { exposure: 'x' })
  expect(warningCodes(result)).toEqual(['monotone-likelihood', 'few-events-beside-threshold'])
  expect(coefficient(result, '(Slope above)').estimate).toBe(-Infinity)
  expect(coefficient(result, '(Slope below)').se).toBeLessThan(1)
})

test('a search goes on past thresholds with no event beyond them', async () => {
  const fourthLowest = [...x].sort((a, b) => a - b)[3]
  const event = cohort.event.map((value, row) => (x[row] < fourthLowest ? 0 : value))
  for (const errorVariance of [0, 0.05]) {
    const result = await fitted({ ...cohort, event }, { errorVariance, gridPoints: 21, thresholdRange: [-9, 1] })
    expectClose(coefficient(result, '(Threshold)').estimate, 0.2, 0.8)
    expect(warningCodes(result)).not.toContain('monotone-likelihood')
  }
})

test.each([
  [{ threshold: 0, estimator: 'rr1' }, /needs a description of the error/],
  [{ threshold: 0, errorVariance: 5 }, /leaves the true exposure no variance/],
  [{ threshold: 0, errorVariance: 0.1, calibration: { intercept: 0, slope: 1, variance: 1 } }, /described twice/],
  [{ errorVariance: 0.1, estimator: 'rr2' }, /needs a known threshold/],
  [{ threshold: 140 }, /must lie inside/],
])('%o is refused', async (options, message) => {
  await expect(fitted(cohort, options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  })
})

test('RC1 is flagged as biased, unless there is no error to correct', async () => {
  expect(warningCodes(await common({ estimator: 'rc1', errorVariance: 0.5625 }))).toContain('calibration-biased')
  expect(warningCodes(await common({ estimator: 'rc1', errorVariance: 0 }))).not.toContain('calibration-biased')
})

test('slopes that move far within the interval of the threshold are flagged', async () => {
  const codesWith = async (slopeChange: number) => {
    const { analysis, columns } = thresholdCohort(600, new Random(2), 1, { threshold: 'estimate' }, { slopeChange })
    return warningCodes(await analyze(analysis, columns))
  }
  expect(await codesWith(0.5)).toContain('slopes-depend-on-threshold')
  expect(await codesWith(3)).not.toContain('slopes-depend-on-threshold')
})

test('a correction warns of skewed readings, and the uncorrected fit does not', async () => {
  const codesOf = async (isSkewed: boolean, estimator: string) => {
    const { analysis, columns } = thresholdCohort(800, new Random(1), 0.9, { estimator }, { isSkewed })
    return warningCodes(await analyze(analysis, columns)).includes('non-normal-errors')
  }
  expect([await codesOf(true, 'rc2'), await codesOf(true, 'naive'), await codesOf(false, 'rc2')]).toEqual([
    true,
    false,
    false,
  ])
})
