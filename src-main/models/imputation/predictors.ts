import type { RowsByLevel } from '@main/data/labels'
import { rowsWhere } from '@main/data/table'
import { type Matrix, range, type Vector } from '@main/numerics/matrix'
import { normalQuantile } from '@main/numerics/normal'
import { covariance, mean, observed, ranks, standardDeviation } from '@main/numerics/summaries'
import type { Variable } from './problem'

/** A variable as the models of the others see it. Its columns are by donor, so only the observed rows are of use. */
export interface Features {
  gaps: Int32Array
  known: Int32Array
  /** Centred. Those of a number have an SD of 1. */
  columns: Vector[]
  areIndicators: boolean
  /** By donor: its level or, for a number, its group of neighbouring values. Each class has an observed row. */
  classes: Int32Array
  classCount: number
}

/** A number that its normal score follows less closely than this enters as itself too. */
const closeCorrelation = 0.95
const groupsPerScore = 8
const furthestScore = 3

function standardizedOnObserved(values: Vector): Vector {
  const seen = observed(values)
  const [center, spread] = [mean(seen), standardDeviation(seen) || 1]
  return values.map((value) => (value - center) / spread)
}

export function featuresOf({ values, levels, isTerm }: Variable): Features {
  const gaps = rowsWhere(values.length, (row) => Number.isNaN(values[row]))
  const known = rowsWhere(values.length, (row) => !Number.isNaN(values[row]))
  if (levels !== undefined) {
    const columns = range(levels - 1).map((level) => {
      const share = known.filter((row) => values[row] === level + 1).length / known.length
      return values.map((value) => Number(value === level + 1) - share)
    })
    return { gaps, known, columns, areIndicators: true, classes: Int32Array.from(values), classCount: levels }
  }
  const scores = new Float64Array(values.length).fill(NaN)
  ranks(observed(values)).forEach((rank, k) => (scores[known[k]] = normalQuantile((rank - 0.5) / known.length)))
  const [score, itself] = [scores, values].map(standardizedOnObserved)
  const isClose = covariance(observed(score), observed(itself)) >= closeCorrelation
  const last = groupsPerScore * furthestScore
  const groups = scores.map((each) => Math.max(-last, Math.min(last - 1, Math.floor(groupsPerScore * each))) + last)
  const places = new Map([...new Set(observed(groups).sort())].map((group, place) => [group, place]))
  return {
    gaps,
    known,
    columns: isTerm ? [itself] : isClose ? [score] : [score, itself],
    areIndicators: false,
    classes: Int32Array.from(groups, (group) => places.get(group) ?? 0),
    classCount: places.size,
  }
}

/**
 * The one matrix from which every variable is predicted: all the features, then in groups their means over the group's
 * other members, then in unequal groups the means of incomplete variables over the number of others, and last a 1.
 */
export class Predictors {
  readonly x: Matrix
  readonly p: number
  readonly isIndicator: boolean[]
  private readonly owners: number[]
  private readonly columns: Vector[]
  /** The features whose mean is also divided by the number of others. */
  private readonly divided: number[] = []
  private readonly groupOf: Int32Array
  private readonly sums: Matrix

  constructor(
    private readonly features: readonly Features[],
    private readonly donors: readonly Int32Array[],
    private readonly groups?: RowsByLevel,
  ) {
    const n = donors[0].length
    this.owners = features.flatMap(({ columns }, variable) => columns.map(() => variable))
    this.columns = features.flatMap(({ columns }) => columns)
    const width = this.columns.length
    const sizes = groups ? range(groups.starts.length - 1).map((k) => groups.starts[k + 1] - groups.starts[k]) : []
    if (new Set(sizes).size > 1) this.divided = range(width).filter((j) => features[this.owners[j]].gaps.length > 0)
    this.p = (groups ? 2 * width : width) + this.divided.length + 1
    this.isIndicator = range(this.p).map((j) => j < width && features[this.owners[j]].areIndicators)
    this.x = new Float64Array(n * this.p).fill(1)
    this.groupOf = new Int32Array(n)
    this.sums = new Float64Array(sizes.length * width)
    sizes.forEach((_, k) =>
      groups?.rows.subarray(groups.starts[k], groups.starts[k + 1]).forEach((row) => (this.groupOf[row] = k)),
    )
    this.columns.forEach((column, j) => {
      const own = donors[this.owners[j]]
      for (let row = 0; row < n; row++) {
        this.x[row * this.p + j] = column[own[row]]
        if (groups) this.sums[this.groupOf[row] * width + j] += column[own[row]]
      }
    })
    features.forEach((_, variable) => this.renewMeans(variable))
  }

  /** The columns that predict a variable, apart from the 1. */
  predictorsOf(variable: number): number[] {
    const { owners, divided, p } = this
    const firstDivided = p - 1 - divided.length
    return range(p - 1).filter((j) =>
      j < owners.length ? owners[j] !== variable : j < firstDivided || owners[divided[j - firstDivided]] === variable,
    )
  }

  /** Takes up a variable's new donors in some rows. The means are left for `renewMeans`. */
  update(variable: number, rows: Int32Array): void {
    const { x, p, sums, groupOf, columns, groups } = this
    const donors = this.donors[variable]
    for (let j = this.owners.indexOf(variable); this.owners[j] === variable; j++)
      for (let k = 0, column = columns[j]; k < rows.length; k++) {
        const row = rows[k]
        if (groups) sums[groupOf[row] * columns.length + j] += column[donors[row]] - x[row * p + j]
        x[row * p + j] = column[donors[row]]
      }
  }

  /** Works out the other members' means of a variable, for some rows or all. */
  renewMeans(variable: number, rows: Int32Array | undefined = this.groups?.rows): void {
    const { x, p, sums, groupOf, groups, divided } = this
    if (!groups || !rows) return
    const width = this.columns.length
    for (let j = this.owners.indexOf(variable); this.owners[j] === variable; j++) {
      const place = divided.indexOf(j)
      for (let k = 0; k < rows.length; k++) {
        const [row, group] = [rows[k], groupOf[rows[k]]]
        const others = Math.max(1, groups.starts[group + 1] - groups.starts[group] - 1)
        const ofOthers = (sums[group * width + j] - x[row * p + j]) / others
        x[row * p + width + j] = ofOthers
        if (place >= 0) x[row * p + 2 * width + place] = ofOthers / others
      }
    }
  }

  /** A variable's gaps in batches that can be redrawn at once: none has two rows of one group. */
  batchesOf(variable: number): Int32Array[] {
    const { gaps } = this.features[variable]
    if (!this.groups) return [gaps]
    const taken = new Int32Array(this.groups.starts.length)
    const batches: number[][] = []
    for (const row of gaps) (batches[taken[this.groupOf[row]]++] ??= []).push(row)
    return batches.map((rows) => Int32Array.from(rows))
  }
}
