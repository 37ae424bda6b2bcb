import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { cellText, cellValue } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'

const random = new Random(5)
const rows = range(80)
const x = rows.map(() => random.normal())
const table = {
  x,
  g: rows.map(() => 'abc'[random.integer(3)]),
  site: rows.map(() => 'pq'[random.integer(2)]),
  start: rows.map(() => random.integer(2) / 2),
  time: rows.map((row) => Math.ceil(6 * random.exponential(Math.exp(x[row] / 2)))),
  event: rows.map(() => random.bernoulli(0.7)),
  w: rows.map(() => 1 + random.integer(5)),
}
const asPeople = (columns) =>
  reordered(
    columns,
    rows.flatMap((row) => Array(table.w[row]).fill(row)),
  )
const cox = (columns, variables = {}, options = {}) =>
  analyze(
    { method: 'cox', variables: { time: 'time', event: 'event', covariates: ['x', 'g'], ...variables }, options },
    columns,
  )
const numbersOf = ({ coefficients, statistics }, names) => [
  ...coefficients.flatMap(({ estimate, lower, upper, p }) => [estimate, lower, upper, p].map(Math.atan)),
  ...names.map((name) => statistics[name]),
]

test.each([
  [{}, {}],
  [{}, { ties: 'breslow', variance: 'sandwich' }],
  [{ entry: 'start', strata: 'site' }, { variance: 'sandwich' }],
  [{}, { estimator: 'firth', times: [3] }],
])('counts give every number that their people give: %j %j', async (variables, options) => {
  const people = await cox(asPeople(table), variables, options)
  const counts = await cox(table, { ...variables, weights: 'w' }, { ...options, weightKind: 'counts' })
  const names = Object.keys(people.statistics).filter((name) => !['n', 'events', 'iterations'].includes(name))
  expectClose(numbersOf(counts, names), numbersOf(people, names), 1e-6)
  expect(counts.statistics).toMatchObject({ people: people.statistics.n, peopleEvents: people.statistics.events })
  expect(cellValue(counts, 'effects', 'b', 'Events')).toBe(cellValue(people, 'effects', 'b', 'Events'))
  expect(counts.paragraph).toContain(`${people.statistics.events} events in ${people.statistics.n} `)
})

test('counts give the finite limit of a level with no events', async () => {
  const none = { ...table, event: table.event.map((event, row) => (table.g[row] === 'c' ? 0 : event)) }
  const counts = await cox(none, { weights: 'w' }, { weightKind: 'counts' })
  expectClose(coefficient(counts, 'g=c').upper, coefficient(await cox(asPeople(none)), 'g=c').upper, 1e-6)
})

test.each([1000, 0.001])('nothing depends on sampling weights being %f times as large', async (scale) => {
  const scaled = { ...table, w: table.w.map((weight) => weight * scale) }
  const [one, other] = await Promise.all(
    [table, scaled].map((each) => cox(each, { weights: 'w' }, { weightKind: 'sampling' })),
  )
  const names = Object.keys(one.statistics)
  expectClose(numbersOf(other, names), numbersOf(one, names), 1e-6)
  expect(one.paragraph).toMatch(/w as sampling weights.*robust standard errors.*with a robust variance/)
})

test('the test that is shown with sampling weights is the robust score test', async () => {
  const result = await cox(table, { weights: 'w' }, { weightKind: 'sampling', phTransform: 'identity' })
  // R 4.2.2, survival 3.5-3: score residuals of x and of x times time, on rows split at every event time.
  expectClose(result.statistics.robustPhChiSquare, 6.134957157, 1e-6)
  expect(cellText(result, 'proportional-hazards', 'All covariates together', 'Chi-square')).toBe('6.13')
})

test('whole weights of no stated kind warn, and fractions cannot be counts', async () => {
  const result = await cox(table, { weights: 'w' })
  expect(warningText(result, 'weights-taken-as-counts')).toContain('w holds whole numbers')
  const halves = { ...table, w: table.w.map((weight) => weight + 0.5) }
  expect(warningCodes(await cox(halves, { weights: 'w' }))).not.toContain('weights-taken-as-counts')
  await expect(cox(halves, { weights: 'w' }, { weightKind: 'counts' })).rejects.toThrow(/"w" must be a whole.*row 2/)
})

test('subgroups of a table of counts count people', async () => {
  const variables = { time: 'time', event: 'event', covariates: ['x'], weights: 'w' }
  const result = await analyze({ method: 'cox', variables, options: { weightKind: 'counts' }, subgroup: 'site' }, table)
  expect(cellValue(result, 'subgroups', 'All', 'Observations')).toBe(asPeople(table).x.length)
})
