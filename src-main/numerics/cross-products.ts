import { type Matrix, mirrorLower, type Vector } from './matrix'
import { addPairedProducts } from './paired-products'
import { rowsInBlock } from './summaries'

/** Most fits spend their time here, so four rows and two columns are taken at once, which spares most reads and writes. */
export function addFours(sum: Matrix, x: Matrix, p: number, first: number, end: number, weights?: Vector): void {
  for (let row = first; row < end; row += 4) {
    const a = row * p
    const b = a + p
    const c = b + p
    const d = c + p
    const wa = weights ? weights[row] : 1
    const wb = weights ? weights[row + 1] : 1
    const wc = weights ? weights[row + 2] : 1
    const wd = weights ? weights[row + 3] : 1
    if (p % 2 === 1) sum[0] += wa * x[a] * x[a] + wb * x[b] * x[b] + wc * x[c] * x[c] + wd * x[d] * x[d]
    for (let i = p % 2; i < p; i += 2) {
      const xa = wa * x[a + i]
      const xb = wb * x[b + i]
      const xc = wc * x[c + i]
      const xd = wd * x[d + i]
      const ya = wa * x[a + i + 1]
      const yb = wb * x[b + i + 1]
      const yc = wc * x[c + i + 1]
      const yd = wd * x[d + i + 1]
      const at = i * p
      for (let j = 0; j <= i; j++) {
        const ofA = x[a + j]
        const ofB = x[b + j]
        const ofC = x[c + j]
        const ofD = x[d + j]
        sum[at + j] += xa * ofA + xb * ofB + xc * ofC + xd * ofD
        sum[at + p + j] += ya * ofA + yb * ofB + yc * ofC + yd * ofD
      }
      sum[at + p + i + 1] += ya * x[a + i + 1] + yb * x[b + i + 1] + yc * x[c + i + 1] + yd * x[d + i + 1]
    }
  }
}

/** Fewer rows do not repay their copying, nor a small study the compiling. The digits are the same either way. */
const leastPairedRows = 64
const productsBeforePairing = 2_000_000
let productsSoFar = 0

/** Adds Σ wᵢ xᵢ xᵢ' over the first `rows` rows of `x` to the lower triangle of `sum`. */
export function addCrossProducts(sum: Matrix, x: Matrix, p: number, rows: number, weights?: Vector): void {
  const inFours = rows - (rows % 4)
  const isWorthPairing = p > 1 && rows >= leastPairedRows && (productsSoFar += rows * p * p) > productsBeforePairing
  if (!(isWorthPairing && addPairedProducts(sum, x, p, inFours, weights)))
    for (let first = 0; first < inFours; first += rowsInBlock)
      addFours(sum, x, p, first, Math.min(inFours, first + rowsInBlock), weights)
  for (let row = inFours; row < rows; row++) {
    const a = row * p
    for (let i = 0; i < p; i++) {
      const xa = (weights ? weights[row] : 1) * x[a + i]
      for (let j = 0; j <= i; j++) sum[i * p + j] += xa * x[a + j]
    }
  }
}

/** X'WX, for a matrix of p columns. */
export function crossProducts(x: Matrix, p: number, weights?: Vector): Matrix {
  const sum = new Float64Array(p * p)
  if (p > 0) addCrossProducts(sum, x, p, x.length / p, weights)
  return mirrorLower(sum)
}

/** X'y, for a matrix of p columns. */
export function crossVector(x: Matrix, p: number, y: ArrayLike<number>): Vector {
  const sum = new Float64Array(p)
  const inFours = y.length - (y.length % 4)
  for (let row = 0; row < inFours; row += 4) {
    const a = y[row]
    const b = y[row + 1]
    const c = y[row + 2]
    const d = y[row + 3]
    for (let j = 0, at = row * p; j < p; j++, at++)
      sum[j] = sum[j] + x[at] * a + x[at + p] * b + x[at + 2 * p] * c + x[at + 3 * p] * d
  }
  for (let row = inFours, at = row * p; row < y.length; row++) for (let j = 0; j < p; j++) sum[j] += x[at++] * y[row]
  return sum
}

/** A'WB, for two matrices of p columns. */
export function mixedProducts(a: Matrix, b: Matrix, p: number, weights?: Vector): Matrix {
  const sum = new Float64Array(p * p)
  for (let row = 0, at = 0; at < a.length; row++, at += p)
    for (let i = 0; i < p; i++) {
      const left = weights ? weights[row] * a[at + i] : a[at + i]
      if (left !== 0) for (let j = 0; j < p; j++) sum[i * p + j] += left * b[at + j]
    }
  return sum
}
