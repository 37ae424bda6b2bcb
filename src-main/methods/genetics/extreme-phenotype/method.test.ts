import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { numericGradient } from '@main/numerics/derivatives'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { mean } from '@main/numerics/summaries'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { sibships, temporaryFolder } from '@main/testing/families'
import { packedCalls, writePlink } from '@main/testing/genotype-files'
import { fitAtRatio, rotatedModel, slopeAtRatio } from '@main/models/genetics/linear-mixed'
import { logisticLikelihood } from '@main/models/glm/plain'
import { cutsOf } from '@main/study/genetics/trait'

const folder = temporaryFolder()
const { columns, markers, markerCopies } = sibships(folder, 120)
const variables = { id: 'id', outcome: 'trait', covariates: ['age'], variants: ['g1', 'g2'] }
const run = (options, data = columns, files: object = { markers }) =>
  analyze({ method: 'extreme-phenotype', variables, options, files }, data)
const numbers = ({ coefficients }) => coefficients.flatMap(({ estimate, se, p }) => [estimate ?? 0, se ?? 0, p])

test.each(['logistic-mixed', 'linear-mixed', 'logistic', 'liability', 'retrospective'])(
  '%s does not depend on row order or units',
  async (model) => {
    const options = { model, tails: 0.4, pcs: 2, ...(model === 'liability' && { heritability: 0.4 }) }
    const changed = {
      ...columns,
      age: columns.age.map((age) => 365 * age + 1e6),
      trait: columns.trait.map((value) => value / 1000),
    }
    expectClose(
      numbers(await run(options, reordered(changed, new Random(2).permutation(120)))),
      numbers(await run(options)),
      1e-6,
    )
  },
)

test('the derivatives of the linear mixed and logistic likelihoods agree with differences', () => {
  const random = new Random(3)
  const [x, g, y, d, spread] = range(5).map(() => new Float64Array(30).map(() => random.exponential()))
  const model = rotatedModel([x, g], y, d, spread)
  expectDerivatives(
    logisticLikelihood({ x: model.rows, p: 3, y: y.map((value) => Number(value > 1)), weights: d, offset: spread }),
    [0.2, -0.5, 0.1],
  )
  for (const criterion of ['ml', 'reml'] as const)
    expectClose(
      slopeAtRatio(model, 0.7, criterion),
      numericGradient(([ratio]) => fitAtRatio(model, ratio)[criterion], Float64Array.of(0.7))[0],
      1e-7,
    )
})

test('a supplied kinship matrix gives what the markers behind it give', async () => {
  const z = markerCopies.map((copies) => {
    const centered = copies.map((count) => count - mean(copies))
    const size = Math.sqrt(mean(centered.map((value) => value * value)))
    return centered.map((value) => value / size)
  })
  const rows = columns.id.map((id, i) => [
    id,
    ...columns.id.map((_, j) => mean(z.map((marker) => marker[i] * marker[j]))),
  ])
  const kinship = path.join(folder, 'kinship.csv')
  fs.writeFileSync(kinship, [['id', ...columns.id], ...rows.reverse()].join('\n'))
  expectClose(
    numbers(await run({ model: 'linear-mixed' }, columns, { kinship })),
    numbers(await run({ model: 'linear-mixed' })),
    1e-7,
  )
})

test('tails keep ties, come from everybody with the trait, and may not meet', async () => {
  expect(cutsOf(Float64Array.of(1, 2, 2, 3, 4, 5, 6, 7, 8, 9), 0.2, 'y')).toEqual({ low: 2, high: 8 })
  expect(() => cutsOf(Float64Array.of(1, 2, 2, 3), 0.5, 'y')).toThrow(/meet at 2/)
  const options = { model: 'logistic', pcs: 0, tails: 0.25 }
  const { statistics } = await run(options, columns, {})
  const without = (isDropped) =>
    run(options, { ...columns, age: columns.age.map((age, i) => (isDropped(columns.trait[i]) ? null : age)) }, {})
  expect(warningCodes(await without((y) => y > statistics.cutLow && y < statistics.cutHigh))).not.toContain(
    'rows-dropped',
  )
  const fewer = await without((y) => y === statistics.cutHigh)
  expect(fewer.statistics).toMatchObject({ n: 59, cases: 29, cutHigh: statistics.cutHigh })
  expect(warningCodes(fewer)).toContain('rows-dropped')
})

test('a variant that separates the groups has no Wald test, and one that is a covariate is skipped', async () => {
  const g1 = columns.trait.map((value) => Number(value > 3))
  const result = await run(
    { model: 'logistic', pcs: 0, tails: 0.4 },
    { ...columns, g1, g2: columns.age.map((age) => age / 100) },
    {},
  )
  expect(coefficient(result, 'g1')).toMatchObject({ estimate: Infinity, p: null })
  expect(warningCodes(result)).toEqual(expect.arrayContaining(['separation', 'variants-skipped']))
  expect(result.statistics.variantsTested).toBe(1)
})

test('too many people, a repeated id and a missing source of kinship are refused', async () => {
  const id = range(5001).map(String)
  const many = writePlink(path.join(folder, 'many'), id, 1, () => packedCalls(id.map(() => 1)))
  const large = { id, trait: range(5001), age: range(5001), g1: id.map(() => 1), g2: id.map(() => 1) }
  await expect(run({ model: 'linear-mixed' }, large, { markers: many })).rejects.toThrow(/at most 5,000 people/)
  await expect(
    run({ tails: 0.5 }, { ...columns, id: columns.id.map((each, i) => (i === 7 ? 'p0' : each)) }),
  ).rejects.toThrow(/"p0" in both row 2 and row 9/)
  await expect(run({ tails: 0.2 }, columns, {})).rejects.toThrow(/source of kinship/)
  await expect(run({})).rejects.toThrow(/measured trait/)
})
