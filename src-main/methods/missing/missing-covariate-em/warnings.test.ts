import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, warningCodes } from '@main/testing/analyze'
import { warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { normals, withGaps } from '@main/testing/simulated'

test('a covariate that is mostly missing is named, and a coarse integral says how far it is off', async () => {
  const random = new Random(4)
  const x = normals(random, 80)
  const columns = {
    x: withGaps(x, (row) => row % 4 === 0),
    y: x.map((value) => Number(2 * value + random.normal() > 0)),
  }
  const fitted = (quadraturePoints) =>
    analyze(
      { method: 'missing-covariate-em', variables: { outcome: 'y', covariates: ['x'] }, options: { quadraturePoints } },
      columns,
    )
  const [coarse, fine] = [await fitted(5), await fitted(100)]
  expect(warningText(coarse, 'high-missing-information')).toContain('due to the missing values for x,')
  expect(coefficient(coarse, 'x').missingInformation).toBeGreaterThan(0.5)
  const said = Number(
    /than 5 integration points .* up to ([\d.]+) standard/.exec(warningText(coarse, 'coarse-quadrature'))[1],
  )
  const shifts = coarse.coefficients
    .slice(0, 2)
    .map(({ estimate, se }, j) => Math.abs(estimate - fine.coefficients[j].estimate) / se)
  expectClose(said, Math.max(...shifts), 0.05)
  expect(warningCodes(fine)).not.toContain('coarse-quadrature')
})

test('with two complete rows there is no complete-case analysis', async () => {
  const rows = range(40)
  const result = await analyze(
    {
      method: 'missing-covariate-em',
      variables: { outcome: 'y', covariates: ['a', 'b'] },
      options: { model: 'linear' },
    },
    {
      y: normals(new Random(1), 40),
      a: withGaps(
        rows.map((i) => Number(i % 3 > 0)),
        (row) => row % 2 === 0,
      ),
      b: withGaps(
        rows.map((i) => Number(i % 5 > 1)),
        (row) => row % 2 === 1 || row < 3,
      ),
    },
  )
  expect(warningText(result, 'estimator-unavailable')).toContain('too few rows are complete')
  expect(result.tables.map(({ id }) => id)).not.toContain('estimators')
})

const linear = (columns, covariates, options = {}) =>
  analyze(
    {
      method: 'missing-covariate-em',
      variables: { outcome: 'y', covariates },
      options: { model: 'linear', ...options },
    },
    columns,
  )

test('a centre that never recorded a number is named, and gets no estimate', async () => {
  const random = new Random(5)
  const x = normals(random, 90)
  const columns = {
    y: x.map((value) => random.normal(value)),
    x: withGaps(x, (row) => row % 3 > 0),
    centre: x.map((_, row) => 'CAB'[row % 3]),
  }
  const result = await linear(columns, ['centre', 'x'])
  expect(warningText(result, 'never-known-in-group')).toContain('x is never known where centre is C (30 rows).')
  expect(warningText(result, 'covariate-model-separation')).toContain(
    'do not determine every coefficient in the model of x',
  )
  expect(coefficient(result, 'centre=C').estimate).toBeNull()
  expect(warningCodes(result)).not.toContain('several-peaks')
})

test('two starts that end on different peaks are told of, and the higher is kept', async () => {
  const result = await analyzeFile({
    data: 'missing-walking.csv',
    method: 'missing-covariate-em',
    variables: { outcome: 'sex', covariates: ['age', 'YA', 'YB', 'src'] },
    columns: { sex: { event: 'Female' }, YA: { type: 'category' }, YB: { type: 'category' } },
  })
  expect(result.warnings.find(({ code }) => code === 'several-peaks').severity).toBe('serious')
  // The other peak is at -1538.03.
  expectClose(result.statistics.logLikelihood, -1536.179017, 1e-8)
})

test('too few draws are told of, with a button for four times as many', async () => {
  const random = new Random(6)
  const [a, b] = [normals(random, 120), normals(random, 120)]
  const [withA, withB] = [a, b].map((values) => withGaps(values, (row) => row % 2 === 0))
  const columns = { a: withA, b: withB, y: a.map((value, row) => random.normal(value ** 2 + b[row] ** 2, 0.3)) }
  const result = await linear(columns, ['a', 'b', 'a:a', 'b:b'], { draws: 16 })
  expect(warningText(result, 'coarse-quadrature')).toContain('With more than 16 draws')
  expect(result.warnings.find(({ code }) => code === 'coarse-quadrature').fix.options).toEqual({ draws: 64 })
})

test('a skewed number and a score with few values each get a note, and a warning if much of the first is missing', async () => {
  const random = new Random(7)
  const column = (shape, every) => withGaps(normals(random, 200).map(shape), (row) => row % every > 0)
  const columns = {
    skewed: column(Math.exp, 20),
    often: column(Math.exp, 4),
    score: column((z) => Math.round(Math.tanh(z) * 2), 9),
    even: column((z) => z, 3),
  }
  const result = await linear({ y: normals(random, 200), ...columns }, Object.keys(columns))
  expect(warningText(result, 'skewed-covariate')).toMatch(/^often is clearly skewed and often missing/)
  expect(result.notes.slice(1)).toEqual([
    expect.stringMatching(/^skewed is clearly skewed/),
    expect.stringMatching(/^score has at most 6 different values/),
  ])
})

test('a curve in an incomplete number of a small study is said to have limits that are a little narrow', async () => {
  const random = new Random(5)
  const x = normals(random, 120)
  const columns = { x: withGaps(x, (row) => row % 5 > 0), y: x.map((value) => value + random.normal()) }
  const fitted = (covariates) =>
    analyze(
      { method: 'missing-covariate-em', variables: { outcome: 'y', covariates }, options: { model: 'linear' } },
      columns,
    )
  expect(warningText(await fitted(['x', 'x:x']), 'approximate-limits')).toContain('some were a little too narrow')
  expect(warningCodes(await fitted(['x']))).not.toContain('approximate-limits')
})
