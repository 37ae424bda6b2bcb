import { expect, test } from 'vitest'
import { invert } from '@main/numerics/decompositions'
import { pickMatrixRows, range, subvector, times } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { sum } from '@main/numerics/summaries'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { kernelWeights, positionsOf } from './kernel'
import { fitQuantiles } from './estimators'
import { withCounts } from './sample'
import { checkLoss, QuantileSimplex } from './simplex'

function tiedRows(random: Random, n: number) {
  const x = Float64Array.from(range(n).flatMap(() => [1, random.integer(3), random.integer(4)]))
  return {
    x,
    p: 3,
    y: Float64Array.from(range(n), () => random.integer(5)),
    weights: Float64Array.from(range(n), () => random.integer(3)),
  }
}

test('the simplex finds the best of all vertices, and knows when there are several, in heavily tied data', () => {
  for (const seed of range(40)) {
    const rows = tiedRows(new Random(seed), 14)
    const used = range(14).filter((row) => rows.weights[row] > 0)
    const vertices = used
      .flatMap((a) => used.flatMap((b) => used.filter((c) => a < b && b < c).map((c) => [a, b, c])))
      .flatMap((basis) =>
        [invert(pickMatrixRows(rows.x, 3, basis))]
          .filter(Boolean)
          .map((inverse) => times(inverse, subvector(rows.y, basis))),
      )
    const simplex = new QuantileSimplex(rows)
    for (const tau of [0.1, 0.5, 0.75]) {
      const least = Math.min(...vertices.map((beta) => checkLoss(rows, beta, tau)))
      const best = vertices.filter((beta) => checkLoss(rows, beta, tau) < least + 1e-9)
      expectClose(checkLoss(rows, simplex.solve(tau), tau), least, 1e-10)
      expect(simplex.hasOtherMinimizers(tau)).toBe(
        best.some((beta) => beta.some((value, j) => Math.abs(value - best[0][j]) > 1e-6)),
      )
    }
  }
})

test('in a large problem, no step away from the solution lowers the loss', () => {
  const random = new Random(2)
  const tied = tiedRows(random, 3000)
  for (const rows of [tied, { ...tied, y: tied.y.map((value) => value + random.normal() / random.uniform()) }]) {
    const simplex = new QuantileSimplex(rows)
    for (const tau of [0.02, 0.5, 0.51, 0.9]) {
      const beta = simplex.solve(tau)
      const losses = range(30).map(() =>
        checkLoss(
          rows,
          beta.map((value) => value + 1e-4 * random.normal()),
          tau,
        ),
      )
      expect(Math.min(...losses)).toBeGreaterThan(checkLoss(rows, beta, tau) - 1e-9)
    }
  }
})

test('rows that do not determine the plane give no solution', () => {
  const rows = tiedRows(new Random(3), 400)
  expect(
    new QuantileSimplex({ ...rows, weights: rows.y.map((_, row) => Number(rows.x[3 * row + 1] === 1)) }).solve(0.5),
  ).toBeNull()
})

const random = new Random(4)
const isCase = range(160).map((row) => row % 2)
const z = isCase.map((value) => random.normal(value / 2))
const data = {
  isCase,
  z,
  g: isCase.map(() => random.bernoulli(0.4)),
  y: z.map((value, row) => value + isCase[row] + random.exponential()),
}

test('a resample kept as counts equals the same rows written out, and its kernel weights add up to its size', () => {
  const sampleOf = (rows: number[]) => ({
    x: Float64Array.from(rows.flatMap((row) => [1, z[row]])),
    p: 2,
    y: subvector(data.y, rows),
    isCase: subvector(isCase, rows),
    counts: new Float64Array(rows.length).fill(1),
    smoothed: [subvector(z, rows)],
    cells: Int32Array.from(rows, (row) => data.g[row]),
  })
  const counts = Float64Array.from(z, () => random.integer(3))
  const [compact, written] = [
    withCounts(sampleOf(range(160)), counts),
    sampleOf(range(160).flatMap((row) => new Array(counts[row]).fill(row))),
  ]
  const plan = {
    quantiles: [0.37],
    prevalence: 0.1,
    riskCalibration: 'weighted',
    bandwidths: [0.3],
    draws: 2,
    gridPoints: 6,
  }
  for (const estimator of ['kernel', 'ipw', 'sico'])
    expectClose(
      ...[compact, written].map((sample) => fitQuantiles(sample, { ...plan, estimator }, new Random(1)).betas[0]),
    )
  const { risk } = fitQuantiles(compact, { ...plan, estimator: 'kernel' })
  expectClose(
    kernelWeights(compact, positionsOf(compact), risk, [1, 0.5, 1e-9]).map(sum),
    [1, 1, 1].map(() => sum(counts)),
  )
})

const run = (options = {}, variables = {}, columns = data) =>
  analyze(
    {
      method: 'secondary-quantile',
      variables: { outcome: 'y', group: 'isCase', covariates: ['z', 'g'], ...variables },
      options: { prevalence: 0.1, quantiles: [0.37], bootstrap: 0, compare: [], ...options },
    },
    columns,
  )

test.each([{ estimator: 'kernel', bandwidth: 0.5 }, { estimator: 'ipw' }, { estimator: 'cases-only' }])(
  'row order and units change nothing: %o',
  async (options) => {
    const changed = reordered(
      { ...data, y: data.y.map((value) => 1e-6 * value + 1), z: z.map((value) => 2000 + 10 * value) },
      random.permutation(160),
    )
    const [first, second] = [await run(options), await run(options, {}, changed)].map(
      (result) => coefficient(result, 'quantile=0.37/z').estimate,
    )
    expectClose(1e7 * second, first, 1e-7)
  },
)

test('with two quantiles, the test of equal slopes is made and comparators share the resamples', async () => {
  const options = { quantiles: [0.7, 0.3], bootstrap: 20 }
  const [both, alone] = [
    await run({ ...options, gridPoints: 9, draws: 2, compare: ['ipw'] }),
    await run({ ...options, estimator: 'ipw' }),
  ]
  expect(coefficient(both, 'ipw/quantile=0.3/z').se).toBe(coefficient(alone, 'quantile=0.3/z').se)
  expect(both.statistics).toMatchObject({ 'equalityDf/z': 1, bootstrapFailures: 0 })
})

test('trouble is reported', async () => {
  const rare = { ...data, g: z.map((_, row) => Number(row < 2)) }
  expect(warningCodes(await run({ estimator: 'ipw', bootstrap: 30, quantiles: [0.9] }, {}, rare))).toEqual(
    expect.arrayContaining(['bootstrap-failed', 'sparse-quantile']),
  )
  const tied = await run(
    { estimator: 'naive', bootstrap: 10 },
    { group: [], covariates: [] },
    { y: z.map((value) => Number(value > 1.5)) },
  )
  expect([warningCodes(tied), coefficient(tied, 'quantile=0.37/(Intercept)').p]).toEqual([
    expect.arrayContaining(['tied-outcome']),
    null,
  ])
  await expect(run({}, {}, { ...data, g: data.g.map((value, row) => value * isCase[row]) })).rejects.toThrow(
    /Among the controls, "g"/,
  )
  await expect(
    run({ estimator: 'kernel' }, {}, { ...data, z: z.map((value, row) => value + 20 * isCase[row]) }),
  ).rejects.toThrow(/separation: "z"/)
})
