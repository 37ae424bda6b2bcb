import { range, type Vector } from '@main/numerics/matrix'
import type { OpenDesign } from './open-design'

/** Which numbers a row lacks, by their places among the continuous columns. */
export interface Gaps {
  missing: number[]
  /** The linear predictor is not linear in these, so each pseudo-row gives them a value. */
  curved: number[]
  /** The others, which are integrated out together. */
  open: number[]
  isOpen: Uint8Array
  /** For each term of the outcome's design that holds an open number, that number. */
  numberOfTerm: Int32Array
}

function gapsOf({ p, numberParts }: OpenDesign, count: number, missing: number[]): Gaps {
  const parts = numberParts.filter(({ column }) => missing.includes(column))
  const products = range(p).map((j) => parts.filter(({ term }) => term === j).map(({ column }) => column))
  const curved = new Set([
    ...parts.filter(({ coding }) => coding.kind === 'spline').map(({ column }) => column),
    ...products.flatMap((columns) => columns.filter((column, k) => columns.indexOf(column) < k)),
  ])
  for (const columns of products) {
    const straight = columns.filter((column) => !curved.has(column)).sort((a, b) => a - b)
    for (const column of straight.slice(0, -1)) curved.add(column)
  }
  const open = missing.filter((column) => !curved.has(column))
  return {
    missing,
    curved: missing.filter((column) => curved.has(column)),
    open,
    isOpen: Uint8Array.from(range(count), (column) => Number(open.includes(column))),
    numberOfTerm: Int32Array.from(products, (columns) => columns.find((column) => open.includes(column)) ?? 0),
  }
}

/** The distinct patterns of missing numbers, and the one that each row has. */
export function patternsOfGaps(
  design: OpenDesign,
  numbers: readonly Vector[],
  n: number,
): { patterns: Gaps[]; patternOf: Int32Array } {
  const patterns: Gaps[] = []
  const places = new Map<string, number>()
  const columns = range(numbers.length)
  const patternOf = new Int32Array(n).map((_, row) => {
    const missing = columns.filter((column) => Number.isNaN(numbers[column][row]))
    const key = missing.join()
    const place = places.get(key) ?? patterns.push(gapsOf(design, numbers.length, missing)) - 1
    places.set(key, place)
    return place
  })
  return { patterns, patternOf }
}
