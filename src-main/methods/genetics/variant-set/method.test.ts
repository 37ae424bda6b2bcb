import { expect, test } from 'vitest'
import { chiSquareP } from '@main/numerics/chi-square'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'
import { sibships, temporaryFolder } from '@main/testing/families'

const { columns, markers } = sibships(temporaryFolder(), 120)
const variables = { id: 'id', outcome: 'trait', covariates: ['age'], variants: ['g1', 'g2', 'g3'] }
const run = (options, data = columns, tables = {}) =>
  analyze(
    {
      method: 'variant-set',
      variables,
      options: { weightShape: [1, 2], ...options },
      files: options.model.endsWith('mixed') ? { markers } : {},
    },
    data,
    tables,
  )
const logPs = ({ coefficients }) => coefficients.map(({ p }) => Math.log(p))

test.each(['logistic-mixed', 'linear-mixed', 'logistic', 'linear'])(
  '%s does not depend on row order, units or the allele counted',
  async (model) => {
    const options = { model, ...(model.startsWith('logistic') && { tails: 0.4 }) }
    const changed = {
      ...columns,
      g2: columns.g2.map((count) => 2 - count),
      trait: columns.trait.map((value) => 1e6 * value + 5),
    }
    expectClose(
      logPs(await run(options, reordered(changed, new Random(2).permutation(120)))),
      logPs(await run(options)),
      1e-6,
    )
  },
)

test('one variant in the linear model gives the score test of its partial correlation, in all four tests', async () => {
  const result = await run({ model: 'linear' }, columns, { variantSets: { set: ['one'], variant: ['g1'] } })
  const correlation = (a, b) => {
    const [x, y] = [a, b].map((name) =>
      columns[name].map((value) => value - columns[name].reduce((p, q) => p + q) / 120),
    )
    const product = (u, v) => range(120).reduce((total, i) => total + u[i] * v[i], 0)
    return product(x, y) / Math.sqrt(product(x, x) * product(y, y))
  }
  const [gy, gx, xy] = [correlation('g1', 'trait'), correlation('g1', 'age'), correlation('age', 'trait')]
  const expected = Math.log(chiSquareP((118 * (gy - gx * xy) ** 2) / ((1 - gx * gx) * (1 - xy * xy)), 1))
  expectClose(logPs(result), [expected, expected, expected, expected])
})

test('absent variants, empty sets and sparse sets are reported, and a faulty list is refused', async () => {
  const g3 = columns.g3.map((_, i) => Number(i < 3))
  const result = await run(
    { model: 'linear' },
    { ...columns, g3 },
    { variantSets: { set: ['a', 'a', 'b'], variant: ['g3', 'gone', 'lost'] } },
  )
  expect(coefficient(result, 'a/burden')).toMatchObject({ variants: 1, carriers: 3 })
  expect(result.statistics).toMatchObject({ variantSets: 1, variantsSkipped: 2 })
  expect(warningCodes(result).sort()).toEqual(['few-carriers', 'sets-dropped', 'variants-skipped'])
  await expect(
    run({ model: 'linear' }, columns, { variantSets: { set: ['a', 'a'], variant: ['g1', 'g1'] } }),
  ).rejects.toThrow(/again in row 3/)
  await expect(run({ model: 'linear' }, columns, { variantSets: { gene: ['a'], variant: ['g1'] } })).rejects.toThrow(
    /needs the columns/,
  )
})
