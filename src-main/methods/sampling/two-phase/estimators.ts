import { FitError, InputError } from '@shared/errors'
import type { twoPhaseEstimators } from '@shared/methods/sampling/two-phase'
import { counted } from '@shared/text'
import { pickNumbers, rowsWhere } from '@main/data/table'
import { invertSymmetric } from '@main/numerics/cholesky'
import { maxAbs, pickMatrixRows, range, submatrix, times, type Vector } from '@main/numerics/matrix'
import { maximize } from '@main/numerics/maximize'
import { normalCdf } from '@main/numerics/normal'
import { sandwich } from '@main/numerics/sandwich'
import { mean } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import type { Scaling } from '@main/numerics/scaling'
import { hasSettled } from '@main/models/inference/maximum-likelihood'
import type { RegressionData } from '@main/models/glm/plain'
import { inOwnUnits, type Joint, ownUnitsOf, type StandardDesign } from '@main/models/sampling/standardize'
import { linearFit, weightedScores, type WorkingFit } from '@main/models/sampling/working-fits'
import { type Cohort, tailNames } from './cohort'
import { eligibility, twoPhaseLikelihood } from './likelihood'
import type { Rule } from './rule'

export type EstimatorName = keyof typeof twoPhaseEstimators

export interface Study {
  cohort: Cohort
  /** The sampled rows' positions in the cohort; `design` and `y` have these rows, standardized. */
  rows: Int32Array
  design: StandardDesign
  y: Vector
  response: Scaling
  /** It throws if the rule cannot be known. */
  rule: () => Rule
  variance: 'model' | 'sandwich'
  report: Report
}

/** In the columns' own units. */
export interface Estimation extends Joint {
  residualDf?: number
  statistics: {
    residualSd?: number
    logLikelihood?: number
    shareLow?: number
    shareHigh?: number
    iterations?: number
  }
}

const restored = ({ design, response }: Study, joint: Joint): Joint => inOwnUnits(ownUnitsOf(design, [response]), joint)

/** Positions among the sampled rows. */
export const firstPhaseOf = ({ cohort, rows }: Study): Int32Array =>
  rowsWhere(rows.length, (i) => cohort.samples[rows[i]] === 'random')

export function firstPhaseData(study: Study): RegressionData {
  const [{ x, p }, own] = [study.design, firstPhaseOf(study)]
  return { x: pickMatrixRows(x, p, own), p, y: pickNumbers(study.y, own) }
}

function leastSquares(data: RegressionData): WorkingFit {
  const fit = linearFit(data)
  if (fit) return fit
  throw new FitError(
    'In the rows that it uses, the terms are collinear or determine the outcome exactly. Remove a covariate, or merge rare levels.',
  )
}

function ordinary(study: Study, data: RegressionData): Estimation {
  const fit = leastSquares(data)
  return {
    ...restored(study, fit),
    residualDf: fit.residualDf,
    statistics: { residualSd: (fit.residualSd ?? NaN) * study.response.scale },
  }
}

function empiricalLikelihood(study: Study): Estimation {
  const { cohort, rows, design, y, response, variance } = study
  const rule = study.rule()
  const tails = tailNames.flatMap((name, tail) => {
    const size = cohort.samples.filter((sample) => sample === name).length
    if (size === 0) return []
    const halfLines = Array.from(rows, (row) => {
      const { direction, threshold } = rule.halfLine(tail, row)
      return { direction, threshold: (threshold - response.center) / response.scale }
    })
    return [{ name, size, halfLines }]
  })
  const { estimate: beta, residualSd: sd = 1 } = linearFit(firstPhaseData(study)) ?? leastSquares({ ...design, y })
  const [means, firstPhase] = [times(design.x, beta), [...firstPhaseOf(study)]]
  const shares = tails.map(({ halfLines }) =>
    mean(firstPhase.map((i) => normalCdf(eligibility(halfLines[i], means[i], sd)))),
  )
  const start = Float64Array.of(...beta, Math.log(sd), ...shares.map((share) => Math.log(Math.max(share, 1e-4))))
  const fit = maximize(twoPhaseLikelihood({ ...design, y, tails }), start, {
    shorten: (step) => Math.min(1, 1 / maxAbs(step)),
  })
  const inverse = hasSettled(fit) && invertSymmetric(fit.information)
  if (!inverse)
    throw new FitError(
      'The likelihood did not converge. Check that the rule is the one that was used to select, or use inverse probability weighting (estimator "ipw").',
    )
  const { p } = design
  const covariance = submatrix(variance === 'model' ? inverse : sandwich(inverse, fit.scores()), range(p))
  const [shareLow, shareHigh] = tailNames.map((name) => {
    const k = tails.findIndex((tail) => tail.name === name)
    return k < 0 ? undefined : Math.exp(fit.estimate[p + 1 + k])
  })
  return {
    ...restored(study, { estimate: fit.estimate.subarray(0, p), covariance }),
    statistics: {
      residualSd: Math.exp(fit.estimate[p]) * response.scale,
      logLikelihood: fit.value - y.length * Math.log(response.scale),
      shareLow,
      shareHigh,
      iterations: fit.iterations,
    },
  }
}

function weighted(study: Study): Estimation {
  const { cohort, rows, design, y, report } = study
  if (!cohort.samples.includes(''))
    throw new InputError('Weighting (ipw) needs the whole cohort, but the file has no unsampled rows.')
  const { isEligible } = study.rule()
  const cells = cohort.samples.map((_, row) => Number(isEligible(0, row)) + 2 * Number(isEligible(1, row)))
  const [everyone, sampled] = [new Int32Array(4), new Int32Array(4)]
  for (const cell of cells) everyone[cell]++
  for (const row of rows) sampled[cells[row]]++
  const unrepresented = cells.filter((cell) => sampled[cell] === 0).length
  if (unrepresented > 0)
    report.warn(
      'unrepresented',
      `The weighted estimates leave out ${counted(unrepresented, 'person', 'people')}: nobody who is eligible for the same tails was sampled.`,
      { isSummary: true },
    )
  const data = { ...design, y, weights: Float64Array.from(rows, (row) => everyone[cells[row]] / sampled[cells[row]]) }
  const fit = leastSquares(data)
  return {
    ...restored(study, { estimate: fit.estimate, covariance: sandwich(fit.bread, weightedScores(data, fit)) }),
    statistics: {},
  }
}

export const estimators: Record<EstimatorName, (study: Study) => Estimation> = {
  'empirical-likelihood': empiricalLikelihood,
  ipw: weighted,
  'random-only': (study) => ordinary(study, firstPhaseData(study)),
  naive: (study) => ordinary(study, { ...study.design, y: study.y }),
}
