import type { Estimate } from '@shared/result'
import { sum } from '@main/numerics/summaries'
import { wald } from '@main/models/inference/coefficients'
import { hasBothOutcomes } from './crude'
import type { Cells } from '@main/models/exact-tables'

/** A table in the papers' notation: n1 exposed, n0 unexposed and m cases among n. */
type Margins = Record<'a' | 'b' | 'c' | 'd' | 'n1' | 'n0' | 'm' | 'n', number>

const marginsOf = ([a, b, c, d]: Cells): Margins => ({ a, b, c, d, n1: a + b, n0: c + d, m: a + c, n: a + b + c + d })

export interface Adjusted {
  oddsRatio: Estimate
  riskRatio: Estimate
  riskDifference: Estimate
  /** NaN if no stratum has both cases and non-cases. */
  chiSquare: number
}

/** For strata that each have exposed and unexposed people. An estimate that is 0/0 is null. */
export function mantelHaenszel(strata: readonly Cells[], level: number): Adjusted {
  const tables = strata.map(marginsOf)
  const total = (term: (table: Margins) => number): number => sum(tables.map(term))
  const estimated = (estimate: number, variance: number): Estimate =>
    Number.isNaN(estimate) ? { estimate: null } : wald(estimate, Math.sqrt(variance), level)

  // Robins, Breslow and Greenland (1986).
  const r = total(({ a, d, n }) => (a * d) / n)
  const s = total(({ b, c, n }) => (b * c) / n)
  const oddsVariance = total(
    ({ a, b, c, d, n }) => (((a + d) / r + (b + c) / s) * ((a * d) / r + (b * c) / s)) / (2 * n * n),
  )

  // Greenland and Robins (1985).
  const exposed = total(({ a, n0, n }) => (a * n0) / n)
  const unexposed = total(({ c, n1, n }) => (c * n1) / n)
  const riskVariance = total(({ a, c, n1, n0, m, n }) => (n1 * n0 * m - a * c * n) / (n * n)) / (exposed * unexposed)

  // Sato (1989).
  const weight = total(({ n1, n0, n }) => (n1 * n0) / n)
  const difference = (exposed - unexposed) / weight
  const imbalance = total(({ a, c, n1, n0, n }) => (n1 * n1 * c - n0 * n0 * a + (n1 * n0 * (n0 - n1)) / 2) / (n * n))
  const differenceVariance = Math.max(0, difference * imbalance + (r + s) / 2) / weight ** 2

  return {
    oddsRatio: estimated(Math.log(r / s), oddsVariance),
    riskRatio: estimated(Math.log(exposed / unexposed), riskVariance),
    riskDifference: estimated(difference, differenceVariance),
    chiSquare: (r - s) ** 2 / total(({ n1, n0, m, n }) => (n1 * n0 * m * (n - m)) / (n * n * (n - 1))),
  }
}

/** The exposed cases of the table that has the given margins and odds ratio: a quadratic's root, with no cancellation. */
function fittedCases({ n1, n0, m }: Margins, oddsRatio: number): number {
  const linear = n0 - m + oddsRatio * (n1 + m)
  const constant = oddsRatio * n1 * m
  const root = Math.sqrt(linear * linear + 4 * (1 - oddsRatio) * constant)
  return linear > 0 ? (2 * constant) / (linear + root) : (root - linear) / (2 * (1 - oddsRatio))
}

export interface Homogeneity {
  breslowDay: number
  tarone: number
  df: number
  /** The share of the fitted cells that are below 5. */
  smallShare: number
}

/** Tests that all strata have the given log odds ratio; undefined where there is no test. */
export function homogeneity(strata: readonly Cells[], logOddsRatio: number | null): Homogeneity | undefined {
  const tables = strata.filter(hasBothOutcomes).map(marginsOf)
  if (tables.length < 2 || logOddsRatio === null || !Number.isFinite(logOddsRatio)) return undefined
  let [breslowDay, excess, totalVariance, smallCells] = [0, 0, 0, 0]
  for (const table of tables) {
    const { a, n1, n0, m } = table
    const fitted = fittedCases(table, Math.exp(logOddsRatio))
    const cells = [fitted, n1 - fitted, m - fitted, n0 - m + fitted]
    const variance = 1 / sum(cells.map((cell) => 1 / cell))
    breslowDay += (a - fitted) ** 2 / variance
    excess += a - fitted
    totalVariance += variance
    smallCells += cells.filter((cell) => cell < 5).length
  }
  const tarone = Math.max(0, breslowDay - excess ** 2 / totalVariance)
  return { breslowDay, tarone, df: tables.length - 1, smallShare: smallCells / (4 * tables.length) }
}
