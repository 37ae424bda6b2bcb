import { expect, test } from 'vitest'
import { onesOf, matrixOf } from '@main/numerics/columns'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { normals } from '@main/testing/simulated'
import { riskSetsOf } from '@main/models/cox/risk-sets'
import { inlineRunner, type Runner } from '@main/models/task'
import { likelihoodsOf, type ShapeData } from './outcome'
import { distinctValues } from './search'
import { searchesOf } from './searches'
import { againstThreshold, columnsAt, shapes } from './shapes'
import { trialsOf } from './trial'

function dataOf(kind: 'survival' | 'matched' | 'binary', n = 120, decimals = 1): ShapeData {
  const random = new Random(5)
  const exposure = Float64Array.from(normals(random, n), (x) => Number(x.toFixed(decimals)))
  const z = Float64Array.from(normals(random, n))
  const time = exposure.map((x, i) => random.exponential(Math.exp(Math.max(0.5, Math.abs(x)) + 0.3 * z[i])))
  if (kind === 'survival')
    return {
      outcome: { kind, sets: riskSetsOf({ time, event: onesOf(n) }), ties: 'efron' },
      exposure,
      covariates: z,
      covariateCount: 1,
    }
  if (kind === 'binary')
    return {
      outcome: { kind, isCase: time.map((t) => Number(t < 0.3)) },
      exposure,
      covariates: matrixOf([onesOf(n), z]),
      covariateCount: 2,
    }
  // Sets of four, with one, two or three cases in turn.
  const isCase = time.map((t, i) =>
    Number(time.slice(i & ~3, (i & ~3) + 4).filter((other) => other < t).length <= (i >> 2) % 3),
  )
  const [rows, starts] = [Int32Array.from(range(n)), Int32Array.from(range(n / 4 + 1), (set) => 4 * set)]
  return { outcome: { kind, isCase, rows, starts }, exposure, covariates: z, covariateCount: 1 }
}

const searches = (data: ShapeData, runner = inlineRunner, gridPoints = 11) =>
  searchesOf(trialsOf(data), [-1, 1], { distinct: distinctValues(data.exposure), gridPoints, level: 0.95, runner })
const kinds = ['survival', 'matched', 'binary'] as const

test.each(kinds)('the %s likelihood has the right derivatives', (kind) => {
  const data = dataOf(kind)
  const { objective } = likelihoodsOf(data)(columnsAt(shapes.bend.basis([0.2]), data.exposure))
  expectDerivatives(objective, [-0.4, 0.9, 0.2, 0.1].slice(0, 2 + data.covariateCount))
})

test.each(kinds)('no point of a fine grid beats the search in %s data', async (kind) => {
  const data = dataOf(kind)
  const [trials, searchFor] = [trialsOf(data), searches(data)]
  const fine = range(81).map((k) => k / 40 - 1)
  const coarse = fine.filter((_, k) => k % 4 === 0)
  const pairs = coarse.flatMap((first) =>
    coarse.filter((second) => second > first + 0.199).map((second) => [first, second]),
  )
  for (const shape of ['bend', 'flat-below', 'flat-above', 'step', 'two-bends'] as const) {
    const tried = shape === 'two-bends' ? pairs : fine.map((threshold) => [threshold])
    const best = Math.max(...tried.map((thresholds) => trials.fit(shapes[shape].basis(thresholds)).value))
    const found = await searchFor(shape)
    expect(found?.value, shape).toBeGreaterThan(best - 1e-7)
    expect(found?.value, shape).toBeLessThan(best + 0.1)
  }
})

test('the digits do not depend on which thread takes which item, or in what order', async () => {
  const scattered: Runner = {
    progress: () => {},
    map: async (task, input, count) => {
      const outputs = []
      for (const index of range(count).reverse())
        outputs[index] = await task.prepare(structuredClone(input))(index, () => {})
      return outputs
    },
  }
  const data = dataOf('survival', 200, 3)
  for (const shape of ['step', 'two-bends'] as const)
    expect(await searches(data, scattered)(shape)).toEqual(await searches(data)(shape))
})

test('over 1,000 cut-points are thinned evenly by rank, with both ends kept', async () => {
  const data = dataOf('binary', 1600, 8)
  const inside = distinctValues(data.exposure).filter((x) => Math.abs(x) <= 1)
  const found = await searches(data)('step')
  const tried = found?.places[0].profile.map(({ threshold }) => threshold)
  expect(found?.step?.candidates).toBe(1000)
  expect(tried).toEqual(range(1000).map((j) => inside[Math.round((j * (inside.length - 1)) / 999)]))
})

test('a curve adds up the stretches between the first threshold and the exposure', () => {
  const weights = (x: number) => Object.values(againstThreshold('two-bends', [5, 8], 2, x))
  expectClose([...weights(1), ...weights(6), ...weights(12)], [-2, 0, 0, 0, 0.5, 0, 0, 1.5, 2])
})
