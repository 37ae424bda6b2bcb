import { expect, test } from 'vitest'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { columnsOf, simulateSets } from '@main/testing/matched-exposure'
import { condensed, layoutOf } from '@main/models/matched-exposure/data'
import { constantEffectLikelihood } from '@main/models/matched-exposure/objective'

const method = 'matched-missing-exposure'
const variables = { outcome: 'd', set: 'set', exposure: 'x', covariates: ['z'], exposureCovariates: ['w'] }
const truth = [0.5, 0.6, -0.2, 0.4, 0.1]
const simulated = (distribution, sets = 40) => simulateSets(distribution, truth, new Array(sets).fill(0), new Random(1))
const run = (columns, changes = {}, options = {}) =>
  analyze({ method, variables: { ...variables, ...changes }, options }, columns)

test.each(
  ['binary', 'count', 'normal', 'multinomial'].flatMap((each) => [
    [each, false],
    [each, true],
  ]),
)('the derivatives are right for a %s exposure, modifier %s', (distribution, isModified) => {
  const values = [0.2, -0.4, 0.3, 0.7, -0.2, 0.5, -0.6, 0.1, 0.4]
  const data = condensed(simulateSets(distribution, values, new Array(9).fill(0), new Random(1), isModified))
  expectDerivatives(constantEffectLikelihood(data), values.slice(0, layoutOf(data).size).reverse())
})

test('row order and units do not matter', async () => {
  const columns = columnsOf(simulated('normal'))
  const changed = { ...columns, x: columns.x.map((x) => 1e6 + 1000 * x), w: columns.w.map((w) => 2000 + w / 50) }
  const [plain, other] = [await run(columns), await run(reordered(changed, new Random(2).permutation(200)))]
  expectClose(1000 * coefficient(other, 'x').estimate, coefficient(plain, 'x').estimate, 1e-6)
  expectClose(coefficient(other, 'z').se, coefficient(plain, 'z').se, 1e-6)
  expectClose(other.statistics.heterogeneityZ, plain.statistics.heterogeneityZ, 1e-6)
})

test('an exposure coded 1 and 2, or in words, is binary', async () => {
  const columns = columnsOf(simulated('binary'))
  const { estimate } = coefficient(await run(columns), 'x')
  const words = columns.x.map((x) => ['no', 'yes'][x] ?? null)
  expectClose(coefficient(await run({ ...columns, x: columns.x.map((x) => x + 1) }), 'x').estimate, estimate)
  expectClose(coefficient(await run({ ...columns, x: words }), 'x=yes').estimate, estimate)
})

test('one large set with many cases gives the crude odds ratio', async () => {
  const cells = [
    [1, 1, 400],
    [1, 0, 600],
    [0, 1, 300],
    [0, 0, 900],
  ]
  const rows = cells.flatMap((cell) => new Array(cell[2]).fill(cell))
  const columns = { set: rows.map(() => 1), d: rows.map(([d]) => d), x: rows.map(([, x]) => x) }
  const { estimate, se } = coefficient(await run(columns, { covariates: [], exposureCovariates: [] }), 'x')
  expectClose([estimate, se], [Math.log(2), Math.sqrt(1 / 400 + 1 / 600 + 1 / 300 + 1 / 900)], 1e-7)
})

test('an empty list of predictors differs from none given', async () => {
  const columns = columnsOf(simulated('binary'))
  const termsWith = async (exposureCovariates) =>
    (await run(columns, { exposureCovariates })).coefficients.map(({ term }) => term)
  expect(await termsWith(undefined)).toContain('exposure/z')
  expect(await termsWith([])).not.toContain('exposure/z')
})

test('when every case is exposed the odds ratio is infinite, and the rest stands', async () => {
  const columns = columnsOf(simulated('binary'))
  const result = await run({ ...columns, x: columns.x.map((x, row) => (columns.d[row] ? 1 : x)) })
  expect(result.warnings[0]).toMatchObject({ code: 'separation', severity: 'serious' })
  expect(coefficient(result, 'x')).toMatchObject({ estimate: Infinity, p: null })
  expect(coefficient(result, 'z').se).toBeLessThan(1)
  expect(warningCodes(result)).toContain('estimator-unavailable')
})

test('sets that differ in exposure are noticed', async () => {
  const result = await analyzeFile({
    data: 'bdendo.csv',
    method,
    variables: { outcome: 'd', set: 'set', exposure: 'ob', covariates: ['gall'] },
  })
  expectClose(result.statistics.heterogeneityZ, 2.678, 2e-4)
  expect(warningCodes(result)).toContain('set-heterogeneity')
})

test('unusable columns are refused', async () => {
  const columns = columnsOf(simulated('normal'))
  await expect(run(columns, {}, { distribution: 'count' })).rejects.toThrow(/"x" must be a whole number.*row/)
  await expect(run({ ...columns, z: columns.set })).rejects.toThrow(/exposureCovariates/)
  await expect(run({ ...columns, x: columns.x.map(() => 1) })).rejects.toThrow(/does not vary/)
  const levels = { ...columns, x: columns.set.map((set) => 'abc'[set % 3]) }
  await expect(run(levels, {}, { distribution: 'binary' })).rejects.toThrow(/3 levels.*Several levels/)
  await expect(run({ ...columns, x: columns.set.map((set) => `L${set % 21}`) })).rejects.toThrow(
    /21 levels.*at most 20/,
  )
  await expect(run(columns, {}, { distribution: 'multinomial' })).rejects.toThrow(/is a number.*category/)
  await expect(run(columns, { covariates: ['z', 'x'] })).rejects.toThrow(/"x" is in both/)
  await expect(run(columns, { exposureCovariates: ['w', 'w:x'] })).rejects.toThrow(/"x" is in both/)
  for (const term of ['x:x', 'x:z:w'])
    await expect(run(columns, { covariates: ['z', 'w', term] })).rejects.toThrow(/only with one other column/)
  await expect(run(columns, { covariates: ['z', 'x:w'] })).rejects.toThrow(/"w" interacts.*term of its own/)
})
