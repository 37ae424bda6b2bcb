import { type Groups, rowsByGroup } from '@main/data/groups'
import { pickIntegers, pickNumbers } from '@main/data/table'
import { bucketOrder } from '@main/numerics/bucket-order'
import type { Random } from '@main/numerics/random'
import { RankedSet } from '@main/numerics/ranked-set'

// Samples may have been assayed on the strength of a draw, so a seed must give the same sets in every release. The order
// of the rows, the choice of the leading caliper and each use of a random number below are all part of that promise.

export interface Caliper {
  values: Float64Array
  /** The largest difference allowed, with its slack. */
  reach: number
}

/** The rows by group, and within a group by a caliper, with each case's stretch of them: `lows[k]` up to `highs[k] - 1`. */
interface Layout {
  rows: Int32Array
  lows: Int32Array
  highs: Int32Array
  caliper?: Caliper
}

const rejectionsPerControl = 20

/** The first place from `low` at which the test fails; it holds before that place and nowhere after. */
function endOfRun(low: number, high: number, holds: (place: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >> 1
    if (holds(middle)) low = middle + 1
    else high = middle
  }
  return low
}

function layoutOf(groups: Groups, cases: Int32Array, caliper?: Caliper): Layout {
  const ascending = caliper && bucketOrder(caliper.values)
  const grouped = rowsByGroup(ascending ? { ...groups, codes: pickIntegers(groups.codes, ascending) } : groups)
  const rows = ascending ? pickIntegers(ascending, grouped.rows) : grouped.rows
  const [lows, highs] = [0, 1].map((end) => cases.map((row) => grouped.starts[groups.codes[row] + end]))
  if (!caliper) return { rows, lows, highs }
  const { values, reach } = caliper
  const inOrder = pickNumbers(values, rows)
  cases.forEach((row, k) => {
    lows[k] = endOfRun(lows[k], highs[k], (place) => values[row] - inOrder[place] > reach)
    highs[k] = endOfRun(lows[k], highs[k], (place) => inOrder[place] - values[row] <= reach)
  })
  return { rows, lows, highs, caliper }
}

const widthOf = ({ lows, highs }: Layout): number => highs.reduce((total, high, k) => total + high - lows[k], 0)

/** The rows that could be controls. Cases are named by their place in `cases`. No row is available at first. */
export class Pool {
  private readonly layout: Layout
  private readonly placeOf: Int32Array
  private readonly available: RankedSet
  /** Those that the layout does not meet by itself, with their values by place. */
  private readonly furtherCalipers: Caliper[]

  constructor(
    groups: Groups,
    calipers: readonly Caliper[],
    private readonly cases: Int32Array,
  ) {
    const layouts = calipers.map((caliper) => layoutOf(groups, cases, caliper))
    this.layout = layouts.sort((a, b) => widthOf(a) - widthOf(b))[0] ?? layoutOf(groups, cases)
    const { rows, caliper: leading } = this.layout
    this.furtherCalipers = calipers
      .filter((caliper) => caliper !== leading)
      .map(({ values, reach }) => ({ values: pickNumbers(values, rows), reach }))
    this.placeOf = new Int32Array(rows.length)
    for (let place = 0; place < rows.length; place++) this.placeOf[rows[place]] = place
    this.available = new RankedSet(rows.length)
  }

  setAvailable(row: number, isAvailable: boolean): void {
    this.available.set(this.placeOf[row], isAvailable)
  }

  private fits(place: number, casePlace: number): boolean {
    for (const { values, reach } of this.furtherCalipers)
      if (Math.abs(values[place] - values[casePlace]) > reach) return false
    return place !== casePlace
  }

  private eligiblePlaces(k: number): number[] {
    const { available, layout } = this
    const [low, high, own] = [layout.lows[k], layout.highs[k], this.placeOf[this.cases[k]]]
    const [first, end] = [available.countBelow(low), available.countBelow(high)]
    const places: number[] = []
    // Both ways give the same list. Finding a member by its rank costs about as much as passing 30 places.
    if (30 * (end - first) < high - low) {
      for (let rank = first; rank < end; rank++) places.push(available.at(rank))
      return places.filter((place) => this.fits(place, own))
    }
    for (let place = low; place < high; place++) if (available.has(place) && this.fits(place, own)) places.push(place)
    return places
  }

  countEligible(k: number): number {
    if (this.furtherCalipers.length > 0) return this.eligiblePlaces(k).length
    const { available, layout } = this
    const inRange = available.countBelow(layout.highs[k]) - available.countBelow(layout.lows[k])
    return inRange - Number(available.has(this.placeOf[this.cases[k]]))
  }

  /** So many of the rows that are eligible for the case, uniformly and without replacement; all, if there are no more. */
  draw(k: number, wanted: number, random: Random): number[] {
    const { available, layout } = this
    const own = this.placeOf[this.cases[k]]
    const first = available.countBelow(layout.lows[k])
    const count = available.countBelow(layout.highs[k]) - first
    const chosen: number[] = []
    if (count > 2 * wanted)
      for (let rejections = 0; chosen.length < wanted && rejections < rejectionsPerControl * wanted;) {
        const place = available.at(first + random.integer(count))
        if (this.fits(place, own) && !chosen.includes(place)) chosen.push(place)
        else rejections++
      }
    if (chosen.length === wanted) return chosen.map((place) => layout.rows[place])
    const rest = this.eligiblePlaces(k).filter((place) => !chosen.includes(place))
    if (chosen.length + rest.length <= wanted) return chosen.concat(rest).map((place) => layout.rows[place])
    for (let left = rest.length; chosen.length < wanted; left--) {
      const at = random.integer(left)
      chosen.push(rest[at])
      rest[at] = rest[left - 1]
    }
    return chosen.map((place) => layout.rows[place])
  }
}
