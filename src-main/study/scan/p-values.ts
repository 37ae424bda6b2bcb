import type { PointSeries, Series, XyPlot } from '@shared/plot'
import { normalQuantile } from '@main/numerics/normal'
import { mean } from '@main/numerics/summaries'

const keptExactly = 1 << 16
const bins = 1 << 16
/** Bins are even in log(1 - log10 p), up to this. */
const reach = 12
const medianOfChiSquare = 0.4549364
const smallestDouble = 1e-300

/** The distribution of any number of values of -log10 p, in fixed memory. */
export class PValues {
  count: number = 0
  private readonly first: number[] = []
  private readonly counts: Float64Array = new Float64Array(bins)
  private readonly sums: Float64Array = new Float64Array(bins)

  add(minusLog10P: number | null | undefined): void {
    if (typeof minusLog10P !== 'number' || Number.isNaN(minusLog10P)) return
    const value = Number.isFinite(minusLog10P) ? Math.max(0, minusLog10P) : -Math.log10(smallestDouble)
    if (this.count++ < keptExactly) this.first.push(value)
    const bin = Math.min(bins - 1, Math.floor((bins * Math.log1p(value)) / reach))
    this.counts[bin]++
    this.sums[bin] += value
  }

  /** The values at increasing ranks, where rank 1 is the smallest p. */
  atRanks(ranks: readonly number[]): number[] {
    if (this.count <= keptExactly) {
      const ascending = Float64Array.from(this.first).sort()
      return ranks.map((rank) => ascending[this.count - rank])
    }
    let [bin, passed] = [bins, 0]
    return ranks.map((rank) => {
      while (passed < rank) passed += this.counts[--bin]
      return this.sums[bin] / this.counts[bin]
    })
  }

  /** The median chi-square over its expectation. */
  inflation(): number {
    if (this.count === 0) return NaN
    const middle = this.atRanks([Math.floor((this.count + 1) / 2), Math.ceil((this.count + 1) / 2)])
    const chiSquares = middle.map((value) => normalQuantile(Math.max(smallestDouble, 10 ** -value) / 2) ** 2)
    return mean(chiSquares) / medianOfChiSquare
  }

  /** The hundred or so smallest p-values, and then ever fewer of the rest. */
  series(name?: string): PointSeries {
    const ranks: number[] = []
    for (let rank = 1; rank <= this.count; rank += 1 + Math.floor(rank / 100)) ranks.push(rank)
    return {
      kind: 'points',
      name,
      x: ranks.map((rank) => -Math.log10((rank - 0.5) / this.count)),
      y: this.atRanks(ranks),
    }
  }
}

export function qqPlot(
  heading: Pick<XyPlot, 'id' | 'title' | 'group'>,
  points: PointSeries[],
  remark: string = '',
): XyPlot {
  const end = Math.max(...points.map(({ x }) => x[0] ?? 0))
  const diagonal: Series = { kind: 'curve', x: [0, end], y: [0, end], color: 'muted', dashed: true }
  return {
    ...heading,
    kind: 'xy',
    caption:
      `With no association the points follow the dashed line. A rise along its whole length suggests confounding. ${remark}`.trim(),
    section: 'diagnostics',
    x: { label: 'Expected −log₁₀ p', min: 0 },
    y: { label: 'Observed −log₁₀ p', min: 0 },
    series: [...points, diagonal],
  }
}
