import { expect, test } from 'vitest'
import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'

function people(seed: number, errorSd = 0.6, wrong = 0.1) {
  const random = new Random(seed)
  const w = range(200).map(() => random.normal())
  const z = w.map((each) => random.bernoulli(expit(0.4 * each)))
  const x = w.map((each, row) => random.normal(0.3 * each + 0.5 * z[row]))
  const eta = w.map((each, row) => -0.3 + 0.6 * x[row] + 0.5 * z[row] - 0.2 * each)
  return {
    w,
    x,
    z,
    logistic: eta.map((each) => random.bernoulli(expit(each))),
    poisson: eta.map((each) => random.poisson(Math.exp(each))),
    linear: eta.map((each) => random.normal(each)),
    xs: x.map((each) => random.normal(each, errorSd)),
    again: x.map((each, row) => (row % 2 ? random.normal(each, errorSd) : NaN)),
    zs: z.map((each) => Math.abs(each - random.bernoulli(wrong))),
  }
}

type Columns = NonNullable<Parameters<typeof analyze>[1]>
const measured = { outcome: 'logistic', covariates: ['w'], surrogate: 'xs', binarySurrogate: 'zs' }
const run = (columns: Columns, options: object, more: object = {}, validation?: Columns) =>
  analyze(
    {
      method: 'mixed-error',
      variables: { ...measured, ...(validation && { exposure: 'x', binaryExposure: 'z' }), ...more },
      options: { ...options },
    },
    columns,
    validation && { validation },
  )
const known = { errorVariance: 0.36, sensitivity: 0.9, specificity: 0.9 }
const corrections = ['pseudo-likelihood', 'regression-calibration', 'simex', 'mc-simex']

test.each([
  [{ estimator: 'naive' }, 'naive/', [0.51416, 0.03866, -0.77196, 0.14783]],
  [{ estimator: 'pseudo-likelihood' }, '', [0.69763, 0.06796, -1.34003, 0.30046]],
  [{ estimator: 'pseudo-likelihood', distribution: 'uniform' }, '', [0.68722, 0.06296, -1.44255, 0.31899]],
  [{ distribution: 'uniform' }, '', [0.70712, 0.07378, -1.48472, 0.34248]],
  [{ estimator: 'regression-calibration' }, '', [0.68481, 0.06203, -1.29026, 0.29151]],
  [{ estimator: 'simex' }, '', [0.6854, 0.06752, -1.44741, 0.32609]],
  [{ estimator: 'mc-simex' }, '', [0.64923, 0.05492, -1.2542, 0.24882]],
])('%j agrees with a separate implementation in R', async (options, prefix, expected) => {
  const result = await analyzeFile({
    data: 'error-mixed-main.csv',
    files: { validation: 'error-mixed-validation.csv' },
    method: 'mixed-error',
    variables: { ...measured, outcome: 'y', exposure: 'x', binaryExposure: 'z' },
    options: { errorModel: 'classical', ...options },
  })
  const found = ['x', 'z'].map((term) => coefficient(result, prefix + term))
  expectClose(
    found.flatMap(({ estimate, se }) => [estimate, se]),
    expected,
    1e-5,
  )
})

test('misclassified counts agree with it too', async () => {
  const result = await analyzeFile({
    data: 'error-misclassified.csv',
    method: 'mixed-error',
    variables: { outcome: 'visits', covariates: ['w'], binarySurrogate: 'reported' },
    options: { model: 'poisson', sensitivity: 0.8, specificity: 0.92, compare: ['pseudo-likelihood'] },
  })
  const found = ['', 'pseudo-likelihood/'].map((prefix) => coefficient(result, `${prefix}(Binary exposure)`))
  expectClose(
    found.flatMap(({ estimate, se }) => [estimate, se]),
    [0.70276, 0.0813, 0.70353, 0.08113],
    1e-5,
  )
})

test.each(['logistic', 'poisson', 'linear'])(
  'every %s correction tends to the ordinary fit as the errors go to zero',
  async (model) => {
    const compare = model === 'linear' ? corrections : [...corrections, 'semiparametric']
    for (const size of [1e-7, 0]) {
      const options = { model, errorVariance: size, sensitivity: 1 - size, specificity: 1 - size, compare }
      const typed = await run(people(1), options, { outcome: model })
      const validated = await run(people(1), { model, estimator: 'ml' }, { outcome: model }, people(2, size ** 0.8, 0))
      for (const [term, truth] of [
        ['(Exposure)', 'x'],
        ['(Binary exposure)', 'z'],
        ['w', 'w'],
      ]) {
        const { estimate } = coefficient(typed, `naive/${term}`)
        for (const name of compare) expectClose(coefficient(typed, `${name}/${term}`).estimate, estimate, 1e-5)
        expectClose(coefficient(validated, truth).estimate, estimate, 1e-5)
      }
    }
  },
)

test('row order and the units of the truth, the reading and a covariate change nothing', async () => {
  const moved = (columns: ReturnType<typeof people>) =>
    reordered(
      {
        ...columns,
        x: columns.x.map((x) => 100 * x + 500),
        xs: columns.xs.map((x) => 3 - x / 20),
        w: columns.w.map((w) => w + 2000),
      },
      new Random(1).permutation(200),
    )
  const options = { compare: ['ml', 'simex'], misclassificationModel: 'adjusted' }
  const [plain, changed] = [
    await run(people(1), options, {}, people(2)),
    await run(moved(people(1)), options, {}, moved(people(2))),
  ]
  for (const prefix of ['', 'ml/', 'simex/'])
    for (const field of ['estimate', 'se'] as const) {
      expectClose(100 * coefficient(changed, `${prefix}x`)[field], coefficient(plain, `${prefix}x`)[field], 1e-6)
      expectClose(coefficient(changed, `${prefix}z`)[field], coefficient(plain, `${prefix}z`)[field], 1e-6)
    }
  expectClose(400 * changed.statistics.errorVariance, plain.statistics.errorVariance)
})

test('linear calibration divides the slope by the reliability', async () => {
  const more = { outcome: 'linear', covariates: [], binarySurrogate: [], surrogate: [], replicates: ['xs', 'again'] }
  const columns = people(1)
  const result = await run({ ...columns, again: people(1, 0.2).xs }, { model: 'linear' }, more)
  const reliability = 1 - ((1 - result.statistics.reliability) * 200) / 199
  expectClose(
    coefficient(result, '(Exposure)').estimate,
    coefficient(result, 'naive/(Exposure)').estimate / reliability,
  )
})

test('simulated SIMEX is near the exact one, with its standard errors', async () => {
  const [exact, simulated] = await Promise.all(
    [0, 60].map(async (draws) =>
      coefficient(await run(people(1), { ...known, estimator: 'simex', draws }), '(Exposure)'),
    ),
  )
  expect(simulated.estimate).not.toBe(exact.estimate)
  expectClose(simulated.estimate, exact.estimate, 0.05)
  expect(simulated.se).toBe(exact.se)
})

test('a level with no events is infinite, and the rest is as if its rows were not there', async () => {
  const columns = people(1)
  const rare = columns.logistic.map((y, row) => Number(y === 0 && row < 20))
  const options = { ...known, estimator: 'simex' }
  const result = await run({ ...columns, rare }, options, { covariates: ['w', 'rare'] })
  expect(warningCodes(result)).toContain('separation')
  expect(coefficient(result, 'rare')).toMatchObject({ estimate: -Infinity, se: null })
  const kept = range(200).filter((row) => rare[row] === 0)
  const without = await run(reordered(columns, kept), options)
  for (const term of ['(Intercept)', '(Exposure)'])
    for (const field of ['estimate', 'se'] as const)
      expectClose(coefficient(result, term)[field], coefficient(without, term)[field], 1e-7)
})

test('errors too large to undo give no number', async () => {
  const columns = people(1)
  await expect(run(columns, { ...known, errorVariance: 3 })).rejects.toThrow(/as large as all the variation/)
  await expect(run(columns, { ...known, sensitivity: 0.4, specificity: 0.5 })).rejects.toThrow(/add up to 1 or less/)
  await expect(run(columns, { ...known, specificity: 0.3 })).rejects.toThrow(/prevalence.*no root/)
  const poor = { ...known, sensitivity: 0.52, specificity: 0.52 }
  await expect(run(columns, { ...poor, estimator: 'simex' })).rejects.toThrow(/no (usable )?root/)
  expect(warningCodes(await run(columns, { ...poor, estimator: 'naive', compare: ['simex'] }))).toEqual([
    'poor-classification',
    'estimator-unavailable',
    'known-error-rates',
  ])
})

test.each([
  [{ sensitivity: 0.9, specificity: 0.9 }, {}, /how large the error/],
  [{ errorVariance: 0.3 }, {}, /how large the misclassification/],
  [{ ...known, estimator: 'ml' }, {}, /every true exposure/],
  [{ ...known, misclassificationModel: 'full' }, {}, /both true exposures/],
  [{ ...known, model: 'linear', estimator: 'semiparametric' }, {}, /neither a linear model/],
  [{ ...known, distribution: 'uniform' }, {}, /exposureRange/],
  [{ ...known, model: 'poisson' }, { outcome: 'linear' }, /a count.*row 2/],
  [known, { covariates: ['w:zs'] }, /interaction/],
])('refuses %j with %j', async (options, more, message) => {
  await expect(run(people(1), options, more)).rejects.toThrow(message)
})

test('an approximate estimator is flagged only where it strays from a consistent one', async () => {
  const codesWith = async (errorSd: number) => {
    const options = { ...known, model: 'linear', estimator: 'simex', errorVariance: errorSd ** 2 }
    return warningCodes(await run(people(1, errorSd), options, { outcome: 'linear' }))
  }
  expect(await codesWith(1.2)).toContain('biased-estimator')
  expect(await codesWith(0.2)).not.toContain('biased-estimator')
})
