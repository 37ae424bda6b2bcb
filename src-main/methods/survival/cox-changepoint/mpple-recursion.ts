// Zucker's (2005) forward recursion, in the notation of Agami, Zucker and Spiegelman (2022), whose formulas for MPPLE
// are unnumbered: φ is in their section 2.2 D, and ξ, the score U, Ω and H in section 3.3.
//
//   φⱼ = φ(θ, wⱼ, zⱼ, c)   the induced log risk, at the cumulative hazard c just before the event time
//   νⱼ = ∂φⱼ/∂c            ξⱼ = ∂φⱼ/∂θ + νⱼ ċ, where ċ = ∂c/∂θ
//   S = Σ exp φⱼ           over the risk set; bars and covariances are weighted by exp φ; d events are tied
import { rowsByLevel, type RowsByLevel } from '@main/data/labels'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, mirrorLower, type Vector } from '@main/numerics/matrix'
import type { Evaluation } from '@main/numerics/maximize'
import type { RiskSets } from '@main/models/cox/risk-sets'
import type { HazardGrid } from './mpple-table'

export interface MpplePoint extends Evaluation {
  /** nH, the variance that estimating the cumulative hazard adds to the score: Zucker (2005), equation A.15. */
  hazardVariance: () => Matrix
}

/** Writes 1, ν and then ∂φ/∂θ, for one row at one point of the grid of c, and returns exp φ. */
export type RowTerms = (row: number, point: number, terms: Vector) => number

/** Positions in what `RowTerms` writes. */
const [one, nu, firstDerivative] = [0, 1, 2]
/** Subtracting leavers costs digits, so a sum that has shrunk by this factor is built afresh. */
const mostShrinkage = 100

/** The position of row a and column b ≤ a in a packed lower triangle. */
const cell = (a: number, b: number): number => (a * (a + 1)) / 2 + b

/** Σ exp(φ) terms·terms' over the rows at risk. It is kept at each point of the grid, and interpolated to any c. */
class RiskSetMoments {
  private readonly size: number
  private readonly atPoints: Vector
  private readonly sums: Vector
  private readonly terms: Vector
  private freshTotal: number = Infinity
  private freshNuSquares: number = Infinity

  constructor(
    private readonly leavers: RowsByLevel,
    private readonly termsOf: RowTerms,
    private readonly points: number,
    width: number,
  ) {
    this.size = cell(width, 0)
    this.atPoints = new Float64Array(points * this.size)
    this.sums = new Float64Array(this.size)
    this.terms = new Float64Array(width)
  }

  /** Adds, or with a sign of -1 removes, the rows whose last event time is from `first` up to `end`. */
  add(first: number, end: number, sign: number): void {
    const { leavers, termsOf, points, atPoints, terms } = this
    for (let position = leavers.starts[first]; position < leavers.starts[end]; position++)
      for (let point = 0, at = 0; point < points; point++) {
        const risk = sign * termsOf(leavers.rows[position], point, terms)
        for (let a = 0; a < terms.length; a++) for (let b = 0; b <= a; b++) atPoints[at++] += risk * terms[a] * terms[b]
      }
  }

  rebuild(first: number, end: number): void {
    this.atPoints.fill(0)
    this.add(first, end, 1)
    this.freshTotal = this.atPoints[cell(one, one)]
    this.freshNuSquares = this.atPoints[cell(nu, nu)]
  }

  /** The sum of ν² shrinks fastest. */
  hasLostDigits(): boolean {
    return (
      this.atPoints[cell(one, one)] < this.freshTotal / mostShrinkage ||
      this.atPoints[cell(nu, nu)] < this.freshNuSquares / mostShrinkage
    )
  }

  /** Moves to the c that has these weights, and returns S there. */
  interpolate(weights: Vector): number {
    const { sums, size, points, atPoints } = this
    sums.fill(0)
    for (let point = 0, at = 0; point < points; point++)
      for (let c = 0; c < size; c++) sums[c] += weights[point] * atPoints[at++]
    return sums[0]
  }

  mean(a: number): number {
    return this.sums[cell(a, one)] / this.sums[0]
  }

  /** For b ≤ a. */
  covariance(a: number, b: number): number {
    const { sums } = this
    return (sums[cell(a, b)] - (sums[cell(a, one)] * sums[cell(b, one)]) / sums[0]) / sums[0]
  }
}

/** What the forward pass leaves at each event time for the backward one. */
interface Trail {
  /** C = d Cov(ξ, ν), a row of p for each time. */
  withNu: Matrix
  /** 1 - ν̄ d/S: how much of an error in c is still there after this time. */
  decays: Vector
  /** S. */
  totals: Vector
}

/** Σ d GG'/S², where G, the effect of a time's hazard on all later scores, is built backwards: G ← C + decay × G. */
function hazardVarianceOf({ counts, starts }: RiskSets, p: number, { withNu, decays, totals }: Trail): Matrix {
  const later = new Float64Array(counts.length * p)
  for (let s = 0; s + 1 < starts.length; s++)
    for (let k = starts[s + 1] - 1; k > starts[s]; k--)
      for (let a = 0; a < p; a++) later[(k - 1) * p + a] = withNu[k * p + a] + decays[k] * later[k * p + a]
  const weights = totals.map((total, k) => counts[k] / total ** 2)
  return crossProducts(later, p, weights)
}

/** The log likelihood, nU and nΩ, in p parameters; null if the cumulative hazard leaves the grid. */
export function forwardPass(sets: RiskSets, p: number, grid: HazardGrid, termsOf: RowTerms): MpplePoint | null {
  const { counts, starts } = sets
  const points = grid.hazards.length
  const leavers = rowsByLevel({
    codes: sets.to.map((to, i) => (to > sets.from[i] ? to - 1 : -1)),
    levels: Array.from(counts, () => ''),
  })
  const atRisk = new RiskSetMoments(leavers, termsOf, points, firstDerivative + p)
  const zeros = (length: number): Vector => new Float64Array(length)
  const [hazardSlope, gradient, information, terms] = [p, p, p * p, firstDerivative + p].map(zeros)
  const [withNu, decays, totals] = [counts.length * p, counts.length, counts.length].map(zeros)
  let value = 0

  /** nΩ gains d Cov(ξ, ξ). */
  const addInformation = (k: number): void => {
    for (let a = 0; a < p; a++) {
      const ofA = firstDerivative + a
      withNu[k * p + a] = counts[k] * (atRisk.covariance(ofA, nu) + atRisk.covariance(nu, nu) * hazardSlope[a])
      for (let b = 0; b <= a; b++) {
        const ofB = firstDerivative + b
        information[a * p + b] +=
          counts[k] * (atRisk.covariance(ofA, ofB) + hazardSlope[a] * atRisk.covariance(ofB, nu)) +
          hazardSlope[b] * withNu[k * p + a]
      }
    }
  }
  /** The likelihood gains each event's φ, and nU its ξ. */
  const addEvents = (k: number, weights: Vector): void => {
    for (const row of leavers.rows.subarray(leavers.starts[k], leavers.starts[k + 1]))
      if (sets.event[row])
        for (let point = 0; point < points; point++) {
          value += weights[point] * Math.log(termsOf(row, point, terms))
          for (let a = 0; a < p; a++)
            gradient[a] += weights[point] * (terms[firstDerivative + a] + terms[nu] * hazardSlope[a])
        }
  }

  for (let s = 0; s + 1 < starts.length; s++) {
    let hazard = 0
    hazardSlope.fill(0)
    for (let k = starts[s]; k < starts[s + 1]; k++) {
      if (!(hazard <= grid.hazards[points - 1])) return null
      if (k === starts[s] || atRisk.hasLostDigits()) atRisk.rebuild(k, starts[s + 1])
      const weights = grid.weightsAt(hazard)
      const [d, total] = [counts[k], atRisk.interpolate(weights)]
      addInformation(k)
      addEvents(k, weights)
      // The risk set's part: the likelihood loses d log S, and nU loses d ξ̄. Only then do c and ċ move on.
      value -= d * Math.log(total)
      for (let a = 0; a < p; a++) {
        const meanXi = atRisk.mean(firstDerivative + a) + atRisk.mean(nu) * hazardSlope[a]
        gradient[a] -= d * meanXi
        hazardSlope[a] -= (d / total) * meanXi
      }
      hazard += d / total
      decays[k] = 1 - (atRisk.mean(nu) * d) / total
      totals[k] = total
      atRisk.add(k, k + 1, -1)
    }
  }
  const hazardVariance = (): Matrix => hazardVarianceOf(sets, p, { withNu, decays, totals })
  return { value, gradient, information: mirrorLower(information), hazardVariance }
}
