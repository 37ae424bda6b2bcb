import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { expectClose } from '@main/testing/expect'
import { chiSquareP } from './chi-square'
import { chiSquareQuantile } from './chi-square-quantile'
import { independentColumns, invertSymmetric } from './cholesky'
import { crossProducts } from './cross-products'
import { log1pExp, logSumExp } from './logistic'
import { minimize } from './quasi-newton'
import { dot, identity, multiply, range, transpose } from './matrix'
import { maximize } from './maximize'
import { criticalZ, normalCdf, twoSidedNormalP } from './normal'
import { profileInterval, profileOf } from './profile'
import { legendreRule, normalRule } from './quadrature'
import { Random } from './random'
import { findPeak, findRoot } from './roots'
import { solveEquations } from './solve-equations'
import { criticalT, fisherP, twoSidedStudentP } from './student'
import { mean, quantiles, ranks, variance } from './summaries'

const vector = (...values) => Float64Array.from(values)

test('distributions agree with R 4.2, far into their tails', () => {
  const pairs = [
    [normalCdf(-10), 7.619853024160527e-24],
    [twoSidedNormalP(30), 2 * 4.906713927148187e-198],
    [criticalZ(0.95), 1.959963984540054],
    [chiSquareP(200, 3), 4.21854110719204e-43],
    [chiSquareQuantile(0.95, 4), 9.487729036781154],
    [chiSquareP(2100, 2000), 0.0586711113773181],
    [chiSquareP(2500, 2000), 1.07400802313862e-13],
    [chiSquareP(1900, 2000), 0.944945313769262],
    [chiSquareQuantile(0.975, 2002), 2127.9042720326],
    [chiSquareQuantile(0.975, 6e6), 6006791.40851173],
    [chiSquareQuantile(1e-30, 2000, 'upper'), 2814.37728031508],
    [twoSidedStudentP(12, 7), 6.35831037818509e-6],
    [criticalT(0.95, 10), 2.228138851986274],
    [fisherP(5, 3, 20), 0.0095103374772338],
  ]
  expectClose(
    pairs.map(([got, want]) => got / want),
    pairs.map(() => 1),
    1e-10,
  )
})

test('sums of exponentials do not overflow', () => {
  expectClose(
    [log1pExp(1000), log1pExp(-50) / Math.exp(-50), logSumExp([1000, 1000])],
    [1000, 1, 1000 + Math.LN2],
    1e-14,
  )
})

test('cross-products equal the plain product, and invert', () =>
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 7 }), fc.integer({ min: 12, max: 23 }), (seed, p, n) => {
      const random = new Random(seed)
      const x = new Float64Array(n * p).map(() => random.normal())
      const weights = new Float64Array(n).map(() => random.exponential())
      const products = crossProducts(x, p, weights)
      const weighted = x.map((value, at) => value * weights[Math.floor(at / p)])
      expectClose(products, multiply(transpose(x, p), weighted, n), 1e-12)
      expectClose(multiply(products, invertSymmetric(products)), identity(p), 1e-9)
    }),
    { seed: 1, numRuns: 40 },
  ))

test('a column that others determine is found, whatever the units', () => {
  const x = vector(...range(9).flatMap((k) => [1e-8 * k, 1e8 * k * k, k + k * k, Math.sin(k)]))
  expect(independentColumns(crossProducts(x, 4))).toEqual([0, 1, 3])
})

describe('the maximiser', () => {
  const poisson = ([b]) => ({
    value: 3 * b - Math.exp(b),
    gradient: vector(3 - Math.exp(b)),
    information: vector(Math.exp(b)),
  })

  test('recovers from a distant start, and its profile limits drop by the chi-square', () => {
    const maximum = maximize(poisson, vector(-8))
    expect(maximum.converged).toBe(true)
    expectClose(maximum.estimate, [Math.log(3)])
    const { lower, upper } = profileInterval(profileOf(poisson, maximum, 0), 0.95)
    for (const limit of [lower, upper]) expectClose(2 * (maximum.value - poisson([limit]).value), 3.841458820694124)
    expect(lower).toBeLessThan(upper)
  })

  test('does not call a saddle, or a rise without end, converged', () => {
    const saddle = ([a, b]) => ({
      value: a * a - b * b,
      gradient: vector(2 * a, -2 * b),
      information: vector(-2, 0, 0, 2),
    })
    expect(maximize(saddle, vector(0, 1)).converged).toBe(false)
    const rising = ([a]) => ({ value: Math.log(a), gradient: vector(1 / a), information: vector(1 / a ** 2) })
    expect(maximize(rising, vector(1)).converged).toBe(false)
  })
})

test('a quasi-Newton search that is stopped by the edge of the domain has not converged', () => {
  const from = (edge) => {
    const f = ([a]) => (a < edge ? null : { value: a * a, gradient: vector(2 * a) })
    return minimize(f, { point: vector(3), at: f([3]) }, vector(0.3))
  }
  expect([from(-5).converged, from(3).converged, from(1).converged]).toEqual([true, false, false])
})

test('roots, peaks and equations are solved, or said not to be', () => {
  expectClose([findRoot(Math.cos, 0, 3), findPeak(Math.sin, 0, 3).x], [Math.PI / 2, Math.PI / 2], 1e-7)
  expect(findRoot(Math.exp, 0, 1)).toBeNull()
  expectClose(solveEquations(([a, b]) => vector(a * b - 6, 1e9 * (a + b - 5)), vector(1, 5)).estimate, [2, 3])
  expect(solveEquations(([a]) => vector(a * a + 1), vector(2)).converged).toBe(false)
})

test('quadrature is exact for polynomials', () => {
  const integral = ({ nodes, weights }, power) =>
    dot(
      weights,
      nodes.map((x) => x ** power),
    )
  expectClose([integral(normalRule(5), 8), integral(legendreRule(4, 1, 3), 7)], [105, (3 ** 8 - 1) / 8], 1e-12)
})

test("quantiles and ranks are R's defaults", () => {
  expectClose(quantiles([7, 1, 3, 10], [0.25, 0.5, 0.9]), [2.5, 5, 9.1])
  expectClose(ranks([5, 1, 5, 2]), [3.5, 1, 3.5, 2])
})

describe('random numbers', () => {
  test.each([
    ['normal', (random) => random.normal(1, 2), 1, 4],
    ['gamma below shape 1', (random) => random.gamma(0.4, 2), 0.2, 0.1],
    ['beta', (random) => random.beta(2, 6), 0.25, 12 / 576],
    ['binomial', (random) => random.binomial(200, 0.3), 60, 42],
    ['Poisson', (random) => random.poisson(80), 80, 80],
  ])('%s draws have the right mean and variance', (_, draw, wantMean, wantVariance) => {
    const random = new Random(1)
    const draws = new Float64Array(50_000).map(() => draw(random))
    expect(Math.abs(mean(draws) - wantMean)).toBeLessThan(4 * Math.sqrt(wantVariance / draws.length))
    expectClose(variance(draws) / wantVariance, 1, 0.06)
  })

  test('each seed and task has a stream of its own, and always the same', () => {
    const firsts = range(30).flatMap((seed) => range(30).map((task) => new Random(seed, task).uniform()))
    expect(new Set(firsts).size).toBe(900)
    expect(new Random(0, 1).uniform()).toBe(firsts[1])
  })
})
