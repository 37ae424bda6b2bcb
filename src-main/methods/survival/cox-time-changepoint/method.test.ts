import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, analyzeFile, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { cellText, rowLabels } from '@main/testing/cells'
import { example, warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { plotPoint, plotPoints } from '@main/testing/plot-points'

const method = 'cox-time-changepoint'
const gastric = example(method)
const veteran = (variables = {}, rest = {}) =>
  analyzeFile({
    data: 'cox-veteran.csv',
    method,
    variables: { time: 'time', event: 'status', exposure: 'karno', ...variables },
    ...rest,
  })

const random = new Random(16)
const rows = range(120)
const treated = rows.map((row) => row % 2)
// Nobody treated has the event in the first 30 days.
const onset = rows.map((row) => Math.ceil(30 * treated[row] + 60 * random.exponential()))
const lagged = {
  treated,
  age: rows.map(() => 60 + 10 * random.normal()),
  time: onset.map((time) => Math.min(time, 150)),
  died: onset.map((time) => Number(time < 150)),
  family: rows.map((row) => Math.floor(row / 3)),
}
const fitted = (columns, variables = {}, options = {}) =>
  analyze(
    {
      method,
      variables: { time: 'time', event: 'died', exposure: 'treated', covariates: ['age'], ...variables },
      options,
    },
    columns,
  )
const numbersOf = ({ coefficients }) =>
  coefficients.flatMap(({ estimate, se, lower, upper }) => [estimate, se ?? 0, lower, upper])

test('the table, the plots and the paragraph say what was found', async () => {
  const result = await gastric()
  const column = 'HR, or time (95% CI)'
  expect(
    rowLabels(result, 'effects')
      .slice(1)
      .map((row) => [row, ...['Events', column, 'p'].map((heading) => cellText(result, 'effects', row, heading))]),
  ).toEqual([
    ['Days up to 254', '30', '4.15 (1.20 to 14.40)', ''],
    ['Days after 254', '44', '0.62 (0.24 to 1.58)', ''],
    ['Change at 254, after vs before', '', '0.15 (0.03 to 0.71)', '0.004'],
    ['Time of the change', '', '254 (193 to 675)', ''],
    ['If constant throughout', '74', '1.30 (0.83 to 2.06)', '0.256'],
  ])
  expectClose(plotPoint(result, 'ratio-by-time', { series: 'Days up to 254', x: 100 }).y, Math.exp(1.42289521), 1e-6)
  const smooth = plotPoints(result, 'ratio-by-time', 'Smoothed')
  expect([smooth[5].y > 2, smooth[25].y < 1]).toEqual([true, true])
  expectClose(Math.max(...plotPoints(result, 'score-by-time').map(({ y }) => y)) ** 2, 13.42630185, 1e-6)
  expectClose(
    ['combined', 'chemotherapy'].map((series) => plotPoint(result, 'survival', { series, x: 254 }).y),
    [22 / 45, 38 / 45],
  )
  expect(result.paragraph).toContain('over the 56 event times within the middle 80% of the events')
  expect(warningText(result, 'change-optimistic')).toContain('overstated')
})

test('row order and units change nothing, and the other reference level turns the ratios over', async () => {
  const columns = { ...lagged, treated: lagged.age.map((age, row) => age / 10 + treated[row]) }
  const result = await fitted(columns)
  expectClose(numbersOf(await fitted(reordered(columns, random.permutation(120)))), numbersOf(result), 1e-7)
  const other = await fitted({
    ...columns,
    time: columns.time.map((days) => days / 365.25),
    treated: columns.treated.map((value) => 2000 - 50 * value),
  })
  expectClose(365.25 * coefficient(other, '(Change time)').lower, coefficient(result, '(Change time)').lower)
  expectClose(-50 * coefficient(other, 'change/treated').lower, coefficient(result, 'change/treated').upper, 1e-6)
  const turned = await gastric({ columns: { treatment: { reference: 'combined' } } })
  expectClose(coefficient(turned, 'before/treatment=chemotherapy').estimate, -1.42289521, 1e-6)
})

test('split follow-up gives the answer of the whole rows, robust errors included', async () => {
  const options = { variance: 'sandwich' }
  const split = await gastric({
    steps: [{ step: 'split-follow-up', to: 'days', event: 'died', bands: [{ name: 'period', at: [100, 254.5, 600] }] }],
    variables: { entry: 'start', time: 'stop' },
    options,
  })
  expectClose(numbersOf(split), numbersOf(await gastric({ options })), 1e-7)
  expect(split.statistics.people).toBe(90)
  expect(warningCodes(split)).toEqual(['change-optimistic'])
})

test('an arm with no early events has a ratio of 0 with an upper limit, and the time stands', async () => {
  const result = await fitted(lagged)
  expect(coefficient(result, 'before/treated')).toMatchObject({ estimate: -Infinity, lower: -Infinity, p: null })
  expect(coefficient(result, 'before/treated').upper).toBeLessThan(-1)
  expect(coefficient(result, 'change/treated')).toMatchObject({ estimate: Infinity, p: result.statistics.changeTestP })
  expect(coefficient(result, 'change/treated').lower).toBeGreaterThan(1)
  expect(coefficient(result, '(Change time)').estimate).toBe(
    Math.max(...onset.filter((time) => time < Math.min(...onset.filter((_, row) => treated[row])))),
  )
  expect(warningText(result, 'monotone-likelihood')).toContain('treated, time up to')
})

test('a covariate whose group has no events leaves the answer of the other rows', async () => {
  const rare = rows.map((row) => Number(!lagged.died[row] && row % 3 === 0))
  const columns = { ...lagged, rare, treated: lagged.age.map((age, row) => age / 10 + treated[row]) }
  const result = await fitted(columns, { covariates: ['age', 'rare'] })
  const without = await fitted(
    reordered(
      columns,
      rows.filter((row) => !rare[row]),
    ),
  )
  expect(coefficient(result, 'rare').estimate).toBe(-Infinity)
  expectClose(
    numbersOf({ coefficients: result.coefficients.filter(({ term }) => term !== 'rare') }),
    numbersOf(without),
    1e-6,
  )
})

test('clusters with several events get robust errors, and a warning about the test', async () => {
  const rats = (options) =>
    analyzeFile({
      data: 'cox-rats.csv',
      method,
      variables: { time: 'time', event: 'status', exposure: 'rx', cluster: 'litter' },
      options,
    })
  const result = await rats({ changeTime: 80 })
  // R: survSplit at 80, then coxph with cluster = litter.
  expectClose(
    ['before/rx', 'after/rx'].map((term) => coefficient(result, term).se),
    [0.35793744, 0.4170408],
    1e-6,
  )
  expect(warningText(result, 'search-ignores-clusters')).toContain('only the standard errors are robust')
  expect(warningText(await rats({ variance: 'model' }), 'setting-ignored')).toContain('too small')
  expect(
    warningCodes(await fitted({ ...lagged, family: rows.map((row) => row % 7) }, { cluster: 'family' })),
  ).toContain('few-clusters')
})

test('a time at the end of the range offers a wider one, until there is none', async () => {
  const result = await gastric({ options: { timeRange: [100, 254] } })
  const { fix } = result.warnings.find(({ code }) => code === 'threshold-at-edge')
  expect(rowLabels(result, 'effects')).toContain('Time of the change (end of range)')
  expect(warningText(result, 'threshold-interval-open')).toContain('Report it as open')
  expect(warningCodes(await gastric({ options: fix.options }))).toEqual(['change-optimistic'])
  const early = await fitted(
    {
      ...lagged,
      treated: rows.map((row) => Number(row < 5 || (row % 9 === 0 && onset[row] > 10))),
      time: lagged.time.map((time, row) => (row < 5 ? row / 10 : time)),
      died: lagged.died.map((died, row) => (row < 5 ? 1 : died)),
    },
    {},
    { timeRange: [0, 100] },
  )
  expect(warningText(early, 'threshold-at-edge')).toContain('too early to locate')
  expect(warningText(early, 'few-events-beside-threshold')).toContain('Only 5 events fall up to')
})

test('with no change shown, ordinary Cox regression is offered', async () => {
  const result = await veteran({ exposure: 'ageOffset', covariates: ['weight'] }, { options: { ties: 'breslow' } })
  expect(result.warnings.find(({ code }) => code === 'change-not-shown').fix).toMatchObject({
    method: 'cox',
    variables: { covariates: ['ageOffset', 'weight'] },
  })
})

test('what cannot be fitted is refused, with the way out', async () => {
  await expect(gastric({ options: { changeTime: 5000 } })).rejects.toThrow(
    /No event falls after .* first event is at 1 and the last at 1,?366/,
  )
  await expect(gastric({ options: { timeRange: [300, 100] } })).rejects.toThrow(/must ascend/)
  await expect(gastric({ options: { timeRange: [2000, 3000] } })).rejects.toThrow(/run from 48 to/)
  await expect(veteran({}, { filter: 'time < 8' })).rejects.toThrow(/no time to search/)
  await expect(gastric({ variables: { strata: 'treatment' } })).rejects.toThrow(/does not vary/)
  await expect(veteran({ covariates: ['age', 'age:karno'] })).rejects.toThrow(/is in both/)
  await expect(veteran({}, { columns: { karno: { spline: 3 } } })).rejects.toThrow(/cannot be a spline/)
  await expect(fitted({ ...lagged, died: lagged.died.map((died, row) => died * treated[row]) })).rejects.toThrow(
    /over the whole follow-up/,
  )
})

test('Cox regression offers this method only for a model that it can take over', async () => {
  const offer = async (variables, options = {}) => {
    const result = await analyzeFile({
      data: 'cox-veteran.csv',
      method: 'cox',
      variables: { time: 'time', event: 'status', covariates: ['karno', 'age'], ...variables },
      options: { plots: false, refits: false, ...options },
    })
    return result.warnings.find(({ code }) => code === 'non-proportional-hazards').fix
  }
  expect(await offer({})).toEqual({
    label: 'Let the effect of karno change at some time',
    method,
    variables: { exposure: 'karno', covariates: ['age'] },
  })
  for (const other of [
    await offer({ offset: 'ageOffset', covariates: ['karno'] }),
    await offer({}, { estimator: 'firth', interval: 'wald' }),
    await offer({ covariates: ['karno', 'age', 'karno:age'] }),
  ])
    expect(other.label).toBe('Hazard ratios by period')
})
