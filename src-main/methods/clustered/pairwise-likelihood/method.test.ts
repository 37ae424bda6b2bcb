import { expect, test } from 'vitest'
import { equicorrelated } from '../../../../bench/designs/clusters'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { numericGradient, numericJacobian } from '@main/numerics/derivatives'
import { range, scaled } from '@main/numerics/matrix'
import { bivariateNormal } from '@main/numerics/bivariate-normal'
import { criticalZ } from '@main/numerics/normal'
import { Random } from '@main/numerics/random'
import { sum } from '@main/numerics/summaries'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { clusterOfRows, pairsOf } from './data'
import { modelOf } from './inference'

const random = new Random(1)
const sizes = range(24).map((c) => 2 + (c % 4))
const cluster = sizes.flatMap((size, c) => range(size).map(() => c))
const shared = sizes.map(() => random.normal())
const x = cluster.map(() => random.integer(5) - 2)
const y = cluster.map((c, row) => 0.4 * x[row] + shared[c] + random.normal())
const columns = { cluster, x, y, event: y.map((value) => Number(value > 0)), time: range(y.length) }

const run = (options = {}, variables = {}, data = columns) =>
  analyze(
    {
      method: 'pairwise-likelihood',
      variables: {
        outcome: options.model === 'probit' ? 'event' : 'y',
        cluster: 'cluster',
        covariates: ['x'],
        time: 'time',
        ...variables,
      },
      options: { refits: false, ...options },
    },
    data,
  )
const estimates = (result) => result.coefficients.map(({ estimate }) => estimate)

function dataOf(kind: string, isAdjacent: boolean) {
  const design = Float64Array.from(x.flatMap((value) => [1, value]))
  return {
    kind,
    x: design,
    p: 2,
    y: Float64Array.from(kind === 'probit' ? columns.event : y),
    starts: Int32Array.from(range(25), (c) => sum(sizes.slice(0, c))),
    isAdjacent,
    pairWeights: Float64Array.from(sizes, (size) => 1 / (size - 1)),
    leastVariance: 0,
    huber: { instruments: design.map((value) => Math.min(value, 1.5)), tuning: 1.3, scaleTuning: 0.9 },
  }
}

function logDensity(data, i: number, j: number, [a, b, ...rest]: Float64Array) {
  const [first, second] = [i, j].map((row) => a + b * x[row])
  if (data.kind === 'probit') {
    const [s, t] = [2 * data.y[i] - 1, 2 * data.y[j] - 1]
    return Math.log(bivariateNormal(s * t * rest[0])(s * first, t * second))
  }
  const [[variance, rho], e, f] = [rest, y[i] - first, y[j] - second]
  return (
    -Math.log(2 * Math.PI * variance * Math.sqrt(1 - rho ** 2)) -
    (e * e + f * f - 2 * rho * e * f) / (2 * variance * (1 - rho ** 2))
  )
}

test.each([
  ['normal', false],
  ['normal', true],
  ['probit', false],
  ['probit', true],
])('the %s sums equal those over the listed pairs (adjacent: %s)', (kind, isAdjacent) => {
  const data = dataOf(kind, isAdjacent)
  const [model, { first, second }] = [modelOf(data), pairsOf(data)]
  const theta = Float64Array.from(kind === 'probit' ? [0.2, 0.3, 0.4] : [0.2, 0.3, 1.5, 0.4])
  const weights = Float64Array.from(first, (row) => data.pairWeights[clusterOfRows(data)[row]])
  const scores = Float64Array.from(
    [...first].flatMap((i, k) => [...numericGradient((at) => logDensity(data, i, second[k], at), theta)]),
  )
  expectClose(model.pairs.scores(theta), scores, 1e-7)
  expectClose(model.outerSensitivity(theta), crossProducts(scores, theta.length, weights), 1e-7)
  expectClose(
    crossVector(
      model.clusters.scores(theta),
      theta.length,
      sizes.map(() => 1),
    ),
    crossVector(scores, theta.length, weights),
    1e-7,
  )
  for (const fixed of [[], [1], [2], [theta.length - 1], [0, 2]]) {
    const fit = model.fit({ start: theta, fixed })
    const total = (at) => sum(weights.map((weight, k) => weight * logDensity(data, first[k], second[k], at)))
    expectClose(fit.logLikelihood, total(fit.theta))
    expectClose(
      numericGradient(total, fit.theta).map((slope, j) => (fixed.includes(j) ? fit.theta[j] - theta[j] : slope)),
      scaled(theta, 0),
      1e-6,
    )
  }
})

test.each(['normal', 'probit', 'huber'])(
  'the %s sensitivity is minus the derivative of the weighted scores',
  (kind) => {
    const model = modelOf(dataOf(kind, false))
    const theta = Float64Array.from(kind === 'normal' ? [0.2, 0.3, 1.5, -0.4] : [0.2, 0.3, 0.95])
    for (const equations of [model.clusters, model.pairs].filter(Boolean)) {
      const weights = Float64Array.from(range(equations.count), () => random.uniform())
      const jacobian = numericJacobian((at) => crossVector(equations.scores(at), theta.length, weights), theta, 1e-6)
      expectClose(equations.sensitivity(theta, weights), scaled(jacobian, -1), 1e-6)
    }
  },
)

test.each([
  {},
  { pairs: 'adjacent', weighting: 'cluster-size' },
  { model: 'probit' },
  { estimator: 'huber', lag: true },
  { estimator: 'ml' },
  { estimator: 'mcd', bootstrap: 0 },
])('row order, labels and units change nothing: %o', async (given) => {
  const options = given.estimator === 'mcd' ? given : { ...given, null: { x: 0 } }
  const changed = {
    ...columns,
    cluster: cluster.map((c) => `f${(7 * c) % 24}`),
    x: x.map((value) => 1e6 + value / 10),
    y: y.map((value) => 1e4 + 1000 * value),
  }
  const [first, second] = [await run(options), await run(options, {}, reordered(changed, random.permutation(y.length)))]
  expectClose(coefficient(second, 'x').estimate / (given.model ? 10 : 1e4), coefficient(first, 'x').estimate, 1e-6)
  const tests = Object.keys(first.statistics).filter((name) => /ChiSquare|P$/.test(name))
  expectClose(
    tests.map((name) => second.statistics[name]),
    tests.map((name) => first.statistics[name]),
    1e-5,
  )
})

test.each([{ weighting: 'cluster-size' }, { model: 'probit' }, { estimator: 'huber' }, { estimator: 'ml' }])(
  'the jackknife equals refits of the file without each cluster: %o',
  async (options) => {
    const whole = await run({ ...options, variance: 'jackknife' })
    const refits = []
    for (const c of range(24))
      refits.push(
        estimates(
          await run(
            options,
            {},
            reordered(
              columns,
              range(y.length).filter((row) => cluster[row] !== c),
            ),
          ),
        ),
      )
    const ses = estimates(whole).map((estimate, j) =>
      Math.sqrt((23 / 24) * sum(refits.map((refit) => (refit[j] - estimate) ** 2))),
    )
    expectClose(
      whole.coefficients.map(({ se }) => se),
      ses,
      1e-6,
    )
  },
)

test('with clusters of two, the pairwise likelihood is the full one', async () => {
  const result = await run({ compare: ['ml'] }, {}, { ...columns, cluster: y.map((_, row) => row >> 1) })
  expectClose(estimates(result).slice(0, 4), estimates(result).slice(4))
})

test.each(['invariant', 'empirical'])('%s limits are where that test begins to reject', async (interval) => {
  const result = await run({ interval })
  for (const term of ['(Intercept)', 'x', 'residual/variance', 'residual/correlation'])
    for (const side of ['lower', 'upper']) {
      const tested = await run({ null: { [term]: coefficient(result, term)[side] } })
      expectClose(tested.statistics[`${interval}ChiSquare`], criticalZ(0.95) ** 2, 1e-6)
    }
})

test('with few clusters, the empirical likelihood is found where the constrained fit is outside the convex hull', async () => {
  const few = reordered(columns, range(sum(sizes.slice(0, 7))))
  const { lower } = coefficient(await run({ interval: 'empirical' }, {}, few), 'residual/correlation')
  const { statistics } = await run({ null: { 'residual/correlation': lower } }, {}, few)
  expectClose(statistics.empiricalP, 0.05, 1e-4)
})

test('at the estimate every statistic is 0, and with one parameter the mixture is a scaled chi-square', async () => {
  const { statistics } = await run({ null: { x: coefficient(await run(), 'x').estimate } })
  expectClose(
    Object.entries(statistics).flatMap(([name, value]) => (name.endsWith('ChiSquare') ? [value] : [])),
    range(10).map(() => 0),
  )
  const one = (await run({ null: { x: 0.1 } })).statistics
  expectClose(one.likelihoodRatioP / one.meanAdjustedP, 1)
})

test("without bounds, Huber's quasi-likelihood ratios have closed forms", async () => {
  const n = y.length
  const center = sum(y) / n
  const ratio = (center - 0.5) ** 2 / (sum(y.map((value) => (value - center) ** 2)) / n)
  const { statistics } = await run(
    { estimator: 'huber', tuning: 1000, null: { '(Intercept)': 0.5 } },
    { cluster: [], covariates: [] },
  )
  expectClose(
    [statistics.adimariVenturaChiSquare, statistics.hanfeltLiangChiSquare],
    [n * Math.log1p(ratio), 2 * n * (Math.sqrt(1 + ratio) - 1)],
  )
})

test('the minimum covariance determinant is deaf to the size of an outlier', async () => {
  const withOutlier = (size: number) =>
    run(
      { estimator: 'mcd', bootstrap: 0, starts: 3 },
      {},
      { ...columns, y: y.map((value, row) => (row === 7 ? size : value)) },
    )
  expectClose(estimates(await withOutlier(1e9)), estimates(await withOutlier(1000)), 1e-7)
})

test('trouble is reported', async () => {
  const far = await run({ null: { '(Intercept)': 9, x: 0, 'residual/variance': 1, 'residual/correlation': 0 } })
  expect([warningCodes(far), far.statistics.empiricalChiSquare, far.statistics.empiricalP]).toEqual([
    ['few-clusters', 'outside-hull'],
    Infinity,
    undefined,
  ])
  const concordant = await run(
    { model: 'probit' },
    {},
    { ...columns, event: cluster.map((c) => Number(shared[c] > 0)) },
  )
  expect([warningCodes(concordant)[0], coefficient(concordant, 'residual/correlation').se]).toEqual(['boundary', null])
  const lonely = await run({ variance: 'jackknife' }, {}, { ...columns, x: cluster.map((c) => Number(c === 3)) })
  expect(warningCodes(lonely)).toEqual(expect.arrayContaining(['jackknife-failed', 'sparse-term']))
  await expect(
    run({ model: 'probit' }, {}, { ...columns, event: x.map((value) => Number(value > 0)) }),
  ).rejects.toThrow(/separation: "x"/)
  await expect(run({}, { covariates: [] }, { ...columns, y: cluster.map((c) => shared[c]) })).rejects.toThrow(
    /varies within clusters/,
  )
  await expect(run({ null: { X: 0 } })).rejects.toThrow(/Did you mean "x"/)
  await expect(run({}, { cluster: [] })).rejects.toThrow(/adjacent/)
})

test('a hypothesis under which the model has no fit still gets its Wald test', async () => {
  // Clusters of five allow no correlation below -1/4.
  const result = await run({ estimator: 'ml', null: { 'residual/correlation': -0.5 } })
  const { estimate, se } = coefficient(result, 'residual/correlation')
  expectClose(result.statistics.waldChiSquare, ((estimate + 0.5) / se) ** 2)
  expect(result.statistics.likelihoodRatioP).toBeUndefined()
  expect(warningCodes(result)).toContain('test-unavailable')
})

test('many outliers are reported as a source of bias', async () => {
  const spoilt = { ...columns, y: y.map((value, row) => (row % 12 === 0 ? value + 30 : value)) }
  expect(warningCodes(await run({ estimator: 'mcd', bootstrap: 0 }, {}, spoilt))).toContain('outliers-remain')
})

test('liberal tests are warned of only where they outvote the trusted one; a footnote always says so', async () => {
  const truth = { '(Intercept)': 0, 'residual/variance': 1, 'residual/correlation': 0.5 }
  const analysis = {
    method: 'pairwise-likelihood',
    variables: { outcome: 'y', cluster: 'cluster' },
    options: { null: truth, refits: false },
  }
  const results = await Promise.all(
    range(30).map((seed) => analyze(analysis, equicorrelated(new Random(seed), new Array(10).fill(6), 0, 0))),
  )
  const warned = results.filter((result) => warningCodes(result).includes('liberal-tests'))
  expect([warned.length > 0, warned.length < 6]).toEqual([true, true])
  for (const { statistics } of warned)
    expect([statistics.invariantP > 0.05, statistics.waldP < 0.05]).toEqual([true, true])
  for (const { tables } of results)
    expect(tables.find(({ id }) => id === 'tests')?.footnotes?.at(-1)).toContain('may reject too often')
})
