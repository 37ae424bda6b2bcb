import { diagonal, dot, type Matrix, mirrorLower, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { defineTask } from '@main/models/task'
import type { NullModel } from '@main/study/genetics/null-residuals'
import { type CombinedTests, combinedTests } from './combined-tests'
import type { RareVariant, VariantSet } from './sets'

export interface SetResult extends CombinedTests {
  /** Each variant's own score over its standard deviation; NaN for one that the covariates determine. */
  z: Vector
}

function sparseDot({ people, copies }: RareVariant, values: Vector): number {
  let total = 0
  for (let k = 0; k < people.length; k++) total += copies[k] * values[people[k]]
  return total
}

/** G'PG, from the rows of P that belong to carriers. */
function relatedCovariance(variants: readonly RareVariant[], projection: Matrix, n: number): Matrix {
  const m = variants.length
  const covariance = new Float64Array(m * m)
  const projected = new Float64Array(n)
  variants.forEach(({ people, copies }, j) => {
    projected.fill(0)
    for (let k = 0; k < people.length; k++)
      for (let i = 0, at = people[k] * n; i < n; i++) projected[i] += copies[k] * projection[at++]
    for (let other = 0; other <= j; other++) covariance[j * m + other] = sparseDot(variants[other], projected)
  })
  return mirrorLower(covariance)
}

/** G'WG - G'BB'G. */
function unrelatedCovariance(variants: readonly RareVariant[], weights: Vector, corrections: Vector[]): Matrix {
  const m = variants.length
  const covariance = new Float64Array(m * m)
  const explained = variants.map((variant) => corrections.map((column) => sparseDot(variant, column)))
  const weighted = new Float64Array(weights.length)
  variants.forEach(({ people, copies }, j) => {
    people.forEach((person, k) => (weighted[person] = weights[person] * copies[k]))
    for (let other = 0; other <= j; other++)
      covariance[j * m + other] = sparseDot(variants[other], weighted) - dot(explained[j], explained[other])
    for (const person of people) weighted[person] = 0
  })
  return mirrorLower(covariance)
}

/** Null for a set whose burden does not vary once the covariates are allowed for. */
function testSet(
  { variants, weights }: VariantSet,
  { residuals, projection }: NullModel,
  typicalVariance: number,
): SetResult | null {
  const m = variants.length
  const plain =
    'corrections' in projection
      ? unrelatedCovariance(variants, projection.weights, projection.corrections)
      : relatedCovariance(variants, projection, residuals.length)
  const scores = Float64Array.from(variants, (variant) => sparseDot(variant, residuals))
  const covariance = plain.map((value, at) => value * weights[Math.floor(at / m)] * weights[at % m])
  const rounding = variants.map(({ copies }) => 1e-10 * typicalVariance * dot(copies, copies))
  if (
    !(
      sum(covariance) >
      dot(
        rounding,
        weights.map((weight) => weight * weight),
      )
    )
  )
    return null
  const z = diagonal(plain).map((variance, j) => (variance > rounding[j] ? scores[j] / Math.sqrt(variance) : NaN))
  return {
    ...combinedTests(
      scores.map((score, j) => score * weights[j]),
      covariance,
    ),
    z,
  }
}

export const setTests = defineTask('variant-set', ({ sets, model }: { sets: VariantSet[]; model: NullModel }) => {
  const typicalVariance = dot(model.residuals, model.residuals) / model.residuals.length
  return (index) => testSet(sets[index], model, typicalVariance)
})
