import { dot, maxAbs, plus, times, type Vector } from '@main/numerics/matrix'
import { type Evaluation, limitPredictorStep, maximize } from '@main/numerics/maximize'
import { median, standardDeviation } from '@main/numerics/summaries'
import { fitMaximumLikelihood } from '@main/models/inference/maximum-likelihood'
import { climb, notConverged } from '@main/models/inference/model'
import { likelihoodsOf, regressionOn, type ShapeData } from './outcome'
import { type Basis, columnsAt } from './shapes'

/** One of the many fits of a search. Where an estimate is infinite, its value is the likelihood's limit. */
export interface Trial {
  value: number
  /** The coefficients of the basis, for the exposure in its own units. */
  effects: Vector
  /** All the coefficients in working coordinates, from which a neighbouring fit may start. */
  working: Vector
  /** False where some coefficient is infinite, or not determined. */
  isSettled: boolean
  /** The same of the basis's coefficients alone. */
  hasFiniteEffects: boolean
}

export interface Trials {
  data: ShapeData
  fit(basis: readonly Basis[], start?: Vector): Trial
  /** The likelihood with the basis's coefficients at 0, and the covariates' at those of a fit without it. */
  atNoEffect(basis: readonly Basis[], without: Trial): Evaluation
}

/** With the last step added, the first leaves an error near 1e-10. The second is for a limit, which is neared slowly. */
const [settledTolerance, limitTolerance] = [1e-7, 1e-11]
/** A fit that is stuck with so little left to gain has reached the height of its top. */
const flatGain = 1e-4
/** In columns of order 1, a step this long is left only on the way to a limit. */
export const longStep = 0.01

/** The slow and sure way, for the rare fit that Newton's method alone cannot finish. */
function exactTrial(data: ShapeData, columns: Vector[]): Trial | undefined {
  const { model, kept } = regressionOn(data, columns)
  const { fit } = fitMaximumLikelihood(model)
  if (!fit) return undefined
  const estimate = times(model.toReported, fit.theta)
  for (const [j, sign] of fit.separation?.infinite ?? []) estimate[j] = sign && sign * Infinity
  const positions = columns.map((_, k) => kept.indexOf(data.covariateCount + k))
  return {
    value: fit.maximized.maximum.value,
    effects: Float64Array.from(positions, (j) => estimate[j] ?? 0),
    hasFiniteEffects: positions.every((j) => j >= 0 && !fit.separation?.infinite.has(j)),
    working: new Float64Array(columns.length + data.covariateCount),
    isSettled: false,
  }
}

export function trialsOf(data: ShapeData): Trials {
  const { exposure, covariateCount } = data
  const likelihoodOf = likelihoodsOf(data)
  const [center, spread] = [median(exposure), standardDeviation(exposure) || 1]
  /** Each column is 0 at the median. One that grows with the exposure is in units of its spread; a jump stays as it is. */
  const workingColumns = (basis: readonly Basis[]): { columns: Vector[]; scales: number[] } => {
    const scales = basis.map((valueAt) => (valueAt.isJump ? 1 : spread))
    const columns = columnsAt(basis, exposure)
    columns.forEach((column, k) => {
      const [origin, factor] = [basis[k](center), 1 / scales[k]]
      for (let i = 0; i < column.length; i++) column[i] = (column[i] - origin) * factor
    })
    return { columns, scales }
  }
  return {
    data,
    fit: (basis, start = new Float64Array(basis.length + covariateCount)) => {
      const { columns, scales } = workingColumns(basis)
      const { objective, x } = likelihoodOf(columns)
      const control = { shorten: limitPredictorStep(x, start.length), maxIterations: 50 }
      let top = maximize(objective, start, { ...control, tolerance: settledTolerance })
      if (top.converged && maxAbs(top.nextStep) > longStep)
        top = maximize(objective, top.estimate, { ...control, tolerance: limitTolerance }, top)
      if (!top.converged) {
        const exact = exactTrial(data, columnsAt(basis, exposure))
        if (exact) return exact
        // Data that just escape separation have a top too flat to locate. Its height, which is all that counts, is known.
        top = climb(objective, new Float64Array(start.length), { ...control, tolerance: limitTolerance })
        if (!(Number.isFinite(top.value) && dot(top.gradient, top.nextStep) < flatGain))
          throw notConverged('A fit in the search for the threshold')
      }
      const isSettled = top.converged && maxAbs(top.nextStep) <= longStep
      const working = isSettled ? plus(top.estimate, top.nextStep) : top.estimate
      const effects = Float64Array.from(scales, (scale, k) => working[k] / scale)
      const hasFiniteEffects = top.converged && maxAbs(top.nextStep.subarray(0, basis.length)) <= longStep
      return { value: top.value + dot(top.gradient, top.nextStep) / 2, effects, working, isSettled, hasFiniteEffects }
    },
    atNoEffect: (basis, without) =>
      likelihoodOf(workingColumns(basis).columns).objective(Float64Array.of(...basis.map(() => 0), ...without.working)),
  }
}
