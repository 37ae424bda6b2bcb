import { expect, test } from 'vitest'
import { matrixOf, onesOf } from '@main/numerics/columns'
import { numericJacobian } from '@main/numerics/derivatives'
import { range, scaled } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { mean } from '@main/numerics/summaries'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { hampel } from './calibration'
import { consistencyFactor, robustDistances } from './distances'
import { stackedEquations } from './equations'

function study(errorSd = 0.7) {
  const random = new Random(2)
  const y = range(300).map((row) => row % 2)
  const z = y.map((isCase) => random.normal(0.4 * isCase))
  const truth = y.map((isCase, row) => random.normal(0.3 * z[row] + 0.5 * isCase))
  const w = truth.map((x) => random.normal(x, errorSd))
  return { y, z, w, truth, x: truth.map((x, row) => (row < 80 ? x : NaN)) }
}

const variables = { outcome: 'y', covariates: ['z'], surrogate: 'w', exposure: 'x' }
const run = (columns: Parameters<typeof analyze>[1], options: object = {}, more: object = {}) =>
  analyze(
    { method: 'robust-measurement-error', variables: { ...variables, ...more }, options: { ...options } },
    columns,
  )

test('robust distances are chi-square in normal data', () => {
  expectClose(
    [1, 2, 3].map((k) => consistencyFactor(k, 8 * Math.max(1, Math.sqrt(k / 2)))),
    [0.7664595521, 0.6998347491, 0.737925035],
    1e-9,
  )
  const random = new Random(1)
  const first = new Float64Array(4000).map(() => random.normal())
  const columns = [first, first.map((value) => random.normal(value)), first.map((value) => Number(value > 0))]
  const { squared, k } = robustDistances(columns, 4000, 8, 'the test')
  expectClose([k, mean(squared)], [2, 2], 0.02)
})

test('the bread is the derivative of the stacked equations', () => {
  const { y, z, w, truth } = study()
  const [isCase, covariate, surrogate, exposure] = [y, z, w, truth].map((values) => Float64Array.from(values))
  const x = matrixOf([onesOf(300), isCase, covariate, surrogate].map((values) => values.subarray(0, 80)))
  const system = {
    isCase,
    groups: [{ rows: range(300), isPredicted: true }],
    covariates: [covariate],
    exposures: [exposure],
    predictors: [covariate, surrogate],
    validated: range(80),
    calibrations: [{ name: 'x', x, p: 4, y: exposure.subarray(0, 80), sigma: 0.3 }],
    psi: hampel([1.5, 3, 8]),
    leverage: onesOf(80).map((_, i) => 1 / (1 + (i % 3))),
    isJoint: false,
  }
  const [point, weights] = [
    Float64Array.of(-0.2, 0.3, 0.5, 0, 0.1, 0.1, 0.6),
    onesOf(300).map((_, i) => 1 - (i % 5) / 10),
  ]
  // The bread leaves out terms in D - H, whose mean is 0. Outcomes equal to H make them vanish.
  const expected = isCase.map((_, i) => 1 / (1 + Math.exp(0.2 - 0.3 * z[i] - 0.5 * (0.1 * z[i] + 0.6 * w[i]))))
  const at = (parameters: Float64Array) => stackedEquations({ ...system, isCase: expected }, parameters, weights)
  expectClose(
    at(point).bread,
    scaled(
      numericJacobian((parameters) => at(parameters).score, point, 1e-7),
      -1,
    ),
    1e-5,
  )
})

test('the corrections tend to the ordinary fit as the error goes to zero', async () => {
  const columns = study(1e-6)
  const ordinary = await analyze(
    { method: 'logistic', variables: { outcome: 'y', covariates: ['z', 'truth'] } },
    columns,
  )
  const { estimate, se } = coefficient(ordinary, 'truth')
  for (const jointCalibration of [false, true]) {
    const result = await run(columns, { pooled: true, leverageCutoff: 1e5, jointCalibration })
    for (const term of ['x', 'regression-calibration/x', 'naive/w'])
      expectClose([coefficient(result, term).estimate, coefficient(result, term).se], [estimate, se], 1e-5)
  }
})

test('row order and units change nothing, in the joint fit too', async () => {
  const columns = study()
  const moved = {
    ...columns,
    x: columns.x.map((x) => 1e3 * x + 5e3),
    w: columns.w.map((w) => 7 - w / 50),
    z: columns.z.map((z) => z + 2000),
  }
  const plain = await run(columns, { jointCalibration: true })
  const changed = await run(reordered(moved, new Random(1).permutation(300)), { jointCalibration: true })
  for (const field of ['estimate', 'se'] as const) {
    expectClose(1e3 * coefficient(changed, 'x')[field], coefficient(plain, 'x')[field], 1e-7)
    expectClose(coefficient(changed, 'z')[field], coefficient(plain, 'z')[field], 1e-7)
  }
})

test('the outlying rows are named, and the offered refit leaves them out', async () => {
  const analysis = {
    data: 'error-cholesterol.csv',
    method: 'robust-measurement-error',
    variables: { outcome: 'chd', covariates: ['age'], surrogate: 'total', exposure: 'ldl' },
  }
  const options = (await analyzeFile(analysis)).warnings.find(({ code }) => code === 'downweighted')?.fix?.options
  expect(options).toEqual({ omitRows: [115, 201] })
  const result = await analyzeFile({ ...analysis, options })
  const found = ['ldl', 'regression-calibration/ldl'].map((term) => coefficient(result, term))
  expectClose(
    found.flatMap(({ estimate, se }) => [estimate, se]),
    [0.5212, 0.1843, 0.5053, 0.1793],
    5e-5,
  )
  expect(result.sample?.exclusions).toMatchObject([{ rows: 2, examples: [115, 201] }])
})

test('when every case is validated, the predicted rows say nothing and their intercept is infinite', async () => {
  const columns = study()
  const x = columns.truth.map((value, row) => (columns.y[row] === 1 || row < 100 ? value : NaN))
  const result = await run({ ...columns, x }, { estimator: 'regression-calibration' })
  expect(warningCodes(result)).toContain('separation')
  expect(coefficient(result, 'predicted/(Intercept)')).toMatchObject({ estimate: -Infinity, se: null })
  const [own, validated] = [coefficient(result, 'x'), coefficient(result, 'complete-case/x')]
  expectClose([own.estimate, own.se], [validated.estimate, validated.se])
})

test('a surrogate that is nearly noise is called weak', async () => {
  expect(warningCodes(await run(study(10)))).toContain('weak-surrogate')
})

test('impossible studies are refused', async () => {
  const columns = study()
  const only = (isKept: (row: number) => boolean) => ({
    ...columns,
    x: columns.x.map((x, row) => (isKept(row) ? x : NaN)),
  })
  await expect(run(only((row) => row % 2 === 0))).rejects.toThrow(/both cases and controls/)
  await expect(run(only((row) => row < 4))).rejects.toThrow(/too few for the 4 coefficients/)
  await expect(run(columns, {}, { surrogate: [] })).rejects.toThrow(/220 rows.*surrogates/)
  await expect(run(columns, {}, { replicates: ['truth'] })).rejects.toThrow(/exactly one way/)
  await expect(run(study(0))).rejects.toThrow(/residual SD is 0/)
})
