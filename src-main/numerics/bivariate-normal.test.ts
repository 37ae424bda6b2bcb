import { expect, test } from 'vitest'
import { expectClose } from '@main/testing/expect'
import { bivariateNormal } from './bivariate-normal'
import { normalCdf, normalDensity } from './normal'
import { legendreRule } from './quadrature'

const panel = legendreRule(10, 0, 0.02)

function byBruteForce(a: number, b: number, r: number) {
  let total = 0
  for (let k = 700; k >= 1; k--)
    panel.nodes.forEach((node, j) => {
      const x = a - 0.02 * k + node
      total += panel.weights[j] * normalDensity(x) * normalCdf((b - r * x) / Math.sqrt(1 - r * r))
    })
  return total
}

test('the orthant probability is 1/4 + asin(r)/2π', () => {
  for (const r of [-0.99999, -0.93, -0.8, -0.2, 0, 0.5, 0.92, 0.9999])
    expectClose(bivariateNormal(r)(0, 0), 0.25 + Math.asin(r) / (2 * Math.PI), 1e-14)
})

test('it agrees with a fine quadrature, to many digits even where it is tiny', () => {
  for (const r of [-0.97, -0.8, -0.25, 0.6, 0.93, 0.995])
    for (const [a, b] of [
      [-0.7, 1.2],
      [2, 1.9],
      [-1.5, -1.4],
      [-3.5, -2],
      [0.3, -6],
    ]) {
      const [got, want] = [bivariateNormal(r)(a, b), byBruteForce(Math.min(a, b), Math.max(a, b), r)]
      expect(Math.abs(got - want)).toBeLessThan(1e-14)
      expect(Math.abs(got / want - 1)).toBeLessThan(1e-7)
    }
})
