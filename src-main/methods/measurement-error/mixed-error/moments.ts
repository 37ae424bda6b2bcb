import { FitError } from '@shared/errors'
import { matrixOf } from '@main/numerics/columns'
import { expit } from '@main/numerics/logistic'
import { dot, range, type Vector } from '@main/numerics/matrix'
import { limitPredictorStep, maximize } from '@main/numerics/maximize'
import { mean } from '@main/numerics/summaries'
import { fitLinear, logisticLikelihood } from '@main/models/glm/plain'
import {
  exposedWeight,
  forEachRow,
  logVariance,
  type Model,
  parts,
  predictor,
  rescaledErrorVariance,
  rescaledReading,
  type Rows,
} from './model'
import { addScore, type Equations } from './stack'

// Where the validation table lacks a true exposure, the exposure models come from corrected moments of the main table.

interface Rescaled {
  /** ω₁, X̃ for z = 0 and for z = 1, and τ², by row. */
  exposed: Vector
  readings: [Vector, Vector]
  errorVariances: Vector
}

export function rescaledRows(model: Model, parameters: Vector, rows: Rows): Rescaled {
  const [exposed, ifUnexposed, ifExposed, errorVariances] = range(4).map(() => new Float64Array(rows.n))
  forEachRow(model, parameters, rows, (row, slots) => {
    if (model.hasZ) exposed[row] = exposedWeight(slots, rows.reported[row], 0)
    ifUnexposed[row] = rescaledReading(slots, rows.reading[row], 0)
    ifExposed[row] = rescaledReading(slots, rows.reading[row], 1)
    errorVariances[row] = rescaledErrorVariance(slots, rows.counts[row])
  })
  return { exposed, readings: [ifUnexposed, ifExposed], errorVariances }
}

export function prevalenceByMoments({ exposed }: Rescaled, predictors: Vector[]): Vector {
  const [x, p] = [matrixOf(predictors), predictors.length]
  const control = { shorten: limitPredictorStep(x, p), maxIterations: 25 }
  const fit = maximize(logisticLikelihood({ x, p, y: exposed }), new Float64Array(p), control)
  if (fit.converged) return fit.estimate
  throw new FitError(
    'The equations for the prevalence of the true exposure have no root: overall or in some group, fewer report it than ' +
      'false positives alone would give, or more than the sensitivity allows. Check the two rates' +
      (p > 1 ? ', or leave the covariates out of the exposure models (exposureAdjusted).' : '.'),
  )
}

export const errorTooLarge = (): FitError =>
  new FitError(
    'The error variance is as large as all the variation in the readings, which leaves the true exposure none. ' +
      "Check that it is a variance, in the readings' units, and that any repeated readings measure one thing.",
  )

/** The coefficients, with that of z last if it is wanted, and then the log variance. */
export function exposureByMoments(
  { exposed, readings, errorVariances }: Rescaled,
  predictors: Vector[],
  hasSlopeOnZ: boolean,
): Vector {
  const n = exposed.length
  const twice = (first: Vector, second: Vector): Vector =>
    new Float64Array(2 * n).map((_, i) => (i < n ? first[i] : second[i - n]))
  const columns = predictors.map((values) => twice(values, values))
  if (hasSlopeOnZ) columns.push(new Float64Array(2 * n).fill(1, n))
  const weights = twice(
    exposed.map((weight) => 1 - weight),
    exposed,
  )
  const fit = fitLinear({ x: matrixOf(columns), p: columns.length, y: twice(...readings), weights })
  if (!fit)
    throw new FitError(
      'The equations for the distribution of the true exposure have no root, since the corrected number exposed or unexposed is not above 0 in some group. ' +
        'Check the sensitivity and specificity, or leave the covariates out of the exposure models (exposureAdjusted).',
    )
  const squares = fit.residuals.map((residual) => residual * residual)
  const variance = dot(weights, squares) / n - mean(errorVariances)
  if (!(variance > 0)) throw errorTooLarge()
  return Float64Array.of(...fit.estimate, Math.log(variance))
}

/** The equations that those estimates solve, and that of the error variance among repeated readings. */
export function momentEquations(model: Model, rows: Rows): Equations {
  return {
    rows,
    isAnalytic: (slot) => slot < parts.error,
    prepare: () => (row, slots, scores) => {
      const count = rows.counts[row]
      scores[parts.error + logVariance] =
        rows.sumsOfSquares[row] * Math.exp(-slots[parts.error + logVariance]) - (count - 1)
      const exposed = model.hasZ ? exposedWeight(slots, rows.reported[row], 0) : 0
      scores[parts.prevalence] = exposed - expit(slots[parts.prevalence])
      let excess = -rescaledErrorVariance(slots, count) - Math.exp(slots[parts.exposure + logVariance])
      for (let z = 0; z < 2; z++) {
        const weight = z === 1 ? exposed : 1 - exposed
        const residual = rescaledReading(slots, rows.reading[row], z) - predictor(slots, parts.exposure, 0, z)
        addScore(scores, parts.exposure, 0, z, weight * residual)
        excess += weight * residual * residual
      }
      scores[parts.exposure + logVariance] = excess
      return 0
    },
  }
}
