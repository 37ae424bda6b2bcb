import { dosageReader } from '@main/import/genotypes/source'
import { dot, type Matrix, type Vector } from '@main/numerics/matrix'
import { fisherP, twoSidedStudentP } from '@main/numerics/student'
import { chiSquareP } from '@main/numerics/chi-square'
import { type Basis, isSpanned, residualOf } from '@main/numerics/dense/basis'
import type { Spectrum } from '@main/numerics/dense/eigen'
import { timesEach } from '@main/numerics/dense/products'
import {
  type CallRates,
  type CodedVariant,
  codeVariant,
  type Filters,
  type Skipped,
  skipReasons,
} from '@main/models/genetics/coding'
import {
  boundOf,
  fitAtRatio,
  fitLinearMixed,
  fitsOnGrid,
  lastVarianceFactor,
  type LinearFit,
  rotatedModel,
} from '@main/models/genetics/linear-mixed'
import { lastCoefficient } from '@main/models/genetics/logistic'
import { fromZ, limitsOf, noEstimate, noP, oneStep, type Outcome, type VariantRow } from '@main/study/scan/rows'
import { defineScan } from '@main/study/scan/scan'

/** A linear mixed model without variants, multiplied by the eigenvectors of kinship. */
export interface RotatedNull {
  spectrum: Spectrum
  columns: Vector[]
  y: Vector
}

/** What each model's test needs of the fit without variants. */
export type NullFit =
  | { model: 'logistic-mixed'; residuals: Vector; projection: Matrix }
  | { model: 'retrospective'; residuals: Vector; residualForm: number }
  | { model: 'logistic'; y: Vector; start: Vector }
  | (RotatedNull & { model: 'linear-mixed'; ml: Pick<LinearFit, 'ratio' | 'squares' | 'ml'> })
  | (RotatedNull & { model: 'liability'; ratio: number })

export interface TraitScan {
  nullFit: NullFit
  basis: Basis
  filters: Filters
  /** Of t for the linear models, and of the normal distribution for the others. */
  critical: number
}

/** `adjusted` is the residual of the genotypes on the covariates. It has the same effect, and is better conditioned. */
type Testable = CodedVariant & { adjusted: Vector }
type Fields = Pick<VariantRow, 'estimate' | 'p' | 'minusLog10P'> & Record<string, number | string | null | undefined>

function studentTest(fit: LinearFit, critical: number): Fields {
  const df = fit.weights.length - fit.beta.length
  const estimate = fit.beta[fit.beta.length - 1]
  const se = Math.sqrt((fit.squares / df) * lastVarianceFactor(fit))
  if (!(se > 0)) return { ...noEstimate, ...noP, note: 'not-converged' }
  const t = estimate / se
  const p = twoSidedStudentP(t, df)
  // Where p underflows, the leading term of the tail's logarithm serves for ranking and plotting.
  const minusLog10P =
    p > 0
      ? Math.abs(Math.log10(p))
      : ((df / 2) * Math.log1p((t * t) / df) + Math.log((Math.PI * df * t * t) / (2 * (df + t * t))) / 2) / Math.LN10
  return { ...limitsOf(estimate, se, critical), p, minusLog10P }
}

function linearMixedTest(
  { spectrum, columns, y, ml }: NullFit & { model: 'linear-mixed' },
  g: Vector,
  critical: number,
): Fields {
  const model = rotatedModel([...columns, g], y, spectrum.values)
  const fits = fitsOnGrid(model)
  const reml = fitLinearMixed(model, 'reml', fits)
  const full = fitLinearMixed(model, 'ml', fits)
  const n = y.length
  return {
    ...studentTest(reml, critical),
    likelihoodRatioP: chiSquareP(2 * (full.ml - ml.ml), 1),
    scoreP: fisherP(n * (1 - fitAtRatio(model, ml.ratio).squares / ml.squares), 1, n - model.q),
    ...(boundOf(reml.ratio) === 'variance-at-bound' && { note: 'variance-at-bound' }),
  }
}

function logisticTest(y: Vector, basis: Basis, start: Vector, g: Vector, critical: number): Fields {
  const found = lastCoefficient(y, [...basis, g], start)
  if (!found) return { ...noEstimate, ...noP, note: 'not-converged' }
  const { estimate, se } = found
  if (se === null) return { ...noEstimate, ...noP, estimate, note: 'separation' }
  return { ...limitsOf(estimate, se, critical), ...fromZ(estimate / se) }
}

function testAll({ nullFit, basis, critical }: TraitScan, variants: Testable[]): Fields[] {
  const adjusted = variants.map((variant) => variant.adjusted)
  switch (nullFit.model) {
    case 'logistic-mixed':
      return timesEach(nullFit.projection, adjusted).map((projected, k) => {
        const [score, variance] = [dot(adjusted[k], nullFit.residuals), dot(adjusted[k], projected)]
        return { ...oneStep(score, variance, critical), ...fromZ(score / Math.sqrt(variance)), score, variance }
      })
    case 'retrospective':
      return variants.map(({ values, frequency }) => {
        const [score, variance] = [
          dot(values, nullFit.residuals),
          2 * frequency * (1 - frequency) * nullFit.residualForm,
        ]
        return { ...noEstimate, ...fromZ(score / Math.sqrt(variance)), score, variance }
      })
    case 'logistic':
      return adjusted.map((g) => logisticTest(nullFit.y, basis, nullFit.start, g, critical))
    case 'linear-mixed':
      return timesEach(nullFit.spectrum.vectors, adjusted).map((g) => linearMixedTest(nullFit, g, critical))
    case 'liability': {
      const { spectrum, columns, y, ratio } = nullFit
      return timesEach(spectrum.vectors, adjusted).map((g) =>
        studentTest(fitAtRatio(rotatedModel([...columns, g], y, spectrum.values), ratio), critical),
      )
    }
  }
}

export const traitScan = defineScan('extreme-phenotype', (scan: TraitScan, { calls }) => {
  const read = dosageReader(calls)
  const prepare = (k: number): Testable | Skipped => {
    const variant = codeVariant(read(k), scan.filters)
    if ('skipped' in variant) return variant
    const adjusted = residualOf(variant.values, scan.basis)
    return isSpanned(variant.values, scan.basis, adjusted)
      ? { skipped: skipReasons.collinear }
      : { ...variant, adjusted }
  }
  return (block) => {
    const prepared = block.map(prepare)
    const results = testAll(
      scan,
      prepared.filter((variant): variant is Testable => !('skipped' in variant)),
    )
    let next = 0
    return prepared.map((variant): Outcome => {
      if ('skipped' in variant) return variant
      const { frequency, missingRate }: CallRates = variant
      return { ...results[next++], frequency, missingRate }
    })
  }
})
