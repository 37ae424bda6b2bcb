import { chiSquareP } from '@main/numerics/chi-square'
import type { Vector } from '@main/numerics/matrix'
import { fisherP, twoSidedStudentP } from '@main/numerics/student'
import { mean, sum } from '@main/numerics/summaries'

// Every function here takes only groups that have a value, and gives NaN for a figure that does not exist.

export interface Moments {
  n: number
  mean: number
  sd: number
}

export function meanOverPairs<Group>(groups: readonly Group[], difference: (a: Group, b: Group) => number): number {
  return mean(groups.flatMap((first, k) => groups.slice(k + 1).map((second) => difference(first, second))))
}

export function numberDifference(a: Moments, b: Moments): number {
  const spread = Math.hypot(a.sd, b.sd) / Math.SQRT2
  return spread === 0 && a.mean === b.mean ? 0 : Math.abs(a.mean - b.mean) / spread
}

/**
 * Yang and Dalton's δ'S⁻¹δ, from counts by level. With m the mean of the two groups' proportions, S is
 * diag(m) - mm' - δδ'/4, so the Sherman-Morrison formula gives Σ(δ²/m) / Σ(p₁p₂/m), with no matrix to invert.
 */
export function categoryDifference(a: readonly number[], b: readonly number[]): number {
  const [totalA, totalB] = [sum(a), sum(b)]
  let [gap, overlap] = [0, 0]
  a.forEach((count, level) => {
    const [p1, p2] = [count / totalA, b[level] / totalB]
    if (p1 + p2 === 0) return
    gap += (p1 - p2) ** 2 / (p1 + p2)
    overlap += (p1 * p2) / (p1 + p2)
  })
  return Math.sqrt(gap / overlap)
}

export function welchP(groups: readonly Moments[]): number {
  const k = groups.length
  const errors = groups.map(({ n, sd }) => (sd * sd) / n)
  if (k < 2 || !(sum(errors) > 0)) return NaN
  // The t test exists even if one group has no spread.
  if (k === 2) {
    const df = 1 / sum(errors.map((error, g) => (error / sum(errors)) ** 2 / (groups[g].n - 1)))
    return twoSidedStudentP((groups[0].mean - groups[1].mean) / Math.sqrt(sum(errors)), df)
  }
  if (errors.includes(0)) return NaN
  const totalWeight = sum(errors.map((error) => 1 / error))
  const shares = errors.map((error) => 1 / error / totalWeight)
  const center = sum(groups.map((group, g) => shares[g] * group.mean))
  const h = sum(groups.map(({ n }, g) => (1 - shares[g]) ** 2 / (n - 1))) / (k * k - 1)
  const between = sum(groups.map((group, g) => (group.mean - center) ** 2 / errors[g]))
  return fisherP(between / ((k - 1) * (1 + 2 * (k - 2) * h)), k - 1, 1 / (3 * h))
}

/** Each group's values are in ascending order, so that mid-ranks come from one merge. */
export function kruskalWallisP(groups: readonly Vector[]): number {
  const n = sum(groups.map(({ length }) => length))
  const taken = groups.map(() => 0)
  const centeredRankSums = groups.map(() => 0)
  let sumOfSquares = 0
  for (let ranked = 0; ranked < n;) {
    const least = groups.reduce((value, group, g) => Math.min(value, group[taken[g]] ?? Infinity), Infinity)
    const tied = groups.map((group, g) => {
      const first = taken[g]
      while (group[taken[g]] === least) taken[g]++
      return taken[g] - first
    })
    const ties = sum(tied)
    const centeredRank = ranked + (ties - n) / 2
    tied.forEach((count, g) => (centeredRankSums[g] += count * centeredRank))
    sumOfSquares += ties * centeredRank ** 2
    ranked += ties
  }
  // Dividing by the ranks' own variance is the correction for ties.
  const between = sum(groups.map(({ length }, g) => centeredRankSums[g] ** 2 / length))
  return chiSquareP(((n - 1) * between) / sumOfSquares, groups.length - 1)
}

/** For counts by group and level, with no empty row or column. */
export function pearsonTest(counts: readonly (readonly number[])[]): { p: number; leastExpected: number } {
  const groupTotals = counts.map(sum)
  const n = sum(groupTotals)
  let [chiSquare, leastExpected] = [0, Infinity]
  counts[0].forEach((_, level) => {
    const levelTotal = sum(counts.map((group) => group[level]))
    counts.forEach((group, g) => {
      const expected = (groupTotals[g] * levelTotal) / n
      chiSquare += (group[level] - expected) ** 2 / expected
      leastExpected = Math.min(leastExpected, expected)
    })
  })
  return { p: chiSquareP(chiSquare, (counts.length - 1) * (counts[0].length - 1)), leastExpected }
}
