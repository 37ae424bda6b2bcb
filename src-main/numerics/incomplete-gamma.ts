import gammainc from '@stdlib/math-base-special-gammainc'

/** From a shape of a few hundred the library switches to an expansion whose tails are off by a percent or more. */
export const largeShape = 100

const precision = 1e-16

/** xᵃe⁻ˣ/Γ(a) for a large shape a, by Stirling's series, so that no large logarithms cancel. */
export function gammaKernel(x: number, shape: number): number {
  const gap = (x - shape) / shape
  const stirling = 1 / (12 * shape) - 1 / (360 * shape ** 3) + 1 / (1260 * shape ** 5)
  return Math.sqrt(shape / (2 * Math.PI)) * Math.exp(shape * (Math.log1p(gap) - gap) - stirling)
}

/** The power series of the lower tail, for x below the shape. */
function lowerSeries(x: number, shape: number): number {
  let total = 0
  for (let k = 1, term = 1 / shape; term > precision * total; term *= x / (shape + k++)) total += term
  return total
}

/** Legendre's continued fraction of the upper tail, for x from the shape up, by Lentz's method. */
function upperFraction(x: number, shape: number): number {
  let value = x - shape + 1
  for (let k = 1, above = value, below = 0, change = 0; Math.abs(change - 1) > 4 * precision; k++) {
    const [numerator, denominator] = [k * (shape - k), x - shape + 2 * k + 1]
    above = denominator + numerator / above
    below = 1 / (denominator + numerator * below)
    change = above * below
    value *= change
  }
  return 1 / value
}

/** A tail of the gamma distribution with scale 1. The smaller one is computed directly. */
export function gammaTail(x: number, shape: number, side: 'lower' | 'upper'): number {
  if (shape < largeShape) return gammainc(x, shape, true, side === 'upper')
  const isBelow = x < shape
  const smaller = gammaKernel(x, shape) * (isBelow ? lowerSeries(x, shape) : upperFraction(x, shape))
  return isBelow === (side === 'lower') ? smaller : 1 - smaller
}
