import type { survivalScan } from '@shared/methods/genetics/survival-scan'
import type { OptionsOf } from '@shared/methods/declaration'
import type { Estimate } from '@shared/result'
import { dot } from '@main/numerics/matrix'
import { criticalZ, twoSidedNormalP } from '@main/numerics/normal'
import { type Basis, isSpanned, residualOf } from '@main/numerics/dense/basis'
import { skipReasons } from '@main/models/genetics/coding'
import { logTwoSidedP } from '@main/numerics/log-tails'
import { fromLogP, fromZ, oneStep, type Outcome, type VariantRow } from '@main/study/scan/rows'
import { defineScan } from '@main/study/scan/scan'
import { efficientInformation, firthFit, type NullCox, waldFit } from './cox-fits'
import type { Cumulants } from './cumulants'
import { saddlepointP, type TwoSided } from './saddlepoint'
import { type Rows, summarizer, type Summary } from './summaries'

export interface SurvivalModel extends Rows {
  options: OptionsOf<typeof survivalScan>
  martingaleVariance: number
  /** Present for the saddlepoint test alone. */
  cumulants?: Cumulants
  /** The intercept and the covariates, without the strata. */
  basis: Basis
  /** Where a covariate's estimate is infinite, this is the limiting model. */
  nullCox: NullCox
  /** The model as it was given, with a start: Firth's estimates are finite without any limit. */
  firthCox: NullCox
}

/** The saddlepoint formula is 0/0 at the mean. */
const closestToMean = 0.1
const undetermined = { skipped: 'that the covariates or the strata determine' }

function normalRow({ frequency, missingRate, score }: Summary, variance: number): VariantRow {
  const z = score / Math.sqrt(variance)
  // Written out, as spreading objects would cost a tenth of a large scan's time.
  return {
    estimate: null,
    se: null,
    lower: null,
    upper: null,
    p: null,
    minusLog10P: null,
    frequency,
    missingRate,
    score,
    variance,
    z,
    normalP: twoSidedNormalP(z),
  }
}

function saddlepointTest(model: SurvivalModel, cumulants: Cumulants, summary: Summary, critical: number): Outcome {
  const { normalWithin, adjustBelow, refitBelow, level } = model.options
  const { score } = summary
  let variance = model.martingaleVariance * summary.squares
  const pOf = (centered: Summary['centered'], within: number, starts?: TwoSided['roots']): TwoSided => {
    const z = score / Math.sqrt(variance)
    return Math.abs(z) < within
      ? { logP: logTwoSidedP(z) }
      : saddlepointP(cumulants, centered(), score, variance, starts)
  }
  const first = pOf(summary.centered, normalWithin)
  let { logP } = first
  if (first.roots && logP <= Math.log(adjustBelow)) {
    const g = summary.byRow()
    const values = residualOf(g, model.basis)
    if (isSpanned(g, model.basis, values)) return { skipped: skipReasons.collinear }
    variance = model.martingaleVariance * dot(values, values)
    logP = pOf(() => ({ values }), closestToMean, first.roots).logP
  }
  const row = normalRow(summary, variance)
  if (!Number.isFinite(logP)) return { ...row, note: 'no-saddlepoint' }
  Object.assign(row, oneStep(score, variance, critical), fromLogP(logP), { fit: 'one-step' })
  if (!(logP < Math.log(refitBelow))) return row
  const refit = firthFit(model.firthCox, summary.byRow(), level)
  return refit && refit !== 'failed' ? { ...row, ...refit, p: row.p, fit: 'firth' } : { ...row, note: 'refit-failed' }
}

function withP(found: Estimate): Estimate & Pick<VariantRow, 'minusLog10P'> {
  const { estimate, se, p } = found
  return { ...found, minusLog10P: p ? Math.abs(Math.log10(p)) : fromZ(Number(estimate) / Number(se)).minusLog10P }
}

function coxTest(model: SurvivalModel, summary: Summary, critical: number): Outcome {
  const { test, level } = model.options
  const g = summary.byRow()
  const row = normalRow(summary, model.martingaleVariance * summary.squares)
  const failed = { ...row, note: 'not-converged' }
  if (test === 'firth') {
    const found = firthFit(model.firthCox, g, level)
    return found === 'failed' ? failed : found ? { ...row, ...withP(found), fit: 'firth' } : undetermined
  }
  const information = efficientInformation(model.nullCox, g)
  if (information === null || information === 'failed') return information ? failed : undetermined
  const scoreTest = fromZ(summary.score / Math.sqrt(information))
  if (test === 'score')
    return {
      ...row,
      ...oneStep(summary.score, information, critical),
      ...scoreTest,
      scoreP: scoreTest.p,
      fit: 'one-step',
    }
  const found = waldFit(model.nullCox, g, level)
  if (found === null || found === 'failed') return { ...failed, scoreP: scoreTest.p }
  const note = Number.isFinite(found.estimate) ? undefined : 'monotone-likelihood'
  return { ...row, ...withP(found), scoreP: scoreTest.p, fit: 'ml', note }
}

export const survivalTests = defineScan('survival-scan', (model: SurvivalModel, { calls }) => {
  const summarize = summarizer(calls, model, model.options)
  const critical = criticalZ(model.options.level)
  return (block) =>
    block.map((k) => {
      const summary = summarize(k)
      if ('skipped' in summary) return summary
      return model.cumulants
        ? saddlepointTest(model, model.cumulants, summary, critical)
        : coxTest(model, summary, critical)
    })
})
