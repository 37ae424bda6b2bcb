import { addCrossProducts } from '@main/numerics/cross-products'
import { numericInformation } from '@main/numerics/derivatives'
import { type Matrix, mirrorLower, plus, type Vector } from '@main/numerics/matrix'
import type { Evaluation } from '@main/numerics/maximize'
import type { Family, People } from './study'

/** The parameters are log λ, log ρ, the carrier's β, and then the covariates'. */
export const carrierAt = 2

export interface FamilyModel {
  people: People
  families: readonly Family[]
  eStep: 'individual' | 'family'
}

export interface FamilyEvaluation extends Evaluation {
  /** U_f, one family a row, without its weight. */
  scores: Matrix
  /** By row of the table: the probability of being a carrier, given the phenotypes too. */
  posterior: Vector
}

type Outcome = 'unaffected' | 'onset' | 'affected-by'

/** One person's log f at one genotype, and its first two derivatives in k = log H. */
interface Contribution {
  value: number
  first: number
  second: number
  /** ρ(log λ + log t). */
  kappa: number
  outcome: Outcome
  row: number
  status: number
}

function contributionOf(
  { z, width }: People,
  theta: Vector,
  row: number,
  status: number,
  logTime: number,
  outcome: Outcome,
): Contribution {
  const kappa = Math.exp(theta[1]) * (theta[0] + logTime)
  let k = kappa + status * theta[carrierAt]
  for (let j = 0; j < width; j++) k += z[row * width + j] * theta[3 + j]
  const hazard = Math.exp(k)
  if (outcome === 'affected-by') {
    const first = hazard / Math.expm1(hazard)
    return {
      value: Math.log(-Math.expm1(-hazard)),
      first,
      second: first * (1 - hazard - first),
      kappa,
      outcome,
      row,
      status,
    }
  }
  const value = outcome === 'onset' ? theta[1] + k - logTime - hazard : -hazard
  return { value, first: Number(outcome === 'onset') - hazard, second: -hazard, kappa, outcome, row, status }
}

/** Sums over contributions: one family's score, and all families' information (lower triangles). */
class Sums {
  readonly score: Vector
  readonly complete: Matrix
  readonly lost: Matrix
  private readonly slope: Vector
  private readonly weight: Vector = new Float64Array(1)

  constructor(
    private readonly people: People,
    private readonly shape: number,
  ) {
    const p = 3 + people.width
    this.score = new Float64Array(p)
    this.slope = new Float64Array(p)
    this.complete = new Float64Array(p * p)
    this.lost = new Float64Array(p * p)
  }

  add(own: Contribution, share: number, familyWeight: number): void {
    if (share === 0) return
    const { score, complete } = this
    const slope = this.slopeOf(own)
    const p = slope.length
    for (let j = 0; j < p; j++) score[j] += share * own.first * slope[j]
    if (own.outcome === 'onset') score[1] += share
    this.weight[0] = -familyWeight * share * own.second
    addCrossProducts(complete, slope, p, 1, this.weight)
    complete[p] -= familyWeight * share * own.first * this.shape
    complete[p + 1] -= familyWeight * share * own.first * own.kappa
  }

  /** The variance of one person's score over their two genotypes. */
  addLoss(without: Contribution, withGene: Contribution, weight: number): void {
    if (weight === 0) return
    const difference = this.slopeOf(without)
    for (let j = 0; j < difference.length; j++) difference[j] *= withGene.first - without.first
    difference[carrierAt] = withGene.first
    this.weight[0] = weight
    addCrossProducts(this.lost, difference, difference.length, 1, this.weight)
  }

  /** ∇k. */
  private slopeOf({ kappa, status, row }: Contribution): Vector {
    const { slope } = this
    const { z, width } = this.people
    slope[0] = this.shape
    slope[1] = kappa
    slope[carrierAt] = status
    for (let j = 0; j < width; j++) slope[3 + j] = z[row * width + j]
    return slope
  }
}

/** The E-step of one family: its log likelihood before ascertainment, and each row's probability of being a carrier. */
function expectation(
  { people, eStep }: FamilyModel,
  { rows, pedigree }: Family,
  byPerson: (Contribution[] | undefined)[],
): [number, Vector] {
  // Each person's likelihoods are divided by the larger one that is possible, so that no product underflows.
  let logScale = 0
  const relative = byPerson.map((own, person) => {
    if (!own) return [1, 1]
    const prior = people.prior[rows[person]]
    const logs = own.map(({ value }, status) => (prior === 1 - status ? -Infinity : value))
    const largest = Math.max(logs[0], logs[1])
    logScale += largest
    return logs.map((value) => Math.exp(value - largest))
  })
  if (eStep === 'family' && pedigree) {
    const { logMean, probabilities } = pedigree.posterior((person, status) => relative[person][status])
    return [logScale + logMean, probabilities]
  }
  const probabilities = Float64Array.from(rows, (row, person) => {
    const prior = people.prior[row]
    if (!byPerson[person]) return prior
    const total = (1 - prior) * relative[person][0] + prior * relative[person][1]
    logScale += Math.log(total)
    return (prior * relative[person][1]) / total
  })
  return [logScale, probabilities]
}

/** The weighted log likelihood, whose `information` treats relatives' genotypes as independent, or with `isEm` as known. */
export function evaluateFamilies(model: FamilyModel, theta: Vector, isEm: boolean = false): FamilyEvaluation {
  const { people, families } = model
  const sums = new Sums(people, Math.exp(theta[1]))
  const [gradient, scores] = [new Float64Array(theta.length), new Float64Array(families.length * theta.length)]
  const posterior = people.prior.slice()
  let value = 0
  families.forEach((family, index) => {
    const { rows, weight, proband } = family
    const byPerson = Array.from(rows, (row) => {
      if (!people.isUsed[row]) return undefined
      const outcome = people.onsetUnknown[row] ? 'affected-by' : people.isAffected[row] ? 'onset' : 'unaffected'
      return [0, 1].map((status) => contributionOf(people, theta, row, status, people.logTime[row], outcome))
    })
    const [logLikelihood, probabilities] = expectation(model, family, byPerson)
    value += weight * logLikelihood
    sums.score.fill(0)
    byPerson.forEach((own, person) => {
      const probability = (posterior[rows[person]] = probabilities[person])
      if (!own) return
      sums.add(own[0], 1 - probability, weight)
      sums.add(own[1], probability, weight)
      sums.addLoss(own[0], own[1], weight * probability * (1 - probability))
    })
    if (proband !== undefined) {
      const found = contributionOf(
        people,
        theta,
        proband,
        people.carrier[proband],
        people.logCurrentAge[proband],
        'affected-by',
      )
      value -= weight * found.value
      sums.add(found, -1, weight)
    }
    scores.set(sums.score, index * theta.length)
    sums.score.forEach((score, j) => (gradient[j] += weight * score))
  })
  return { value, gradient, scores, posterior, information: mirrorLower(plus(sums.complete, sums.lost, isEm ? 0 : -1)) }
}

/** The same with the observed information. Under the whole-family E-step it comes from differences of the score. */
export function observedLikelihood(model: FamilyModel, theta: Vector): FamilyEvaluation {
  const evaluation = evaluateFamilies(model, theta)
  if (model.eStep === 'individual' || !Number.isFinite(evaluation.value)) return evaluation
  return { ...evaluation, information: numericInformation((point) => evaluateFamilies(model, point).gradient, theta) }
}
