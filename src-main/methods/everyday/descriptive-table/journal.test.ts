import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, reordered, warningCodes } from '@main/testing/analyze'
import { cellText, rowLabels } from '@main/testing/cells'
import { expectClose } from '@main/testing/expect'
import { referenceFile } from '@main/testing/reference-data'

const people = {
  status: ['case', 'case', 'case', 'case', 'control', 'control', 'control', 'control', 'control', 'control'],
  age: [50, 52, 54, 56, 50, 52, 54, 56, 58, 60],
  crp: [1, 2, 3, 90, 1, 1, 2, 2, 3, null],
  smoker: ['Yes', 'Yes', 'Yes', 'No', 'Yes', 'No', 'No', 'No', 'No', 'No'],
  sex: ['F', 'F', 'M', 'M', 'F', 'F', 'F', 'F', 'M', 'M'],
  coded: [1, 2, 2, 2, 1, 1, 1, 2, 2, 2],
}
const table = (covariates, options = {}, data = people, roles = {}) =>
  analyze(
    {
      method: 'descriptive-table',
      variables: { covariates, group: 'status', ...roles },
      options: { layout: 'journal', missing: 'column', ...options },
    },
    data,
  )
const headings = (result) => result.tables[0].columns.map(({ label }) => label)
const footnote = (result) => result.tables[0].footnotes.join(' ')

test("a journal's table has one line for a number or a yes/no item, and a median where values are skewed", async () => {
  const result = await table(['age', 'crp', 'smoker', 'sex', 'coded'])
  expect(rowLabels(result, 'characteristics')).toEqual([
    ...['age, mean (SD)', 'crp, median (quartiles)', 'smoker, n (%)'],
    ...['sex, n (%)', 'F', 'M', 'coded, n (%)', '1', '2'],
  ])
  const cell = (row, heading) => cellText(result, 'characteristics', row, heading)
  expect(cell('age, mean (SD)', 'case (n = 4)')).toBe('53.0 (2.6)')
  expect(cell('crp, median (quartiles)', 'control (n = 6)')).toBe('2.00 (1.00 to 2.00)')
  expect(cell('crp, median (quartiles)', 'Missing, n')).toBe('1')
  expect(cell('smoker, n (%)', 'case (n = 4)')).toBe('3 (75.0%)')
  expect(result.paragraph).toContain(
    'continuous variables by the mean and standard deviation, but crp by the median and quartiles; and categorical variables by counts and percentages, each among those with a known value',
  )
})

test('her own choices of summary, columns and order change no statistic', async () => {
  const covariates = ['age', 'crp', 'smoker', 'sex']
  const summaries = { age: 'range', crp: 'mean', smoker: 'levels', sex: { level: 'F' } }
  const result = await table(covariates, { summaries, show: ['groups'], order: ['control'], missing: 'footnote' })
  expect(headings(result)).toEqual(['Characteristic', 'control (n = 6)', 'case (n = 4)'])
  expect(cellText(result, 'characteristics', 'age, median (range)', 'control (n = 6)')).toBe('55 (50 to 60)')
  expect(cellText(result, 'characteristics', 'sex: F, n (%)', 'control (n = 6)')).toBe('4 (66.7%)')
  expect(cellText(result, 'characteristics', 'No', 'case (n = 4)')).toBe('1 (25.0%)')
  expect(footnote(result)).toBe(
    'SD, standard deviation. Percentages are of those with a known value. Missing values: crp, 1.',
  )
  expect(result.plots).toEqual([])
  expect(result.paragraph).not.toContain('standardised')
  expect(result.tables[0].isSummary).toBe(false)
  expect(result.statistics).toMatchObject((await table(covariates, { layout: 'full', missing: 'lines' })).statistics)
})

test('one line names its level, unless that plainly means yes', async () => {
  const data = { ...people, zeroOne: people.coded.map((code) => code - 1) }
  const result = await table(['coded', 'zeroOne'], { summaries: { coded: { level: '1' } } }, data)
  expect(rowLabels(result, 'characteristics')).toEqual(['coded: 1, n (%)', 'zeroOne, n (%)'])
  expect(warningCodes(result)).toEqual([])
})

test('a level that is not there, and a table with no column of figures, are refused', async () => {
  await expect(table(['sex'], { summaries: { sex: { level: 'X' } } })).rejects.toThrow('"sex" has no level "X"')
  await expect(table(['sex'], { summaries: { sex: 'mode' } })).rejects.toThrow('must be {"level": "…"} or "mean"')
  await expect(table(['sex'], { show: ['difference'] })).rejects.toThrow('Show each group, everyone, or both.')
  expect(headings(await table(['sex'], { show: ['overall'] }))).toEqual(['Characteristic', 'All (n = 10)'])
})

test('a test suits the summary that is shown', async () => {
  const covariates = ['age', 'crp', 'smoker']
  const [result, means, ranks] = await Promise.all(
    ['by-summary', 'parametric', 'nonparametric'].map((tests) => table(covariates, { tests })),
  )
  expect(result.statistics).toMatchObject({
    'p/age': means.statistics['p/age'],
    'p/crp': ranks.statistics['p/crp'],
    'p/smoker': ranks.statistics['p/smoker'],
  })
  expect(footnote(result)).toContain(
    "Welch's t test for age; the Wilcoxon rank-sum test for crp; Fisher's exact test for smoker.",
  )
  expect(warningCodes(result)).toEqual([])
})

function infertility() {
  const rows = readFileSync(referenceFile('infert.csv'), 'utf8').trim().split('\n').slice(1)
  const column = (k) => rows.map((row) => Number(row.split(',')[k]))
  return {
    status: column(4),
    set: column(6),
    age: column(1),
    spontaneous: column(5).map((value, row) => ([2, 89, 99, 169].includes(row) ? null : value)),
    induced: column(3).map((value) => ['none', 'one', 'more'][value]),
    any: column(3).map((value) => Number(value > 0)),
  }
}

// summary(clogit(case ~ x + strata(stratum)))$sctest in R's survival 3.5; for ranks, x is rank(x, na.last = "keep").
test("matched tests are the score tests of R's clogit, in any order of the rows or groups", async () => {
  const data = infertility()
  const covariates = ['spontaneous', 'induced', 'any', 'age']
  const result = await table(covariates, { tests: 'parametric' }, data, { set: ['set'] })
  const pValues = ({ statistics }) => covariates.slice(0, 3).map((name) => statistics[`p/${name}`])
  expectClose(pValues(result).map(Math.log), [5.34286219683e-9, 0.939810985933, 0.764177155622].map(Math.log))
  expect(cellText(result, 'characteristics', 'age, mean (SD)', 'p')).toBe('—')
  expect(footnote(result)).toContain(
    'Tests within the matched sets: the score test of conditional logistic regression.',
  )
  expect(footnote(result)).toContain('such as one that was matched exactly.')
  expect(result.notes).toEqual([])

  const shuffled = reordered(data, new Random(1).permutation(248))
  const ranked = await table(covariates, { tests: 'nonparametric', order: [1, 0] }, shuffled, { set: ['set'] })
  expectClose(pValues(ranked).map(Math.log), [6.84080734983e-9, 0.939810985933, 0.764177155622].map(Math.log))
})

test("in pairs the matched test is McNemar's, and a row with no set is still described", async () => {
  // Nine pairs in which only the case is exposed: the odds ratio is infinite, and chi-square is 9.
  const data = {
    status: [...range(20).map((row) => row % 2), 1],
    set: [...range(20).map((row) => row >> 1), null],
    x: [...range(20).map((row) => (row < 18 ? row % 2 : 1)), 0],
  }
  const { statistics } = await table(['x'], { tests: 'parametric' }, data, { set: ['set'] })
  expectClose(statistics['p/x'], 0.0026997960632601913)
  expect(statistics.n).toBe(21)
  const threeGroups = { ...data, status: range(21).map((row) => row % 3) }
  await expect(table(['x'], { tests: 'parametric' }, threeGroups, { set: ['set'] })).rejects.toThrow('has 3 groups')
})

test.each(['journal', 'full'])('in the %s layout, a column of 1 and 2 is offered one line', async (layout) => {
  const analysis = { method: 'descriptive-table', variables: { covariates: ['smoker'] } }
  const columns = { smoker: [1, 2, 2, 2, 1, 2, 2, 2] }
  const [{ code, message, fix }] = (await analyze({ ...analysis, options: { layout } }, columns)).warnings
  expect([code, message.includes('effect')]).toEqual(['two-codes', false])
  const fixed = await analyze({ ...analysis, options: { layout, ...fix.options } }, columns)
  expect(cellText(fixed, 'characteristics', 'smoker: 1, n (%)', 'All (n = 8)')).toBe('2 (25.0%)')
  expect(fixed.warnings).toEqual([])
})
