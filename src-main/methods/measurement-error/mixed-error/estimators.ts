import { FitError } from '@shared/errors'
import { mixedErrorEstimators } from '@shared/methods/measurement-error/mixed-error'
import { columnsOf, matrixOf } from '@main/numerics/columns'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, plus, times, type Vector } from '@main/numerics/matrix'
import { variance } from '@main/numerics/summaries'
import { fitStandardized } from '@main/models/glm/ordinary'
import { unlessFailed } from '@main/results/roots'
import { mainLikelihood, validationLikelihood } from './likelihood'
import { logVariance, parts } from './model'
import { rescaledRows } from './moments'
import { semiparametricEquations } from './semiparametric'
import { fitSimex, type SimexPath } from './simex'
import {
  blocksFrom,
  estimatedBlocks,
  influenceGiven,
  maximizeOver,
  type Problem,
  type Solution,
  solveOutcome,
  solveWeightedScore,
} from './solve'
import { fitStageOne, type Needs, type StageOne } from './stage-one'
import type { MixedContext, MixedStudy } from './study'
import { calibrationEquations } from './weighted-scores'

/** After this many steps the progress bar is half full. */
const usualSteps = 6

export type EstimatorName = keyof typeof mixedErrorEstimators
export type CorrectionName = Exclude<EstimatorName, 'naive'>

/** Stage 1 with the outcome's parameters filled in, and under `ml` with its own estimated again. */
export interface Correction extends StageOne, Solution {
  covariance: Matrix
  path?: SimexPath
}

export function needsOf(name: EstimatorName): Needs {
  const isLikelihood = name === 'ml' || name === 'pseudo-likelihood'
  const prevalence = isLikelihood || name === 'semiparametric'
  return { exposure: prevalence || name === 'regression-calibration', prevalence, residualVariance: isLikelihood }
}

/** The ordinary fit on X̃ and Z*, among the parameters of stage 1. */
function naiveStart({ model, parameters }: StageOne, { rows, design, continuous, binary }: MixedStudy): Vector {
  const { readings } = rescaledRows(model, parameters, rows)
  const columns = [
    ...columnsOf(rows.predictors, design.p),
    ...(continuous ? [rows.reported.map((z, row) => readings[z][row])] : []),
    ...(binary ? [rows.reported] : []),
  ]
  const x = matrixOf(columns)
  const { estimate } = fitStandardized(model.family, { x, p: columns.length, y: rows.y }, () => columns)
  const start = parameters.slice()
  start.set(estimate, blocksFrom(model, 'outcome')[0].start)
  const residual = model.blocks.find(({ slot }) => slot === parts.outcome + logVariance)
  if (residual) start[residual.start] = Math.log(variance(plus(rows.y, times(x, estimate), -1)))
  return start
}

/** The root of regression calibration where there is one, which is nearer than the naive fit. */
function calibratedStart(problem: Problem, naive: Vector, isFull: boolean): Vector {
  const { model, rows, held } = problem
  const residual = model.blocks.filter(({ slot }) => slot === parts.outcome + logVariance).map(({ start }) => start)
  const solve = (): Vector =>
    solveWeightedScore({ ...problem, held: [...held, ...residual] }, calibrationEquations(model, rows), naive)
      .parameters
  return (isFull ? null : unlessFailed(solve)) ?? naive
}

export async function correct(context: MixedContext, study: MixedStudy, name: CorrectionName): Promise<Correction> {
  const { rows, design, naive } = study
  const stage = fitStageOne(context, study, needsOf(name))
  if ([...(naive.separation?.limits.keys() ?? [])].some((column) => column >= design.p))
    throw new FitError(
      'The measured exposure predicts the outcome perfectly in some rows (separation), so even its uncorrected effect is infinite, ' +
        'and the corrected equations have no root.',
    )
  const { model } = stage
  const outcome = blocksFrom(model, 'outcome')
  const held = naive.separation?.held.map((column) => outcome[0].start + column) ?? []
  const problem = { model, rows, validation: stage.validation?.rows, held }
  const finished = <Fit extends Solution>(solution: Fit, influence: Matrix): Correction => ({
    ...stage,
    ...solution,
    covariance: crossProducts(influence, stage.parameters.length),
  })
  let steps = 0
  const onStep = (): void => context.runner.progress(mixedErrorEstimators[name], ++steps / (steps + usualSteps))

  const start = naiveStart(stage, study)
  if (name === 'simex' || name === 'mc-simex') {
    const { influence, ...fit } = await fitSimex(context, problem, start, name === 'mc-simex')
    return finished({ ...fit, isStable: true }, influence)
  }
  if (name === 'regression-calibration') {
    const equations = calibrationEquations(model, rows)
    const solution = solveWeightedScore(problem, equations, start, onStep)
    return finished(solution, influenceGiven(problem, start)(equations, solution.parameters))
  }
  const nearer = calibratedStart(problem, start, context.options.misclassificationModel === 'full')
  if (name === 'semiparametric') {
    const equations = semiparametricEquations(model, rows)
    const solution = solveOutcome(problem, equations, nearer, onStep)
    return finished(solution, influenceGiven(problem, start)(equations, solution.parameters))
  }
  const likelihood = mainLikelihood(model, rows)
  const pseudo = maximizeOver(problem, [likelihood], outcome, nearer, onStep)
  if (name === 'pseudo-likelihood' || !problem.validation)
    return finished(pseudo, influenceGiven(problem, start)(likelihood, pseudo.parameters))
  const [both, all] = [[likelihood, validationLikelihood(model, problem.validation)], estimatedBlocks(model)]
  const joint = maximizeOver(problem, both, all, pseudo.parameters, onStep)
  return finished(joint, influenceGiven(problem, joint.parameters)(likelihood, joint.parameters, all))
}
