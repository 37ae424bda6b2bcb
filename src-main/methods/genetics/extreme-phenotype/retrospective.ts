import { FitError } from '@shared/errors'
import { solveSymmetric } from '@main/numerics/cholesky'
import { matrixOf } from '@main/numerics/columns'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit } from '@main/numerics/logistic'
import { dot, maxAbs, plus, range, times, type Vector } from '@main/numerics/matrix'
import { findRoot } from '@main/numerics/roots'
import { sum } from '@main/numerics/summaries'
import type { Basis } from '@main/numerics/dense/basis'
import type { Spectrum } from '@main/numerics/dense/eigen'
import { timesEach } from '@main/numerics/dense/products'
import { unrotated } from '@main/models/genetics/rotation'
import { nullPredictor } from '@main/models/genetics/logistic'

export interface RetrospectiveFit {
  /** ξ. */
  geneticShare: number
  /** z = Γ½Σ⁻¹e. */
  residuals: Vector
  /** z'Kz. */
  residualForm: number
}

const shares = [...range(20).map((k) => k / 20), 0.99]

function failure(): FitError {
  return new FitError(
    'The retrospective model without variants did not converge. Use fewer covariates, or the logistic mixed model.',
  )
}

/** The quasi-likelihood equations of Jiang et al. (2016), with Σ = ξK + (1 - ξ)I. */
export function fitRetrospective(y: Vector, basis: Basis, spectrum: Spectrum): RetrospectiveFit {
  const x = matrixOf(basis)
  const d = spectrum.values
  let eta = nullPredictor(y, basis)

  /** Solves for β at one ξ. `solved` is U'Σ⁻¹e. */
  const solveAt = (share: number): { precisions: Vector; solved: Vector; roots: Vector } => {
    const precisions = d.map((value) => 1 / (share * value + 1 - share))
    for (let round = 0; round < 500; round++) {
      const mu = eta.map(expit)
      const roots = mu.map((each) => Math.sqrt(each * (1 - each)))
      const pearson = mu.map((each, i) => (y[i] - each) / roots[i])
      const [errors, ...columns] = timesEach(spectrum.vectors, [
        pearson,
        ...basis.map((column) => column.map((value, i) => value * roots[i])),
      ])
      const solved = errors.map((value, k) => value * precisions[k])
      const design = matrixOf(columns)
      const step = solveSymmetric(
        crossProducts(design, basis.length, precisions),
        crossVector(design, basis.length, solved),
      )
      if (!step) break
      if (maxAbs(step) < 1e-10) return { precisions, solved, roots }
      eta = plus(eta, times(x, step), Math.min(1, 1 / maxAbs(step)))
    }
    throw failure()
  }
  const equation = (share: number): number => {
    const { precisions, solved } = solveAt(share)
    return sum(d.map((value, k) => (value - 1) * (solved[k] ** 2 - precisions[k])))
  }

  const crossing = shares.findIndex((share) => equation(share) <= 0)
  const geneticShare =
    crossing > 0 ? findRoot(equation, shares[crossing - 1], shares[crossing], 1e-8) : shares.at(crossing)
  if (typeof geneticShare !== 'number') throw failure()
  const { solved, roots } = solveAt(geneticShare)
  const residuals = unrotated(spectrum, solved).map((value, i) => value * roots[i])
  return {
    geneticShare,
    residuals,
    residualForm: dot(
      d,
      times(spectrum.vectors, residuals).map((value) => value * value),
    ),
  }
}
