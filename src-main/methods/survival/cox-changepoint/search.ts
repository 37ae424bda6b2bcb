import type { Vector } from '@main/numerics/matrix'
import { searchBend } from '@main/models/threshold/bend-search'
import type { SmoothBend } from '@main/models/threshold/profile'
import { type Search, searchableRange } from '@main/models/threshold/search'
import { shapes } from '@main/models/threshold/shapes'
import type { Subject } from '@main/results/threshold/subject'
import { noRoomToSearch, searchPlanOf } from '@main/study/threshold'
import { fitAt } from './fit'
import { mpplePoint } from './mpple'
import { type Problem, relativeRisks, sweepOf } from './relative-risk'
import type { Study } from './study'

function smoothBend({ context, scale }: Study, problem: Problem): SmoothBend {
  const [change] = shapes[context.options.shape].changes
  return {
    change,
    fitAt: (threshold, start, tolerance = problem.form === 'mpple' ? 1e-7 : 1e-10) => {
      const { estimate, value, isSettled } = fitAt(problem, threshold / scale, start, tolerance)
      const effects = estimate.slice(2 - change.length, 2).map((slope) => slope / scale)
      return { threshold, value, effects, working: estimate, isSettled, hasFiniteEffects: isSettled }
    },
    slopeAt: ({ working, threshold }) => {
      const settings = { withThreshold: true }
      const point =
        problem.form === 'mpple'
          ? mpplePoint(problem, working, threshold / scale, settings)
          : sweepOf(problem, relativeRisks(problem, working, threshold / scale, settings))
      return point.gradient[working.length]
    },
  }
}

/** The search under a correction that averages over the error, and so has a smooth profile. `start` is the fit at its peak. */
export function smoothSearch(study: Study, subject: Subject, problem: Problem): { search: Search; start: Vector } {
  const { wanted, settings } = searchPlanOf(study.context, subject)
  const range = searchableRange(wanted, settings.distinct, false)
  if (!range) throw noRoomToSearch(study.context, subject)
  const middle = (range[0] + range[1]) / 2 / study.scale
  const straight = fitAt({ ...problem, fixed: [...problem.fixed, 1] }, middle, undefined, 1e-10)
  const { best, ...search } = searchBend(smoothBend(study, problem), straight.value, { ...settings, range })
  return { search, start: best.working }
}
