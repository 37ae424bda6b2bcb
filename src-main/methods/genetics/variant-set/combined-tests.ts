import { chiSquareQuantile } from '@main/numerics/chi-square-quantile'
import { chiSquareP } from '@main/numerics/chi-square'
import { diagonal, dot, type Matrix, plus, range, times, type Vector } from '@main/numerics/matrix'
import { normalDensity } from '@main/numerics/normal'
import { sum } from '@main/numerics/summaries'
import { eigenvalues } from '@main/numerics/dense/eigen'
import { logTwoSidedP } from '@main/numerics/log-tails'
import { logMixtureTail, positivePart } from '@main/numerics/mixture-tail'

export const testNames = ['burden', 'skat', 'skat-o', 'hybrid'] as const
export type TestName = (typeof testNames)[number]

export interface CombinedTests {
  /** The burden's score and its variance. */
  score: number
  variance: number
  logP: Record<TestName, number>
  rho: number
}

const rhos = [0, 0.01, 0.04, 0.09, 0.16, 0.25, 0.5, 1]
const furthestBurden = 40

/** V split into the burden's part, B = aa'/s, and the rest, C. */
interface Split {
  rowSums: Vector
  total: number
  rest: Matrix
  restEigenvalues: Vector
}

function moments(descending: Vector): { mean: number; squares: number; df: number } {
  const values = positivePart(descending)
  const squared = values.map((value) => value * value)
  return { mean: sum(values), squares: sum(squared), df: sum(squared) ** 2 / dot(squared, squared) }
}

/** Adaptive Simpson's rule, which finds the kinks of the SKAT-O integrand by itself. */
function integral(f: (x: number) => number, end: number, tolerance: number): number {
  const refine = (
    low: number,
    high: number,
    atLow: number,
    atMiddle: number,
    atHigh: number,
    depth: number,
  ): number => {
    const width = high - low
    const [left, right] = [f(low + width / 4), f(high - width / 4)]
    const coarse = (width * (atLow + 4 * atMiddle + atHigh)) / 6
    const fine = (width * (atLow + 4 * left + 2 * atMiddle + 4 * right + atHigh)) / 12
    if (depth > 40 || (depth > 3 && !(Math.abs(fine - coarse) > tolerance))) return fine
    const middle = (low + high) / 2
    return (
      refine(low, middle, atLow, left, atMiddle, depth + 1) + refine(middle, high, atMiddle, right, atHigh, depth + 1)
    )
  }
  return refine(0, end, f(0), f(end / 2), f(end), 0)
}

/** The chance that the smallest of the eight p-values is as small as `smallest`. */
function optimalP(smallest: number, spectra: Vector[], { rowSums, total, rest, restEigenvalues }: Split): number {
  const lines = rhos.map((rho, k) => {
    const { mean, squares, df } = moments(spectra[k])
    const quantile = mean + (chiSquareQuantile(smallest, df, 'upper') - df) * Math.sqrt(squares / df)
    return { rho, quantile, slope: rho * total + ((1 - rho) * dot(rowSums, rowSums)) / total }
  })
  const [burden] = lines.splice(-1)
  const { mean, squares, df } = moments(restEigenvalues)
  const sd = Math.sqrt(2 * squares + (4 * dot(rowSums, times(rest, rowSums))) / total)
  const end = Math.max(0, Math.min(furthestBurden, burden.quantile / burden.slope))
  // In u = √x, where the density of χ²₁ has no pole.
  const integrand = (u: number): number => {
    const room = Math.min(...lines.map(({ rho, quantile, slope }) => (quantile - slope * u * u) / (1 - rho)))
    return 2 * normalDensity(u) * chiSquareP(df + ((room - mean) * Math.sqrt(2 * df)) / sd, df)
  }
  return chiSquareP(end, 1) + integral(integrand, Math.sqrt(end), 1e-8 * smallest)
}

/** The eigenvalues of HVH, where H is the square root of (1 - ρ)I + ρ11'. */
function mixtureSpectrum(covariance: Matrix, { rowSums, total }: Split, rho: number): Vector {
  const m = rowSums.length
  if (rho === 1) return Float64Array.of(total)
  const own = Math.sqrt(1 - rho)
  const shared = (Math.sqrt(1 - rho + m * rho) - own) / m
  return eigenvalues(
    covariance.map(
      (value, at) =>
        own * own * value + own * shared * (rowSums[Math.floor(at / m)] + rowSums[at % m]) + shared * shared * total,
    ),
  )
}

/** The four SMMAT tests (Chen et al. 2019), from weighted scores and their covariance. */
export function combinedTests(givenScores: Vector, givenCovariance: Matrix): CombinedTests {
  const m = givenScores.length
  const [score, variance] = [sum(givenScores), sum(givenCovariance)]
  // With a trace of 1, fourth powers of the eigenvalues stay in range whatever the weights.
  const trace = sum(diagonal(givenCovariance))
  const [scores, covariance] = [
    givenScores.map((each) => each / Math.sqrt(trace)),
    givenCovariance.map((each) => each / trace),
  ]
  const rowSums = times(covariance, new Float64Array(m).fill(1))
  const total = sum(rowSums)
  const rest = covariance.map((value, at) => value - (rowSums[Math.floor(at / m)] * rowSums[at % m]) / total)
  const burden = logTwoSidedP(score / Math.sqrt(variance))
  if (sum(diagonal(rest)) <= 1e-10)
    return { score, variance, rho: 0, logP: { burden, skat: burden, 'skat-o': burden, hybrid: burden } }

  const split: Split = { rowSums, total, rest, restEigenvalues: eigenvalues(rest) }
  const spectra = rhos.map((rho) => mixtureSpectrum(covariance, split, rho))
  const logPs = rhos.map((rho, k) =>
    logMixtureTail((1 - rho) * dot(scores, scores) + rho * sum(scores) ** 2, spectra[k]),
  )
  const best = range(rhos.length).reduce((least, k) => (logPs[k] < logPs[least] ? k : least))
  const bonferroni = Math.min(0, Math.log(rhos.length) + logPs[best])
  const isBelowIntegral = Math.exp(bonferroni) < chiSquareP(furthestBurden, 1)
  const optimal = isBelowIntegral
    ? bonferroni
    : Math.min(bonferroni, Math.log(optimalP(Math.exp(logPs[best]), spectra, split)))

  const others = plus(scores, rowSums, -sum(scores) / total)
  const logProduct = burden + logMixtureTail(dot(others, others), split.restEigenvalues)
  // Fisher's combination: the tail of χ²₄ at -2 log x is x(1 - log x).
  const hybrid = logProduct + Math.log1p(-logProduct)
  return { score, variance, rho: rhos[best], logP: { burden, skat: logPs[0], 'skat-o': optimal, hybrid } }
}
