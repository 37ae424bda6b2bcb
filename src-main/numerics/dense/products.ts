import { invertSymmetric } from '@main/numerics/cholesky'
import { type Matrix, mirrorLower, multiply, range, sizeOf, submatrix, type Vector } from '@main/numerics/matrix'

// Kinship matrices have thousands of rows, where the plain loops of `numerics` would wait on memory.

/** Zeros that threads read without a copy. */
export function sharedMatrix(length: number): Matrix {
  return new Float64Array(new SharedArrayBuffer(8 * length))
}

/**
 * Adds AB' to `sum`, where the rows of both have `inner` entries. Each pass takes two rows of A and four of B, so six
 * reads serve eight products. With `lowerOnly`, entries above the diagonal are left in no useful state.
 */
export function addRowProducts(sum: Matrix, a: Matrix, b: Matrix, inner: number, lowerOnly: boolean = false): Matrix {
  const rowsA = a.length / inner
  const rowsB = b.length / inner
  for (let j = 0; j < rowsB; j += 4) {
    // At the edges the last row stands in for those that do not exist, and its repeats are not stored.
    const b0 = j * inner
    const b1 = Math.min(j + 1, rowsB - 1) * inner
    const b2 = Math.min(j + 2, rowsB - 1) * inner
    const b3 = Math.min(j + 3, rowsB - 1) * inner
    for (let i = lowerOnly ? j : 0; i < rowsA; i += 2) {
      const a0 = i * inner
      const a1 = Math.min(i + 1, rowsA - 1) * inner
      // prettier-ignore
      let s00 = 0, s01 = 0, s02 = 0, s03 = 0, s10 = 0, s11 = 0, s12 = 0, s13 = 0
      for (let k = 0; k < inner; k++) {
        const x0 = a[(a0 + k) | 0]
        const x1 = a[(a1 + k) | 0]
        const y0 = b[(b0 + k) | 0]
        const y1 = b[(b1 + k) | 0]
        const y2 = b[(b2 + k) | 0]
        const y3 = b[(b3 + k) | 0]
        s00 += x0 * y0
        s01 += x0 * y1
        s02 += x0 * y2
        s03 += x0 * y3
        s10 += x1 * y0
        s11 += x1 * y1
        s12 += x1 * y2
        s13 += x1 * y3
      }
      addFour(sum, i * rowsB + j, rowsB - j, s00, s01, s02, s03)
      if (i + 1 < rowsA) addFour(sum, (i + 1) * rowsB + j, rowsB - j, s10, s11, s12, s13)
    }
  }
  return sum
}

function addFour(
  sum: Matrix,
  at: number,
  room: number,
  first: number,
  second: number,
  third: number,
  fourth: number,
): void {
  sum[at] += first
  if (room > 1) sum[at + 1] += second
  if (room > 2) sum[at + 2] += third
  if (room > 3) sum[at + 3] += fourth
}

/** A square matrix times each of several vectors, in one pass over it. */
export function timesEach(square: Matrix, vectors: readonly Vector[]): Vector[] {
  const n = sizeOf(square)
  const stacked = new Float64Array(vectors.length * n)
  vectors.forEach((vector, k) => stacked.set(vector, k * n))
  const products = addRowProducts(new Float64Array(stacked.length), stacked, square, n)
  return vectors.map((_, k) => products.subarray(k * n, (k + 1) * n))
}

const sweptAtOnce = 64

/** Inverts a positive definite matrix in place, by the sweep operator on blocks. False if it is not positive definite. */
export function invertInPlace(symmetric: Matrix): boolean {
  const n = sizeOf(symmetric)
  for (let from = 0; from < n; from += sweptAtOnce) {
    const width = Math.min(sweptAtOnce, n - from)
    const lowerAt = (i: number, j: number): number => (i >= j ? i * n + j : j * n + i)
    const pivot = invertSymmetric(
      mirrorLower(
        submatrix(
          symmetric,
          range(width).map((k) => from + k),
        ),
      ),
    )
    if (!pivot) return false
    const panel = new Float64Array(n * width)
    for (let i = 0; i < n; i++) for (let k = 0; k < width; k++) panel[i * width + k] = -symmetric[lowerAt(i, from + k)]
    const solved = multiply(
      panel,
      pivot.map((value) => -value),
      width,
    )
    addRowProducts(symmetric, solved, panel, width, true)
    for (let i = 0; i < n; i++)
      for (let k = 0; k < width; k++)
        symmetric[lowerAt(i, from + k)] =
          i >= from && i < from + width ? -pivot[(i - from) * width + k] : solved[i * width + k]
  }
  for (let at = 0; at < symmetric.length; at++) symmetric[at] = -symmetric[at]
  mirrorLower(symmetric)
  return true
}
