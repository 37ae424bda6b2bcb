import { chiSquareP } from '@main/numerics/chi-square'
import { independentColumns, inverseQuadraticForm } from '@main/numerics/cholesky'
import { joined } from '@main/numerics/columns'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit } from '@main/numerics/logistic'
import { type Matrix, pickColumns, plus, times, type Vector } from '@main/numerics/matrix'
import { fitLogistic } from '@main/models/glm/plain'

/**
 * The p-value of the score test that being selected is unrelated to `tested`, in a logistic regression on `given`, which
 * holds an intercept. Unlike a Wald test it exists when, say, every case was selected. NaN if there is no test.
 */
export function selectionP(isSelected: Vector, given: Matrix, tested: Matrix): number {
  const n = isSelected.length
  const all = joined(n, given, tested)
  const width = all.length / n
  const kept = independentColumns(crossProducts(all, width))
  const ofNull = kept.filter((j) => j < given.length / n)
  const x = pickColumns(all, width, ofNull)
  const fit = fitLogistic({ x, p: ofNull.length, y: isSelected })
  if ('separatedAlong' in fit || !fit.converged) return NaN
  const chances = times(x, fit.estimate, new Float64Array(n)).map(expit)
  const full = pickColumns(all, width, kept)
  const score = crossVector(full, kept.length, plus(isSelected, chances, -1))
  const information = crossProducts(
    full,
    kept.length,
    chances.map((chance) => chance * (1 - chance)),
  )
  return chiSquareP(inverseQuadraticForm(information, score), kept.length - ofNull.length)
}
