import { FitError } from '@shared/errors'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { pickNumbers } from '@main/data/table'
import { dot, pickColumns, pickMatrixRows, range, scaled, submatrix, type Vector } from '@main/numerics/matrix'
import { criticalT, twoSidedStudentP } from '@main/numerics/student'
import { mean } from '@main/numerics/summaries'
import { waldCoefficients } from '@main/models/inference/coefficients'
import type { Estimates } from '@main/results/effects'
import { inlineRunner } from '@main/models/task'
import { estimatesAtTop, hasNoFiniteEstimate } from '@main/models/inference/supremum'
import { fitByEm } from './maximize'
import { jointModel, type JointModel, type Outcome } from './model'

/** The outcome's mean with no effects, even odds of the levels, and the continuous column at its mean and SD. */
export function plainStart({ kind, y, offset, parameters }: JointModel): Vector {
  const start = new Float64Array(parameters.length)
  const average = mean(y)
  if (kind === 'poisson') start[0] = Math.log(average / mean(offset.map(Math.exp)))
  else start[0] = (kind === 'logistic' ? Math.log(average / (1 - average)) : average) - mean(offset)
  return start
}

/** The same, with the outcome's coefficients at those of the complete rows. */
export function startFrom(model: JointModel, { coefficients }: Estimates): Vector {
  const start = plainStart(model)
  const { scalings, p } = model.design
  const { center, scale } = model.outcomeScaling
  if (coefficients.length < p) return start
  const own = coefficients.map(({ estimate }) => estimate ?? 0)
  own.forEach((value, j) => (start[j] = (value * scalings[j].scale) / scale))
  start[0] +=
    (dot(
      own,
      scalings.map((each) => each.center),
    ) -
      center) /
    scale
  return start
}

/** The ordinary regression on some rows, which is the joint model with nothing missing; or why there is none. */
export function fitCompleteCases(
  frame: Frame,
  whole: Design,
  outcome: Outcome,
  rows: Int32Array,
  level: number,
): Estimates | string {
  if (rows.length <= whole.p) return 'too few rows are complete'
  const all = { ...whole, n: rows.length, x: pickMatrixRows(whole.x, whole.p, rows) }
  const design = withoutAliased(all)
  // A level that no complete row has is simply absent; any other loss would change what the remaining terms mean.
  if (
    pickColumns(
      all.x,
      all.p,
      range(all.p).filter((j) => !design.terms.includes(all.terms[j])),
    ).some(Boolean)
  )
    return 'among the complete rows some terms are constant, or determine each other'
  const own = { ...outcome, y: pickNumbers(outcome.y, rows), offset: pickNumbers(outcome.offset, rows) }
  const model = jointModel(frame.pick(rows), design, { categorical: [], all: [] }, own)
  try {
    const { estimate, curvature } = fitByEm(
      model,
      plainStart(model),
      { quadraturePoints: 5, maxIterations: 200 },
      inlineRunner,
    )
    const { estimates, covariance: joint } = estimatesAtTop(estimate, curvature, model.units, level)
    if (estimates.some(hasNoFiniteEstimate)) return 'among the complete rows an estimate is infinite'
    const df = rows.length - design.p
    const isLinear = outcome.kind === 'linear'
    const covariance = scaled(submatrix(joint, range(design.p)), isLinear ? rows.length / df : 1)
    const pivot = isLinear
      ? { critical: criticalT(level, df), twoSidedP: (t: number) => twoSidedStudentP(t, df) }
      : level
    const values = estimates.map((each) => each.estimate ?? NaN)
    return {
      label: 'Complete cases',
      coefficients: waldCoefficients(design.terms, values, covariance, pivot),
      covariance,
    }
  } catch (error) {
    if (error instanceof FitError) return 'it has no finite estimates'
    throw error
  }
}
