import type { cox } from '@shared/methods/survival/cox'
import { budgets, workOfResiduals } from '@main/models/budget'
import { concordanceOf } from '@main/models/cox/concordance'
import { divisionOf } from '@main/results/exposure'
import { isWanted } from '@main/results/extras'
import { cohortOf, requireEvents } from '@main/study/follow-up'
import { type Imputable, offsetOf } from '@main/study/imputable'
import type { FittedCox } from './estimate'
import { findsChange, reportProportionalHazards, transformedTimes, warnOfChangingRatios } from './proportional-hazards'
import { reportResiduals } from './residual-plots'

export const imputation: Imputable<typeof cox, FittedCox> = {
  roles: ['time', 'event', 'covariates', 'entry', 'id', 'strata', 'cluster', 'offset'],
  unpooledOptions: ['times', 'curvesAt', 'refits'],
  countsEvents: true,
  outcomeModel: ({ variables, report }, frame) => {
    const cohort = cohortOf(report, frame, variables)
    requireEvents(cohort, variables)
    return { frame, outcome: { kind: 'hazard', sets: cohort.sets, offset: offsetOf(frame, variables.offset) } }
  },
  averaged: ({ options }, { fit, study, weighting }) => {
    if (fit.separation || weighting || study.caseCohort || options.checks === false) return []
    const { sets, weights } = study.partial.working
    const value = concordanceOf(sets, fit.maximized.maximum.logRisk, { weights })?.concordance ?? NaN
    return [{ name: 'concordance', label: 'Concordance', value }]
  },
  checkCopy: ({ options, report, exposures = [] }, model) => {
    if (model.study.caseCohort) return
    const work = workOfResiduals(model.frame.n, model.design.p)
    const transformed = transformedTimes(model.fit.maximized.maximum.model.sets, options.phTransform)
    const tests = model.weighting ? undefined : reportProportionalHazards(report, model, transformed)
    if (tests && findsChange(model, tests))
      warnOfChangingRatios(report, tests, () => undefined, divisionOf(model, exposures))
    const plots = { name: 'Residuals', offer: 'Draw residuals' }
    if (isWanted(report, { ...plots, option: 'plots', asked: options.plots, isAffordable: work <= budgets.pictures }))
      reportResiduals(report, model, transformed)
  },
}
