import { FitError } from '@shared/errors'
import { expit } from '@main/numerics/logistic'
import { dot, type Matrix, maxAbs, plus, times, type Vector } from '@main/numerics/matrix'
import type { Runner } from '@main/models/task'
import type { Basis } from '@main/numerics/dense/basis'
import { invertInPlace, sharedMatrix } from '@main/numerics/dense/products'
import { nullPredictor } from './logistic'
import { projectOut } from './projection'

export interface LogisticMixedFit {
  /** τ. */
  geneticVariance: number
  /** y - μ. */
  residuals: Vector
  /** P, the variance of the residuals. */
  projection: Matrix
}

const tolerance = 1e-8
const mostRounds = 300

/** Penalised quasi-likelihood with average-information steps in τ (Chen et al. 2016). */
export function fitLogisticMixed(y: Vector, basis: Basis, kinship: Matrix, runner: Runner): LogisticMixedFit {
  const n = y.length
  const projection = sharedMatrix(n * n)
  let eta = nullPredictor(y, basis)
  let [tau, lastStep, share] = [0.1, 0, 1]
  for (let round = 0; round < mostRounds; round++) {
    const mu = eta.map(expit)
    const inverseWeights = mu.map((each) => 1 / (each * (1 - each)))
    const z = eta.map((each, i) => each + (y[i] - mu[i]) * inverseWeights[i])
    for (let at = 0; at < projection.length; at++) projection[at] = tau * kinship[at]
    for (let i = 0; i < n; i++) projection[i * (n + 1)] += inverseWeights[i]
    if (!z.every(Number.isFinite) || !invertInPlace(projection)) break
    projectOut(projection, basis)
    const pz = times(projection, z)
    const kpz = times(kinship, pz)
    const step = (dot(pz, kpz) - dot(projection, kinship)) / dot(kpz, times(projection, kpz))
    const nextEta = z.map((each, i) => each - inverseWeights[i] * pz[i])
    const move = Math.max(maxAbs(plus(nextEta, eta, -1)), Math.abs(Math.max(0, tau + step) - tau))
    if (move < tolerance) return { geneticVariance: tau, residuals: plus(y, mu, -1), projection }
    runner.progress('Fitting the model without variants', Math.max(0, Math.log(move) / Math.log(tolerance)))
    if (step * lastStep < 0 && Math.abs(step) > 0.7 * Math.abs(lastStep) && round > 2)
      share = Math.max(share / 2, 1 / 16)
    ;[eta, tau, lastStep] = [nextEta, Math.max(0, tau + share * step), step]
  }
  throw new FitError(
    'The logistic mixed model without variants did not converge. Use fewer covariates or principal components, check the ' +
      'kinship matrix, or choose the linear mixed model.',
  )
}
