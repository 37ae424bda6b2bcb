import type { Labels } from '@main/data/table'
import { chiSquareP } from '@main/numerics/chi-square'
import { independentColumns, inverseQuadraticForm } from '@main/numerics/cholesky'
import { joined } from '@main/numerics/columns'
import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { expit } from '@main/numerics/logistic'
import { type Matrix, pickColumns, plus, times, type Vector } from '@main/numerics/matrix'
import { sumByCluster } from '@main/numerics/sandwich'
import { fitLinear, fitLogistic } from '@main/models/glm/plain'

/**
 * The p-value of the score test that being selected is unrelated to `tested`, in a logistic regression on `given`, which
 * holds an intercept. Unlike a Wald test it exists when, say, every case was selected. NaN if there is no test.
 * With `clusters`, the variance of the score is the sandwich over them.
 */
export function selectionP(isSelected: Vector, given: Matrix, tested: Matrix, clusters?: Labels): number {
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
  const residuals = plus(isSelected, chances, -1)
  const weights = chances.map((chance) => chance * (1 - chance))
  const df = kept.length - ofNull.length
  if (!clusters) {
    const score = crossVector(full, kept.length, residuals)
    return chiSquareP(inverseQuadraticForm(crossProducts(full, kept.length, weights), score), df)
  }
  const unexplained = kept
    .slice(ofNull.length)
    .flatMap((j) => fitLinear({ x, p: ofNull.length, y: pickColumns(all, width, [j]), weights })?.residuals ?? [])
  if (df === 0 || unexplained.length < df) return NaN
  const efficient = joined(n, ...unexplained)
  const scores = efficient.map((value, at) => value * residuals[Math.floor(at / df)])
  const variance = crossProducts(sumByCluster(scores, df, clusters.codes, clusters.levels.length), df)
  return chiSquareP(inverseQuadraticForm(variance, crossVector(efficient, df, residuals)), df)
}
