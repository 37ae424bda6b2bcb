import { cholesky, solveFactored } from '@main/numerics/cholesky'
import { dot, identity, maxAbs, plus, scaled, sizeOf, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import type { Information } from './baseline'
import type { EStep } from './e-step'
import type { Expansion } from './expansion'
import type { JointModel } from './model'

/** The inverse of an information matrix, times a gradient. */
export type Metric = (gradient: Vector) => Vector

/** An empty cell leaves the information singular. These are far below any curvature that the data could give. */
const ridges = [1e-10, 1e-8, 1e-6]

/** Undefined where the likelihood is not concave. */
export function metricOf({ matrix, reduce, extend }: Information): Metric | undefined {
  for (const ridge of ridges) {
    const factor = cholesky(plus(matrix, identity(sizeOf(matrix)), ridge), 0)
    if (factor) return (gradient) => extend(solveFactored(factor, reduce(gradient)), gradient)
  }
  return undefined
}

/** The M-step: one Newton step for each regression, and each SD at that of its new residuals. */
export function emStep({ normals }: JointModel, { counts }: Expansion, { gradient }: EStep, metric: Metric): Vector {
  const step = metric(gradient)
  const rows = sum(counts)
  for (const { first, width } of normals) {
    const explained = dot(step.subarray(first, first + width), gradient.subarray(first))
    step[first + width] = Math.log(Math.max(1e-16, 1 + (gradient[first + width] - explained) / rows)) / 2
  }
  return step
}

/** A step too short to leap on to a plateau. */
export function shortened({ parameters }: JointModel, step: Vector, from: Vector): Vector {
  const [reach, length] = [from, step].map((each) => maxAbs(each.subarray(0, parameters.length)))
  return scaled(step, Math.min(1, (2 + reach / 4) / length))
}

const movesRemembered = 40

/** What the last moves say of the curvature: limited-memory BFGS (Nocedal 1980). */
export class Secants {
  private moves: { step: Vector; fall: Vector; curvature: number }[] = []

  remember(from: EStep, to: EStep): void {
    const [step, fall] = [plus(to.point, from.point, -1), plus(from.gradient, to.gradient, -1)]
    const curvature = dot(step, fall)
    if (curvature > 0) this.moves = [...this.moves.slice(1 - movesRemembered), { step, fall, curvature }]
  }

  forget(): void {
    this.moves = []
  }

  direction(gradient: Vector, metric: Metric): Vector {
    const shares = new Float64Array(this.moves.length)
    const left = this.moves.reduceRight((rest, { step, fall, curvature }, k) => {
      shares[k] = dot(step, rest) / curvature
      return plus(rest, fall, -shares[k])
    }, gradient)
    return this.moves.reduce(
      (direction, { step, fall, curvature }, k) => plus(direction, step, shares[k] - dot(fall, direction) / curvature),
      metric(left),
    )
  }
}
