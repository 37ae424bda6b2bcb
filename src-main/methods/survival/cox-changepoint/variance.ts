import type { Labels } from '@main/data/table'
import { cholesky, invertFactored } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import {
  type Matrix,
  multiply,
  pickColumns,
  pickMatrixRows,
  plus,
  range,
  scaled,
  submatrix,
  transpose,
} from '@main/numerics/matrix'
import { sumByCluster, transformCovariance } from '@main/numerics/sandwich'
import { sensitivity } from '@main/models/calibration/error-model'
import { joined } from '@main/numerics/columns'
import { scoreResiduals } from '@main/models/cox/residuals'
import type { ErrorSource } from './error-source'
import type { ThresholdFit } from './fit'
import { mpplePoint } from './mpple'
import { observedInformation, type Problem, relativeRisks, sweepOf } from './relative-risk'

export interface VarianceSettings {
  kind: 'sandwich' | 'model'
  clusters?: Labels
  /** Absent where the exposure's means and spreads are taken as known. */
  estimated?: ErrorSource['estimated']
  isThresholdEstimated: boolean
}

/** The pieces of A⁻¹BA⁻¹, over θ and then τ if it was estimated. */
interface Pieces {
  /** A. */
  bread: Matrix
  /** The variance of the score, as a matrix or as each row's part. */
  meat: { matrix: Matrix } | { byRow: Matrix }
  /** F, the derivative of the score in the error model's parameters. */
  inErrorModel?: Matrix
}

function partialLikelihoodPieces(
  problem: Problem,
  { estimate, threshold }: ThresholdFit,
  settings: VarianceSettings,
): Pieces {
  const { estimated, isThresholdEstimated: withThreshold } = settings
  const risks = relativeRisks(problem, estimate, threshold, { withThreshold })
  const point = sweepOf(problem, risks)
  const bread = withThreshold ? point.information : observedInformation(problem, risks, point)
  const meat = settings.kind === 'model' ? { matrix: bread } : { byRow: scoreResiduals(point) }
  if (!estimated) return { bread, meat }
  const { parameters } = estimated.model
  const risksAt = (given: Float64Array): typeof risks =>
    relativeRisks({ ...problem, exposure: estimated.exposureAt(given) }, estimate, threshold, {
      sides: problem.exposure.mean,
    })
  if (!withThreshold)
    return { bread, meat, inErrorModel: sensitivity(parameters, (given) => sweepOf(problem, risksAt(given)).gradient) }
  const width = risks.width + parameters.length
  const gradients = joined(
    problem.sets.n,
    risks.gradients,
    sensitivity(parameters, (given) => risksAt(given).logRisk),
  )
  const { information } = sweepOf(problem, { ...risks, gradients, width })
  return {
    bread,
    meat,
    inErrorModel: scaled(submatrix(information, range(risks.width), range(width).slice(risks.width)), -1),
  }
}

function mpplePieces(
  problem: Problem,
  { estimate, threshold }: ThresholdFit,
  { estimated, isThresholdEstimated }: VarianceSettings,
): Pieces {
  const errorModel = estimated && {
    mean: sensitivity(estimated.model.parameters, (given) => estimated.exposureAt(given).mean),
    sd: sensitivity(estimated.model.parameters, (given) => estimated.exposureAt(given).sd),
  }
  const { gradient, information, hazardVariance } = mpplePoint(problem, estimate, threshold, {
    withThreshold: isThresholdEstimated,
    errorModel,
  })
  const own = range(estimate.length + Number(isThresholdEstimated))
  const bread = submatrix(information, own)
  const inErrorModel = errorModel && submatrix(information, own, range(gradient.length).slice(own.length))
  return { bread, meat: { matrix: plus(bread, submatrix(hazardVariance(), own)) }, inErrorModel }
}

/** A matrix over the free parameters, laid out over all `size` of them with zeros for the fixed ones. */
export function withFixedZeros(matrix: Matrix, free: number[], size: number): Matrix {
  const whole = new Float64Array(size * size)
  free.forEach((row, a) => free.forEach((column, b) => (whole[row * size + column] = matrix[a * free.length + b])))
  return whole
}

export function outerSum(byRow: Matrix, p: number, clusters?: Labels): Matrix {
  return crossProducts(
    clusters && byRow.length > 0 ? sumByCluster(byRow, p, clusters.codes, clusters.levels.length) : byRow,
    p,
  )
}

/** Over θ, and then τ if it was estimated. Null if the information is singular. */
export function covarianceOf(problem: Problem, fit: ThresholdFit, settings: VarianceSettings): Matrix | null {
  const { clusters, estimated } = settings
  const { bread, meat, inErrorModel } = (problem.form === 'mpple' ? mpplePieces : partialLikelihoodPieces)(
    problem,
    fit,
    settings,
  )
  const size = fit.estimate.length + Number(settings.isThresholdEstimated)
  const free = range(size).filter((j) => !problem.fixed.includes(j))
  const factor = cholesky(submatrix(bread, free), fit.isSettled ? 1e-9 : undefined)
  if (!factor) return null
  const inverse = invertFactored(factor)
  const count = estimated?.model.parameters.length ?? 0
  const through = (influence?: Matrix): Matrix =>
    influence && inErrorModel
      ? multiply(influence, transpose(pickMatrixRows(inErrorModel, count, free), count), count)
      : new Float64Array(0)
  const own = through(estimated?.own)
  const ofMainStudy =
    'matrix' in meat
      ? plus(submatrix(meat.matrix, free), outerSum(own, free.length, clusters))
      : outerSum(
          pickColumns(meat.byRow, size, free).map((value, at) => (own.length > 0 ? value + own[at] : value)),
          free.length,
          clusters,
        )
  return withFixedZeros(
    transformCovariance(inverse, plus(ofMainStudy, outerSum(through(estimated?.external), free.length))),
    free,
    size,
  )
}
