import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { evenlySpaced } from '@main/numerics/summaries'
import { quantilesOfPeople } from './frequencies'

// Restricted cubic splines, with the default knots and the scaling of Harrell (2015), section 2.4.

export function splineKnots(
  name: string,
  values: Float64Array,
  wanted: number | number[],
  frequencies?: Float64Array,
): number[] {
  const outer = wanted === 3 ? 0.1 : wanted === 7 ? 0.025 : 0.05
  const knots =
    typeof wanted === 'number'
      ? quantilesOfPeople(values, evenlySpaced(outer, 1 - outer, wanted), frequencies)
      : [...wanted].sort((a, b) => a - b)
  if (knots.every((knot, k) => k === 0 || knot > knots[k - 1])) return knots
  throw new InputError(
    `The ${knots.length} knots of the spline for column ${quoted(name)} are not all different (${knots.join(', ')}). ` +
      `Use fewer knots, or choose where they lie.`,
  )
}

/** Basis function 0 is x itself; the others are cubic between the knots and linear beyond them. */
export function splineBasis(knots: readonly number[], index: number, x: number): number {
  if (index === 0) return x
  const [knot, nextToLast, last] = [knots[index - 1], knots[knots.length - 2], knots[knots.length - 1]]
  const cube = (from: number): number => Math.max(0, x - from) ** 3
  const tail = (cube(nextToLast) * (last - knot) - cube(last) * (nextToLast - knot)) / (last - nextToLast)
  return (cube(knot) - tail) / (last - knots[0]) ** 2
}
