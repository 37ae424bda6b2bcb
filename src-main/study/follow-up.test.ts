import { expect, test } from 'vitest'
import { defaultHouseStyle } from '@shared/house-style'
import { tableTexts } from '@shared/table-grid'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { expectClose } from '@main/testing/expect'

const warningOf = (result, wanted) => result.warnings.find(({ code }) => code === wanted)
const texts = (result, id) =>
  tableTexts(
    result.tables.find((table) => table.id === id),
    defaultHouseStyle,
  )

const random = new Random(2)
const rows = Array.from({ length: 150 }, (_, row) => row)
const x = rows.map(() => random.normal())
const span = rows.map((row) => (row < 3 ? 0 : random.exponential(Math.exp(x[row] / 2))))
const entry = rows.map(() => random.uniform())
const cohort = {
  x,
  span,
  entry,
  time: rows.map((row) => entry[row] + span[row]),
  event: rows.map((row) => Number(row % 4 !== 2)),
  rough: x.map((value) => random.normal(value, 0.5)),
  exact: x.map((value, row) => (row % 2 ? value : NaN)),
  weight: rows.map((row) => (row < 3 ? 0 : 1 + (row % 3))),
}
const late = { time: 'time', entry: 'entry', event: 'event' }

test.each([
  ['kaplan-meier', late, {}],
  ['cox', { ...late, covariates: ['x'] }, {}],
  ['cox-changepoint', { ...late, exposure: 'x' }, { threshold: 0 }],
  ['cox-validation', { ...late, exposure: 'exact', surrogate: 'rough' }, {}],
  ['cox-missing-covariate', { ...late, exposure: 'exact', surrogate: 'rough' }, {}],
  ['proportional-odds-survival', { time: 'span', event: 'event', covariates: ['x'] }, {}],
  ['glm', { outcome: 'event', time: 'span', covariates: ['x'] }, { model: 'poisson' }],
])('%s leaves out rows with no time at risk, and says how many had the event', async (method, variables, options) => {
  const result = await analyze({ method, variables, options }, cohort)
  const without = await analyze({ method, variables, options }, reordered(cohort, rows.slice(3)))
  expect(result.coefficients).toEqual(without.coefficients)
  expect(result.sample).toMatchObject({ rowsRead: 150, rowsUsed: 147, exclusions: [{ rows: 3 }] })
  expect(warningOf(result, 'rows-dropped')).toMatchObject({
    severity: 'caution',
    message: expect.stringMatching(/3 rows.* 2 of them had the event/),
  })
})

test('a weight of 0 leaves a row out, and an entry after the exit is refused by its row', async () => {
  const variables = { time: 'time', event: 'event', covariates: ['x'] }
  const weighted = await analyze({ method: 'cox', variables: { ...variables, weights: 'weight' } }, cohort)
  expect(weighted.sample?.exclusions).toMatchObject([{ reason: 'With 0 in weight', rows: 3 }])
  const reversed = { time: [5, 94], entry: [0, 95.5], event: [1, 1] }
  await expect(analyze({ method: 'kaplan-meier', variables: late }, reversed)).rejects.toThrow(
    /row 3 enters at 95.5 and leaves at 94\. Correct one/,
  )
})

test('dates are shown as dates, and the fix gives the time since entry', async () => {
  const analysis = {
    data: 'field-rotterdam-dates.csv',
    method: 'kaplan-meier',
    variables: { time: 'last', entry: 'surgery', event: 'death' },
  }
  const calendar = await analyzeFile(analysis)
  expect(texts(calendar, 'groups')[0].at(-1)).toMatch(/^1985-10-12 \(\d{4}-\d\d-\d\d to \d{4}-\d\d-\d\d\)$/)
  expect(texts(calendar, 'survival')[0][0]).toBe('1980-01-01')
  const { steps, variables } = warningOf(calendar, 'calendar-time-scale').fix
  const sinceEntry = await analyzeFile({ ...analysis, steps, variables: { ...analysis.variables, ...variables } })
  expectClose([coefficient(sinceEntry, 'median').estimate], [3932 / 365.25])
  expect(warningCodes(sinceEntry)).not.toContain('calendar-time-scale')
})

test('periods are at risk from their start, a landmark is in the paragraph, and an unreached median keeps its limit', async () => {
  const periods = { entry: [0, 2, 0, 0, 0], time: [2, 9, 4, 8, 9], event: [0, 0, 1, 0, 0] }
  const run = (options) => analyze({ method: 'kaplan-meier', variables: late, options }, periods)
  const result = await run({ times: [0] })
  expect(texts(result, 'survival')[0].slice(0, 2)).toEqual(['0', '4'])
  expect(texts(result, 'groups')[0].at(-1)).toBe('NR (4 to NR)')
  expect((await run({ startAt: 3 })).paragraph).toContain('a landmark of 3')
})

test.each([
  ['logistic', { outcome: 'event' }, {}],
  ['glm', { outcome: 'rough' }, {}],
  ['cox', { time: 'time', event: 'event' }, { ties: 'breslow' }],
])('in %s a table of counts has the SD and the knots of its people', async (method, roles, options) => {
  const people = reordered(
    cohort,
    rows.flatMap((row) => new Array(cohort.weight[row]).fill(row)),
  )
  for (const settings of [{ per: 'sd' as const }, { spline: 4 }]) {
    const analysis = { method, variables: { ...roles, covariates: ['x'] }, columns: { x: settings }, options }
    const counted = await analyze({ ...analysis, variables: { ...analysis.variables, weights: 'weight' } }, cohort)
    const estimates = (result) => result.coefficients.map(({ estimate }) => estimate)
    expectClose(estimates(counted), estimates(await analyze(analysis, people)), 1e-7)
  }
})
