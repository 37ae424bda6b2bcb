import { subtractFirstRows } from '@main/data/aliasing'
import type { RowsByLevel } from '@main/data/labels'
import { independentColumns } from '@main/numerics/cholesky'
import { addCrossProducts } from '@main/numerics/cross-products'
import { type Matrix, mirrorLower, pickColumns, pickMatrixRows, type Vector } from '@main/numerics/matrix'
import { rowsInBlock } from '@main/numerics/summaries'

/** Covariates in matched sets, each of which has a case and a control. `rows` and `starts` list the sets' rows. */
export interface MatchedCovariates extends RowsByLevel {
  /** By row of the frame, or a function that writes the given rows into a matrix of zeros. */
  x: Matrix | ((rows: Int32Array, into: Matrix) => void)
  p: number
  isCase: ArrayLike<number>
  offset?: Vector
}

/**
 * The same, arranged for the conditional likelihood. A set's cases come first, and its first row is subtracted from
 * all its rows. Where cases outnumber controls the two swap places and the signs change, which leaves the likelihood as
 * it is and shortens its recursion. Aliased columns are gone, and the others are divided by `scales`.
 */
export interface ConditionalData extends RowsByLevel {
  x: Matrix
  p: number
  offset?: Vector
  /** By set: how many of its first rows play the part of cases. */
  leading: Int32Array
  /** The columns that were kept. */
  columns: number[]
  scales: Vector
  largestSet: number
}

function arrangeRows({
  rows,
  starts,
  isCase,
}: Omit<MatchedCovariates, 'x' | 'p'>): Pick<ConditionalData, 'rows' | 'leading' | 'largestSet'> {
  const arranged = new Int32Array(rows.length)
  const leading = new Int32Array(starts.length - 1)
  let largestSet = 0
  for (let set = 0; set < leading.length; set++) {
    const size = starts[set + 1] - starts[set]
    let cases = 0
    for (let k = starts[set]; k < starts[set + 1]; k++) cases += isCase[rows[k]]
    const leader = 2 * cases > size ? 0 : 1
    leading[set] = leader === 1 ? cases : size - cases
    for (let k = starts[set], front = k, back = k + leading[set]; k < starts[set + 1]; k++)
      arranged[isCase[rows[k]] === leader ? front++ : back++] = rows[k]
    largestSet = Math.max(largestSet, size)
  }
  return { rows: arranged, leading, largestSet }
}

function orient(x: Matrix, width: number, { rows, starts }: RowsByLevel, isCase: ArrayLike<number>): Matrix {
  subtractFirstRows(x, width, starts)
  for (let set = 0; set + 1 < starts.length; set++)
    if (isCase[rows[starts[set]]] === 0)
      for (let at = starts[set] * width; at < starts[set + 1] * width; at++) x[at] *= -1
  return x
}

/** Columns given by row of the frame, in the arranged order and with the differences and signs of `ConditionalData`. */
export function orientedColumns(values: Matrix, width: number, sets: RowsByLevel, isCase: ArrayLike<number>): Matrix {
  return orient(pickMatrixRows(values, width, sets.rows), width, sets, isCase)
}

const setsInBlock = 512

/** With their cross-products. A block of sets is finished while it is in the cache, since each pass over memory is dear. */
function orientedCovariates(
  { x: values, p, starts, isCase }: MatchedCovariates,
  rows: Int32Array,
): { x: Matrix; products: Matrix } {
  const x = typeof values === 'function' ? new Float64Array(rows.length * p) : pickMatrixRows(values, p, rows)
  const products = new Float64Array(p * p)
  for (let set = 0; set + 1 < starts.length; set += setsInBlock) {
    const own = starts.subarray(set, set + setsInBlock + 1)
    const [first, end] = [own[0], own[own.length - 1]]
    const block = x.subarray(first * p, end * p)
    if (typeof values === 'function') values(rows.subarray(first, end), block)
    orient(x, p, { rows, starts: own }, isCase)
    addCrossProducts(products, block, p, end - first)
  }
  return { x, products: mirrorLower(products) }
}

function divideRows(x: Matrix, scales: Vector): void {
  for (let at = 0; at < x.length;) for (let j = 0; j < scales.length; j++) x[at++] /= scales[j]
}

export function conditionalData(given: MatchedCovariates): ConditionalData {
  const { starts, isCase } = given
  const { rows, leading, largestSet } = arrangeRows(given)
  const { x: all, products } = orientedCovariates(given, rows)
  const columns = independentColumns(products)
  const p = columns.length
  const scales = Float64Array.from(columns, (j) => Math.sqrt(products[j * (given.p + 1)] / rows.length))
  const x = p === given.p ? all : pickColumns(all, given.p, columns)
  for (let first = 0; first < x.length; first += p * rowsInBlock)
    divideRows(x.subarray(first, first + p * rowsInBlock), scales)
  const offset = given.offset && orientedColumns(given.offset, 1, { rows, starts }, isCase)
  return { x, p, offset, rows, starts, leading, columns, scales, largestSet }
}

/** The data with some of its rows, by position, in the same columns. A set must keep a case and a control, or no row. */
export function keepingRows(data: ConditionalData, keeps: (position: number) => boolean): ConditionalData {
  const isCase = new Uint8Array(data.rows.length)
  const positions: number[] = []
  const ends = [0]
  data.leading.forEach((leading, set) => {
    isCase.fill(1, data.starts[set], data.starts[set] + leading)
    for (let k = data.starts[set]; k < data.starts[set + 1]; k++) if (keeps(k)) positions.push(k)
    if (positions.length > ends[ends.length - 1]) ends.push(positions.length)
  })
  const starts = Int32Array.from(ends)
  const { rows, leading, largestSet } = arrangeRows({ rows: Int32Array.from(positions), starts, isCase })
  return {
    ...data,
    x: orientedColumns(data.x, data.p, { rows, starts }, isCase),
    offset: data.offset && orientedColumns(data.offset, 1, { rows, starts }, isCase),
    rows: rows.map((position) => data.rows[position]),
    starts,
    leading,
    largestSet,
  }
}

export function isConcordant({ x, p, starts }: ConditionalData, set: number): boolean {
  for (let at = (starts[set] + 1) * p; at < starts[set + 1] * p; at++) if (x[at] !== 0) return false
  return true
}
