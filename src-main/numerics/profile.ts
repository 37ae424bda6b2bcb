import { invertSymmetric } from './cholesky'
import { plus, type Vector } from './matrix'
import { type Control, type Evaluation, maximize, type Objective } from './maximize'
import { criticalZ, twoSidedNormalP } from './normal'

/** The objective at its highest with one parameter held at `held`, and its slope there. Null if that fit fails. */
export type ProfileFunction = (held: number, tolerance?: number) => { value: number; slope: number } | null

export interface Profile {
  at: ProfileFunction
  estimate: number
  /** The objective at the estimate. */
  top: number
  /** The scale on which to search. */
  se: number
}

type Point = Evaluation & { estimate: Vector }

/** The profile of one parameter. Each fit starts from the nearest one so far, moved along the profile's tangent. */
export function profileOf(objective: Objective, maximum: Point, index: number, control: Control = {}): Profile {
  const p = maximum.estimate.length
  const covarianceOf = (fit: Point): Vector | undefined =>
    invertSymmetric(fit.information)?.subarray(index * p, (index + 1) * p)
  const solved = [maximum]
  const fixed = [...(control.fixed ?? []), index]

  const at: ProfileFunction = (held, tolerance = 1e-13) => {
    const distance = (fit: Point): number => Math.abs(fit.estimate[index] - held)
    const nearest = solved.reduce((best, fit) => (distance(fit) < distance(best) ? fit : best))
    const tangent = control.fixed?.length ? undefined : covarianceOf(nearest)
    const along = tangent && plus(nearest.estimate, tangent, (held - nearest.estimate[index]) / tangent[index])
    for (const start of along ? [along, nearest.estimate.slice()] : [nearest.estimate.slice()]) {
      start[index] = held
      const fit = maximize(objective, start, { ...control, tolerance, fixed, onIteration: undefined })
      if (!fit.converged) continue
      solved.push(fit)
      // The step not taken corrects the value to second order, which lets a plot use a loose tolerance.
      const remainingGain = fit.nextStep.reduce((sum, move, j) => sum + move * fit.gradient[j], 0) / 2
      return { value: fit.value + remainingGain, slope: fit.gradient[index] }
    }
    return null
  }
  return {
    at,
    estimate: maximum.estimate[index],
    top: maximum.value,
    se: Math.sqrt(covarianceOf(maximum)?.[index] ?? 1),
  }
}

/**
 * Where the profile has dropped by χ²₁(level)/2 on one side: infinite if it never does, null if the fits fail. Newton
 * steps are taken on the square root of the drop, which is almost linear, and are kept inside a bracket.
 */
function profileLimit({ at, estimate, top, se }: Profile, side: -1 | 1, level: number): number | null {
  const target = criticalZ(level)
  let inside = 0
  let outside = Infinity
  let distance = target * se
  for (let step = 0; step < 200; step++) {
    const point = at(estimate + side * distance)
    const root = point ? Math.sqrt(2 * Math.max(0, top - point.value)) : Infinity
    if (root < target) inside = distance
    else outside = distance
    const correction = point ? ((target - root) * root) / (-side * point.slope) : NaN
    // Newton's error is of the order of the square of its last correction.
    if (Math.abs(target - root) < 1e-5 && Math.abs(correction) < 1e-5 * distance)
      return estimate + side * (distance + correction)
    if (outside - inside < 1e-11 * distance) return Math.abs(target - root) < 1e-4 ? estimate + side * distance : null
    if (inside > 1e8 * se) return side * Infinity
    const proposal = distance + correction
    const isSafe = proposal > inside && proposal < Math.min(outside, 3 * distance)
    distance = isSafe ? proposal : outside === Infinity ? 2 * distance : (inside + outside) / 2
  }
  return null
}

/** Both limits, and the likelihood ratio test that the parameter is 0. What could not be found is null. */
export function profileInterval(
  profile: Profile,
  level: number,
): { lower: number | null; upper: number | null; p: number | null } {
  const [lower, upper] = [profileLimit(profile, -1, level), profileLimit(profile, 1, level)]
  const atZero = profile.at(0)
  return { lower, upper, p: atZero && twoSidedNormalP(Math.sqrt(2 * Math.max(0, profile.top - atZero.value))) }
}

/**
 * The drop of the profile below its top, for a plot, out to a little past the limits. A few points are fitted on each
 * side, and the square root of the drop is interpolated between them.
 */
export function profileCurve({ at, estimate, top, se }: Profile, level: number): { x: number[]; drop: number[] } {
  const furthest = 1.25 * criticalZ(level)
  const halves = [-1, 1].map((side) => {
    const points: [number, number][] = []
    let [from, rootBefore, stride] = [estimate, 0, (furthest * se) / 3.9]
    for (let fitted = 0; fitted < 16 && rootBefore < furthest; fitted++) {
      const point = at(from + side * stride, 1e-3)
      if (!point) break
      const root = Math.sqrt(2 * Math.max(0, top - point.value))
      for (let k = 1; k <= 8; k++)
        points.push([from + (side * stride * k) / 8, (rootBefore + ((root - rootBefore) * k) / 8) ** 2 / 2])
      from += side * stride
      if (root - rootBefore < furthest / 8) stride *= 1.5
      rootBefore = root
    }
    return points
  })
  const points = [...halves[0].reverse(), [estimate, 0], ...halves[1]]
  return { x: points.map(([x]) => x), drop: points.map(([, drop]) => drop) }
}
