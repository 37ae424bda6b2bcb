import { expect, test } from 'vitest'
import { Frame } from '@main/data/frame'
import { tableOf } from '@main/data/table-of'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { Report } from '@main/results/report'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose, expectDerivatives } from '@main/testing/expect'
import { validatedCohortOf } from '@main/study/validated-cohort'
import { studyOfRows } from '@main/models/validated-cox/study'
import { calibrate } from './calibration'
import { approximateLikelihood } from './likelihood'

const random = new Random(31)
const rows = range(240)
const [truth, z, noise] = [0, 1, 2].map(() => rows.map(() => random.normal()))
const entry = rows.map(() => random.bernoulli(0.3) * random.uniform() * 0.3)
const onset = rows.map((row) => entry[row] + random.exponential(Math.exp(0.7 * truth[row] - 0.3 * z[row])))
const cohort = {
  truth,
  z,
  entry,
  site: rows.map(() => random.integer(2)),
  x: truth.map((value) => (random.bernoulli(0.6) ? value : null)),
  w: truth.map((value, row) => value + 0.7 * noise[row]),
  time: onset.map((time) => Math.min(time, 0.7)),
  event: onset.map((time) => Number(time < 0.7)),
}
const followUp = { time: 'time', event: 'event', entry: 'entry', strata: ['site'] }
const roles = { ...followUp, exposure: ['x'], surrogate: ['w'], covariates: ['z'] }
const fitted = (columns: Parameters<typeof analyze>[1], options = {}) =>
  analyze({ method: 'cox-missing-covariate', variables: roles, options }, columns)
const valuesOf = (result: Awaited<ReturnType<typeof analyze>>, term: string) => [
  coefficient(result, term).estimate,
  coefficient(result, term).se,
]
const { study } = validatedCohortOf(new Report(), new Frame(tableOf(cohort)), roles)
const settings = { squared: [1, 2], minValidation: 10 }

test.each(['arr', 0, 0.3] as const)('the likelihood with the stand-in %s has the right derivatives', (standIn) => {
  expectDerivatives(approximateLikelihood(calibrate(study, settings), standIn), [0.6, -0.2])
})

test('a row that stands for its copies gives the likelihood of the copies', () => {
  const sample = studyOfRows(study, Int32Array.from([...rows, ...range(80)]))
  const copies = Float64Array.from(range(320), (row) => (row < 80 ? 2 : row < 240 ? 1 : 0))
  const [each, merged] = [undefined, copies].map((given) =>
    approximateLikelihood(calibrate(sample, settings, given), 'arr')(Float64Array.of(0.6, -0.2)),
  )
  expectClose([merged.value, ...merged.gradient], [each.value, ...each.gradient])
})

test('the other estimators give the values of a separate implementation on the cirrhosis data', async () => {
  const result = await analyzeFile({
    data: 'cox-missing-pbc.csv',
    method: 'cox-missing-covariate',
    variables: { time: 'days', event: 'died', exposure: 'logCopper', covariates: ['logBilirubin', 'age', 'edema'] },
    options: {
      estimator: 'simple-arr',
      bootstrap: 30,
      compare: ['regression-calibration', 'approximate-partial-likelihood'],
    },
  })
  const others = ['regression-calibration', 'complete-case', 'approximate-partial-likelihood'].flatMap((name) =>
    valuesOf(result, `${name}/logCopper`),
  )
  expectClose(
    [coefficient(result, 'logCopper').estimate, ...others],
    [0.3860214, 0.394859, 0.14245, 0.4117072, 0.1365115, 0.4535005, 0.1528375],
    1e-6,
  )
  expectClose(coefficient(result, 'logCopper').se, 0.141, 0.05)
  expect(warningCodes(result)).toContain('needs-random-missingness')
})

test("as the error of the stand-in vanishes, the estimates tend to Cox's with its robust variance", async () => {
  const options = { ties: 'breslow', variance: 'sandwich' }
  const ordinary = await analyze(
    { method: 'cox', variables: { ...followUp, covariates: ['truth', 'z'] }, options },
    cohort,
  )
  for (const size of [1e-3, 1e-7]) {
    const result = await fitted({ ...cohort, w: truth.map((value, row) => value + size * noise[row]) })
    for (const term of ['x', 'risk-set-calibration/x', 'regression-calibration/x'])
      expectClose(valuesOf(result, term), valuesOf(ordinary, 'truth'), size)
  }
})

test('row order and the units of a predictor do not matter', async () => {
  const other = await fitted(
    reordered({ ...cohort, w: cohort.w.map((value) => 5000 - 300 * value) }, random.permutation(240)),
  )
  expectClose(valuesOf(other, 'x'), valuesOf(await fitted(cohort), 'x'), 1e-7)
})

test('measuring mostly the cases is flagged, and too few measured people are refused', async () => {
  const x = truth.map((value, row) => (random.bernoulli(cohort.event[row] ? 0.9 : 0.4) ? value : null))
  expect(warningCodes(await fitted({ ...cohort, x }))).toContain('selection-on-outcome')
  await expect(fitted(cohort, { minValidation: 500 })).rejects.toThrow(/No risk set holds enough/)
})

test('Cox regression offers this method for a covariate with many gaps where people may have several rows, and otherwise EM', async () => {
  const columns = { ...cohort, person: Array.from(cohort.z, (_, row) => row + 1) }
  const offerWith = async (roles) =>
    (await analyze({ method: 'cox', variables: { ...followUp, covariates: ['x', 'z'], ...roles } }, columns))
      .warnings[0].fix
  expect(await offerWith({})).toMatchObject({ method: 'missing-covariate-em', options: { model: 'cox' } })
  expect(await offerWith({ id: 'person' })).toMatchObject({
    method: 'cox-missing-covariate',
    variables: { exposure: 'x', covariates: ['z'] },
  })
})
