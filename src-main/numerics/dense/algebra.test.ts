import { expect, test } from 'vitest'
import { invertSymmetric } from '@main/numerics/cholesky'
import { symmetricEigen } from '@main/numerics/decompositions'
import { identity, multiply, plus, transpose } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { expectClose } from '@main/testing/expect'
import { eigenvalues, spectrumOf } from './eigen'
import { addRowProducts, invertInPlace } from './products'

function gram(n, rank) {
  const random = new Random(n, rank)
  const z = new Float64Array(n * rank).map(() => random.normal())
  return addRowProducts(new Float64Array(n * n), z, z, rank)
}

test('blocked products equal plain ones at every edge', () => {
  const random = new Random(1)
  for (const [rowsA, rowsB] of [
    [1, 1],
    [3, 6],
    [4, 7],
    [5, 9],
  ]) {
    const [a, b] = [rowsA, rowsB].map((rows) => new Float64Array(rows * 3).map(() => random.normal()))
    expectClose(addRowProducts(new Float64Array(rowsA * rowsB), a, b, 3), multiply(a, transpose(b, 3), 3), 1e-13)
  }
})

test.each([
  ['one entry', gram(1, 2)],
  ['full rank', gram(37, 50)],
  ['low rank', gram(42, 3)],
  ['the identity', identity(6)],
  [
    'pairs of siblings',
    identity(10).map((value, at) => value || (Math.floor(at / 20) === Math.floor((at % 10) / 2) ? 0.5 : 0)),
  ],
])('the spectrum of a matrix rebuilds it: %s', (_, matrix) => {
  const { values, vectors } = spectrumOf(matrix)
  const n = values.length
  expectClose(multiply(vectors, transpose(vectors)), identity(n), 1e-12)
  expectClose(
    multiply(
      transpose(vectors),
      vectors.map((value, at) => value * values[Math.floor(at / n)]),
    ),
    matrix,
    1e-11,
  )
  expectClose(eigenvalues(matrix), symmetricEigen(matrix).values.reverse(), 1e-11)
})

test('the blocked inverse equals the plain one, and refuses a singular matrix', () => {
  const matrix = plus(gram(139, 20), identity(139))
  const expected = invertSymmetric(matrix)
  expect(invertInPlace(matrix)).toBe(true)
  expectClose(matrix, expected, 1e-11)
  expect(invertInPlace(gram(10, 3))).toBe(false)
})
