import { expect, test } from 'vitest'
import { matrixOf } from '@main/numerics/columns'
import { numericJacobian } from '@main/numerics/derivatives'
import { diagonal, range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { conditionalData } from '@main/models/conditional/data'
import { inlineRunner } from '@main/models/task'
import { varianceComponents } from './components'
import { ConditionalScore } from './conditional-score'
import { varianceOverDraws } from './variance'

function sets(count: number, size: number, casesIn: (set: number) => number = () => 1) {
  const random = new Random(3)
  const set = range(count * size).map((row) => Math.floor(row / size))
  const y = set.map((each, row) => Number(row % size < casesIn(each)))
  const x = y.map((isCase) => random.normal(0.6 * isCase))
  const reading = () => x.map((value) => random.normal(value, 0.5))
  const again = reading().map((value, row) => (row % 3 ? value : NaN))
  return {
    set,
    y,
    w: reading(),
    again,
    v: x.map((value) => random.normal(0.3 * value)),
    z: y.map(() => random.normal()),
  }
}

const variables = { outcome: 'y', set: 'set', surrogate: ['w'], covariates: ['z'] }
const run = (columns: Parameters<typeof analyze>[1], options: object, more: object = {}) =>
  analyze(
    { method: 'matched-measurement-error', variables: { ...variables, ...more }, options: { ...options } },
    columns,
  )

function matchedData(columns: ReturnType<typeof sets>, size: number, counts = columns.y.map(() => 1)) {
  const { y, w, v, z } = columns
  const values = [w, v, z].map((each) => Float64Array.from(each))
  const grouping = {
    rows: Int32Array.from(y.keys()),
    starts: Int32Array.from(range(y.length / size + 1), (k) => k * size),
  }
  const data = conditionalData({ ...grouping, x: matrixOf(values), p: 3, isCase: y })
  return {
    data,
    q: 2,
    sets: grouping,
    columns: values.map((each, j) => each.map((value) => value / data.scales[j])),
    isCase: Float64Array.from(y),
    counts: Float64Array.from(counts),
    withinSetSd: Float64Array.of(1, 1),
  }
}
const within = Float64Array.of(0.12, 0.03, 0.03, 0.08)

test('the Jacobian is that of the scores, and Newton finds the root of the paper, in sets of any shape', () => {
  const columns = sets(40, 5, (set) => 1 + (set % 4))
  const counts = columns.y.map((_, row) => 1 + (row % 3))
  const score = new ConditionalScore(matchedData(columns, 5, counts))
  const [at, point] = [score.equations(within), Float64Array.of(0.7, -0.4, 0.2)]
  expectClose(
    at(point).jacobian,
    numericJacobian((beta) => at(beta).score, point),
    1e-6,
  )
  expectClose(score.solve(within, point).estimate, score.byRefitting(within, point).estimate)
})

test('for pairs the root solves the one-line equation', async () => {
  const columns = sets(60, 2)
  const beta = coefficient(await run(columns, { errorVariance: 0.25 }, { covariates: [] }), 'w').estimate
  const shifted = range(60).map((set) => columns.w[2 * set] - columns.w[2 * set + 1] + 0.25 * beta)
  expectClose(
    shifted.reduce((total, gap) => total + gap / (1 + Math.exp(gap * beta)), 0),
    0,
  )
})

test('every correction tends to the ordinary fit as the error goes to zero', async () => {
  const columns = sets(40, 3)
  const ordinary = await analyze(
    { method: 'conditional-logistic', variables: { outcome: 'y', set: 'set', covariates: ['w', 'z'] } },
    columns,
  )
  for (const errorVariance of [1e-2, 1e-6]) {
    const result = await run(columns, { errorVariance, compare: ['regression-calibration', 'difference-calibration'] })
    for (const prefix of ['', 'regression-calibration/', 'difference-calibration/']) {
      const gap = coefficient(result, `${prefix}w`).estimate - coefficient(ordinary, 'w').estimate
      expect(gap).toBeGreaterThan(0)
      expect(gap).toBeLessThan(3 * errorVariance)
    }
  }
})

test('row order and units change nothing', async () => {
  const columns = sets(30, 4, (set) => 1 + (set % 3))
  const settings = [{ compare: ['regression-calibration'] }, { furtherReplicates: ['again'] }] as const
  const moved = { ...columns, w: columns.w.map((w) => 1e4 * w + 1e6), again: columns.again.map((w) => 1e4 * w + 1e6) }
  const [plain, changed] = [
    await run(columns, ...settings),
    await run(reordered(moved, new Random(1).permutation(120)), ...settings),
  ]
  for (const term of ['w', 'regression-calibration/w'])
    for (const field of ['estimate', 'se'] as const)
      expectClose(1e4 * coefficient(changed, term)[field], coefficient(plain, term)[field], 1e-7)
  expectClose(changed.statistics['errorVariance/w'], 1e8 * plain.statistics['errorVariance/w'])
})

test('leaving out sets in rotation gives the variance of leaving out all', async () => {
  const matched = matchedData(sets(80, 2), 2)
  const center = Float64Array.of(0.05, 0, 0, 0.05, 0, 0, 0, 0)
  const uncertainty = { center, directions: [Float64Array.of(0.01, 0, 0, 0, 0, 0, 0, 0)] }
  const settings = {
    matched,
    name: 'conditional-score' as const,
    uncertainty,
    naive: new Float64Array(3),
    useSandwich: false,
    seed: 1,
  }
  const [all, some] = await Promise.all([1, 3].map((groups) => varianceOverDraws(settings, 30, inlineRunner, groups)))
  expectClose(
    diagonal(some.covariance).map((value, j) => value / diagonal(all.covariance)[j]),
    [1, 1, 1],
    0.02,
  )
})

test('in a balanced study the components are those of a nested analysis of variance', () => {
  const components = varianceComponents({
    markers: [Float64Array.of(1, 3, 6, 8, 10, 14, 20, 24)],
    person: Int32Array.of(0, 0, 0, 0, 1, 1, 1, 1),
    occasion: Int32Array.of(0, 0, 1, 1, 2, 2, 3, 3),
    batches: [],
  })
  expectClose([...(components?.assay ?? []), ...(components?.occasion ?? [])], [5, (62.5 - 5) / 2])
})

test('an error too large to undo gives no number', async () => {
  const columns = sets(40, 2)
  await expect(run(columns, { errorVariance: 1.2 })).rejects.toThrow(/no root.*regression calibration/)
  await expect(run(columns, { errorVariance: 5, estimator: 'regression-calibration' })).rejects.toThrow(
    /exceeds the variation/,
  )
  const result = await run(columns, { errorVariance: 0.1, batchVariance: 5, compare: ['regression-calibration'] })
  expect(warningCodes(result)).toEqual(['estimator-unavailable'])
})

test('a refit that is separated turns to the sandwich, and costs calibration only the term affected', async () => {
  const columns = { ...sets(40, 2), rare: range(80).map((row) => Number(row === 0 || row === 3)) }
  const more = { covariates: ['rare'] }
  const result = await run(columns, { errorVariance: 0.1, compare: ['regression-calibration'] }, more)
  expect(warningCodes(result)).toEqual(['jackknife-failed', 'jackknife-failed'])
  const sandwich = await run(columns, { errorVariance: 0.1, variance: 'sandwich' }, more)
  expect(coefficient(result, 'w').se).toBe(coefficient(sandwich, 'w').se)
  expect(coefficient(result, 'regression-calibration/rare').se).toBeNull()
  expect(coefficient(result, 'regression-calibration/w').se).toBeGreaterThan(0)
})

test.each([
  [{}, {}, /exactly one way/],
  [{ errorVariance: 0.1 }, { furtherReplicates: ['again'] }, /exactly one way/],
  [{ errorVariance: -0.1 }, {}, /semidefinite/],
  [{ errorVariance: 0.1 }, { surrogate: ['w', 'v'] }, /a number for each marker/],
  [{}, { surrogate: ['w', 'v'], furtherReplicates: ['again'] }, /2 columns at a time/],
  [{}, { furtherReplicates: ['v'], covariates: ['z:v'] }, /interaction/],
  [{ estimator: 'difference-calibration' }, { furtherReplicates: ['again'] }, /one reading/],
])('refuses %j with %j', async (options, more, message) => {
  await expect(run(sets(20, 2), options, more)).rejects.toThrow(message)
})
