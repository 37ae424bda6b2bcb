import type { Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'

// Sums over a .bed variant as it is stored, sixteen two-bit codes a word. A set of people in a word has the lower bit
// of each one's code.

/** The analysed people of a .bed, and a value for each. */
export interface Layout {
  mask: Int32Array
  people: number
  /** By place in the file. */
  values: Vector
  total: number
  /** For each four places, the sixteen sums of their values' subsets. */
  subsetSums: Vector
}

/** For each code, the people who have it and the sum of their values. */
export interface Totals {
  counts: Vector
  sums: Vector
}

const [twoCopies, missing, oneCopy, noCopy] = [0, 1, 2, 3]
const wordsSampled = 128
/** Above this share of carriers, looking up four people at a time is quicker than visiting each carrier. */
const denseShare = 0.08

export function layoutOf(places: Int32Array, values: Vector): Layout {
  const mask = new Int32Array(Math.ceil(values.length / 16))
  for (const place of places) mask[place >> 4] |= 1 << ((place & 15) << 1)
  const subsetSums = new Float64Array(64 * mask.length)
  for (let place = 0; place < values.length; place++) {
    const [start, bit] = [(place >> 2) << 4, 1 << (place & 3)]
    for (let subset = 0; subset < bit; subset++)
      subsetSums[start + bit + subset] = subsetSums[start + subset] + values[place]
  }
  return { mask, people: places.length, values, total: sum(values), subsetSums }
}

/** The same set with the four people of each byte in its four lowest bits. */
function gathered(set: number): number {
  const pairs = (set | (set >>> 1)) & 0x33333333
  return (pairs | (pairs >>> 2)) & 0x0f0f0f0f
}

function sizeOfSet(set: number): number {
  const pairs = (set + (set >>> 2)) & 0x33333333
  return Math.imul((pairs + (pairs >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
}

function sumOfSet(set: number, subsetSums: Vector, word: number): number {
  const subsets = gathered(set)
  const at = word << 6
  return (
    subsetSums[at | (subsets & 15)] +
    subsetSums[at | 16 | ((subsets >>> 8) & 15)] +
    (subsetSums[at | 32 | ((subsets >>> 16) & 15)] + subsetSums[at | 48 | (subsets >>> 24)])
  )
}

/** Visits only the people who lack the common code. */
function addSparse(words: Int32Array, { mask, values }: Layout, common: number, { counts, sums }: Totals): void {
  const pattern = common === noCopy ? -1 : 0
  for (let at = 0; at < words.length; at++) {
    const word = words[at]
    const differing = word ^ pattern
    for (let rest = (differing | (differing >>> 1)) & mask[at]; rest !== 0; rest &= rest - 1) {
      const bit = 31 - Math.clz32(rest & -rest)
      const code = (word >>> bit) & 3
      counts[code]++
      sums[code] += values[(at << 4) | (bit >> 1)]
    }
  }
}

function addDense(words: Int32Array, { mask, subsetSums }: Layout, common: number, { counts, sums }: Totals): void {
  const flip = common === noCopy ? -1 : 0
  // prettier-ignore
  let ones = 0, others = 0, gaps = 0, sumOfOnes = 0, sumOfOthers = 0, sumOfGaps = 0
  for (let at = 0; at < words.length; at++) {
    const low = words[at]
    const high = low >>> 1
    const one = high & ~low & mask[at]
    const other = (high ^ flip) & (low ^ flip) & mask[at]
    const gap = low & ~high & mask[at]
    ones += sizeOfSet(one)
    others += sizeOfSet(other)
    sumOfOnes += sumOfSet(one, subsetSums, at)
    sumOfOthers += sumOfSet(other, subsetSums, at)
    if (gap === 0) continue
    gaps += sizeOfSet(gap)
    sumOfGaps += sumOfSet(gap, subsetSums, at)
  }
  ;[counts[oneCopy], counts[noCopy - common], counts[missing]] = [ones, others, gaps]
  ;[sums[oneCopy], sums[noCopy - common], sums[missing]] = [sumOfOnes, sumOfOthers, sumOfGaps]
}

/** The commoner homozygote's totals are what the others leave. A look at the first words picks it, and the quicker pass. */
export function totalsByCode(words: Int32Array, layout: Layout): Totals {
  // prettier-ignore
  let seen = 0, none = 0, two = 0
  for (let at = 0; at < words.length && at < wordsSampled; at++) {
    const word = words[at]
    seen += sizeOfSet(layout.mask[at])
    none += sizeOfSet(word & (word >>> 1) & layout.mask[at])
    two += sizeOfSet(~(word | (word >>> 1)) & layout.mask[at])
  }
  const common = none >= two ? noCopy : twoCopies
  const totals = { counts: new Float64Array(4), sums: new Float64Array(4) }
  const add = Math.max(none, two) > (1 - denseShare) * seen ? addSparse : addDense
  add(words, layout, common, totals)
  totals.counts[common] = layout.people - sum(totals.counts)
  totals.sums[common] = layout.total - sum(totals.sums)
  return totals
}
