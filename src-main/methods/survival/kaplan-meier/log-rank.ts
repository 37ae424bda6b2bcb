import type { Labels } from '@main/data/table'
import { independentColumns, inverseQuadraticForm } from '@main/numerics/cholesky'
import { submatrix, subvector, type Vector } from '@main/numerics/matrix'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { sumAtRisk, sumOverEvents } from '@main/models/cox/sums'
import { curvesByStratum } from '@main/models/kaplan-meier'

export interface LogRank {
  /** NaN if no two groups are ever at risk together. */
  chiSquare: number
  df: number
  /** Events expected in each group if all had one curve, not weighted. */
  expected: Vector
}

/** The G-rho test of Harrington and Fleming (1982), added over the strata. */
export function logRank(sets: RiskSets, { codes, levels }: Labels, rho: number): LogRank {
  const count = levels.length
  const members = levels.map((_, g) => new Float64Array(sets.n).map((_, i) => Number(codes[i] === g)))
  const atRisk = members.map((member) => sumAtRisk(sets, member))
  const events = members.map((member) => sumOverEvents(sets, member))
  const [score, expected, variance] = [count, count, count * count].map((length) => new Float64Array(length))
  curvesByStratum(sets).forEach((pooled, s) =>
    pooled.atRisk.forEach((n, step) => {
      const [k, d] = [sets.starts[s] + step, pooled.events[step]]
      const weight = (step === 0 ? 1 : pooled.survival[step - 1]) ** rho
      const spread = n > 1 ? (weight * weight * d * (n - d)) / (n - 1) : 0
      for (let g = 0; g < count; g++) {
        const share = atRisk[g][k] / n
        expected[g] += d * share
        score[g] += weight * (events[g][k] - d * share)
        for (let h = 0; h < count; h++) variance[g * count + h] += spread * share * (Number(g === h) - atRisk[h][k] / n)
      }
    }),
  )
  // The scores add up to 0, so one group always goes; so does any that is never at risk beside another.
  const kept = independentColumns(variance, 1e-8)
  const chiSquare = kept.length > 0 ? inverseQuadraticForm(submatrix(variance, kept), subvector(score, kept)) : NaN
  return { chiSquare, df: kept.length, expected }
}
