import { copiesOfCode, packedReader } from '@main/import/genotypes/plink'
import { type Calls, dosageReader } from '@main/import/genotypes/source'
import { dot, range, type Vector } from '@main/numerics/matrix'
import { mean, sum } from '@main/numerics/summaries'
import {
  type CallRates,
  coded,
  codeVariant,
  type Filters,
  reasonToSkip,
  type Skipped,
  skipReasons,
} from '@main/models/genetics/coding'
import { type Layout, layoutOf, totalsByCode } from './packed-totals'
import type { Centered } from './saddlepoint'

/** The rows of the analysis. */
export interface Rows {
  /** Martingale residuals. */
  residuals: Vector
  personOfRow: Int32Array
  people: number
}

/** All that most variants' tests need. The rest is worked out only on demand. */
export interface Summary extends CallRates {
  /** Σ gR. */
  score: number
  /** Σ (g - ḡ)². */
  squares: number
  centered(): Centered
  /** The coded genotypes, with the mean for missing calls. */
  byRow(): Vector
}

type Summarize = (variantInBatch: number) => Summary | Skipped

/** Whole genotypes are counted, so that only the fractional dosages cost a term each. */
function grouped(g: Vector, average: number): Centered {
  const [values, counts] = [
    [0, 1, 2],
    [0, 0, 0],
  ]
  for (let row = 0; row < g.length; row++) {
    if (Number.isInteger(g[row])) counts[g[row]]++
    else counts[values.push(g[row]) - 1] = 1
  }
  return { values: Float64Array.from(values, (value) => value - average), counts: Float64Array.from(counts) }
}

function dosageSummarizer(calls: Calls, { residuals, personOfRow, people }: Rows, filters: Filters): Summarize {
  const read = dosageReader(calls)
  return (k) => {
    const variant = codeVariant(read(k), filters)
    if ('skipped' in variant) return variant
    const { values, ...rates } = variant
    // People are numbered in the order of their first rows.
    const g = people === residuals.length ? values : residuals.map((_, row) => values[personOfRow[row]])
    const average = mean(g)
    let squares = 0
    for (let row = 0; row < g.length; row++) squares += (g[row] - average) ** 2
    return { ...rates, score: dot(g, residuals), squares, centered: () => grouped(g, average), byRow: () => g }
  }
}

function packedSummarizer(calls: Calls & { kind: 'bed' }, rows: Rows, filters: Filters): Summarize {
  const { file, peopleInFile, places, first } = calls
  const { residuals, personOfRow, people } = rows
  const n = residuals.length
  const read = packedReader(file, peopleInFile)
  const unpacked = dosageSummarizer(calls, rows, filters)
  const layoutFor = (byRow: Vector): Layout => {
    const values = new Float64Array(peopleInFile)
    for (let row = 0; row < n; row++) values[places[personOfRow[row]]] += byRow[row]
    return layoutOf(places, values)
  }
  const ofResiduals = layoutFor(residuals)
  const ofRows = people < n ? layoutFor(residuals.map(() => 1)) : undefined
  const called = range(4).filter((code) => !Number.isNaN(copiesOfCode[code]))

  return (k) => {
    const words = read(first + k)
    const { counts, sums } = totalsByCode(words, ofResiduals)
    const present = called.filter((code) => counts[code] > 0)
    const calledCount = sum(present.map((code) => counts[code]))
    const meanOf = (valueOf: (copies: number) => number): number =>
      sum(present.map((code) => counts[code] * valueOf(copiesOfCode[code]))) / calledCount
    const rates = { frequency: meanOf((copies) => copies) / 2, missingRate: (people - calledCount) / people }
    const skipped = reasonToSkip(rates, filters)
    if (skipped) return { skipped }
    const recode = (copies: number): number => coded(copies, filters.coding)
    const g = copiesOfCode.map((copies) => (Number.isNaN(copies) ? meanOf(recode) : recode(copies)))
    if (present.every((code) => g[code] === g[present[0]])) return { skipped: skipReasons.constant }
    const rowCounts = ofRows ? totalsByCode(words, ofRows).sums : counts
    const average = dot(g, rowCounts) / n
    const values = g.map((value) => value - average)
    return {
      frequency: rates.frequency,
      missingRate: rates.missingRate,
      score: dot(g, sums),
      squares: dot(
        rowCounts,
        values.map((value) => value * value),
      ),
      centered: () => ({ values, counts: rowCounts }),
      byRow: () => (unpacked(k) as Summary).byRow(),
    }
  }
}

export function summarizer(calls: Calls, rows: Rows, filters: Filters): Summarize {
  return calls.kind === 'bed' ? packedSummarizer(calls, rows, filters) : dosageSummarizer(calls, rows, filters)
}
