import { FitError } from '@shared/errors'
import { type Matrix, maxAbs, sizeOf, type Vector } from '@main/numerics/matrix'
import { order } from '@main/numerics/summaries'
import { sharedMatrix } from './products'

// Householder reduction and implicit QR steps (Golub and Van Loan, Matrix Computations, section 8.3), arranged so that
// every inner loop runs along a row. The library behind `symmetricEigen` walks down columns, which is too slow here.

export interface Spectrum {
  /** Descending. */
  values: Vector
  /** Row k is the eigenvector of value k. */
  vectors: Matrix
}

interface Tridiagonal {
  diagonal: Vector
  /** Entry k joins k and k + 1. */
  beside: Vector
}

type Tell = (fraction: number) => void

/** Works up from the last row of the lower triangle. Row i is left holding v, where its reflection is I - vv'. */
function tridiagonalize(a: Matrix, tell?: Tell): Tridiagonal {
  const n = sizeOf(a)
  const [diagonal, beside, w] = [new Float64Array(n), new Float64Array(n), new Float64Array(n)]
  const negligible = 1e-30 * maxAbs(a)
  for (let i = n - 1; i > 0; i--) {
    tell?.(1 - (i / n) ** 3)
    const v = a.subarray(i * n, i * n + i)
    diagonal[i] = a[i * n + i]
    let norm = 0
    for (let k = 0; k < i; k++) norm += v[k] * v[k]
    norm = Math.sqrt(norm)
    if (norm <= negligible) {
      v.fill(0)
      continue
    }
    beside[i - 1] = v[i - 1] > 0 ? -norm : norm
    const scale = 1 / Math.sqrt(norm * (norm + Math.abs(v[i - 1])))
    v[i - 1] -= beside[i - 1]
    for (let k = 0; k < i; k++) v[k] *= scale
    reflectBothSides(a, n, v, w)
  }
  diagonal[0] = a[0]
  return { diagonal, beside }
}

/** A ← (I - vv')A(I - vv') on the leading block, as A - vw' - wv' with w = Av - (v'Av / 2) v. */
function reflectBothSides(a: Matrix, n: number, v: Vector, w: Vector): void {
  const size = v.length
  w.fill(0)
  for (let j = 0; j < size; j++) {
    const row = j * n
    const vj = v[j]
    let sum = a[row + j] * vj
    for (let k = 0; k < j; k++) {
      const entry = a[(row + k) | 0]
      sum += entry * v[k]
      w[k] += entry * vj
    }
    w[j] += sum
  }
  let half = 0
  for (let k = 0; k < size; k++) half += (v[k] * w[k]) / 2
  for (let k = 0; k < size; k++) w[k] -= half * v[k]
  for (let j = 0; j < size; j++) {
    const row = j * n
    const vj = v[j]
    const wj = w[j]
    for (let k = 0; k <= j; k++) a[(row + k) | 0] -= vj * w[k] + wj * v[k]
  }
}

/** Rows of the eigenvector matrix are worked on four at a time, interleaved: entry k of row r is at 4k + r. */
function reflectStrip(strip: Vector, reflections: Matrix, n: number): void {
  for (let i = n - 1; i > 0; i--) {
    const row = i * n
    // prettier-ignore
    let s0 = 0, s1 = 0, s2 = 0, s3 = 0
    for (let k = 0; k < i; k++) {
      const v = reflections[(row + k) | 0]
      const at = k << 2
      s0 += v * strip[at]
      s1 += v * strip[at | 1]
      s2 += v * strip[at | 2]
      s3 += v * strip[at | 3]
    }
    for (let k = 0; k < i; k++) {
      const v = reflections[(row + k) | 0]
      const at = k << 2
      strip[at] -= v * s0
      strip[at | 1] -= v * s1
      strip[at | 2] -= v * s2
      strip[at | 3] -= v * s3
    }
  }
}

/** One QR step's rotations, of columns `low` and `low + 1` first: a cosine and a sine for each. */
interface Sweep {
  low: number
  rotations: Vector
}

function rotateStrip(strip: Vector, { low, rotations }: Sweep): void {
  let at = low << 2
  // prettier-ignore
  let x0 = strip[at], x1 = strip[at | 1], x2 = strip[at | 2], x3 = strip[at | 3]
  for (let k = 0; k < rotations.length; k += 2) {
    const c = rotations[k]
    const s = rotations[k | 1]
    const next = (at + 4) | 0
    // prettier-ignore
    const y0 = strip[next], y1 = strip[next | 1], y2 = strip[next | 2], y3 = strip[next | 3]
    strip[at] = c * x0 + s * y0
    strip[at | 1] = c * x1 + s * y1
    strip[at | 2] = c * x2 + s * y2
    strip[at | 3] = c * x3 + s * y3
    x0 = c * y0 - s * x0
    x1 = c * y1 - s * x1
    x2 = c * y2 - s * x2
    x3 = c * y3 - s * x3
    at = next
  }
  strip.set([x0, x1, x2, x3], at)
}

/** Leaves the eigenvalues in `diagonal`, in no order. */
function diagonalize({ diagonal: d, beside: e }: Tridiagonal, onSweep?: (sweep: Sweep, high: number) => void): void {
  const negligible = Number.EPSILON * (maxAbs(d) + maxAbs(e))
  for (let high = d.length - 1, steps = 0; high > 0;) {
    let low = high
    while (low > 0 && !(Math.abs(e[low - 1]) <= negligible)) low--
    if (low === high) {
      high--
      continue
    }
    if (++steps > 30 * d.length) throw new FitError('The eigenvalues of a matrix could not be found.')
    // Wilkinson's shift.
    const gap = (d[high - 1] - d[high]) / 2
    let x = d[low] - d[high] + e[high - 1] ** 2 / (gap + (gap < 0 ? -1 : 1) * Math.hypot(gap, e[high - 1]))
    let bulge = e[low]
    const rotations = new Float64Array(2 * (high - low))
    for (let k = low; k < high; k++) {
      const radius = Math.sqrt(x * x + bulge * bulge)
      const c = radius === 0 ? 1 : x / radius
      const s = radius === 0 ? 0 : bulge / radius
      if (k > low) e[k - 1] = radius
      const turn = s * (d[k + 1] - d[k]) + 2 * c * e[k]
      d[k] += s * turn
      d[k + 1] -= s * turn
      x = e[k] = c * turn - e[k]
      if (k + 1 < high) {
        bulge = s * e[k + 1]
        e[k + 1] *= c
      }
      rotations[2 * (k - low)] = c
      rotations[2 * (k - low) + 1] = s
    }
    onSweep?.({ low, rotations }, high)
  }
}

/** In descending order. */
export function eigenvalues(symmetric: Matrix): Vector {
  const tridiagonal = tridiagonalize(symmetric.slice())
  diagonalize(tridiagonal)
  return tridiagonal.diagonal.sort().reverse()
}

/** Sweeps are saved up, so that a strip stays in the cache for many of them. */
const sweepsAtOnce = 24

export function spectrumOf(symmetric: Matrix, tell?: Tell): Spectrum {
  const n = sizeOf(symmetric)
  const work = sharedMatrix(n * n)
  work.set(symmetric)
  const tridiagonal = tridiagonalize(work, (fraction) => tell?.(0.3 * fraction))
  const strips = Array.from({ length: Math.ceil(n / 4) }, (_, index) => {
    tell?.(0.3 + (0.3 * 4 * index) / n)
    const strip = new Float64Array(4 * n)
    for (let row = 4 * index; row < Math.min(n, 4 * index + 4); row++) strip[4 * row + (row & 3)] = 1
    reflectStrip(strip, work, n)
    return strip
  })
  const waiting: Sweep[] = []
  const applyWaiting = (): void => {
    for (const strip of strips) for (const sweep of waiting) rotateStrip(strip, sweep)
    waiting.length = 0
  }
  diagonalize(tridiagonal, (sweep, high) => {
    tell?.(1 - 0.4 * (high / n) ** 2)
    if (waiting.push(sweep) === sweepsAtOnce) applyWaiting()
  })
  applyWaiting()
  const descending = order(tridiagonal.diagonal).reverse()
  descending.forEach((column, k) => {
    for (let row = 0; row < n; row++) work[k * n + row] = strips[row >> 2][4 * column + (row & 3)]
  })
  return { values: Float64Array.from(descending, (column) => tridiagonal.diagonal[column]), vectors: work }
}
