import { FitError } from '@shared/errors'
import { quoted } from '@shared/text'
import { dot, type Matrix, maxAbs, plus, type Vector } from '@main/numerics/matrix'
import { median } from '@main/numerics/summaries'
import { fitLinear, type LinearFit } from '@main/models/glm/plain'

/** ψ(r) / r and ψ'(r), for a standardised residual r. */
export interface Psi {
  weight: (r: number) => number
  slope: (r: number) => number
}

export const leastSquares: Psi = { weight: () => 1, slope: () => 1 }

export function hampel([h1, h2, h3]: readonly number[]): Psi {
  return {
    weight: (r) => {
      const size = Math.abs(r)
      if (size <= h1) return 1
      return size <= h2 ? h1 / size : size < h3 ? (h1 * (h3 - size)) / ((h3 - h2) * size) : 0
    },
    slope: (r) => {
      const size = Math.abs(r)
      return size <= h1 ? 1 : size > h2 && size < h3 ? -h1 / (h3 - h2) : 0
    },
  }
}

/** One exposure's regression in the validation rows, on standardised columns. */
export interface CalibrationData {
  name: string
  x: Matrix
  p: number
  y: Vector
}

export interface Calibration {
  estimate: Vector
  sigma: number
}

const mostIterations = 5000

function weightedFit(data: CalibrationData, weights?: Vector): LinearFit {
  const fit = fitLinear({ ...data, weights })
  if (fit) return fit
  throw new FitError(
    `The calibration of ${quoted(data.name)} gives no weight to all the rows that inform one of its coefficients. Merge rare levels, or use regression calibration.`,
  )
}

function positive(sigma: number, { name }: CalibrationData): number {
  if (sigma > 1e-10) return sigma
  throw new FitError(
    `The surrogates predict ${quoted(name)} exactly in half or more of the validation rows, so the residual SD is 0. ` +
      'Check that the columns are not copies of each other. Without error, use logistic regression.',
  )
}

export function plainCalibration(data: CalibrationData): Calibration {
  const { estimate, residuals } = weightedFit(data)
  return { estimate, sigma: positive(Math.sqrt(dot(residuals, residuals) / (data.y.length - data.p)), data) }
}

/** Hampel's equations have several roots, so the path is fixed: least squares, then Huber's ψ, then Hampel's. */
export function robustCalibration(data: CalibrationData, leverage: Vector, bends: readonly number[]): Calibration {
  const sigmaOf = ({ residuals }: LinearFit): number => positive(1.48 * median(residuals.map(Math.abs)), data)
  let fit = weightedFit(data, leverage)
  for (const { weight } of [hampel([bends[0], Infinity, Infinity]), hampel(bends)])
    for (let iteration = 0, hasMoved = true; hasMoved; iteration++) {
      if (iteration === mostIterations)
        throw new FitError(
          `The robust calibration of ${quoted(data.name)} did not converge. Use regression calibration, or wider bends (hampel).`,
        )
      const [sigma, before] = [sigmaOf(fit), fit.residuals]
      fit = weightedFit(
        data,
        before.map((residual, i) => leverage[i] * weight(residual / sigma)),
      )
      // The floor is the rounding of a standardised value, which a very small σ would otherwise ask to beat.
      hasMoved = maxAbs(plus(fit.residuals, before, -1)) > Math.max(1e-12 * sigma, 1e-13)
    }
  return { estimate: fit.estimate, sigma: sigmaOf(fit) }
}
