import { FitError, InputError } from '@shared/errors'
import type { phenotypeEstimators } from '@shared/methods/sampling/secondary-phenotype'
import { quoted } from '@shared/text'
import { independentColumns } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import { invert } from '@main/numerics/decompositions'
import { type Matrix, maxAbs, range, sizeOf, type Vector } from '@main/numerics/matrix'
import { maximize } from '@main/numerics/maximize'
import { sandwich, sumByCluster } from '@main/numerics/sandwich'
import { mean, sum } from '@main/numerics/summaries'
import { largest } from '@main/results/plots'
import { unscaledColumn } from '@main/numerics/scaling'
import { hasSettled } from '@main/models/inference/maximum-likelihood'
import type { RegressionData } from '@main/models/glm/plain'
import type { RowEvaluation } from '@main/models/sampling/predictors'
import { inOwnUnits, type Joint, ownUnitsOf } from '@main/models/sampling/standardize'
import { linearFit, logisticFit, weightedScores, type WorkingFit } from '@main/models/sampling/working-fits'
import { groupLikelihood, stacked, traitLikelihood } from './likelihood'
import { groupSizes, prevalencesOf, type Study } from './study'

export type EstimatorName = keyof typeof phenotypeEstimators

/** β first, in the columns' own units. Then Γ and φ, or the groups' indicators. */
export interface Estimation extends Joint {
  residualDf?: number
  /** Stage 1's φ on the standard design, with each intercept less log(pⱼ/p₀): the same for any prevalences. */
  risk?: Vector
}

const tryWeighting = 'or use inverse probability weighting (estimator "ipw")'
const control = { maxIterations: 100 }

function covarianceOf({ variance, groups, phases, counts }: Study, bread: Matrix, scores: Matrix): Matrix {
  if (variance === 'sandwich') return sandwich(bread, scores)
  const size = sizeOf(bread)
  const cells = groups.codes.map((group, row) => phases.codes[row] * groups.levels.length + group)
  const sizes = counts.flat()
  const totals = sumByCluster(scores, size, cells, sizes.length)
  const centered = scores.map((score, at) => {
    const cell = cells[Math.floor(at / size)]
    const count = sizes[cell]
    return count < 2 ? 0 : (score - totals[cell * size + (at % size)] / count) * Math.sqrt(count / (count - 1))
  })
  return sandwich(bread, centered)
}

function refuseCollinear({ design, groups, termLabels, y, isBinary }: Study): void {
  groups.levels.forEach((level, group) => {
    const used = y.map((trait, row) => Number(groups.codes[row] === group && !(isBinary && trait === 1)))
    if (isBinary && (sum(used) === 0 || !y.some((trait, row) => trait === 1 && groups.codes[row] === group)))
      throw new FitError(
        `The outcome has only one value in group ${quoted(level)}, so its odds ratio against the other groups is infinite (separation). Merge groups, ${tryWeighting}.`,
      )
    const kept = independentColumns(crossProducts(design.x, design.p, used))
    const lost = range(design.p).find((j) => !kept.includes(j))
    if (lost !== undefined)
      throw new FitError(
        `Within group ${quoted(level)}${isBinary ? ', among those without the trait' : ''}, ${quoted(termLabels[lost])} is constant or ` +
          `collinear with the terms before it, so the group cannot be modelled. Remove the term, merge levels, ${tryWeighting}.`,
      )
  })
}

/** The term and the group whose coefficient has run furthest from those of the other groups. */
function blame({ design: { p }, groups, termLabels }: Study, byGroup: Vector): string {
  const [first, count] = [Math.min(1, p - 1), groups.levels.length]
  const gaps = range(p).flatMap((j) => {
    const values = range(count).map((group) => (group > 0 && j >= first ? byGroup[(group - 1) * p + j] : 0))
    // Of two groups both are equally far from their mean, and the reference is the less telling.
    return values.map((value, group) => (count === 2 && group === 0 ? 0 : Math.abs(value - mean(values))))
  })
  const [worst] = largest(gaps, 1)
  return `${quoted(termLabels[Math.floor(worst / count)])} in group ${quoted(groups.levels[worst % count])}`
}

interface Stages {
  parameters: Vector
  groups: RowEvaluation
  risk: Vector
}

function twoStages(study: Study, riskStart?: Vector): Stages {
  const { p } = study.design
  const prevalences = prevalencesOf(study)
  const others = prevalences.length - 1
  const shifted = (risk: Vector, sign: number): Vector =>
    risk.map((value, at) => (at % p > 0 ? value : value + sign * Math.log(prevalences[at / p + 1] / prevalences[0])))
  if (!riskStart) refuseCollinear(study)
  const groups = maximize(groupLikelihood(study), shifted(riskStart ?? new Float64Array(others * p), 1), control)
  if (!hasSettled(groups))
    throw new FitError(
      `The model of the groups has separation: the coefficient of ${blame(study, groups.estimate)} has no finite estimate. Remove the term, merge levels, ${tryWeighting}.`,
    )
  const heldRisk = groups.estimate
  let start: Vector = new Float64Array((others + 1) * p)
  if (study.isBinary) {
    const scoring = traitLikelihood(study, { heldRisk, isExpected: true })
    start = maximize(scoring, start, {
      ...control,
      tolerance: 1e-3,
      shorten: (step) => Math.min(1, 3 / maxAbs(step)),
    }).estimate
  }
  const trait = maximize(traitLikelihood(study, { heldRisk }), start, control)
  if (!hasSettled(trait))
    throw new FitError(
      `The model of the trait did not converge${study.isBinary ? ', as happens under separation' : ''}: look at ` +
        `${blame(study, trait.estimate.subarray(p))}. Remove the term, merge levels, ${tryWeighting}.`,
    )
  if (!study.isBinary && -trait.value < 1e-20 * study.y.length)
    throw new FitError('The covariates and the groups determine the outcome exactly, so it has no standard errors.')
  return { parameters: Float64Array.of(...trait.estimate, ...heldRisk), groups, risk: shifted(heldRisk, -1) }
}

function stackedEstimation(study: Study, estimate: Vector, equations: RowEvaluation, risk: Vector): Estimation {
  const bread = invert(equations.information)
  if (!bread)
    throw new FitError(
      `The information matrix is singular. Remove covariates that almost determine each other, ${tryWeighting}.`,
    )
  const others = study.groups.levels.slice(1)
  const units = ownUnitsOf(study.design, [
    study.response,
    ...others.map(() => ({ center: 0, scale: study.response.scale })),
    ...others.map(() => unscaledColumn),
  ])
  return { ...inOwnUnits(units, { estimate, covariance: covarianceOf(study, bread, equations.scores()) }), risk }
}

function mglreg(study: Study, riskStart?: Vector): Estimation {
  const { parameters, groups, risk } = twoStages(study, riskStart)
  return stackedEstimation(study, parameters, stacked(traitLikelihood(study)(parameters), groups, false), risk)
}

function slee(study: Study, riskStart?: Vector): Estimation {
  if (study.isBinary) throw new InputError('It is for a continuous trait only.')
  const { parameters, risk } = twoStages(study, riskStart)
  // A row's score for the intercept is its residual.
  const scores = traitLikelihood(study)(parameters).scores()
  const squares = study.y.map((_, row) => scores[row * parameters.length] ** 2)
  const totals = sumByCluster(squares, 1, study.groups.codes, study.groups.levels.length)
  const precisions = groupSizes(study).map((size, group) => size / totals[group])
  const exact = precisions.findIndex((precision) => !(precision < 1e16))
  if (exact >= 0)
    throw new FitError(
      `Group ${quoted(study.groups.levels[exact])} has no residual variance. Use the estimator "mglreg".`,
    )
  const [trait, groups] = [traitLikelihood(study, { precisions }), groupLikelihood(study)]
  const joint = (at: Vector): RowEvaluation => stacked(trait(at), groups(at.subarray(at.length - risk.length)), true)
  const fit = maximize(joint, parameters, control)
  if (!hasSettled(fit)) throw new FitError('The locally efficient fit did not converge. Use the estimator "mglreg".')
  return stackedEstimation(study, fit.estimate, fit, risk)
}

function regression({ isBinary }: Study, data: RegressionData): WorkingFit {
  const fit = isBinary ? logisticFit(data) : linearFit(data)
  if (fit) return fit
  throw new FitError(
    isBinary
      ? 'The logistic regression of the trait has no finite estimate (separation or collinear terms). Remove a covariate, or merge its levels.'
      : 'The terms of the regression are collinear, or determine the outcome exactly. Remove a covariate.',
  )
}

function weighted(study: Study): Estimation {
  const { design, y, groups, phases, counts } = study
  const prevalences = prevalencesOf(study)
  const lacking = counts.findIndex((phase) => phase.includes(0))
  if (lacking >= 0)
    throw new InputError(
      `Weighting (ipw) needs every group in every phase, but phase ${quoted(phases.levels[lacking])} has nobody from group ` +
        `${quoted(groups.levels[counts[lacking].indexOf(0)])}. Merge phases, or use the estimator "mglreg".`,
    )
  const byCell = counts.map((phase) => phase.map((count, group) => (prevalences[group] * sum(phase)) / count))
  const data = { ...design, y, weights: y.map((_, row) => byCell[phases.codes[row]][groups.codes[row]]) }
  const fit = regression(study, data)
  const covariance = covarianceOf(study, fit.bread, weightedScores(data, fit))
  return inOwnUnits(ownUnitsOf(design, [study.response]), { estimate: fit.estimate, covariance })
}

/** Ordinary regression on x and the indicators of groups 1 to `indicators`. */
function ordinary(study: Study, indicators: number): Estimation {
  const { design, y, groups } = study
  const p = design.p + indicators
  const x = new Float64Array(y.length * p)
  groups.codes.forEach((group, row) => {
    x.set(design.x.subarray(row * design.p, (row + 1) * design.p), row * p)
    if (indicators > 0 && group > 0) x[row * p + design.p + group - 1] = 1
  })
  const fit = regression(study, { x, p, y })
  const scalings = [...design.scalings, ...range(indicators).map(() => unscaledColumn)]
  return { ...inOwnUnits(ownUnitsOf({ x, p, scalings }, [study.response]), fit), residualDf: fit.residualDf }
}

/** `riskStart` is the `risk` of a fit to the same rows. */
export const estimators: Record<EstimatorName, (study: Study, riskStart?: Vector) => Estimation> = {
  mglreg,
  slee,
  ipw: weighted,
  naive: (study) => ordinary(study, 0),
  'group-adjusted': (study) => ordinary(study, study.groups.levels.length - 1),
}
