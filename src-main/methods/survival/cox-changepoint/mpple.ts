import { rowsByLevel } from '@main/data/labels'
import { crossProducts } from '@main/numerics/cross-products'
import { diagonal, type Matrix, mirrorLower, range, type Vector } from '@main/numerics/matrix'
import type { Evaluation } from '@main/numerics/maximize'
import { extent } from '@main/numerics/summaries'
import { cumulated, sumAtRisk } from '@main/models/cox/sums'
import { entry, type HazardGrid, hazardGrid, highestRiskOf, steepness, tabulate } from './mpple-table'
import { type Problem, relativeRisks } from './relative-risk'

/** Further parameters to carry through the forward pass, after θ. */
export interface Carried {
  withThreshold?: boolean
  /** The derivatives of each row's m and η in the parameters of the error model. */
  errorModel?: { mean: Matrix; sd: Matrix }
}

export interface MpplePoint extends Evaluation {
  /** K, the variance that estimating the cumulative hazard adds to the score. */
  hazardVariance: () => Matrix
}

/** Writes 1, ν and the direct derivatives of f, for one row at one point of the grid, and returns exp f. */
type RowTerms = (row: number, point: number, terms: Vector) => number

function rowTerms(
  problem: Problem,
  theta: Vector,
  threshold: number,
  grid: HazardGrid,
  { withThreshold, errorModel }: Carried,
  fineness: number,
): RowTerms {
  const { sets, exposure, z, covariateCount } = problem
  const table = tabulate(problem, theta, threshold, grid.hazards, fineness)
  const [beta, omega] = theta
  const errorCount = errorModel ? errorModel.mean.length / sets.n : 0
  return (i, point, terms) => {
    const at = (i * grid.hazards.length + point) * entry.count
    const [above, tiltAbove] = [table[at + entry.above], table[at + entry.tiltAbove]]
    const whole = table[at + entry.below] + above
    const tilt = table[at + entry.tiltBelow] + tiltAbove
    const u = exposure.mean[i] - threshold
    let next = 0
    terms[next++] = 1
    terms[next++] = table[at + entry.nu]
    terms[next++] = u * whole + exposure.sd[i] * tilt
    terms[next++] = u * above + exposure.sd[i] * tiltAbove
    for (let j = 0; j < covariateCount; j++) terms[next++] = z[i * covariateCount + j] * whole
    if (withThreshold) terms[next++] = -omega * above
    if (errorModel)
      for (let j = i * errorCount; j < (i + 1) * errorCount; j++)
        terms[next++] =
          (beta * whole + omega * above) * errorModel.mean[j] + (beta * tilt + omega * tiltAbove) * errorModel.sd[j]
    return table[at + entry.risk]
  }
}

/** Zucker's (2005) recursion through the event times; null if the cumulative hazard leaves the grid. */
function forwardPass({ sets }: Problem, p: number, grid: HazardGrid, termsOf: RowTerms): MpplePoint | null {
  const { counts, starts } = sets
  const points = grid.hazards.length
  const width = p + 2
  const size = (width * (width + 1)) / 2
  const cell = (a: number, b: number): number => (a * (a + 1)) / 2 + b
  const leavers = rowsByLevel({
    codes: sets.to.map((to, i) => (to > sets.from[i] ? to - 1 : -1)),
    levels: Array.from(counts, () => ''),
  })
  const terms = new Float64Array(width)
  // At each point of the grid, the lower triangle of Σ exp(f) terms·terms' over the rows at risk.
  const moments = new Float64Array(points * size)
  const addRows = (first: number, end: number, sign: number): void => {
    for (let position = leavers.starts[first]; position < leavers.starts[end]; position++)
      for (let point = 0, at = 0; point < points; point++) {
        const risk = sign * termsOf(leavers.rows[position], point, terms)
        for (let a = 0; a < width; a++) for (let b = 0; b <= a; b++) moments[at++] += risk * terms[a] * terms[b]
      }
  }
  const [sums, slope, mean, gradient, information] = [size, p, p, p, p * p].map((length) => new Float64Array(length))
  const [withNu, decays, totals] = [counts.length * p, counts.length, counts.length].map(
    (length) => new Float64Array(length),
  )
  let value = 0
  for (let s = 0; s + 1 < starts.length; s++) {
    let [hazard, freshTotal, freshNuSquares] = [0, Infinity, Infinity]
    slope.fill(0)
    for (let k = starts[s]; k < starts[s + 1]; k++) {
      if (!(hazard <= grid.hazards[points - 1])) return null
      // Subtracting leavers costs digits as the sums shrink, so they are then built afresh. That of ν² shrinks fastest.
      if (moments[0] < freshTotal / 100 || moments[cell(1, 1)] < freshNuSquares / 100) {
        moments.fill(0)
        addRows(k, starts[s + 1], 1)
        freshTotal = moments[0]
        freshNuSquares = moments[cell(1, 1)]
      }
      const weights = grid.weightsAt(hazard)
      sums.fill(0)
      for (let point = 0, at = 0; point < points; point++)
        for (let c = 0; c < size; c++) sums[c] += weights[point] * moments[at++]
      const [d, total] = [counts[k], sums[0]]
      const covariance = (a: number, b: number): number =>
        (sums[cell(a, b)] - (sums[cell(a, 0)] * sums[cell(b, 0)]) / total) / total
      const meanNu = sums[1] / total
      for (let a = 0; a < p; a++) {
        mean[a] = sums[cell(a + 2, 0)] / total + meanNu * slope[a]
        withNu[k * p + a] = d * (covariance(a + 2, 1) + covariance(1, 1) * slope[a])
        for (let b = 0; b <= a; b++)
          information[a * p + b] +=
            d * (covariance(a + 2, b + 2) + slope[a] * covariance(b + 2, 1)) + slope[b] * withNu[k * p + a]
      }
      for (let position = leavers.starts[k]; position < leavers.starts[k + 1]; position++) {
        const i = leavers.rows[position]
        if (sets.event[i])
          for (let point = 0; point < points; point++) {
            value += weights[point] * Math.log(termsOf(i, point, terms))
            for (let a = 0; a < p; a++) gradient[a] += weights[point] * (terms[a + 2] + terms[1] * slope[a])
          }
      }
      value -= d * Math.log(total)
      for (let a = 0; a < p; a++) {
        gradient[a] -= d * mean[a]
        slope[a] -= (d / total) * mean[a]
      }
      hazard += d / total
      decays[k] = 1 - (meanNu * d) / total
      totals[k] = total
      addRows(k, k + 1, -1)
    }
  }
  const hazardVariance = (): Matrix => {
    const later = new Float64Array(counts.length * p)
    for (let s = 0; s + 1 < starts.length; s++)
      for (let k = starts[s + 1] - 1; k > starts[s]; k--)
        for (const a of range(p)) later[(k - 1) * p + a] = withNu[k * p + a] + decays[k] * later[k * p + a]
    return crossProducts(
      later,
      p,
      totals.map((total, k) => counts[k] / total ** 2),
    )
  }
  return { value, gradient, information: mirrorLower(information), hazardVariance }
}

/**
 * The pseudo partial likelihood, which allows for high-risk people leaving the risk set first. Its information is J.
 * `fineness`, a whole number, multiplies the points of the integrals and of the grid, to check their accuracy.
 */
export function mpplePoint(
  problem: Problem,
  theta: Vector,
  threshold: number,
  carried: Carried = {},
  fineness: number = 1,
): MpplePoint {
  const { sets } = problem
  const p = theta.length + Number(carried.withThreshold ?? false) + (carried.errorModel?.mean.length ?? 0) / sets.n
  const risks = relativeRisks(problem, theta, threshold).logRisk.map(Math.exp)
  const breslowTotal = extent(
    cumulated(
      sets,
      sumAtRisk(sets, risks).map((total, k) => sets.counts[k] / total),
    ),
  )[1]
  const highestRisk = highestRiskOf(problem, theta, threshold)
  for (const widening of Number.isFinite(breslowTotal * highestRisk) ? [4, 64, 4096] : []) {
    const grid = hazardGrid(widening * breslowTotal, highestRisk, fineness)
    const point = forwardPass(problem, p, grid, rowTerms(problem, theta, threshold, grid, carried, fineness))
    if (point) return point
  }
  const empty = new Float64Array(p * p)
  return { value: -Infinity, gradient: new Float64Array(p), information: empty, hazardVariance: () => empty }
}

/** Whether twice the points leave the score within a hundredth of its standard deviation, and the information within 1%. */
export function isAccurateAt(problem: Problem, theta: Vector, threshold: number): boolean {
  // The check costs as much as five passes, and gentler slopes pass it with digits to spare.
  if (steepness(problem, theta) <= 2) return true
  const [usual, fine] = [1, 2].map((fineness) => mpplePoint(problem, theta, threshold, {}, fineness))
  const usualVariances = diagonal(usual.information)
  return diagonal(fine.information).every(
    (variance, j) =>
      problem.fixed.includes(j) ||
      (Math.abs(usual.gradient[j] - fine.gradient[j]) < 0.01 * Math.sqrt(variance) &&
        Math.abs(usualVariances[j] - variance) < 0.01 * variance),
  )
}
