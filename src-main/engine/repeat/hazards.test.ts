import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, warningCodes } from '@main/testing/analyze'
import { cellText, rowLabels } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

// The numbers are those of validation/scripts/tests-across-models.R.

const code = 'non-proportional-hazards'
const models = [
  { name: 'Full', covariates: ['age', 'male'] },
  { name: 'Age only', covariates: ['age'] },
]
const colon = (further = {}) =>
  analyzeFile({
    data: 'tables-colon.csv',
    method: 'cox',
    variables: { time: 'deathDays', event: 'died' },
    repeat: { exposures: ['treatment', 'grade', 'obstruction'], models },
    ...further,
  })

test('each exposure is tested in its fullest model, as by cox.zph', async () => {
  const result = await colon()
  const { statistics } = result
  expectClose(statistics['model=Full/phChiSquare/grade'], 19.463352895, 1e-6)
  expectClose(statistics['model=Full/adjustedPhP/obstruction'], 0.0315379196, 1e-6)
  expect(rowLabels(result, 'proportional-hazards')).toEqual(['treatment (Full)', 'grade (Full)', 'obstruction (Full)'])
  expect(cellText(result, 'proportional-hazards', 'treatment (Full)', 'p')).toBe('0.473')
  expect(warningCodes(result).filter((each) => each === code)).toHaveLength(1)
  expect(warningText(result, code)).toContain('of grade (Full)')
  expect(warningText(result, code)).not.toContain('treatment')
  expect(result.paragraph).toContain('checked for each exposure, in its fullest model, by the score test')
})

test('her time scale and her clusters hold for the test', async () => {
  const logged = await colon({ options: { phTransform: 'log' } })
  expectClose(logged.statistics['model=Full/phP/obstruction'], 0.007991559635, 1e-6)
  const variables = { time: 'deathDays', event: 'died', cluster: 'age' }
  const single = await colon({ variables: { ...variables, covariates: ['age', 'male', 'grade'] }, repeat: undefined })
  expectClose(
    (await colon({ variables })).statistics['model=Full/robustPhP/grade'],
    single.statistics['robustPhP/grade'],
  )
})

/** Only `early` matters, and only at the start. */
function cohort(noiseCount: number) {
  const random = new Random(3)
  const rows = range(300)
  const early = rows.map((row) => row % 2)
  const t = early.map((x) => (x && random.uniform() < 0.5 ? 0.1 : 1) * -Math.log(random.uniform()))
  const noise = Object.fromEntries(range(noiseCount).map((k) => [`x${k}`, rows.map(() => random.normal())]))
  return { columns: { t, e: rows.map(() => 1), early, ...noise }, noise: Object.keys(noise) }
}
const cox = { method: 'cox', variables: { time: 't', event: 'e' } }

test('chance findings among many exposures do not warn', async () => {
  const { columns, noise } = cohort(60)
  const result = await analyze({ ...cox, repeat: { exposures: noise } }, columns)
  expect(noise.filter((name) => result.statistics[`phP/${name}`] < 0.05).length).toBeGreaterThan(0)
  expect(warningCodes(result)).not.toContain(code)
})

test('a long table tests its findings, and says what it skipped', async () => {
  const { columns, noise } = cohort(100)
  const exposures = ['early', ...noise]
  const { statistics, notes, paragraph } = await analyze({ ...cox, repeat: { exposures } }, columns)
  const findings = exposures.filter((name) => statistics[`p/${name}`] < 0.05)
  expect(findings).toContain('early')
  expect(exposures.filter((name) => `phP/${name}` in statistics)).toEqual(findings)
  expect(notes.join()).toContain(`That leaves out ${101 - findings.length}`)
  expect(paragraph).toContain('each exposure with p below 0.05')
})

test('a survey says that it has no test', async () => {
  const result = await colon({ survey: { weights: 'age' } })
  expect(result.notes).toContain('Proportional hazards were not tested, since the test does not serve a survey design.')
  expect(result.paragraph).not.toContain('Grambsch')
})

test('with imputation the first copy is tested, and an adjuster is not taken for the exposure', async () => {
  const { columns } = cohort(2)
  const gapped = { ...columns, x1: range(300).map((row) => (row % 10 === 0 ? NaN : Math.sin(row))) }
  const impute = { imputations: 2, iterations: 2 }
  const variables = { ...cox.variables, covariates: ['x1'] }
  const table = await analyze({ ...cox, variables, impute, repeat: { exposures: ['early'] } }, gapped)
  expect(warningText(table, code)).toContain('the hazard ratio of early changes')
  expect(table.paragraph).toContain('in the first imputation')
  const adjusted = { ...variables, covariates: ['x0', 'x1', 'early'] }
  const single = await analyze({ ...cox, exposure: 'x0', variables: adjusted, impute }, gapped)
  expect(warningText(single, code)).toContain('that of early. It is only adjusted for')
})
