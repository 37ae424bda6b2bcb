import { FitError, InputError } from '@shared/errors'
import { conditionalEstimators, type conditionalLogistic } from '@shared/methods/matched/conditional-logistic'
import { quoted } from '@shared/text'
import type { Design } from '@main/data/design'
import { invertSymmetric } from '@main/numerics/cholesky'
import { onesOf } from '@main/numerics/columns'
import { invert } from '@main/numerics/decompositions'
import { numericJacobian } from '@main/numerics/derivatives'
import { type Matrix, plus, scaled, times, type Vector } from '@main/numerics/matrix'
import { limitingData } from '@main/models/conditional/constraints'
import { scoreAdjustment } from '@main/models/conditional/firth'
import { forEachSet } from '@main/models/conditional/likelihood'
import { conditionalModel, type ConditionalModel, fitConditional, fitFirth } from '@main/models/conditional/model'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { type Influence, scoresToTerms } from '@main/models/fitted/influence'
import { exponential, linearPredictor } from '@main/models/fitted/prediction'
import { normalPivot } from '@main/models/inference/coefficients'
import { existingInverse, inverseInformation, type MaximizedFit } from '@main/models/inference/model'
import { solutionOf, waldSolution, workingCovariance } from '@main/models/inference/solution'
import { termsOfDesign } from '@main/results/findings'
import type { Context } from '@main/study/context'
import { matchedModel } from '@main/study/matched-model'
import { type MatchedSets, matchedSets } from '@main/study/matched-sets'
import { clustersOf, varianceOf, withItsVariance } from '@main/study/regression-inputs'
import { jackknife } from './jackknife'

export type ConditionalContext = Context<typeof conditionalLogistic>
type EstimatorName = keyof typeof conditionalEstimators

/** The data, and the maximum likelihood fit that tells every estimator whether they are separated. */
interface Study {
  sets: MatchedSets
  design: Design
  conditional: ConditionalModel
  ml: MaximizedFit
  clusters: FittedModel['clusters']
}

export interface FittedConditional extends FittedModel {
  estimator: EstimatorName
  study: Study
  /** What was maximised: for a corrected estimate, the likelihood that it started from. */
  fit: MaximizedFit
  /** The estimate in working coordinates; absent under separation. */
  theta?: Vector
}

/** Why an estimator does not exist for these data. */
interface Unavailable {
  reason: string
}

function checkedClusters({ variables: { cluster } }: ConditionalContext, sets: MatchedSets): Study['clusters'] {
  const { frame, rows, starts, setOfRow, labels } = sets
  const clusters = clustersOf(frame, cluster)
  const stray = clusters?.codes.findIndex((code, row) => code !== clusters.codes[rows[starts[setOfRow[row]]]]) ?? -1
  if (cluster === undefined || stray < 0) return clusters
  throw new InputError(
    `Set ${labels[setOfRow[stray]]} lies in more than one cluster of ${quoted(cluster)}: row ${frame.rowName(stray)} differs from ` +
      `row ${frame.rowName(rows[starts[setOfRow[stray]]])}. A cluster must hold whole sets. Correct the cell, or choose another column.`,
  )
}

function studyOf(context: ConditionalContext): Study {
  const { variables, report, imposed } = context
  if (imposed?.samplingWeights !== undefined)
    throw new InputError('Conditional logistic regression cannot take sampling weights.')
  const sets = matchedSets(report, context.frame(), context.allRows(), variables)
  const clusters = checkedClusters(context, sets)
  const { design, data } = matchedModel(report, sets, variables, imposed?.codings)
  const conditional = conditionalModel(data)
  return { sets, design, conditional, clusters, ml: fitConditional(conditional) }
}

/** For Firth's estimate, Sun (2010), equation 3.3: each set carries an equal share of the adjustment. */
function influenceOf({ sets, conditional, ml }: Study, fit: MaximizedFit): Influence {
  const { p, working, toReported } = conditional
  const { theta, separation, maximized } = fit
  const data = separation ? limitingData(working, separation.direction) : working
  const inverse = workingCovariance(fit, maximized.maximum.information)
  const share =
    fit === ml ? new Float64Array(p) : scaled(scoreAdjustment(data, theta, inverse), 1 / data.leading.length)
  const scores = new Float64Array(sets.frame.n * p)
  forEachSet(data, theta, (set, { gradient }) => scores.set(plus(gradient, share), data.rows[data.starts[set]] * p))
  const descent = (point: Vector): Vector => scaled(maximized.objective(point).gradient, -1)
  const bread = fit === ml ? inverse : existingInverse(invert(numericJacobian(descent, theta)))
  return { scores, toTerms: scoresToTerms(toReported, fit, bread), hasClusterFactor: false }
}

/** The maximum likelihood estimate less its bias, in working coordinates. */
async function corrected(
  { runner }: ConditionalContext,
  { sets, conditional, ml }: Study,
  estimator: 'greenland' | 'jackknife',
): Promise<{ estimate: Vector; covariance: Matrix } | Unavailable> {
  if (ml.separation) return { reason: 'it corrects the maximum likelihood estimate, which is infinite here' }
  if (estimator === 'jackknife') {
    const outcome = await jackknife(conditional.working, ml.theta, runner)
    if ('estimate' in outcome) return outcome
    return { reason: `without set ${sets.labels[outcome.failedSet]} the model has no finite estimate` }
  }
  const inverse = inverseInformation(ml.maximized.maximum.information)
  const estimate = plus(ml.theta, times(inverse, scoreAdjustment(conditional.working, ml.theta, inverse)))
  const covariance = invertSymmetric(conditional.likelihood()(estimate).information)
  return covariance ? { estimate, covariance } : { reason: 'the information is singular at the corrected estimate' }
}

export async function fittedBy(
  context: ConditionalContext,
  study: Study,
  estimator: EstimatorName,
): Promise<FittedConditional | Unavailable> {
  const { variables, options } = context
  const { sets, design, conditional, ml, clusters } = study
  const { frame } = sets
  const { level, interval = estimator === 'firth' ? 'profile' : 'wald' } = options
  const variance = varianceOf(context, options.variance, clusters !== undefined)
  const terms = termsOfDesign(design)
  const fit = estimator === 'firth' ? fitFirth(conditional) : ml
  const isProfiled = (j: number): boolean => interval === 'profile' || (fit.separation?.infinite.has(j) ?? false)
  const solution = solutionOf(conditional, fit, { level, interval, isProfiled })
  const offset = variables.offset === undefined ? undefined : frame.numbers(variables.offset)
  const shared = {
    study,
    fit,
    frame,
    design,
    terms,
    separated: terms.filter((_, j) => ml.separation?.infinite.has(j)),
    estimator,
    level,
    clusters,
    groups: { kind: 'sets' as const, codes: sets.setOfRow },
    settled: { variance },
    counts: () => ({ people: onesOf(frame.n), events: sets.isCase }),
  }
  const atPoint = (theta: Vector): Pick<FittedConditional, 'theta' | 'predictor'> => ({
    theta,
    predictor: () => linearPredictor(times(conditional.toReported, theta), exponential, offset),
  })
  if (estimator === 'ml' || estimator === 'firth') {
    const influence = (): Influence => influenceOf(study, fit)
    const finite = fit.separation ? {} : atPoint(fit.theta)
    return withItsVariance<FittedConditional>(context, {
      ...shared,
      ...solution,
      ...finite,
      interval,
      variance,
      influence,
    })
  }
  const found = await corrected(context, study, estimator)
  if ('reason' in found) return found
  return {
    ...shared,
    ...waldSolution(conditional.toReported, { ...ml, theta: found.estimate }, found.covariance, normalPivot(level)),
    ...atPoint(found.estimate),
    likelihood: solution.likelihood,
    modelCovariance: solution.covariance,
    interval: 'wald',
    variance: estimator === 'jackknife' ? 'jackknife' : 'model',
  }
}

export async function estimate(context: ConditionalContext): Promise<FittedConditional> {
  const { estimator } = context.options
  const model = await fittedBy(context, studyOf(context), estimator)
  if (!('reason' in model)) return model
  throw new FitError(
    `${conditionalEstimators[estimator]} does not exist: ${model.reason}. Use Firth's correction (estimator "firth").`,
  )
}
