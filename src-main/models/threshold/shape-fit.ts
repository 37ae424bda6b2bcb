import type { Shape } from '@shared/methods/threshold-fields'
import type { Coefficient, Estimate } from '@shared/result'
import type { Labels } from '@main/data/table'
import { invertSymmetric } from '@main/numerics/cholesky'
import { embedded, joined } from '@main/numerics/columns'
import { coneTolerance } from '@main/numerics/cone'
import { dot, identity, type Matrix, multiply, range, submatrix, times, type Vector } from '@main/numerics/matrix'
import { twoSidedNormalP } from '@main/numerics/normal'
import { sandwich, sumByCluster, transformCovariance } from '@main/numerics/sandwich'
import { normalPivot, wald } from '@main/models/inference/coefficients'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { type MaximizedFit, type Model, notConverged, toWorking } from '@main/models/inference/model'
import { leftOpen, separationOf } from '@main/models/inference/separation'
import { limitsOfInfinite } from '@main/models/inference/term-profile'
import { type Regression, regressionOn, type ShapeData } from './outcome'
import type { Search } from './search'
import { columnsAt, jumpAt, shapes, thresholdTerms } from './shapes'

/** A shape, fitted by any estimator, in the user's units. */
export interface ShapeFit {
  shape: Shape
  thresholds: number[]
  /** NaN for an estimator that maximises nothing. */
  value: number
  /** The shape's terms, and then the covariates. An estimate may be infinite, or null if the data do not settle its sign. */
  terms: Coefficient[]
  /** Of `terms`. NaN where there is none. */
  covariance: Matrix
  /** Where the thresholds were estimated. */
  search?: Search
  thresholdErrors: (number | null)[]
  /** Each row's log ratio, up to a constant. It means nothing if a term is infinite. */
  logRisk(): Vector
}

export interface FitSettings {
  level: number
  /** The increase of the exposure that a slope is stated for. */
  unit: number
  covariateNames: readonly string[]
  /** Asks for robust errors. */
  robust?: { clusters?: Labels }
}

export function coefficientsOfShape({ terms, search, thresholdErrors }: ShapeFit): Coefficient[] {
  const places = search?.places ?? []
  return [
    ...terms,
    ...places.map(({ estimate, lower, upper }, k) => ({
      term: thresholdTerms[k],
      estimate,
      se: thresholdErrors[k],
      lower,
      upper,
    })),
  ]
}

export const infiniteTermsOf = ({ terms }: ShapeFit): Coefficient[] =>
  terms.filter(({ estimate }) => !Number.isFinite(estimate))

/** A term that is not finite, by its sign; 0 is either. */
export const infiniteEstimate = (sign: number): Estimate => ({
  ...wald(Infinity, NaN, 0.5),
  estimate: sign === 0 ? null : sign * Infinity,
})

const rowOf = (matrix: Matrix, width: number, j: number): Vector => matrix.subarray(j * width, (j + 1) * width)

/**
 * The covariance of `weights` times the coefficients of a model that may have further columns, whose coefficients are 0.
 * A sum that the information does not determine has NaN.
 */
function covarianceIn(
  wider: Regression,
  own: Model,
  fit: MaximizedFit,
  weights: Matrix,
  { robust }: FitSettings,
): Matrix {
  const { model, rowScores } = wider
  const { p } = model
  const moved = (point: Vector): Vector =>
    model === own
      ? point
      : toWorking(model)(Float64Array.of(...times(own.toReported, point), ...new Float64Array(p - own.p)))
  const [theta, direction] = [moved(fit.theta), fit.separation && moved(fit.separation.direction)]
  const { redundant, basis } = direction ? leftOpen(model.constraints(), direction) : { redundant: [], basis: [] }
  const free = range(p).filter((j) => !redundant.some((each) => each === j))
  const inverse = invertSymmetric(submatrix(model.likelihood(direction)(theta).information, free))
  let working = inverse ? embedded(inverse, free, p) : new Float64Array(p * p).fill(NaN)
  if (robust && rowScores) {
    const [scores, { clusters }] = [rowScores(theta, direction), robust]
    working = sandwich(working, clusters ? sumByCluster(scores, p, clusters.codes, clusters.levels.length) : scores)
  }
  const sums = multiply(weights, model.toReported, p)
  for (let j = 0; j < sums.length / p; j++) {
    const sum = rowOf(sums, p, j)
    if (basis.some((open) => Math.abs(dot(sum, open)) > coneTolerance * Math.hypot(...sum))) sum.fill(NaN)
  }
  return transformCovariance(sums, working)
}

/** The last fit, with the check for separation. Undefined if the shape's columns cannot all be estimated. */
export function fitShape(
  data: ShapeData,
  shape: Shape,
  thresholds: number[],
  settings: FitSettings,
  search?: Search,
): ShapeFit | undefined {
  const { exposure, covariateCount } = data
  const definition = shapes[shape]
  const columns = columnsAt(definition.basis(thresholds), exposure)
  const regression = regressionOn(data, columns)
  const { model } = regression
  const { p, toReported } = model
  if (p < covariateCount + columns.length) return undefined
  const { fit } = fitMaximumLikelihood(model)
  if (!fit) throw notConverged('The threshold model')

  const unit = shape === 'step' ? 1 : settings.unit
  const names = [...definition.terms.map(([term]) => term), ...settings.covariateNames]
  const weights = [
    ...definition.terms.map(([, own]) => [...new Float64Array(covariateCount), ...own.map((weight) => weight * unit)]),
    ...range(covariateCount).map((j) => [...rowOf(identity(p), p, j)]),
  ]
  const toTerms = multiply(Float64Array.from(weights.flat()), toReported, p)
  const estimates = times(toTerms, fit.theta)
  const infinite = fit.separation && separationOf(model.constraints(), toTerms)?.infinite

  // The derivative of a bend in its place is a jump there, times minus the change of slope.
  const changes = search ? definition.changes : []
  const jumps = columnsAt(
    changes.map((_, k) => jumpAt(thresholds[k])),
    exposure,
  )
  const wider = jumps.length > 0 ? regressionOn(data, [...columns, ...jumps]) : regression
  const effects = times(toReported, fit.theta).subarray(covariateCount)
  const sums = [
    ...weights.map((own) => [...own, ...jumps.map(() => 0)]),
    ...changes.map((change, k) => range(p + jumps.length).map((j) => (j === p + k ? -1 / dot(change, effects) : 0))),
  ]
  const joint =
    wider.model.p === p + jumps.length
      ? covarianceIn(wider, model, fit, Float64Array.from(sums.flat()), settings)
      : new Float64Array(sums.length ** 2).fill(NaN)
  const errorOf = (j: number): number => Math.sqrt(joint[j * (sums.length + 1)])

  const terms = names.map((term, j): Coefficient => {
    const step = j === 0 ? search?.step : undefined
    const pivot = { ...normalPivot(settings.level), ...(step && { critical: step.criticalValue }) }
    const test = step && { p: search?.test.p }
    const sign = infinite?.get(j)
    if (sign === undefined) return { term, ...wald(estimates[j], errorOf(j), pivot), ...test }
    // A limit with the bend held still would be too narrow for a slope beside it.
    const isMovable = changes.length > 0 && j < definition.terms.length
    const level = 1 - twoSidedNormalP(pivot.critical)
    const limits = !isMovable && limitsOfInfinite(model, fit.maximized.maximum.value, rowOf(toTerms, p, j), sign, level)
    return { term, ...infiniteEstimate(sign), ...limits, ...test }
  })
  const hasFiniteShape = definition.terms.every((_, j) => !infinite?.has(j))
  return {
    shape,
    thresholds,
    value: fit.maximized.maximum.value,
    terms,
    covariance: submatrix(joint, range(names.length)),
    search,
    logRisk: () => times(joined(exposure.length, data.covariates, ...columns), times(toReported, fit.theta)),
    thresholdErrors: thresholds.map(
      (_, k) => (hasFiniteShape && k < changes.length && errorOf(names.length + k)) || null,
    ),
  }
}
