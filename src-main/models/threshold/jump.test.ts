import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { firstBest, jumpCriticalValue, jumpDrop, jumpLimits, jumpSearchP } from './jump'

test('with one candidate, or copies of it, the test and the limits are the plain ones', () => {
  for (const correlations of [[], [1, NaN, -1]]) {
    expect(jumpSearchP(1.959963985, correlations)).toBeCloseTo(0.05, 9)
    expect(jumpCriticalValue(0.95, correlations)).toBeCloseTo(1.959963985, 8)
  }
})

test('the critical value is exceeded by 5% of simulated Markov sequences', () => {
  const correlations = range(40).map((k) => 0.9 + k / 500)
  const [critical, random] = [jumpCriticalValue(0.95, correlations), new Random(1)]
  const exceeded = range(20_000).filter(() => {
    let z = random.normal()
    return [1, ...correlations].some(
      (rho) => Math.abs((z = rho * z + Math.sqrt(1 - rho ** 2) * random.normal())) > critical,
    )
  })
  expect(Math.abs(exceeded.length / 20_000 - 0.05)).toBeLessThan(0.006)
})

test('the first of equal candidates is taken, and the interval runs on to the next candidate', () => {
  expect(firstBest([-5, -2 - 1e-9, -2, -3])).toBe(1)
  expect(2 * jumpDrop(0.95)).toBeCloseTo(7.35, 2)
  expect(jumpLimits(1, 2, 5)).toEqual({ lower: 1, upper: 3, isOpen: false })
  expect(jumpLimits(1, 4, 5)).toEqual({ lower: 1, upper: 4, isOpen: true })
})
