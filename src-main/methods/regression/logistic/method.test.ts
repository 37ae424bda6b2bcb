import { Random } from '@main/numerics/random'
import { range } from '@main/numerics/matrix'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { describe, expect, test } from 'vitest'
import { standardized } from '@main/models/inference/coordinates'
import { jeffreysLikelihood } from '@main/models/glm/bias-reduction'
import { gaussianJeffreysLikelihood } from './gaussian-jeffreys'
import { binomialModel } from '@main/models/glm/binomial'
import { logFLikelihood, penaltyScales, ridgeLikelihood } from '@main/models/glm/penalties'

const method = 'logistic'
const endometrial = (options) =>
  analyzeFile({
    data: 'logistic-endometrial.csv',
    method,
    variables: { outcome: 'HG', covariates: ['NV', 'PI', 'EH'] },
    options: { refits: false, ...options },
  })
const birthWeight = (options) =>
  analyzeFile({
    data: 'logistic-birthwt.csv',
    method,
    variables: { outcome: 'low', covariates: ['age', 'lwt', 'race', 'smoke', 'ptl', 'ht', 'ui', 'ftv'], fold: 'fold' },
    columns: { race: { reference: 'white' } },
    options,
  })
const run = (columns, variables = {}, options = {}) =>
  analyze({ method, variables: { outcome: 'y', covariates: ['a', 'b'], ...variables }, options }, columns)
const fields = (result, term) =>
  ['estimate', 'se', 'lower', 'upper', 'p'].map((field) => coefficient(result, term)[field] ?? 0)

const random = new Random(5)
const [a, b] = [range(40).map(() => random.normal()), range(40).map(() => random.bernoulli(0.4))]
const sample = { a, b, y: a.map((value, i) => random.bernoulli(1 / (1 + Math.exp(-value - b[i])))) }

describe('derivatives', () => {
  const rows = (link) => ({
    x: Float64Array.from(a.flatMap((value, i) => [1, 3 + 2 * value, b[i]])),
    p: 3,
    hasIntercept: true,
    events: Float64Array.from(sample.y),
    trials: Float64Array.from(b, (value) => 1 + value),
    link,
  })
  const at = [0.3, -0.6, 0.4]

  test.each(['logit', 'probit', 'cloglog', 'loglog', 'cauchit'])(
    'of the plain and the Jeffreys likelihood, %s',
    (link) => {
      const model = binomialModel(rows(link))
      expectDerivatives(model.likelihood(), at, { information: link !== 'cauchit' })
      expectDerivatives(jeffreysLikelihood(model, 0.8), at, { information: false })
    },
  )

  test.each([true, false])('of the other penalties, standardised: %s', (standardize) => {
    const model = binomialModel(rows('logit'), standardized)
    expectDerivatives(
      logFLikelihood(model, 3, (j) => j > 0),
      at,
    )
    expectDerivatives(ridgeLikelihood(model, 2, penaltyScales(model, standardize)), at)
    for (const point of [at, [1, 12, -5]])
      expectDerivatives(gaussianJeffreysLikelihood(model, standardize), point, { information: false })
  })
})

// From brglm2 0.9, and for loglog from a separate implementation in R.
test.each([
  ['logit', 'median', 3.869207, 2.298242],
  ['probit', 'firth', 1.65892, 0.747301],
  ['probit', 'jeffreys', 1.742583, 0.790873],
  ['cloglog', 'firth', 1.388844, 0.635658],
  ['cloglog', 'median', 1.803688, 0.830871],
  ['loglog', 'jeffreys', 2.815168, 1.453182],
  ['loglog', 'median', 3.868738, 2.404277],
])('endometrial cancer, %s link, %s', async (link, estimator, estimate, se) => {
  const result = await endometrial({ link, estimator, interval: 'wald' })
  expectClose(fields(result, 'NV').slice(0, 2), [estimate, se], 1e-6)
  expect(warningCodes(result)).toContain('separation')
})

test('an infinite estimate has one profile limit, and no Wald limits', async () => {
  const profile = await endometrial({ interval: 'profile' })
  expectClose(fields(profile, 'NV'), [Infinity, Infinity, 1.284112, Infinity, 0.00222058], 1e-6)
  expectClose(
    [...fields(profile, 'EH').slice(0, 2), profile.statistics.logLikelihood],
    [-2.902606, 0.845552, -27.69663],
    1e-6,
  )
  expect(profile.statistics.separatedRows).toBe(13)
  expect(coefficient(await endometrial({}), 'NV')).toMatchObject({ estimate: Infinity, lower: null, p: null })
})

test('separation leaves open the sign of a term that either sign would serve', async () => {
  const result = await run(
    { y: [0, 0, 0, 1, 1, 1], a: [-3, -2, -1, 1, 2, 3], b: [0, 1, 0, 1, 0, 1] },
    {},
    { interval: 'profile' },
  )
  expect(result.coefficients.map(({ estimate }) => estimate)).toEqual([null, Infinity, null])
  expect(result.statistics).toMatchObject({ logLikelihood: 0, separatedRows: 6 })
  expect(coefficient(result, 'a').lower).toBeGreaterThan(0)
})

test('a huge but finite estimate is not called infinite', async () => {
  const a = [-900, -3, -2, -1, 0.001, 0, 1, 2, 3, 5000]
  const result = await run({ y: [0, 0, 0, 0, 0, 1, 1, 1, 1, 1], a }, { covariates: ['a'] })
  expect(warningCodes(result)).toEqual([])
  expect(coefficient(result, 'a').estimate).toBeGreaterThan(5)
})

test("Firth's correction of a two-by-two table adds a half to each cell", async () => {
  const result = await run(
    { y: [0, 7], m: [9, 12], a: [0, 1] },
    { covariates: ['a'], trials: 'm' },
    { estimator: 'firth' },
  )
  expectClose(coefficient(result, 'a').estimate, Math.log((7.5 / 5.5) * (9.5 / 0.5)))
})

// The fits are those of glmnet.
test('cross-validation picks the ridge and lasso penalties', async () => {
  const [ridge, lasso] = [await birthWeight({ estimator: 'ridge' }), await birthWeight({ estimator: 'lasso' })]
  expectClose(
    [ridge.statistics.lambda, ridge.statistics.cvLogLoss, coefficient(ridge, 'smoke').estimate],
    [5, 0.574393, 0.618601],
    1e-6,
  )
  const { lambda, cvLogLoss, cvError } = lasso.statistics
  expectClose(
    [lambda, cvLogLoss, cvError, coefficient(lasso, 'smoke').estimate],
    [1, 0.581588, 0.306878, 0.812069],
    1e-6,
  )
  expect(coefficient(await birthWeight({ estimator: 'lasso', lambda: 5 }), 'ftv')).toEqual({ term: 'ftv', estimate: 0 })
})

test('cross-validation skips a penalty of 0 on separated data, and gives maximum likelihood no errors', async () => {
  expect((await endometrial({ estimator: 'ridge' })).statistics.lambda).toBeGreaterThan(0)
  const result = await endometrial({ crossValidate: true })
  expect(warningCodes(result)).toContain('cross-validation-failed')
  expect(result.statistics.cvError).toBeUndefined()
})

test('the bounds of a planned study need no data', async () => {
  const plan = { people: 1000, covariates: 2, sd: 1, slopeLength: 5, intercept: 1 }
  const { statistics } = await analyze({ method, options: { plan } })
  expectClose([statistics['plan/boundSlopes'], statistics['plan/boundIntercept']], [0.1364914, 0.01744155], 1e-7)
})

test.each(['ml', 'firth', 'median', 'gaussian-jeffreys', 'ridge', 'lasso'])(
  '%s ignores row order, origin, units and pooling',
  async (estimator) => {
    const options = { estimator, lambda: 0.7, ...(estimator === 'ml' && { interval: 'profile' }) }
    const w = a.map((_, i) => i % 3)
    const weighted = await run({ ...sample, w }, { weights: 'w' }, options)
    const repeated = reordered(sample, w.flatMap((count, i) => Array(count).fill(i)).reverse())
    // The median estimator treats the intercept as a term, so it alone moves with the origin.
    const origin = estimator === 'median' ? 0 : 1e8
    const moved = await run(
      { ...repeated, a: Array.from(repeated.a, (value) => origin + 1000 * Number(value)) },
      {},
      options,
    )
    expectClose(fields(moved, 'b'), fields(weighted, 'b'), 1e-6)
    expectClose(1000 * coefficient(moved, 'a').estimate, coefficient(weighted, 'a').estimate, 1e-6)
  },
)

test('refusals name what is wrong', async () => {
  await expect(run({ ...sample, b: a.map(() => 2) }, { covariates: ['b'] })).rejects.toThrow(/"b" cannot be estimated/)
  await expect(run({ y: [1, 5], m: [2, 4], a: [0, 1] }, { covariates: ['a'], trials: 'm' })).rejects.toThrow(
    /"y".*row \d has 5/,
  )
  await expect(run(sample, {}, { estimator: 'median', interval: 'profile' })).rejects.toThrow(/no profile limits/)
  await expect(run(sample, {}, { estimator: 'ridge', link: 'probit' })).rejects.toThrow(/logit link/)
  await expect(run({ ...sample, y: a.map(() => 0) }, {}, { estimator: 'log-f' })).rejects.toThrow(
    /intercept is infinite/,
  )
})

test('many incomplete rows lead on to EM, unless it would fit another model', async () => {
  const columns = { ...sample, a: a.map((value, i) => (i < 5 ? NaN : value)), w: a.map(() => 2) }
  const fixOf = async (variables) =>
    (await run(columns, variables)).warnings.find(({ code }) => code === 'rows-dropped').fix
  expect(await fixOf({})).toMatchObject({
    method: 'missing-covariate-em',
    variables: { outcome: 'y', covariates: ['a', 'b'] },
  })
  expect(await fixOf({ weights: 'w' })).toBeUndefined()
})

test('data that just escape separation are refused by maximum likelihood, and fitted by Firth', async () => {
  const columns = {
    a: [0.13, -1.26, 0.47, -0.51, -0.49, 4.01, 0.07, 2.41, -0.55],
    b: [1, 0, 0, 1, 1, 0, 1, 0, 1],
    y: [1, 0, 0, 1, 0, 1, 1, 1, 0],
  }
  const variables = { outcome: 'y', covariates: ['a', 'b'] }
  const fitBy = (estimator) => analyze({ method, variables, options: { link: 'probit', estimator } }, columns)
  await expect(fitBy('ml')).rejects.toThrow(/almost perfectly predicted/)
  expect(warningCodes(await fitBy('firth'))).toEqual(['estimator-unavailable'])
})

test('maximum likelihood warns below five events a term', async () => {
  const codesWith = async (events) => {
    const columns = { x: range(40).map((row) => row % 2), y: range(40).map((row) => Number(row < events)) }
    return warningCodes(await analyze({ method, variables: { outcome: 'y', covariates: ['x'] } }, columns))
  }
  expect([await codesWith(4), await codesWith(5), await codesWith(36)]).toEqual([['few-events'], [], ['few-events']])
})
