import { dot, type Matrix, plus, scaled, times, type Vector } from './matrix'

export interface Slope {
  value: number
  gradient: Vector
}

export interface Minimum<S extends Slope> {
  point: Vector
  at: S
  converged: boolean
}

/** Halves and doubles a step until it meets the weak Wolfe conditions, which also serve across a kink. */
function lineSearch<S extends Slope>(
  f: (x: Vector) => S | null,
  from: Vector,
  here: S,
  direction: Vector,
): { point: Vector; at: S } | null {
  const slope = dot(here.gradient, direction)
  let [short, long, length] = [0, Infinity, 1]
  let best: { point: Vector; at: S } | null = null
  for (let trial = 0; trial < 30; trial++) {
    const point = plus(from, direction, length)
    const at = f(point)
    if (!at || !(at.value < here.value + 1e-4 * length * slope)) long = length
    else {
      best = { point, at }
      if (dot(at.gradient, direction) >= 0.9 * slope) break
      short = length
    }
    length = long === Infinity ? 2 * length : (short + long) / 2
  }
  return best
}

/**
 * The BFGS method, for a function with a gradient but no Hessian. `f` is null outside its domain. `inverseHessian` is a
 * first guess, which sets the scale; the search has converged when a step promises less than `tolerance`. If no step
 * leads down, as at a kink or at the edge of the domain, it has done so only if the promise is below the root of that.
 */
export function minimize<S extends Slope>(
  f: (x: Vector) => S | null,
  start: { point: Vector; at: S },
  inverseHessian: Matrix,
  tolerance: number = 1e-11,
): Minimum<S> {
  const size = start.point.length
  let [current, metric] = [start, inverseHessian]
  for (let iteration = 0; iteration < 300; iteration++) {
    const direction = scaled(times(metric, current.at.gradient), -1)
    const promise = -dot(direction, current.at.gradient)
    if (Number.isNaN(promise)) break
    if (promise < tolerance) return { ...current, converged: promise > -tolerance }
    const next = lineSearch(f, current.point, current.at, direction)
    if (!next) return { ...current, converged: promise < Math.sqrt(tolerance) }
    const step = plus(next.point, current.point, -1)
    const change = plus(next.at.gradient, current.at.gradient, -1)
    const curvature = dot(step, change)
    current = next
    if (!(curvature > 0)) continue
    const image = times(metric, change)
    const stretch = 1 + dot(change, image) / curvature
    metric = metric.map((value, at) => {
      const [i, j] = [Math.floor(at / size), at % size]
      return value + (stretch * step[i] * step[j] - step[i] * image[j] - image[i] * step[j]) / curvature
    })
  }
  return { ...current, converged: false }
}
