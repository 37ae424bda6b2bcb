import { FitError } from '@shared/errors'
import type { Estimate } from '@shared/result'
import { type Matrix, range, submatrix } from '@main/numerics/matrix'
import { twoSidedNormalP } from '@main/numerics/normal'
import { coxData } from '@main/models/cox/data'
import { fitCox, partialLikelihood } from '@main/models/cox/model'
import { scoreResiduals } from '@main/models/cox/residuals'
import { sandwichOf, scoresToTerms } from '@main/models/fitted/influence'
import { wald } from '@main/models/inference/coefficients'
import { existingInverse } from '@main/models/inference/model'
import { estimateAt, type Solution, solutionOf, workingCovariance } from '@main/models/inference/solution'
import type { Change } from './change'
import type { Fitted, Study } from './study'
import { timelineOf } from './timeline'
import { twoPeriods } from './two-periods'

/** Log hazard ratios, with the time of the change held fixed. */
export interface Ratios {
  before: Estimate
  after: Estimate
  change: Estimate
  constant: Estimate
  covariates: Estimate[]
  /** Of the covariates. */
  covariance: Matrix
  logLikelihood: number
}

/** A fit, with the study's row that each of its own comes from if they differ. */
type FittedRows = Fitted & { sources?: Int32Array }

function robustCovariance({ frame, units }: Study, { partial, fit, sources }: FittedRows): Matrix {
  const { maximum } = fit.maximized
  const ofRows = units ?? { codes: Int32Array.from(range(frame.n)), levels: new Array<string>(frame.n), label: '' }
  const toTerms = scoresToTerms(partial.toReported, fit, workingCovariance(fit, maximum.information))
  return sandwichOf(
    { scores: scoreResiduals(maximum), toTerms, hasClusterFactor: false },
    { clusters: { ...ofRows, codes: sources?.map((row) => ofRows.codes[row]) ?? ofRows.codes } },
  )
}

/** Wald limits at any level, and a profile limit for a term that is infinite. */
function solutionsOf(study: Study, fitted: FittedRows): (level: number) => Solution & { covariance: Matrix } {
  const { partial, fit } = fitted
  const robust = study.variance === 'sandwich' ? robustCovariance(study, fitted) : undefined
  return (level) => {
    const solution = solutionOf(partial, fit, { level, isProfiled: (j) => fit.separation?.infinite.has(j) ?? false })
    return { ...solution, covariance: existingInverse(robust ?? solution.covariance ?? null) }
  }
}

export function ratiosOf(study: Study, { place, critical, searched, p }: Change, level: number): Ratios {
  const { model, ordinary } = study
  const timeline = timelineOf(model.sets)
  const fitPeriods = (asChange: boolean): FittedRows => {
    const periods = twoPeriods(model, timeline, place, asChange)
    const data = coxData(periods)
    if (data.p < periods.p)
      throw new FitError(
        'On one side of the change, the covariates determine the exposure. Remove a covariate, or give another time of change.',
      )
    const partial = partialLikelihood(data)
    return { partial, fit: fitCox(partial), sources: periods.sources }
  }
  const fitted = fitPeriods(false)
  const solutionAt = solutionsOf(study, fitted)
  const widenedLevel = searched ? 1 - twoSidedNormalP(critical) : level
  const [plain, widened] = [solutionAt(level), solutionAt(widenedLevel)]
  const { estimate, covariance } = widened
  const size = estimate.length
  const change = Number.isFinite(estimate[0] + estimate[1])
    ? wald(
        estimate[1] - estimate[0],
        Math.sqrt(covariance[0] - 2 * covariance[1] + covariance[size + 1]),
        widened.pivot,
      )
    : estimateAt(solutionsOf(study, fitPeriods(true))(widenedLevel), 1)
  const [before, after] = [0, 1].map((j) => ({ ...estimateAt(widened, j), ...(searched && { p: null }) }))
  const others = range(size).slice(2)
  return {
    before,
    after,
    change: searched ? { ...change, p } : change,
    constant: estimateAt(solutionsOf(study, ordinary)(level), 0),
    covariates: others.map((j) => estimateAt(plain, j)),
    covariance: submatrix(covariance, others),
    logLikelihood: fitted.fit.maximized.maximum.value,
  }
}
