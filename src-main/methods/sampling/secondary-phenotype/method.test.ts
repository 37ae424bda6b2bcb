import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { standardDesign } from '@main/models/sampling/standardize'
import { groupLikelihood, stacked, traitLikelihood } from './likelihood'
import { countsOf } from './study'

const random = new Random(1)
const codes = range(240).map((row) => row % 3)
const x = codes.map((code) => random.normal(0.4 * code))
const g = codes.map((code) => random.bernoulli(0.3 + 0.1 * code))
const y = codes.map((code, row) => random.normal(0.5 * x[row] + 0.3 * code))
const data = {
  group: codes.map((code) => 'abc'[code]),
  x,
  g,
  y,
  high: y.map((value) => Number(value > 0.6)),
  wave: codes.map((code, row) => (code < 2 ? row % 2 : 0)),
}
const prevalence = { a: 0.8, b: 0.15, c: 0.05 }

const run = (options = {}, variables = {}, columns = data, settings = {}) =>
  analyze(
    {
      method: 'secondary-phenotype',
      variables: { outcome: 'y', group: 'group', covariates: ['x', 'g'], ...variables },
      columns: settings,
      options: { prevalence, refits: false, ...options },
    },
    columns,
  )
const numbers = (result, term) => [coefficient(result, term).estimate, coefficient(result, term).se]

test.each([false, true])('derivatives agree with differences (binary trait: %s)', (isBinary) => {
  const groups = { codes: Int32Array.from(codes), levels: ['a', 'b', 'c'] }
  const phases = { codes: Int32Array.from(data.wave), levels: ['0', '1'] }
  const study = {
    design: standardDesign({ x: Float64Array.from(x.flatMap((value) => [1, value])), p: 2 }),
    y: Float64Array.from(isBinary ? data.high : y),
    isBinary,
    groups,
    phases,
    counts: countsOf(phases, groups),
    prevalences: [0.8, 0.15, 0.05],
  }
  const [trait, risk] = [traitLikelihood(study, isBinary ? {} : { precisions: [1, 2, 0.7] }), groupLikelihood(study)]
  expectDerivatives(
    (at) => stacked(trait(at), risk(at.subarray(6)), true),
    range(10).map((j) => Math.sin(j) / 2),
  )
})

test.each([
  [{}, 'y'],
  [{ estimator: 'slee', variance: 'stratified' }, 'y'],
  [{ model: 'logistic' }, 'high'],
])('the reference group, row order and units change nothing: %o', async (options, outcome) => {
  const variables = { outcome, phase: 'wave' }
  const changed = reordered({ ...data, x: x.map((value) => 1e6 + 1000 * value) }, random.permutation(240))
  const [first, second] = [
    await run(options, variables),
    await run(options, variables, changed, { group: { reference: 'c' } }),
  ]
  expectClose(
    numbers(second, 'x').map((value) => 1000 * value),
    numbers(first, 'x'),
    1e-7,
  )
  expectClose(second.statistics.differenceChiSquare, first.statistics.differenceChiSquare, 1e-6)
})

test.each([
  ['linear', 'y'],
  ['logistic', 'high'],
])('a saturated %s model equals weighting', async (model, outcome) => {
  const result = await run({ model }, { outcome, covariates: ['g'] })
  expectClose(numbers(result, 'g'), numbers(result, 'ipw/g'))
})

test('adjusting for the group is ordinary regression with its indicators', async () => {
  const adjusted = await run({ estimator: 'group-adjusted', prevalence: undefined })
  const plain = await run({ estimator: 'naive' }, { covariates: ['x', 'g', 'copy'] }, { ...data, copy: data.group })
  expectClose(
    [...numbers(adjusted, 'x'), ...numbers(adjusted, 'group=c')],
    [...numbers(plain, 'x'), ...numbers(plain, 'copy=c')],
  )
  expect(warningCodes(adjusted)).toContain('ignores-sampling')
})

test('the sensitivity curve is the fit at each prevalence', async () => {
  const two = { ...data, group: codes.map((code) => (code === 2 ? 'case' : 'a')) }
  const [curve] = (await run({ prevalence: { a: 0.9, case: 0.1 }, refits: true }, {}, two)).plots.find(
    ({ id }) => id === 'sensitivity/x',
  ).series
  const doubled = coefficient(await run({ prevalence: { a: 0.8, case: 0.2 } }, {}, two), 'x')
  expectClose([curve.x.at(-1), curve.y.at(-1), curve.lower.at(-1)], [0.2, doubled.estimate, doubled.lower])
})

test('what cannot be fitted is refused, with the group and the term', async () => {
  await expect(run({ prevalence: { a: 0.8, b: 0.2 } })).rejects.toThrow(/share for "c"/)
  await expect(run({ prevalence: { a: 0.8, b: 0.1, c: 0.2 } })).rejects.toThrow(/add up to 1.1/)
  await expect(run({ estimator: 'ipw' }, { phase: 'wave' })).rejects.toThrow(/phase "1" has nobody from group "c"/)
  await expect(run({}, {}, { ...data, g: g.map((value, row) => (codes[row] === 1 ? 0 : value)) })).rejects.toThrow(
    /group "b", "g".*ipw/,
  )
  await expect(run({}, {}, { ...data, x: x.map((value, row) => value + (codes[row] === 2 ? 20 : 0)) })).rejects.toThrow(
    /separation.*"x" in group "c"/,
  )
  const high = data.high.map((value, row) => (codes[row] === 1 && g[row] ? 0 : value))
  await expect(run({ model: 'logistic' }, { outcome: 'high' }, { ...data, high })).rejects.toThrow(
    /separation.*"g" in group "b"/,
  )
})
