import { rowsInBlock } from './summaries'

/** Small dense matrices, row by row in one array. A square matrix's size follows from its length. */
export type Matrix = Float64Array
export type Vector = Float64Array

export const sizeOf = (square: Matrix): number => Math.round(Math.sqrt(square.length))

export function identity(size: number): Matrix {
  const matrix = new Float64Array(size * size)
  for (let i = 0; i < size; i++) matrix[i * size + i] = 1
  return matrix
}

export function diagonal(square: Matrix): Vector {
  const size = sizeOf(square)
  return Float64Array.from({ length: size }, (_, i) => square[i * size + i])
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i]
  return sum
}

/** a + factor · b, for vectors or matrices. */
export function plus(a: Float64Array, b: ArrayLike<number>, factor: number = 1): Float64Array {
  const sum = new Float64Array(a.length)
  for (let i = 0; i < a.length; i++) sum[i] = a[i] + factor * b[i]
  return sum
}

export function scaled(a: Float64Array, factor: number): Float64Array {
  return a.map((value) => value * factor)
}

export function maxAbs(values: ArrayLike<number>): number {
  let largest = 0
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]))
  return largest
}

/** The product of a matrix, with as many columns as the vector is long, and that vector. */
export function times(
  matrix: Matrix,
  vector: Vector,
  product: Vector = new Float64Array(vector.length === 0 ? 0 : matrix.length / vector.length),
): Vector {
  const columns = vector.length
  const inFours = product.length - (product.length % 4)
  for (let first = 0; first < inFours; first += rowsInBlock)
    timesInFours(matrix, vector, product, first, Math.min(inFours, first + rowsInBlock))
  for (let i = inFours, at = i * columns; i < product.length; i++) {
    let sum = 0
    for (let j = 0; j < columns; j++) sum += matrix[at++] * vector[j]
    product[i] = sum
  }
  return product
}

/** Four rows share each read of the vector, and their sums do not wait for each other. */
function timesInFours(matrix: Matrix, vector: Vector, product: Vector, first: number, end: number): void {
  const columns = vector.length
  for (let i = first; i < end; i += 4) {
    let a = 0
    let b = 0
    let c = 0
    let d = 0
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      const entry = vector[j]
      a += matrix[at] * entry
      b += matrix[at + columns] * entry
      c += matrix[at + 2 * columns] * entry
      d += matrix[at + 3 * columns] * entry
    }
    product[i] = a
    product[i + 1] = b
    product[i + 2] = c
    product[i + 3] = d
  }
}

/** The product of two matrices; `inner` is the columns of the first and the rows of the second. */
export function multiply(a: Matrix, b: Matrix, inner: number = sizeOf(a)): Matrix {
  if (inner === 0) return new Float64Array(0)
  const rows = a.length / inner
  const columns = b.length / inner
  const product = new Float64Array(rows * columns)
  for (let i = 0; i < rows; i++)
    for (let k = 0; k < inner; k++) {
      const factor = a[i * inner + k]
      for (let j = 0; j < columns; j++) product[i * columns + j] += factor * b[k * columns + j]
    }
  return product
}

export function transpose(matrix: Matrix, columns: number = sizeOf(matrix)): Matrix {
  const rows = matrix.length / columns
  const flipped = new Float64Array(matrix.length)
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) flipped[j * rows + i] = matrix[i * columns + j]
  return flipped
}

export function quadraticForm(square: Matrix, vector: Vector): number {
  return dot(vector, times(square, vector))
}

/** The given rows and columns of a square matrix. */
export function submatrix(square: Matrix, rows: readonly number[], columns: readonly number[] = rows): Matrix {
  const size = sizeOf(square)
  const part = new Float64Array(rows.length * columns.length)
  rows.forEach((row, i) => columns.forEach((column, j) => (part[i * columns.length + j] = square[row * size + column])))
  return part
}

export function subvector(vector: ArrayLike<number>, indices: readonly number[]): Vector {
  return Float64Array.from(indices, (index) => vector[index])
}

/** The given columns of a matrix that is `width` columns wide. */
export function pickColumns(matrix: Matrix, width: number, columns: readonly number[]): Matrix {
  const rows = width === 0 ? 0 : matrix.length / width
  const part = new Float64Array(rows * columns.length)
  for (let i = 0, at = 0; i < rows; i++)
    for (let j = 0; j < columns.length; j++) part[at++] = matrix[i * width + columns[j]]
  return part
}

/** The given rows of a matrix that is `width` columns wide. */
export function pickMatrixRows(matrix: Matrix, width: number, rows: ArrayLike<number>): Matrix {
  const part = new Float64Array(rows.length * width)
  for (let i = 0, at = 0; i < rows.length; i++) for (let j = 0; j < width; j++) part[at++] = matrix[rows[i] * width + j]
  return part
}

/** Copies the lower triangle into the upper, in place. */
export function mirrorLower(square: Matrix): Matrix {
  const size = sizeOf(square)
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) square[j * size + i] = square[i * size + j]
  return square
}

/** 0, 1, …, count - 1. */
export function range(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i)
}
