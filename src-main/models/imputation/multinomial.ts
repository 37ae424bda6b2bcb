import { addCrossProducts } from '@main/numerics/cross-products'
import { type Matrix, range, type Vector } from '@main/numerics/matrix'
import type { LogLikelihood } from './mode'
import { crossOf, timesInto } from './passes'

/** The parameters are the slopes of the columns in `used`, for each level after the first. */
export interface Multinomial {
  x: Matrix
  p: number
  /** Ascending. */
  used: readonly number[]
  category: Int32Array
  levels: number
}

/** For each level after the first, the slope of every column of x. */
export function slopesByLevel({ p, used, levels }: Multinomial, theta: Vector): Vector[] {
  return range(levels - 1).map((level) => {
    const slopes = new Float64Array(p)
    used.forEach((column, k) => (slopes[column] = theta[level * used.length + k]))
    return slopes
  })
}

function addInformation({ x, p, used, category }: Multinomial, chances: Vector[], information: Matrix): void {
  const size = chances.length * used.length
  const weights = new Float64Array(category.length)
  for (let a = 0; a < chances.length; a++)
    for (let b = 0; b <= a; b++) {
      const [first, second, same] = [chances[a], chances[b], Number(a === b)]
      for (let row = 0; row < weights.length; row++) weights[row] = first[row] * (same - second[row])
      const products = new Float64Array(p * p)
      addCrossProducts(products, x, p, weights.length, weights)
      for (let k = 0; k < used.length; k++)
        for (let l = 0; l < used.length; l++)
          information[(a * used.length + k) * size + b * used.length + l] =
            products[used[Math.max(k, l)] * p + used[Math.min(k, l)]]
    }
}

/** Beyond it a chance is 1 to every digit, and the product of the rows' chances could leave the range of a double. */
const largestLogOdds = 200

/** It reads `x` and `category` anew at each call. */
export function multinomialLikelihood(model: Multinomial): LogLikelihood {
  const { x, p, used, category, levels } = model
  const n = category.length
  const chances = range(levels - 1).map(() => new Float64Array(n))
  const [totals, residuals] = [new Float64Array(n), new Float64Array(n)]
  return (theta, gradient, information) => {
    let value = 0
    totals.fill(1)
    for (const [level, slopes] of slopesByLevel(model, theta).entries()) {
      const odds = timesInto(x, slopes, chances[level])
      for (let row = 0; row < n; row++) {
        const eta = Math.min(odds[row], largestLogOdds)
        if (category[row] === level + 1) value += eta
        totals[row] += odds[row] = Math.exp(eta)
      }
    }
    let product = 1
    for (let row = 0; row < n; row++)
      if ((product *= totals[row]) > 1e200) {
        value -= Math.log(product)
        product = 1
      }
    for (const [level, chance] of chances.entries()) {
      for (let row = 0; row < n; row++)
        residuals[row] = Number(category[row] === level + 1) - (chance[row] /= totals[row])
      const byColumn = crossOf(x, p, residuals)
      used.forEach((column, k) => (gradient[level * used.length + k] = byColumn[column]))
    }
    if (information) addInformation(model, chances, information)
    return value - Math.log(product)
  }
}
