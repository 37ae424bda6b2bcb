import { expit, log1pExp } from '@main/numerics/logistic'
import type { Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import { type RowEvaluation, type RowTerms, sumOverRows } from '@main/models/sampling/predictors'
import { prevalencesOf, type Study } from './study'

// The parameters are β, then Γ for each group but the reference, then φ likewise (Zhou et al. 2019).

/** Turns log weights into shares of 1, in place, and returns the log of their total. */
function normalize(shares: Vector): number {
  let [largest, total] = [-Infinity, 0]
  for (let j = 0; j < shares.length; j++) if (shares[j] > largest) largest = shares[j]
  for (let j = 0; j < shares.length; j++) total += shares[j] = Math.exp(shares[j] - largest)
  for (let j = 0; j < shares.length; j++) shares[j] /= total
  return largest + Math.log(total)
}

/** Stage 1, in φ: the groups as they were sampled, equation 4. A binary trait uses only its rows with y = 0. */
export function groupLikelihood(study: Study): Objective<RowEvaluation> {
  const { design, y, isBinary, groups, phases, counts } = study
  const others = groups.levels.length - 1
  const prevalences = prevalencesOf(study)
  // A group that is absent from a phase has an offset of -∞, and so a share of exactly 0.
  const offsets = counts.map((phase) => phase.map((count, group) => Math.log(count / prevalences[group])))
  const shares = new Float64Array(others + 1)
  const rowTerms: RowTerms = (row, predictors, slope, curvature) => {
    const group = groups.codes[row]
    const offset = offsets[phases.codes[row]]
    const weight = isBinary ? 1 - y[row] : 1
    for (let j = 0; j <= others; j++) shares[j] = offset[j] + (j > 0 ? predictors[j - 1] : 0)
    const own = shares[group]
    const logTotal = normalize(shares)
    for (let j = 1; j <= others; j++) {
      slope[j - 1] = weight * (Number(group === j) - shares[j])
      for (let k = 1; k <= j; k++)
        curvature[(j - 1) * others + k - 1] = weight * shares[j] * (Number(j === k) - shares[k])
    }
    return weight * (own - logTotal)
  }
  return sumOverRows(design, new Array<number>(others).fill(design.p), rowTerms)
}

/** The trait's predictor within a group. It writes its own first and (lower triangle of) second derivatives. */
type WithinGroup = (group: number, predictors: Vector, first: Vector, second: Vector) => number

/** x'β + Σ {1(D = j) - Pⱼ} x'Γⱼ. */
function meanWithinGroup(others: number): WithinGroup {
  const size = 2 * others + 1
  const risk = new Float64Array(others + 1)
  return (group, predictors, first, second) => {
    for (let j = 0; j <= others; j++) risk[j] = j > 0 ? predictors[others + j] : 0
    normalize(risk)
    let average = 0
    for (let j = 1; j <= others; j++) average += risk[j] * predictors[j]
    for (let j = 1; j <= others; j++) {
      first[j] = Number(group === j) - risk[j]
      first[others + j] = -risk[j] * (predictors[j] - average)
      for (let k = 1; k <= others; k++) {
        const spread = risk[j] * (Number(j === k) - risk[k])
        second[(others + j) * size + k] = -spread
        second[(others + j) * size + others + k] =
          risk[j] * risk[k] * (predictors[k] - average) - spread * (predictors[j] - average)
      }
    }
    return predictors[0] + (group > 0 ? predictors[group] : 0) - average
  }
}

/** x'β + x'Γ_D - log Σ Pₖ exp(x'Γₖ). The paper's equations 17 and 19 lack the logarithm. */
function logOddsWithinGroup(others: number): WithinGroup {
  const size = 2 * others + 1
  const [without, withTrait] = [new Float64Array(others + 1), new Float64Array(others + 1)]
  return (group, predictors, first, second) => {
    for (let j = 0; j <= others; j++) {
      without[j] = j > 0 ? predictors[others + j] : 0
      withTrait[j] = j > 0 ? without[j] + predictors[j] : 0
    }
    const logAverage = normalize(withTrait) - normalize(without)
    for (let j = 1; j <= others; j++) {
      first[j] = Number(group === j) - withTrait[j]
      first[others + j] = without[j] - withTrait[j]
      for (let k = 1; k <= others; k++) {
        const spread = withTrait[j] * (Number(j === k) - withTrait[k])
        second[j * size + k] = second[(others + j) * size + k] = -spread
        second[(others + j) * size + others + k] = without[j] * (Number(j === k) - without[k]) - spread
      }
    }
    return predictors[0] + (group > 0 ? predictors[group] : 0) - logAverage
  }
}

interface TraitSettings {
  /** With φ held, the likelihood is one of β and Γ alone. */
  heldRisk?: Vector
  /** One over the residual variance, by group. */
  precisions?: readonly number[]
  /** Fisher's information in place of the observed. */
  isExpected?: boolean
}

/** Stage 2: minus half the sum of squares, or the Bernoulli log likelihood. */
export function traitLikelihood(study: Study, settings: TraitSettings = {}): Objective<RowEvaluation> {
  const { design, y, isBinary, groups } = study
  const { heldRisk, precisions, isExpected } = settings
  const others = groups.levels.length - 1
  const size = 2 * others + 1
  const withinGroup = isBinary ? logOddsWithinGroup(others) : meanWithinGroup(others)
  const [first, second] = [new Float64Array(size).fill(1), new Float64Array(size * size)]
  const rowTerms: RowTerms = (row, predictors, slope, curvature) => {
    const eta = withinGroup(groups.codes[row], predictors, first, second)
    const precision = precisions ? precisions[groups.codes[row]] : 1
    const fitted = isBinary ? expit(eta) : eta
    const pull = precision * (y[row] - fitted)
    const weight = isBinary ? fitted * (1 - fitted) : precision
    for (let b = 0; b < size; b++) {
      slope[b] = pull * first[b]
      for (let c = 0; c <= b; c++)
        curvature[b * size + c] = weight * first[b] * first[c] - (isExpected ? 0 : pull * second[b * size + c])
    }
    return isBinary ? y[row] * eta - log1pExp(eta) : (-pull * (y[row] - fitted)) / 2
  }
  return sumOverRows(design, new Array<number>(size).fill(design.p), rowTerms, heldRisk)
}

/**
 * Both stages' equations, stacked. `joint` adds the two likelihoods (equation 16); otherwise φ answers to the group
 * model alone, and `information` is the Jacobian of equation 14, which is not symmetric.
 */
export function stacked(trait: RowEvaluation, groups: RowEvaluation, joint: boolean): RowEvaluation {
  const [size, risks] = [trait.gradient.length, groups.gradient.length]
  const first = size - risks
  const merged = (whole: Vector, part: Vector): Vector => {
    const total = whole.slice()
    for (let row = 0; row * risks < part.length; row++)
      for (let j = 0, at = row * size + first; j < risks; j++)
        total[at + j] = (joint ? whole[at + j] : 0) + part[row * risks + j]
    return total
  }
  const information = trait.information.slice()
  if (!joint) information.fill(0, first * size)
  information.set(merged(information.subarray(first * size), groups.information), first * size)
  return {
    value: trait.value + groups.value,
    gradient: merged(trait.gradient, groups.gradient),
    information,
    scores: () => merged(trait.scores(), groups.scores()),
  }
}
