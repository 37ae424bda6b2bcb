import { diagonal, type Matrix, type Vector } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import { cumulated, sumAtRisk } from '@main/models/cox/sums'
import { forwardPass, type MpplePoint, type RowTerms } from './mpple-recursion'
import { entry, type HazardGrid, hazardGrid, highestRiskOf, steepness, tabulate } from './mpple-table'
import { type Problem, relativeRisks } from './relative-risk'

/** The cumulative hazard is not known before the pass. These multiples of Breslow's are tried in turn as its bound. */
const gridWidenings = [4, 64, 4096]

/** Further parameters to carry through the forward pass, after θ. */
export interface Carried {
  withThreshold?: boolean
  /** The derivatives of each row's m and η in the parameters of the error model. */
  errorModel?: { mean: Matrix; sd: Matrix }
}

/** Each derivative of φ is the kernel's mean against ∂log r/∂θ, which is linear in x on each side of the threshold. */
function rowTerms(
  problem: Problem,
  { theta, threshold, fineness }: { theta: Vector; threshold: number; fineness: number },
  grid: HazardGrid,
  { withThreshold, errorModel }: Carried,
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

/**
 * The pseudo partial likelihood, which allows for high-risk people leaving the risk set first. Its information is nΩ.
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
  for (const widening of Number.isFinite(breslowTotal * highestRisk) ? gridWidenings : []) {
    const grid = hazardGrid(widening * breslowTotal, highestRisk, fineness)
    const point = forwardPass(sets, p, grid, rowTerms(problem, { theta, threshold, fineness }, grid, carried))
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
