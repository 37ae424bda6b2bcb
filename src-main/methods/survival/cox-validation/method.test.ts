import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'

const random = new Random(21)
const rows = range(300)
const [truth, z, noise] = [0, 1, 2].map(() => rows.map(() => random.normal()))
const entry = rows.map(() => random.uniform() / 2)
const cohort = {
  truth,
  z,
  entry,
  x: truth.map((value, row) => (row % 3 === 0 ? value : null)),
  w: truth.map((value, row) => value + 0.6 * noise[row]),
  time: rows.map((row) => entry[row] + random.exponential(Math.exp(0.6 * truth[row] - 0.3 * z[row]))),
  event: rows.map(() => random.bernoulli(0.6)),
}
const followUp = { time: 'time', event: 'event', entry: 'entry' }
const corrected = (columns: Parameters<typeof analyze>[1], options = {}) =>
  analyze(
    { method: 'cox-validation', variables: { ...followUp, exposure: 'x', surrogate: 'w', covariates: ['z'] }, options },
    columns,
  )
const valuesOf = (result: Awaited<ReturnType<typeof analyze>>, term: string) => [
  coefficient(result, term).estimate,
  coefficient(result, term).se,
]

test('all five estimators give the values of a separate implementation on the Wilms data', async () => {
  const variables = {
    time: 'days',
    event: 'relapse',
    exposure: 'central',
    surrogate: 'local',
    covariates: ['lateStage', 'ageYears'],
  }
  const result = await analyzeFile({ data: 'cox-validation-wilms.csv', method: 'cox-validation', variables })
  expectClose(
    ['', 'regression-calibration/', 'chen/', 'complete-case/', 'naive/'].flatMap((prefix) =>
      valuesOf(result, `${prefix}central`),
    ),
    [1.6596736, 0.1317623, 1.6567387, 0.1287569, 1.418944, 0.1659131, 1.3395036, 0.2360463, 1.3684266, 0.0936488],
    1e-6,
  )
})

test("as the error vanishes, the corrections tend to Cox's fit with its robust variance", async () => {
  const options = { ties: 'breslow', variance: 'sandwich' }
  const ordinary = await analyze(
    { method: 'cox', variables: { ...followUp, covariates: ['truth', 'z'] }, options },
    cohort,
  )
  for (const size of [1e-3, 1e-7]) {
    const result = await corrected({ ...cohort, w: truth.map((value, row) => value + size * noise[row]) })
    for (const term of ['x', 'regression-calibration/x'])
      expectClose(valuesOf(result, term), valuesOf(ordinary, 'truth'), size)
    expectClose(coefficient(result, 'chen/x').estimate, coefficient(ordinary, 'truth').estimate, size)
  }
})

test('row order and the units of the rough measure do not matter', async () => {
  const other = await corrected(
    reordered({ ...cohort, w: cohort.w.map((value) => 5000 - 300 * value) }, random.permutation(300)),
  )
  const result = await corrected(cohort)
  for (const term of ['x', 'z', 'chen/x']) expectClose(valuesOf(other, term), valuesOf(result, term), 1e-7)
})

test('with no validated event the modified score stands, and the fits that need one are left out', async () => {
  const event = cohort.event.map((value, row) => (row % 3 === 0 ? 0 : value))
  const result = await corrected({ ...cohort, event })
  expect(coefficient(result, 'x').lower).toBeGreaterThan(0)
  expect(result.warnings.filter(({ code }) => code === 'estimator-unavailable')).toHaveLength(2)
  await expect(corrected({ ...cohort, event }, { estimator: 'chen' })).rejects.toThrow(/has an event/)
})
