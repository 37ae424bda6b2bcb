import type { Matrix, Vector } from '@main/numerics/matrix'

// The sampler makes thousands of these two passes over the rows. Four rows at once spare most reads of the vector, and
// run two to three times as fast as `times` and `crossVector`.

/** Xb, into `product`. */
export function timesInto(x: Matrix, b: Vector, product: Vector): Vector {
  const p = b.length
  const n = product.length
  let row = 0
  for (let at = 0; row + 4 <= n; row += 4, at = (at + 3 * p) | 0) {
    // prettier-ignore
    let s0 = 0, s1 = 0, s2 = 0, s3 = 0
    for (let j = 0; j < p; j++, at = (at + 1) | 0) {
      const slope = b[j]
      const third = (at + p + p) | 0
      s0 += x[at] * slope
      s1 += x[(at + p) | 0] * slope
      s2 += x[third] * slope
      s3 += x[(third + p) | 0] * slope
    }
    product[row] = s0
    product[row + 1] = s1
    product[row + 2] = s2
    product[row + 3] = s3
  }
  for (; row < n; row++) product[row] = rowTimes(x, row, b)
  return product
}

/** X'y. */
export function crossOf(x: Matrix, p: number, y: Vector): Vector {
  const sum = new Float64Array(p)
  const n = y.length
  let row = 0
  for (let at = 0; row + 4 <= n; row += 4, at = (at + 3 * p) | 0) {
    // prettier-ignore
    const y0 = y[row], y1 = y[row + 1], y2 = y[row + 2], y3 = y[row + 3]
    for (let j = 0; j < p; j++, at = (at + 1) | 0) {
      const third = (at + p + p) | 0
      sum[j] += x[at] * y0 + x[(at + p) | 0] * y1 + (x[third] * y2 + x[(third + p) | 0] * y3)
    }
  }
  for (; row < n; row++) for (let j = 0; j < p; j++) sum[j] += x[row * p + j] * y[row]
  return sum
}

export function rowTimes(x: Matrix, row: number, slopes: Vector): number {
  let sum = 0
  for (let j = 0, at = row * slopes.length; j < slopes.length; j++) sum += x[(at + j) | 0] * slopes[j]
  return sum
}
