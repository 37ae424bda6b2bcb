import type { Vector } from './matrix'

type Numbers = ArrayLike<number>

/** A function that returns after so many rows is compiled sooner and better than one long loop. */
export const rowsInBlock = 256

export function sum(values: Numbers): number {
  let total = 0
  for (let i = 0; i < values.length; i++) total += values[i]
  return total
}

export function mean(values: Numbers): number {
  return sum(values) / values.length
}

/** Divisor n - 1. */
export function covariance(a: Numbers, b: Numbers): number {
  const [meanA, meanB] = [mean(a), mean(b)]
  let total = 0
  for (let i = 0; i < a.length; i++) total += (a[i] - meanA) * (b[i] - meanB)
  return total / (a.length - 1)
}

export function variance(values: Numbers): number {
  return covariance(values, values)
}

export function standardDeviation(values: Numbers): number {
  return Math.sqrt(variance(values))
}

/** The smallest and largest value, NaN aside. Unlike `Math.max(...values)`, it takes any number of them. */
export function extent(values: Numbers): [number, number] {
  let least = Infinity
  let most = -Infinity
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i]
    if (values[i] > most) most = values[i]
  }
  return [least, most]
}

/** Whether every value is 0, 1 or missing. */
export function isZeroOrOne(values: Vector): boolean {
  // The product has no branch that depends on which of the two it is.
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i] * (values[i] - 1)) > 0) return false
  return true
}

/** The values that are not missing. */
export function observed(values: Vector): Vector {
  return values.filter((value) => !Number.isNaN(value))
}

export function sorted(values: Numbers): Vector {
  return Float64Array.from(values).sort()
}

/** Of values in ascending order, by linear interpolation (Hyndman and Fan's type 7, the default of R). */
export function quantileOfSorted(ascending: Numbers, probability: number): number {
  const position = (ascending.length - 1) * probability
  const below = Math.floor(position)
  if (position === below) return ascending[below]
  return ascending[below] + (position - below) * (ascending[below + 1] - ascending[below])
}

export function quantiles(values: Numbers, probabilities: readonly number[]): number[] {
  const ascending = sorted(values)
  return probabilities.map((probability) => quantileOfSorted(ascending, probability))
}

export function median(values: Numbers): number {
  return quantiles(values, [0.5])[0]
}

/** The indices that put the values in ascending order; ties keep their order. */
export function order(values: Numbers): Int32Array {
  return Int32Array.from({ length: values.length }, (_, i) => i).sort((a, b) => values[a] - values[b] || a - b)
}

/** From 1, with the average rank for ties. */
export function ranks(values: Numbers): Vector {
  const ascending = order(values)
  const result = new Float64Array(values.length)
  for (let first = 0, end = 1; first < values.length; first = end++) {
    while (end < values.length && values[ascending[end]] === values[ascending[first]]) end++
    for (let k = first; k < end; k++) result[ascending[k]] = (first + end + 1) / 2
  }
  return result
}

/** `count` evenly spaced numbers, from `low` to `high`. */
export function evenlySpaced(low: number, high: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => (count === 1 ? low : low + ((high - low) * k) / (count - 1)))
}
