import { FitError } from '@shared/errors'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { pickNumbers } from '@main/data/table'
import { pickColumns, pickMatrixRows, range, scaled, submatrix } from '@main/numerics/matrix'
import { criticalT, twoSidedStudentP } from '@main/numerics/student'
import { blocksOf, riskSetsOfRows } from '@main/models/cox/risk-sets'
import { waldCoefficients } from '@main/models/inference/coefficients'
import { estimatesAtTop, hasNoFiniteEstimate } from '@main/models/inference/supremum'
import { inlineRunner } from '@main/models/task'
import type { Estimates } from '@main/results/effects'
import { planExpansion } from './expansion'
import { nothingIncomplete } from './incomplete-columns'
import { fitByEm } from './maximize'
import { jointModel, type Outcome } from './model'
import { startOf } from './start'

/** The ordinary regression on some rows, which is the joint model with nothing missing; or why there is none. */
export async function fitCompleteCases(
  frame: Frame,
  whole: Design,
  outcome: Outcome,
  rows: Int32Array,
  level: number,
): Promise<Estimates | string> {
  if (rows.length <= whole.p) return 'too few rows are complete'
  const sets = outcome.followUp && riskSetsOfRows(outcome.followUp.sets, rows)
  if (sets?.eventRows.length === 0) return 'no complete row has an event'
  const all = { ...whole, n: rows.length, x: pickMatrixRows(whole.x, whole.p, rows) }
  const design = withoutAliased(all, sets && blocksOf(sets))
  const lost = range(all.p).filter((j) => !design.terms.includes(all.terms[j]))
  // A level that no complete row has is simply absent; any other loss would change what the remaining terms mean.
  if (design.p === 0 || pickColumns(all.x, all.p, lost).some(Boolean))
    return 'among the complete rows some terms are constant, or determine each other'
  const model = jointModel(frame.pick(rows), design, nothingIncomplete, {
    ...outcome,
    y: pickNumbers(outcome.y, rows),
    offset: pickNumbers(outcome.offset, rows),
    followUp: sets && { sets, strata: [] },
  })
  try {
    const plan = planExpansion(model, { quadraturePoints: 5, seed: 0 })
    const { at, curvature } = await fitByEm(model, plan, startOf(model, plan), 200, inlineRunner)
    const top = at.point.slice(0, model.parameters.length)
    const { estimates, covariance: joint } = estimatesAtTop(top, curvature, model.units, level)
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
