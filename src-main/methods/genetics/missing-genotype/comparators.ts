import { rowsWhere } from '@main/data/table'
import { type Matrix, submatrix, subvector, type Vector } from '@main/numerics/matrix'
import { type Basis, basisOf, isSpanned } from '@main/numerics/dense/basis'
import { type Spectrum, spectrumOf } from '@main/numerics/dense/eigen'
import { rotated } from '@main/models/genetics/rotation'
import { fitLinearMixed, type LinearFit, rotatedModel } from '@main/models/genetics/linear-mixed'
import type { NullFit } from './em'
import type { TraitModel } from './likelihood'

export type FittedTrait = TraitModel & { nullFit: NullFit }

export function fittedTrait(y: Vector, basis: Basis, spectrum?: Spectrum): FittedTrait {
  const [rotatedY, ...rotatedBasis] = [y, ...basis].map((values) => rotated(spectrum, values))
  const { beta, ratio, squares, ml } = fitLinearMixed(rotatedModel(rotatedBasis, rotatedY, spectrum?.values), 'ml')
  return { y, basis, spectrum, rotatedY, rotatedBasis, nullFit: { beta, ratio, squares, ml } }
}

/** The ordinary linear mixed model, by maximum likelihood. Null if the covariates determine the genotypes. */
export function fitKnownGenotypes(
  { basis, spectrum, rotatedBasis, rotatedY }: TraitModel,
  g: Vector,
): LinearFit | null {
  if (isSpanned(g, basis)) return null
  return fitLinearMixed(rotatedModel([...rotatedBasis, rotated(spectrum, g)], rotatedY, spectrum?.values), 'ml')
}

/**
 * Gives the model of the people typed for a variant; null if they are too few. Their block of kinship needs a
 * decomposition of its own, so it is kept for as long as the same people are typed.
 */
export function typedModels(whole: FittedTrait, kinship?: Matrix): (copies: Vector) => FittedTrait | null {
  let last: { typed: Int32Array; model: FittedTrait | null } | undefined
  const modelOf = (typed: number[]): FittedTrait | null => {
    const y = subvector(whole.y, typed)
    const basis = basisOf(
      typed.length,
      whole.basis.map((column) => subvector(column, typed)),
    )
    if (typed.length < basis.length + 3 || isSpanned(y, basis)) return null
    const spectrum = kinship && spectrumOf(submatrix(kinship, typed))
    return fittedTrait(
      y,
      basis,
      spectrum && { ...spectrum, values: spectrum.values.map((value) => Math.max(0, value)) },
    )
  }
  return (copies) => {
    const typed = rowsWhere(copies.length, (i) => !Number.isNaN(copies[i]))
    if (typed.length === copies.length) return whole
    if (last?.typed.length !== typed.length || last.typed.some((person, k) => person !== typed[k]))
      last = { typed, model: modelOf([...typed]) }
    return last.model
  }
}
