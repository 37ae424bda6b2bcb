import { expect, test } from 'vitest'
import { dot, range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { expectClose } from '@main/testing/expect'
import { calibrate, fitErrorModel } from './error-model'
import { pooledErrorVariance, readingsOf } from './readings'
import { extrapolant, simexLambdas } from './simex'

test('the variances are those of a one-way analysis of variance', () => {
  const readings = readingsOf([Float64Array.of(1, 4, 9), Float64Array.of(3, 6, 7), Float64Array.of(NaN, NaN, NaN)])
  const ones = new Float64Array(3).fill(1)
  const model = fitErrorModel(readings, ones, pooledErrorVariance(readings) ?? NaN)
  expectClose(model.parameters, [5, 8, 2])
  const { mean, sd } = calibrate(model.parameters, readings, ones)
  expectClose([mean[2], sd[2]], [5 + (3 * 8) / 9, Math.sqrt(8 / 9)])
  expect(pooledErrorVariance(readingsOf([ones]))).toBeUndefined()
})

test("a row's influence is the change that a copy of it makes", () => {
  const random = new Random(1)
  const rows = range(4000)
    .map(() => [random.normal(), random.normal()])
    .map(([z, x], i) => [z, random.normal(x + z), i % 3 ? NaN : random.normal(x + z)])
  const fit = (given: number[][]) => {
    const readings = readingsOf([1, 2].map((j) => Float64Array.from(given, (row) => row[j])))
    return fitErrorModel(
      readings,
      Float64Array.from(given.flatMap(([z]) => [1, z])),
      pooledErrorVariance(readings) ?? NaN,
      { unbiased: false },
    )
  }
  const [whole, more] = [fit(rows), fit([...rows, rows[0]])]
  expectClose(
    more.parameters.map((value, j) => 4000 * (value - whole.parameters[j])),
    whole.influence.slice(0, 4).map((value) => 4000 * value),
    0.01,
  )
})

test('the extrapolant is exact for a polynomial of its degree', () => {
  const values = simexLambdas.map((lambda) => 2 - lambda + lambda ** 3)
  expectClose([dot(extrapolant(3).valueAt(-1), values), dot(extrapolant(3).slopeAt(-1), values)], [2, 2])
})
