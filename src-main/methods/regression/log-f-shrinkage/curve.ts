import { FitError } from '@shared/errors'
import type { integrationNames } from '@shared/methods/regression/log-f-shrinkage'
import { quoted } from '@shared/text'
import { maxAbs, range, type Vector } from '@main/numerics/matrix'
import { limitPredictorStep, maximize } from '@main/numerics/maximize'
import { criticalZ } from '@main/numerics/normal'
import { findPeak, findRoot } from '@main/numerics/roots'
import { evenlySpaced, sum } from '@main/numerics/summaries'
import { defineTask, type Runner } from '@main/models/task'
import { byDraws, byLaplace, byQuadrature } from './marginal'
import { priorDraws } from './prior'
import { fitWithoutVariant, type Panel, variantData, variantRows } from './variant'

// l(m) is analytic in log m, so a few Chebyshev points pin it down to many digits. Each variant is then visited once or
// twice, on any thread, and the searches for the peak and the limits cost nothing.

export interface CurveSettings {
  integration: keyof typeof integrationNames
  mMin: number
  mMax: number
  center: boolean
  draws: number
  seed: number
}

interface Point {
  value: number
  effectiveNodes: number
}

const marginalTask = defineTask('log-f-marginal', (input: { panel: Panel; settings: CurveSettings; ms: number[] }) => {
  const { panel, settings, ms } = input
  const draws = settings.integration === 'mcem' && ms.map((m) => priorDraws(m, settings.draws, settings.seed))
  return (index): Point[] | null => {
    const rows = variantRows(panel, index, settings.center)
    const data = variantData(rows)
    const isExact = settings.integration === 'quadrature'
    const control = { tolerance: 1e-12, shorten: limitPredictorStep(data.z, data.width) }
    let a: Vector = fitWithoutVariant(rows) ?? new Float64Array(data.width)
    const points = []
    for (const [k, m] of ms.entries()) {
      const smooth = maximize((isExact ? byQuadrature : byLaplace)(data, m), a, { ...control, approximate: !isExact })
      a = smooth.estimate
      // Where draws are sparse each makes a peak of its own, and a start from the last m could stay on a poor one.
      const { converged, value, effectiveNodes } = draws ? maximize(byDraws(data, m, draws[k]), a, control) : smooth
      if (!converged) return null
      points.push({ value, effectiveNodes })
    }
    return points
  }
})

const chebyshevPoints = (intervals: number): number[] =>
  range(intervals + 1).map((k) => Math.cos((Math.PI * k) / intervals))

/** The polynomial through values at Chebyshev points, by the barycentric formula (Berrut and Trefethen 2004). */
function interpolant(values: readonly number[]): (t: number) => number {
  const points = chebyshevPoints(values.length - 1)
  return (t) => {
    if (points.includes(t)) return values[points.indexOf(t)]
    const weights = points.map((point, k) => ((k % 2 ? -1 : 1) * (k % (points.length - 1) ? 1 : 0.5)) / (t - point))
    return values[0] + sum(weights.map((weight, k) => weight * (values[k] - values[0]))) / sum(weights)
  }
}

/** The cubic through the four nearest of the same points. A kink in one place then spoils no other. */
function localInterpolant(values: readonly number[]): (t: number) => number {
  const points = chebyshevPoints(values.length - 1)
  return (t) => {
    const first = Math.min(values.length - 4, Math.max(0, points.filter((point) => point > t).length - 2))
    const near = range(4).map((k) => first + k)
    const basis = (k: number): number =>
      near.reduce(
        (product, other) => (other === k ? product : (product * (t - points[other])) / (points[k] - points[other])),
        1,
      )
    return sum(near.map((k) => values[k] * basis(k)))
  }
}

export interface Curve {
  at(m: number): number
  /** False if even the most points did not pin down a curve that should be smooth. */
  isResolved: boolean
  /** For each variant, the effective nodes at the point where l was highest. */
  effectiveNodes: number[]
}

export async function marginalCurve(
  panel: Panel,
  names: readonly string[],
  settings: CurveSettings,
  runner: Runner,
): Promise<Curve> {
  const [low, high] = [Math.log(settings.mMin), Math.log(settings.mMax)]
  let best = { value: -Infinity, effectiveNodes: names.map(() => Infinity) }
  const valuesAt = async (points: number[]): Promise<number[]> => {
    const ms = points.map((t) => Math.exp(low + ((high - low) * (t + 1)) / 2))
    const outputs = await runner.map(marginalTask, { panel, settings, ms }, names.length, { label: 'Estimating m' })
    const byVariant = outputs.map((output, index) => {
      if (output) return output
      throw new FitError(
        `The marginal likelihood of ${quoted(names[index])} did not converge. Check its units, centre the variants, or raise the lowest m (mMin).`,
      )
    })
    return points.map((_, k) => {
      const value = sum(byVariant.map((output) => output[k].value))
      if (value > best.value) best = { value, effectiveNodes: byVariant.map((output) => output[k].effectiveNodes) }
      return value
    })
  }
  const curveOf = (through: (t: number) => number, isResolved: boolean): Curve => ({
    at: (m) => through((2 * (Math.log(m) - low)) / (high - low) - 1),
    isResolved,
    effectiveNodes: best.effectiveNodes,
  })

  // A mean over draws is rough wherever they are sparse, and is known to few digits anyway.
  if (settings.integration === 'mcem') {
    const intervals = Math.max(8, Math.ceil(10 * (high - low)))
    return curveOf(localInterpolant(await valuesAt(chebyshevPoints(intervals))), true)
  }
  let values = await valuesAt(chebyshevPoints(16))
  for (let intervals = 16; intervals < 128; intervals *= 2) {
    // The error of all the points is about the square of that of every second one.
    const coarse = interpolant(values.filter((_, k) => k % 2 === 0))
    const misses = chebyshevPoints(intervals).map((t, k) => coarse(t) - values[k])
    if (maxAbs(misses) < 1e-5 * names.length) return curveOf(interpolant(values), true)
    const between = await valuesAt(chebyshevPoints(2 * intervals).filter((_, k) => k % 2 === 1))
    values = values.flatMap((value, k) => (k < intervals ? [value, between[k]] : [value]))
  }
  return curveOf(localInterpolant(values), false)
}

export interface Shrinkage {
  m: number
  mLower: number
  mUpper: number
  marginalLogLikelihood: number
}

/** The peak of l(m) and its profile limits, which are cut off at the range. */
export function shrinkageOf({ at }: Curve, { mMin, mMax }: CurveSettings, level: number): Shrinkage {
  const inner = evenlySpaced(Math.log(mMin), Math.log(mMax), 201).slice(1, -1).map(Math.exp)
  const grid = [mMin, ...inner, mMax]
  const heights = grid.map(at)
  const best = heights.indexOf(Math.max(...heights))
  const peak = findPeak(at, grid[Math.max(0, best - 1)], grid[best + 1] ?? mMax, 1e-6)
  const m = (best === 0 || grid[best] === mMax) && heights[best] >= peak.value - 1e-9 ? grid[best] : peak.x
  const excess = (value: number): number => at(value) - at(m) + criticalZ(level) ** 2 / 2
  const limit = (outside: number | undefined, end: number): number =>
    outside === undefined ? end : (findRoot(excess, outside, m) ?? end)
  const beyond = grid.filter((value) => excess(value) < 0)
  const [below, above] = [beyond.filter((value) => value < m).at(-1), beyond.find((value) => value > m)]
  return { m, mLower: limit(below, mMin), mUpper: limit(above, mMax), marginalLogLikelihood: at(m) }
}
