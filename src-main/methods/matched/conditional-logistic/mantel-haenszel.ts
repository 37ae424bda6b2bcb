import { chiSquareP } from '@main/numerics/chi-square'
import type { Vector } from '@main/numerics/matrix'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { type MatchedSets, sizeOfSet } from '@main/study/matched-sets'

/** The comparator for one 0/1 exposure, with the continuity-corrected test (Miettinen; Pike and Morrow). */
export function reportMantelHaenszel(report: Report, sets: MatchedSets, exposure: Vector): void {
  let [numerator, denominator, score, variance] = [0, 0, 0, 0]
  sets.cases.forEach((cases, set) => {
    const size = sizeOfSet(sets, set)
    let [exposed, exposedCases] = [0, 0]
    for (const row of sets.rows.subarray(sets.starts[set], sets.starts[set + 1])) {
      exposed += exposure[row]
      exposedCases += exposure[row] * sets.isCase[row]
    }
    numerator += (exposedCases * (size - cases - exposed + exposedCases)) / size
    denominator += ((cases - exposedCases) * (exposed - exposedCases)) / size
    score += exposedCases - (cases * exposed) / size
    variance += (cases * (size - cases) * exposed * (size - exposed)) / (size * size * (size - 1))
  })
  const oddsRatio = numerator / denominator
  const chiSquare = Math.max(0, Math.abs(score) - 0.5) ** 2 / variance
  const p = chiSquareP(chiSquare, 1)
  report.addStatistics({ mantelHaenszelOddsRatio: oddsRatio, mantelHaenszelChiSquare: chiSquare, mantelHaenszelP: p })
  report.tables.push(
    quantityTable({ id: 'mantel-haenszel', title: 'Mantel-Haenszel comparison', section: 'diagnostics' }, [
      ['Odds ratio', oddsRatio, 'ratio'],
      ['Chi-square, 1 df, with continuity correction', chiSquare, 'statistic'],
      ['p', p, 'p'],
    ]),
  )
}
