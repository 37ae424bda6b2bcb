import { quadraticForm, range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { expect, test } from 'vitest'
import { quadraticForms, writeRow } from './layout'
import { ordinalModel } from './likelihood'

const method = 'ordinal'
const wine = (options, variables = {}, more = {}) =>
  analyzeFile({
    data: 'ordinal-wine.csv',
    method,
    variables: { outcome: 'rating', covariates: ['temp', 'contact'], ...variables },
    options,
    ...more,
  })
const run = (columns, variables = {}, options = {}) =>
  analyze({ method, variables: { outcome: 'y', covariates: ['a', 'b'], ...variables }, options }, columns)
const fields = (result, term) =>
  ['estimate', 'se', 'lower', 'upper', 'p'].map((field) => coefficient(result, term)[field])

const random = new Random(3)
const [a, b] = [range(90).map(() => random.normal()), range(90).map((i) => i % 2)]
const sample = {
  a,
  b,
  y: a.map(
    (value, i) => [-1, 0.3, 1.5].filter((cut) => value + b[i] + random.normal(0, 0.1) + ((i * 7) % 5) - 2 > cut).length,
  ),
}

test.each(['logit', 'probit', 'cloglog'] as const)('the derivatives of a partly parallel %s model', (link) => {
  const x = Float64Array.from(a.flatMap((value, i) => [1, value, value ** 2, b[i], i / 90]))
  const weights = Float64Array.from(b, (value) => value + 1)
  const model = ordinalModel({
    x,
    p: 5,
    firstNonParallel: 3,
    category: Int32Array.from(sample.y),
    categories: 4,
    weights,
    link,
  })
  expectDerivatives(
    model.likelihood(),
    model.start.map((value, j) => value + Math.sin(j) / 20),
  )
})

test("z'Vz by blocks is that of the whole row", () => {
  const x = Float64Array.from(a.flatMap((value, i) => [1, value, value ** 2, b[i], i / 90]))
  const rows = { x, p: 5, firstNonParallel: 3, category: Int32Array.from(sample.y), categories: 4 }
  const { layout, p, start, expectedInformation } = ordinalModel({
    ...rows,
    weights: new Float64Array(90).fill(1),
    link: 'logit',
  })
  const square = expectedInformation(start)
  const whole = range(layout.count * layout.cuts).map((at) => {
    const row = new Float64Array(p)
    writeRow(layout, Math.floor(at / layout.cuts), at % layout.cuts, 1, row)
    return quadraticForm(square, row)
  })
  expectClose(quadraticForms(layout, square), whole)
})

// From Gioia's package mbrclm 0.1.0.
test.each([
  ['logit', 'ml', 2.503102, 0.531981],
  ['logit', 'firth', 2.393359, 0.520971],
  ['probit', 'median', 1.447846, 0.287466],
  ['cloglog', 'median', 1.531144, 0.316298],
])('wine, %s link, %s', async (link, estimator, estimate, se) => {
  expectClose(fields(await wine({ link, estimator }), 'temp=warm').slice(0, 2), [estimate, se], 1e-6)
})

test("the median estimator reports Firth's test of parallel effects", async () => {
  for (const estimator of ['firth', 'median'])
    expectClose((await wine({ estimator })).statistics.parallelChiSquare, 2.08306, 1e-6)
})

test('an empty top level is kept by Firth and dropped by maximum likelihood', async () => {
  const order = [1, 2, 2.5, 3, 4, 5, 6]
  const firth = await wine({ estimator: 'firth', order })
  expectClose(
    [coefficient(firth, 'threshold/5|6').estimate, coefficient(firth, 'temp=warm').estimate],
    [7.735222, 2.392879],
    1e-6,
  )
  const ml = await wine({ order })
  expect([firth.statistics.categories, ml.statistics.categories]).toEqual([6, 5])
  expect(warningCodes(ml)).toEqual(['empty-category', 'empty-category'])
})

test('non-parallel slopes agree with clm, and stay out of a crude model', async () => {
  const result = await wine({}, { covariates: ['temp'], nonParallel: ['contact'] }, { crude: true })
  const terms = ['temp=warm', '1|2/contact=yes', '4|5/contact=yes']
  expectClose(
    terms.map((term) => coefficient(result, term).estimate),
    [2.519045, 1.615059, 1.050623],
    1e-6,
  )
  expectClose(fields(result, 'crude/temp=warm'), fields(await wine({}, { covariates: ['temp'] }), 'temp=warm'))
})

test('non-parallel slopes are infinite where a group misses an end, and refused where they cross', async () => {
  const result = await wine({ interval: 'profile' }, { covariates: ['contact'], nonParallel: ['temp'] })
  const isInfinite = ['1|2', '2|3', '3|4', '4|5'].map(
    (cut) => coefficient(result, `${cut}/temp=warm`).estimate === Infinity,
  )
  expect(isInfinite).toEqual([true, false, false, true])
  expect(warningCodes(result)).toEqual(['separation'])
  const columns = { y: [1, 2, 3, 1, 3], b: [0, 0, 0, 1, 1], w: [5, 5, 5, 5, 5] }
  await expect(run(columns, { covariates: [], nonParallel: ['b'], weights: 'w' })).rejects.toThrow(/cross/)
})

test.each([
  ['ml', 'logit', 'logit'],
  ['firth', 'cloglog', 'loglog'],
  ['median', 'probit', 'probit'],
])('with two levels, %s is binomial regression', async (estimator, link, binomialLink) => {
  const columns = { a: a.map((value) => value + 5), b, y: sample.y.map((level) => Number(level > 1)) }
  const interval = estimator === 'ml' ? 'profile' : 'wald'
  const ordered = await run(columns, {}, { estimator, link, interval })
  const variables = { outcome: 'y', covariates: ['a', 'b'] }
  const binomial = await analyze(
    { method: 'logistic', variables, options: { estimator, link: binomialLink, interval } },
    columns,
  )
  expectClose(fields(ordered, 'a'), fields(binomial, 'a'), 1e-7)
  expectClose(coefficient(ordered, 'threshold/0|1').estimate, -coefficient(binomial, '(Intercept)').estimate, 1e-7)
})

test.each(['ml', 'firth', 'median'])(
  '%s ignores row order, origin and pooling, and turns with the order',
  async (estimator) => {
    const w = a.map((_, i) => 1 + (i % 3))
    const weighted = await run({ ...sample, w }, { weights: 'w' }, { estimator })
    const repeated = reordered(sample, w.flatMap((count, i) => Array(count).fill(i)).reverse())
    // The median estimator treats the thresholds as terms, so it alone moves with the origin.
    const origin = estimator === 'median' ? 0 : 1e6
    const mirrored = { ...repeated, a: Array.from(repeated.a, (value) => origin - Number(value)) }
    const moved = await run(mirrored, {}, { estimator, order: [3, 2, 1, 0] })
    expectClose(
      [...fields(moved, 'a'), moved.statistics.parallelP],
      [...fields(weighted, 'a'), weighted.statistics.parallelP],
      1e-7,
    )
  },
)

test('words need an order, which must hold them all', async () => {
  const columns = { ...sample, y: sample.y.map((level) => ['none', 'mild', 'bad', 'worst'][level]) }
  expect((await run(columns)).warnings).toMatchObject([{ code: 'assumed-order', severity: 'serious' }])
  await expect(run(columns, {}, { order: ['none', 'mild', 'bad'] })).rejects.toThrow(/"worst" in row \d+/)
  await expect(run(sample, {}, { estimator: 'firth', information: 'observed' })).rejects.toThrow(/observed information/)
})

test("the order in the column's settings counts as given", async () => {
  const grade = Array.from({ length: 30 }, (_, row) => ['mild', 'moderate', 'severe', 'fatal'][row % 4])
  const codesWith = async (order?: string[]) =>
    warningCodes(
      await analyze(
        { method: 'ordinal', variables: { outcome: 'grade', covariates: ['x'] }, columns: { grade: { order } } },
        { grade, x: grade.map((_, row) => row % 7) },
      ),
    )
  expect(await codesWith(['mild', 'moderate', 'severe', 'fatal'])).not.toContain('assumed-order')
  expect(await codesWith(['mild'])).toContain('assumed-order')
  expect(await codesWith()).toContain('assumed-order')
})
