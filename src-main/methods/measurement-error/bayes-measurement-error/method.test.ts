import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { covariance, mean, variance } from '@main/numerics/summaries'
import { analyze, coefficient, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { ErrorBlock } from './error-block'
import { HeldReadings } from './held-readings'
import { LabeledValues } from './labeled-values'
import { Mixture, tableBins } from './mixture'

function simulated(errorSd, n = 200) {
  const random = new Random(4)
  const x = range(n).map(() => random.normal(10, 2))
  const reading = () => x.map((value) => random.normal(value, errorSd))
  return { y: x.map((value) => random.normal(3 + 0.5 * value, 0.5)), w1: reading(), w2: reading() }
}

const short = { chains: 2, totalIterations: 700, warmup: 200, thin: 1 }
const run = (columns, options = {}, variables = { replicates: ['w1', 'w2'] }) =>
  analyze(
    { method: 'bayes-measurement-error', variables: { outcome: 'y', ...variables }, options: { ...short, ...options } },
    columns,
  )

function twoNormals(low, high) {
  const mixture = new Mixture(2)
  mixture.weights.set([0.3, 0.7])
  mixture.means.set([-1, 0.5])
  mixture.variances.set([0.25, 1])
  mixture.tabulate(low, high)
  return mixture
}

test("the table holds the mixture's density at the centre of each bin", () => {
  const mixture = twoNormals(-4, 4)
  const bins = range(tableBins)
  expectClose(
    bins.map((bin) => mixture.totals[bin]),
    mixture.densities(Float64Array.from(bins, (bin) => -4 + (bin + 0.5) * mixture.binWidth)),
    1e-11,
  )
})

test.each([
  ['bins twice as wide as a component', -128, 128],
  ['a table that covers half of the values', 0, 4],
])('the surrogate transition keeps the exact mixture, with %s', (_, low, high) => {
  const [n, random, mixture] = [20_000, new Random(1), twoNormals(low, high)]
  const values = new LabeledValues(mixture, new Float64Array(n), Int32Array.from(range(n)))
  values.labels.set(range(n).map(() => random.categorical(mixture.weights)))
  let x = Float64Array.from(values.labels, (label) =>
    random.normal(mixture.means[label], Math.sqrt(mixture.variances[label])),
  )
  const scale = new Float64Array(n).fill(-1)
  let totals
  for (let sweep = 0; sweep < 10; sweep++) {
    const [odds, corrections] = [new Float64Array(n).fill(1), new Float64Array(n)]
    values.weigh({ center: x, scale }, { center: x.map((value) => random.normal(value)), scale }, odds)
    const hasMoved = Uint8Array.from(odds, (each) => random.bernoulli(each))
    values.proposeLabels(hasMoved, corrections, random)
    const isAccepted = Uint8Array.from(corrections, (each) => random.bernoulli(Math.exp(each)))
    totals = values.settle(
      isAccepted,
      hasMoved.map((moved, row) => moved & isAccepted[row]),
    )
    x = values.values.slice()
  }
  const { counts, sums, squares } = totals
  // Three Monte Carlo errors or more.
  expectClose(
    [counts[0] / n, sums[0] / counts[0], squares[0] / counts[0] - (sums[0] / counts[0]) ** 2],
    [0.3, -1, 0.25],
    0.02,
  )
})

test("held readings weigh a move by their labels' normal densities", () => {
  const [readings, rowOf] = [Float64Array.of(0.2, -0.4, 0.9, 1.3), Int32Array.of(0, 0, 0, 1)]
  const block = new ErrorBlock('flexible', readings, rowOf, { low: -2, high: 2 }, 1)
  const { mixture, labels } = block.errors
  labels.set([0, 1, 2, 1])
  mixture.means.set([-0.5, 0.3, 1])
  mixture.variances.set([0.5, 2, 1])
  mixture.tabulate(-8, 8)
  block.variance.spline.coefficients.set(range(12).map((j) => 0.3 + j / 10))
  const likelihoods = (x) => {
    const sds = block.variance.spline.evaluate(x).map(Math.sqrt)
    const byRow = [1, 1]
    rowOf.forEach((row, at) => {
      const deviation = (readings[at] - x[row]) / sds[row] - mixture.means[labels[at]]
      byRow[row] *= Math.exp(-(deviation ** 2) / (2 * mixture.variances[labels[at]])) / sds[row]
    })
    return byRow
  }
  const held = new HeldReadings({ readings, rowMeans: Float64Array.of(0.2, 1.3), counts: Float64Array.of(3, 1) }, block)
  let x = Float64Array.of(0.1, 1)
  held.hold(x)
  for (const proposal of [Float64Array.of(-0.7, 1.6), Float64Array.of(0.5, 0.4)]) {
    const [odds, before] = [Float64Array.of(1, 1), likelihoods(x)]
    held.weigh(x, proposal, odds)
    expectClose(
      odds,
      likelihoods(proposal).map((after, row) => after / before[row]),
    )
    held.settle(Uint8Array.of(1, 0))
    x = Float64Array.of(proposal[0], x[1])
  }
})

test('as the error goes to zero, the all-normal line tends to least squares', async () => {
  const columns = simulated(1e-4)
  const slope = covariance(columns.w1, columns.y) / variance(columns.w1)
  const se = Math.sqrt((variance(columns.y) / variance(columns.w1) - slope ** 2) / 198)
  const result = await run(columns, { estimator: 'normal', curve: 'linear' })
  const fitted = coefficient(result, '(Exposure)')
  expectClose([(fitted.estimate - slope) / se, fitted.se / se], [0, 1], 0.1)
  expectClose(result.statistics.reliability, 1, 1e-6)
})

test('as the error goes to zero, the corrected curve tends to the uncorrected one', async () => {
  const result = await run(simulated(1e-4), { at: [8, 10, 12], compare: ['naive'] })
  for (const x of [8, 10, 12]) {
    const [corrected, plain] = ['', 'naive/'].map((prefix) => coefficient(result, `${prefix}curve@${x}`))
    expect(Math.abs(corrected.estimate - plain.estimate)).toBeLessThan(4 * Math.hypot(corrected.mcse, plain.mcse))
    expectClose(corrected.se / plain.se, 1, 0.25)
  }
})

test('a known error variance undoes the attenuation of a line', async () => {
  const columns = simulated(1, 600)
  const corrected = covariance(columns.w1, columns.y) / (variance(columns.w1) - 1)
  const result = await run(columns, { estimator: 'normal', curve: 'linear', errorVariance: 1 }, { surrogate: 'w1' })
  expectClose(coefficient(result, '(Exposure)').estimate, corrected, 0.015)
  expectClose(coefficient(result, 'naive/(Exposure)').estimate, corrected * result.statistics.reliability, 0.015)
  expectClose(coefficient(result, `errorSd@${result.tables[0].rows[0].cells.label}`).estimate, 1)
})

test("a parabola's coefficients give its curve, in any units", async () => {
  const columns = simulated(1)
  const options = { curve: 'quadratic', totalIterations: 220 }
  const result = await run(columns, { ...options, at: [11] })
  const [a, b, c] = ['(Intercept)', '(Exposure)', '(Exposure)^2'].map((term) => coefficient(result, term).estimate)
  expectClose(a + 11 * b + 121 * c, coefficient(result, 'curve@11').estimate)
  const [y, w1, w2] = [columns.y, columns.w1, columns.w2].map((values) => values.map((value) => 4 * value))
  const other = await run({ y, w1, w2 }, { ...options, at: [44] })
  expectClose(coefficient(other, 'curve@44').estimate, 4 * coefficient(result, 'curve@11').estimate)
  expectClose(coefficient(other, 'density@44').estimate, coefficient(result, 'density@11').estimate / 4)
})

test('doubtful runs are flagged, the worst first', async () => {
  const columns = simulated(2)
  const w2 = columns.w2.map((value, row) => (row < 30 ? value : NaN))
  const w1 = [...columns.w1.slice(0, -1), NaN]
  const result = await run(
    { ...columns, w1, w2 },
    { totalIterations: 20, warmup: 0, at: [mean(columns.w1), Math.max(...columns.w1)] },
  )
  expect(result.warnings[0]).toMatchObject({ code: 'not-converged', severity: 'serious' })
  expect(warningCodes(result)).toEqual(
    expect.arrayContaining(['spread-not-converged', 'few-replicates', 'extrapolation', 'rows-dropped']),
  )
})

test('unusable input is refused', async () => {
  const columns = simulated(1)
  await expect(run({ ...columns, w2: columns.w1 })).rejects.toThrow(/never differ/)
  await expect(run(columns, {}, { replicates: ['w1'] })).rejects.toThrow(/errorVariance/)
  await expect(run(columns, { at: [100] })).rejects.toThrow(/at 100/)
  await expect(run({ ...columns, y: columns.y.map((y) => Number(y > 8)) })).rejects.toThrow(/two values/)
  await expect(run(columns, { warmup: 700 })).rejects.toThrow(/warm-up/)
})

test('a prior against bending straightens the curve', async () => {
  const columns = simulated(0.5)
  const bent = { ...columns, y: columns.y.map((y, row) => y + (columns.w1[row] - 10) ** 2 / 4) }
  const bendWith = async (prior) => {
    const result = await run(bent, { ...prior, at: [8, 10, 12], totalIterations: 250 })
    const [low, middle, high] = [8, 10, 12].map((x) => coefficient(result, `curve@${x}`).estimate)
    return low - 2 * middle + high
  }
  expect(await bendWith({})).toBeGreaterThan(1)
  expect(await bendWith({ smoothingShape: 1e6, smoothingScale: 1e-3 })).toBeLessThan(0.05)
})
