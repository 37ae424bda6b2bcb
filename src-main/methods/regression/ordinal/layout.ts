import { crossProducts, crossVector } from '@main/numerics/cross-products'
import { type Matrix, mirrorLower, type Vector } from '@main/numerics/matrix'

/**
 * The parameters are a block for each threshold j, and then the shared slopes: η_j = own'θ_j - shared'β. So z_j is
 * nearly all zeros and is never formed. Anything with a value for each pattern and threshold is kept pattern by pattern.
 */
export interface Layout {
  count: number
  cuts: number
  /** 1, and then minus the non-parallel columns. */
  own: Matrix
  ownWidth: number
  shared: Matrix
  sharedWidth: number
}

export const firstShared = ({ cuts, ownWidth }: Layout): number => cuts * ownWidth

export const parameterCount = (layout: Layout): number => firstShared(layout) + layout.sharedWidth

/** Every z_j'θ. */
export function predictors(
  layout: Layout,
  theta: Vector,
  eta: Vector = new Float64Array(layout.count * layout.cuts),
): Vector {
  const { count, cuts, own, ownWidth, shared, sharedWidth } = layout
  const first = firstShared(layout)
  for (let i = 0; i < count; i++) {
    let common = 0
    for (let k = 0; k < sharedWidth; k++) common -= shared[i * sharedWidth + k] * theta[first + k]
    for (let j = 0; j < cuts; j++) {
      let value = common
      for (let k = 0; k < ownWidth; k++) value += own[i * ownWidth + k] * theta[j * ownWidth + k]
      eta[i * cuts + j] = value
    }
  }
  return eta
}

/** Writes sign · z_j of one pattern into a row of zeros. */
export function writeRow(layout: Layout, i: number, j: number, sign: number, row: Vector): void {
  const { own, ownWidth, shared, sharedWidth } = layout
  for (let k = 0; k < ownWidth; k++) row[j * ownWidth + k] = sign * own[i * ownWidth + k]
  for (let k = 0; k < sharedWidth; k++) row[firstShared(layout) + k] = -sign * shared[i * sharedWidth + k]
}

/** Σ s_j z_j. */
export function weightedSum(layout: Layout, scores: Vector): Vector {
  const { count, cuts, own, ownWidth, shared, sharedWidth } = layout
  const [total, byPattern] = [new Float64Array(parameterCount(layout)), new Float64Array(count)]
  for (let i = 0; i < count; i++)
    for (let j = 0; j < cuts; j++) {
      const score = scores[i * cuts + j]
      byPattern[i] -= score
      for (let k = 0; k < ownWidth; k++) total[j * ownWidth + k] += score * own[i * ownWidth + k]
    }
  total.set(crossVector(shared, sharedWidth, byPattern), firstShared(layout))
  return total
}

/** Σ W_jk z_j z_k' for a tridiagonal W. `beside` holds W_(j, j+1), and is 0 at the last threshold. */
export function weightedProducts(layout: Layout, onDiagonal: Vector, beside: Vector): Matrix {
  const { count, cuts, own, ownWidth, shared, sharedWidth } = layout
  const [p, first] = [parameterCount(layout), firstShared(layout)]
  const [total, byPattern] = [new Float64Array(p * p), new Float64Array(count)]
  for (let i = 0; i < count; i++)
    for (let j = 0, at = i * cuts; j < cuts; j++, at++) {
      const rowSum = onDiagonal[at] + beside[at] + (j > 0 ? beside[at - 1] : 0)
      if (onDiagonal[at] === 0 && rowSum === 0) continue
      byPattern[i] += rowSum
      for (let a = 0; a < ownWidth; a++) {
        const column = j * ownWidth + a
        const value = own[i * ownWidth + a]
        for (let b = 0; b < ownWidth; b++) {
          const product = value * own[i * ownWidth + b]
          if (b >= a) total[(j * ownWidth + b) * p + column] += onDiagonal[at] * product
          if (j + 1 < cuts) total[((j + 1) * ownWidth + b) * p + column] += beside[at] * product
        }
        for (let k = 0; k < sharedWidth; k++)
          total[(first + k) * p + column] -= rowSum * value * shared[i * sharedWidth + k]
      }
    }
  const slopes = crossProducts(shared, sharedWidth, byPattern)
  for (let k = 0; k < sharedWidth; k++)
    total.set(slopes.subarray(k * sharedWidth, (k + 1) * sharedWidth), (first + k) * p + first)
  return mirrorLower(total)
}

/** Every z_j'V z_j. */
export function quadraticForms(layout: Layout, square: Matrix): Vector {
  const { count, cuts, own, ownWidth, shared, sharedWidth } = layout
  const [p, first] = [parameterCount(layout), firstShared(layout)]
  const [forms, image] = [new Float64Array(count * cuts), new Float64Array(p)]
  for (let i = 0; i < count; i++) {
    let common = 0
    for (let row = 0; row < p; row++) {
      let sum = 0
      for (let k = 0; k < sharedWidth; k++) sum += square[row * p + first + k] * shared[i * sharedWidth + k]
      image[row] = sum
      if (row >= first) common += sum * shared[i * sharedWidth + row - first]
    }
    for (let j = 0; j < cuts; j++) {
      let form = common
      for (let a = 0, row = j * ownWidth; a < ownWidth; a++, row++) {
        let sum = -2 * image[row]
        for (let b = 0; b < ownWidth; b++) sum += square[row * p + j * ownWidth + b] * own[i * ownWidth + b]
        form += sum * own[i * ownWidth + a]
      }
      forms[i * cuts + j] = form
    }
  }
  return forms
}
