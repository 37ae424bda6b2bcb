import { expect, test } from 'vitest'
import { addFours } from './cross-products'
import { addPairedProducts } from './paired-products'
import { Random } from './random'

const random = new Random(1)
const draws = (count) => Float64Array.from({ length: count }, () => random.normal())

// A wide matrix makes the memory grow, and the narrow ones after it find its leftovers there.
test.each([1, 2, 3, 10, 121, 7, 4])('paired products of %i columns have the very digits of the plain ones', (p) => {
  for (const rows of [4, 256, 260, 1000])
    for (const weights of [undefined, draws(rows + 3)]) {
      const x = draws((rows + 3) * p).fill(NaN, rows * p)
      const plain = draws(p * p)
      const paired = plain.slice()
      addFours(plain, x, p, 0, rows, weights)
      expect(addPairedProducts(paired, x, p, rows, weights)).toBe(true)
      expect(paired).toEqual(plain)
    }
})
