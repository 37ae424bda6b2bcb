import { InputError } from '@shared/errors'
import type { genotypeEstimators } from '@shared/methods/genetics/missing-genotype'
import { counted, quoted } from '@shared/text'
import { rowsWhere } from '@main/data/table'
import { dosageReader } from '@main/import/genotypes/source'
import { chiSquareP } from '@main/numerics/chi-square'
import { diagonal, type Matrix, range, type Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { mean, observed } from '@main/numerics/summaries'
import { type Basis, isSpanned } from '@main/numerics/dense/basis'
import { callRatesOf, skipReasons } from '@main/models/genetics/coding'
import { boundOf, lastVarianceFactor } from '@main/models/genetics/linear-mixed'
import { fromZ, limitsOf, noEstimate, noP, type Outcome, type VariantRow } from '@main/study/scan/rows'
import { defineScan } from '@main/study/scan/scan'
import { fitKnownGenotypes, type FittedTrait, typedModels } from './comparators'
import { fitByEm, typedWeights } from './em'
import { ancestryFrequencies, type FrequencyModel, knownFrequencies, pooledFrequencies, totalsOf } from './frequencies'
import { refuseDosages } from './genotypes'
import { lowerBound, type Problem, settledBeliefs } from './likelihood'
import { sampledLogLikelihood } from './sampling'
import { jointSe, marginalSe } from './standard-errors'

export type EstimatorName = keyof typeof genotypeEstimators

export interface Study {
  /** Of the trait divided by `scale`. */
  trait: FittedTrait
  scale: number
  kinship?: Matrix
  /** The intercept and the components that the allele's frequency follows. */
  ancestry?: Basis
  known?: number[]
  /** The most copies that a person can have. */
  size: 1 | 2
  estimator: EstimatorName
  compare: EstimatorName[]
  draws: number
  seed: number
  critical: number
}

type Fields = Pick<VariantRow, 'estimate' | 'p' | 'minusLog10P'> & Record<string, number | string | null | undefined>

/** On the scale of the divided trait. */
interface Fit {
  people: number
  effect: number
  se: number
  ratio: number
  residualVariance: number
  logLikelihood: number
  nullLogLikelihood: number
  sampled?: number
  frequencies: number[]
  iterations?: number
}

/** Why there is no fit, as a note's code. */
type Failure = 'not-converged' | 'no-residual-variance' | 'frequency-separated' | 'estimator-unavailable'

/** One variant, as all the estimators need it. */
interface Typed {
  copies: Vector
  filled: Vector
  shares: number[]
  /** Its place in the source, which names its stream of random numbers. */
  index: number
}

function fieldsOf(fit: Fit, { scale, critical, kinship }: Study): Fields {
  const { effect, se, logLikelihood, nullLogLikelihood, sampled, frequencies, iterations } = fit
  const residualVariance = fit.residualVariance * scale ** 2
  const shift = fit.people * Math.log(scale)
  const likelihoodRatioChiSquare = Math.max(0, 2 * (logLikelihood - nullLogLikelihood))
  return {
    ...limitsOf(effect * scale, se * scale, critical),
    ...fromZ(effect / se),
    geneticVariance: fit.ratio * residualVariance,
    residualVariance,
    ...Object.fromEntries(frequencies.map((share, j) => [`frequency${j}`, share])),
    logLikelihood: logLikelihood - shift,
    likelihoodRatioChiSquare,
    likelihoodRatioP: chiSquareP(likelihoodRatioChiSquare, 1),
    ...(sampled !== undefined && {
      logLikelihoodSampled: sampled - shift,
      sampledP: chiSquareP(2 * (sampled - nullLogLikelihood), 1),
    }),
    iterations,
    note: kinship && boundOf(fit.ratio),
  }
}

function frequencyModel({ known, ancestry, size }: Study, { copies, shares }: Typed): [FrequencyModel, Vector | null] {
  const [n, weights] = [copies.length, typedWeights(copies)]
  const pooled = pooledFrequencies(
    range(3).filter((j) => shares[j] > 0),
    n,
  )
  const model = known ? knownFrequencies(known, n) : ancestry ? ancestryFrequencies(ancestry, size) : pooled
  const fitted = model.fit(weights)
  // With nobody to fill in, the frequencies have no bearing on the effect.
  return fitted || copies.includes(NaN) ? [model, fitted] : [pooled, pooled.fit(weights)]
}

function emFit(study: Study, variant: Typed, estimator: 'joint' | 'marginal'): Fit | Failure {
  const { trait, kinship, draws, seed } = study
  const { copies } = variant
  const people = copies.length
  const [frequencies, frequency] = frequencyModel(study, variant)
  if (!frequency) return 'frequency-separated'
  const problem: Problem = { ...trait, copies, untyped: rowsWhere(people, (i) => Number.isNaN(copies[i])), frequencies }
  const fit = fitByEm(problem, estimator, {
    nullFit: trait.nullFit,
    frequency,
    kinshipDiagonal: kinship && diagonal(kinship),
  })
  if (typeof fit === 'string') return fit
  const best = settledBeliefs(problem, fit.point, fit.beliefs)
  if (!best) return 'not-converged'
  const { point, iterations, nullLogLikelihood } = fit
  return {
    people,
    effect: point.effect,
    se: (estimator === 'joint' ? jointSe : marginalSe)(problem, fit),
    ratio: point.ratio,
    residualVariance: point.residualVariance,
    logLikelihood: lowerBound(point, best),
    nullLogLikelihood,
    sampled: draws > 0 ? sampledLogLikelihood(problem, fit, draws, new Random(seed, variant.index)) : undefined,
    frequencies: totalsOf(point.logProbabilities.map(Math.exp)).map((total) => total / people),
    iterations,
  }
}

function plainFit(model: FittedTrait | null, g: Vector, frequencies: number[]): Fit | Failure {
  const fit = model && fitKnownGenotypes(model, g)
  if (!model || !fit) return 'estimator-unavailable'
  const residualVariance = fit.squares / g.length
  return {
    people: g.length,
    effect: fit.beta[fit.beta.length - 1],
    se: Math.sqrt(residualVariance * lastVarianceFactor(fit)),
    ratio: fit.ratio,
    residualVariance,
    logLikelihood: fit.ml,
    nullLogLikelihood: model.nullFit.ml,
    frequencies,
  }
}

function refuseImpossible(known: number[] | undefined, shares: number[], name: string): void {
  const impossible = shares.findIndex((share, j) => share > 0 && known?.[j] === 0)
  if (impossible >= 0)
    throw new InputError(
      `Variant ${quoted(name)} has people with ${counted(impossible, 'copy', 'copies')}, but "Known genotype probabilities" gives that a probability of 0. Correct one or the other.`,
    )
}

export const genotypeScan = defineScan('missing-genotype', (study: Study, { calls, names, first }) => {
  const read = dosageReader(calls)
  const typedModel = typedModels(study.trait, study.kinship)
  const estimate = (name: EstimatorName, variant: Typed): Fields => {
    const { copies, filled, shares } = variant
    const fit =
      name === 'complete-case'
        ? plainFit(typedModel(copies), observed(copies), shares)
        : name === 'mean-imputation'
          ? plainFit(study.trait, filled, shares)
          : emFit(study, variant, name)
    if (typeof fit !== 'string' && fit.se > 0) return fieldsOf(fit, study)
    return { ...noEstimate, ...noP, note: typeof fit === 'string' ? fit : 'not-converged' }
  }
  const test = (k: number): Outcome => {
    const copies = read(k)
    if (!copies) return { skipped: skipReasons.severalAlleles }
    refuseDosages(copies, names[k])
    const typed = observed(copies)
    if (typed.length === 0) return { skipped: skipReasons.uncalled }
    const shares = totalsOf(typedWeights(copies)).map((count) => count / typed.length)
    refuseImpossible(study.known, shares, names[k])
    if (shares.includes(1)) return { skipped: skipReasons.constant }
    const average = mean(typed)
    const filled = copies.map((count) => (Number.isNaN(count) ? average : count))
    if (isSpanned(filled, study.trait.basis)) return { skipped: skipReasons.collinear }
    const variant = { copies, filled, shares, index: first + k }
    const main = estimate(study.estimator, variant)
    const { frequency, missingRate } = callRatesOf(copies)
    const row: VariantRow = { ...main, frequency: (2 * frequency) / study.size, missingRate, typed: typed.length }
    shares.forEach((share, j) => (row[`observed${j}`] = share))
    let isOneMissing = false
    for (const name of study.compare) {
      const fields = name === study.estimator ? main : estimate(name, variant)
      if (fields.estimate === null) isOneMissing = true
      else for (const [key, value] of Object.entries(fields)) row[`${name}/${key}`] = value
    }
    if (isOneMissing && main.estimate !== null) row.note = [row.note, 'estimator-unavailable'].filter(Boolean).join(' ')
    return row
  }
  return (block) => block.map(test)
})
