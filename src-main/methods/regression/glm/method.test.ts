import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { expect, test } from 'vitest'
import { logLinkModel } from './log-link'

const method = 'glm'
const birthWeight = (model, covariates) =>
  analyzeFile({
    data: 'logistic-birthwt.csv',
    method,
    variables: { outcome: 'low', covariates },
    columns: { race: { reference: 'white' } },
    options: { model },
  })
const run = (columns, variables, options) =>
  analyze({ method, variables: { outcome: 'y', ...variables }, options }, columns)
const fields = (result, term) => ['estimate', 'se', 'lower', 'p'].map((field) => coefficient(result, term)[field])

const random = new Random(2)
const [a, b] = [range(60).map(() => random.normal()), range(60).map((i) => i % 2)]
const sample = { a, b, y: b.map((exposed) => random.bernoulli(0.2 + 0.2 * exposed)), site: range(60).map((i) => i % 7) }

test.each(['poisson', 'binomial'] as const)('the derivatives of the %s likelihood', (family) => {
  const [y, weights, offset] = [sample.y, b.map((value) => value + 1), a.map((value) => value ** 2 / 20)].map((each) =>
    Float64Array.from(each),
  )
  const x = Float64Array.from(a.flatMap((value, i) => [1, value, b[i]]))
  expectDerivatives(
    logLinkModel({ x, p: 3, hasIntercept: true, y, weights, offset }, family).likelihood(),
    [-2, 0.2, -0.1],
  )
})

test('modified Poisson regression agrees with glm and sandwich in R', async () => {
  const result = await birthWeight('modified-poisson', ['lwt', 'race', 'smoke', 'ht'])
  expectClose(
    [...fields(result, 'smoke').slice(0, 2), ...fields(result, 'ht').slice(0, 2)],
    [0.6755259, 0.2138145, 0.9590026, 0.2749923],
    1e-6,
  )
  expect(result.statistics.logLikelihood).toBeUndefined()
})

test('the log-binomial fit converges where scoring cycles, and on the boundary', async () => {
  const inside = await birthWeight('log-binomial', ['lwt', 'race', 'smoke', 'ht'])
  expectClose([coefficient(inside, 'smoke').estimate, inside.statistics.logLikelihood], [0.6755661, -104.786427], 1e-7)
  expect(warningCodes(inside)).toEqual([])
  const edge = await birthWeight('log-binomial', ['lwt', 'smoke', 'ui', 'race'])
  expectClose([coefficient(edge, 'ui').estimate, edge.statistics.logLikelihood], [0.421525, -106.670739], 1e-6)
  expect(warningCodes(edge)).toEqual(['boundary'])
})

test.each(['poisson', 'log-binomial', 'modified-poisson'])(
  '%s: a level without events is infinite, and leaves the rest alone',
  async (model) => {
    const columns = { y: [1, 0, 1, 0, 0], w: [10, 30, 20, 20, 15], g: ['a', 'a', 'b', 'b', 'c'] }
    const result = await run(columns, { covariates: ['g'], weights: 'w' }, { model })
    expect(coefficient(result, 'g=c')).toMatchObject({ estimate: -Infinity, se: Infinity, p: null })
    const variance = 1 / 10 + 1 / 20 - (model === 'poisson' ? 0 : 2 / 40)
    expectClose(fields(result, 'g=b').slice(0, 2), [Math.log(2), Math.sqrt(variance)])
    expect(warningCodes(result)).toContain('separation')
  },
)

test.each([
  ['linear', 'model'],
  ['linear', 'sandwich'],
  ['poisson', 'scaled'],
  ['log-binomial', 'sandwich'],
])('%s with %s errors ignores row order, origin and pooling', async (model, variance) => {
  const w = a.map((_, i) => i % 3)
  const repeated = reordered(sample, w.flatMap((count, i) => Array(count).fill(i)).reverse())
  const moved = { ...repeated, a: Array.from(repeated.a, (value) => 1e7 + Number(value)) }
  for (const cluster of [[], 'site']) {
    const weighted = await run({ ...sample, w }, { covariates: ['a', 'b'], weights: 'w', cluster }, { model, variance })
    expectClose(
      fields(await run(moved, { covariates: ['a', 'b'], cluster }, { model, variance }), 'a'),
      fields(weighted, 'a'),
      1e-7,
    )
  }
})

test('a linear model tests a one-term interaction as it tests that term', async () => {
  const result = await run(sample, { covariates: ['a', 'b', 'a:b'], cluster: 'site' }, {})
  expectClose(result.statistics['interactionP/a:b'], coefficient(result, 'a:b').p)
  expect(warningCodes(result)).toEqual(['sandwich-unreliable'])
})

test('an exact fit has no limits', async () => {
  const result = await run({ a, y: a.map((value) => 3 + value / 7) }, { covariates: ['a'] }, {})
  expect(warningCodes(result)).toEqual(['exact-fit'])
  expect(coefficient(result, 'a').p).toBeNull()
})

test('refusals name the column and the row', async () => {
  await expect(run({ y: [1, -2, 3] }, {}, { model: 'poisson' })).rejects.toThrow(/"y".*row \d has -2/)
  await expect(run({ y: [1, 2], t: [4, -1] }, { time: 't' }, { model: 'poisson' })).rejects.toThrow(
    /"t" must be 0 or more/,
  )
  await expect(run(sample, {}, { variance: 'scaled' })).rejects.toThrow(/"poisson" only/)
})

test.each([
  [0, 1],
  [1, 0],
  [1, 2],
  ['a', 'b'],
  ['b', 'a'],
])('robust errors warn when few of many clusters have %s and the rest %s', async (rare, common) => {
  const site = range(60)
  const codesWith = async (count) => {
    const x = site.map((index) => (index >= 60 - count ? rare : common))
    return warningCodes(await run({ y: a, x, site }, { covariates: ['x'], cluster: 'site' }, {}))
  }
  const ofCoding = common === 2 ? ['two-codes'] : []
  expect([await codesWith(9), await codesWith(10)]).toEqual([[...ofCoding, 'sparse-term'], ofCoding])
})
