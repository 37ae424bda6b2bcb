import { expect, test } from 'vitest'
import { manuscriptDocument } from '@shared/manuscript/document'
import { newItem, partIn } from '@shared/manuscript/items'
import { emptyProject } from '@shared/project'
import { assetPath } from '@main/assets'
import { analyzeFile } from '@main/testing/analyze'
import { cellText } from '@main/testing/cells'
import { compareModels } from './comparison'

const columns = {
  days: { label: 'Follow-up (days)' },
  died: { label: 'Death' },
  ascites: { label: 'Ascites' },
  stage: { label: 'Stage', order: ['s1', 's2', 's3', 's4'] },
}
const run = (method, variables, more = {}) =>
  analyzeFile({ data: 'data/impute-pbc.csv', method, variables, columns, ...more }, assetPath('examples'))
const followUp = { time: 'days', event: 'died' }
const cox = (more = {}, covariates = ['stage', 'age', 'copper'], event = 'died') =>
  run('cox', { time: 'days', event, covariates }, { exposure: covariates[0], options: { refits: false }, ...more })
const models = [
  { name: 'Model 1', covariates: ['age'] },
  { name: 'Model 2', covariates: ['age', 'copper'] },
]
const repeated = (more = {}) => run('cox', followUp, { repeat: { exposures: ['stage'], models }, ...more })
const [plain, ofModels] = await Promise.all([cox(), repeated()])

/** Each item is a result, "table id" or "figure id", and what she has changed. */
function paperOf(wanted, settings = {}, plotEdits = {}) {
  const results = [...new Set(wanted.map(([result]) => result))]
  const entries = results.map(({ method }, k) => ({ id: String(k), title: `Analysis ${k}`, method, plotEdits }))
  const project = { ...emptyProject(), entries }
  const items = wanted.map(([result, named, own], k) => {
    const [kind, partId] = named.split(' ')
    const entry = entries[results.indexOf(result)]
    return { ...newItem(project, entry, partIn(result, { kind, partId }), String(k), result), ...own }
  })
  const { leaves, remarks } = manuscriptDocument(
    { ...project, manuscript: { items, ...settings } },
    { resultOf: ({ id }) => results[id] },
  )
  const parts = leaves.flatMap(({ pieces }) => pieces.flatMap(({ table, plot }) => table ?? plot ?? []))
  const methods = leaves[0].pieces.map(({ text }) => text).join(' ')
  return { items, parts, titles: parts.map(({ title }) => title), methods, remarks }
}
const hide = (...path) => ({ kind: 'column', path, isHidden: true })

test('a title names the outcome and the exposure', async () => {
  const grouped = { ...followUp, group: 'stage' }
  const crude = await cox({}, ['stage'])
  const compared = compareModels(
    [crude, plain].map((result, k) => ({ title: `Model ${k}`, analysis: {}, result: { ...result, likelihood: null } })),
  )
  const { titles, methods } = paperOf([
    [plain, 'table effects'],
    [plain, 'table proportional-hazards'],
    [compared, 'table models'],
    [await run('rates', grouped, { options: { timeUnit: 'days' } }), 'table rates'],
    [await run('glm', { outcome: 'albumin', covariates: ['age'] }), 'table effects'],
    [await run('kaplan-meier', grouped), 'figure survival'],
  ])
  expect(titles).toEqual([
    'Table 1. Hazard ratios of Death by Stage',
    'Table 2. Tests of proportional hazards',
    'Table 3. Hazard ratios of Death by Stage',
    'Table 4. Rates of Death by Stage',
    'Table 5. Mean differences in albumin',
    'Figure 1. Survival by Stage, with Death as the outcome',
  ])
  expect(methods).toContain('The event was Death (Table 4, Figure 1).')
})

test('another outcome or exposure under her own title is told', async () => {
  const [{ partTitle }] = paperOf([[plain, 'table effects']]).items
  const remarksOf = (result) => paperOf([[result, 'table effects', { title: 'Stage and death', partTitle }]]).remarks
  expect(remarksOf(plain)).toEqual([])
  expect(remarksOf(await cox({}, ['stage', 'age'], 'spiders'))).toEqual([
    'Table 1: It was "Hazard ratios of Death by Stage" in the result, and is now "Hazard ratios of spiders by Stage".',
  ])
  expect(remarksOf(await cox({}, ['age', 'stage']))).toEqual([
    expect.stringContaining('"Hazard ratios of Death by age"'),
  ])
})

test("a model under another's name keeps its own adjustments", () => {
  const edits = [hide('Model 1'), { kind: 'column', path: ['Model 2'], text: 'Model 1' }]
  const { parts, methods } = paperOf([[ofModels, 'table repeat', { edits }]])
  expect(parts[0].footnotes[1]).toBe('Model 1: adjusted for age and copper.')
  expect(methods).toContain('In Table 1, Model 2 is headed "Model 1".')
})

test('imputation is described once, and a repeated Cox model is not told again', async () => {
  const impute = { imputations: 2, iterations: 2 }
  const imputed = await cox({ impute })
  const { methods, titles } = paperOf(
    [
      [plain, 'table effects'],
      [ofModels, 'table repeat'],
      [imputed, 'table effects'],
      [await repeated({ impute }), 'table repeat-complete-cases'],
    ],
    { withSupplement: true },
  )
  for (const words of ['Values were missing', 'missing at random', 'we imputed', "Rubin's rules"])
    expect(methods.split(words), words).toHaveLength(2)
  expect(methods).toMatch(
    /We repeated the analyses of Tables 1 and 2 .*at random.*2 cycles.*\(Table 3\).*\(Table 4\).*Rubin's/,
  )
  expect(methods).not.toContain('With the missing values imputed, we')
  expect(titles.filter((title) => / Effect of /.test(title))).toHaveLength(3)
})

test('person-time has one heading and the same decimals in every table', async () => {
  const inYears = { derive: [{ name: 'Time (years)', formula: 'days / 365.25' }] }
  const variables = { time: 'Time (years)', event: 'died' }
  const tables = {
    rates: await run('rates', { ...variables, group: 'stage' }, { ...inYears, options: { timeUnit: 'years' } }),
    repeat: await run('cox', variables, { ...inYears, repeat: { exposures: ['stage'] } }),
    effects: await run('cox', { ...variables, covariates: ['stage'] }, { ...inYears, exposure: 'stage' }),
  }
  // In R: with(survival::pbc, sum(time[stage %in% 1]) / 365.25).
  for (const [id, result] of Object.entries(tables))
    expect(cellText(result, id, 's1', 'Person-years'), id).toBe('152.6')
})

test('a hidden column takes its footnote and its method with it', async () => {
  const described = await run(
    'descriptive-table',
    { covariates: ['age', 'stage'], group: 'died' },
    { options: { tests: 'parametric' } },
  )
  const wordsOf = (...edits) => {
    const { parts, methods } = paperOf([[described, 'table characteristics', { edits }]])
    return [parts[0].footnotes.join(' '), methods].map((text) =>
      text.match(/Welch's t|Welch BL|standardised diff|Yang D/g),
    )
  }
  expect(wordsOf(hide('p'))).toEqual([['standardised diff'], ['standardised diff', 'Yang D']])
  expect(wordsOf(hide('SMD'))).toEqual([["Welch's t"], ["Welch's t", 'Welch BL']])
})

test('the methods tell just what the chosen tables show, and where', async () => {
  const result = await cox({
    crude: true,
    subgroup: 'spiders',
    standardize: { exposure: 'stage', times: [1000] },
  })
  const asked = await cox({ contrasts: { trend: [{ column: 'stage' }], eValues: true, rareOutcome: false } })
  const methodsOf = (from, ...parts) => paperOf(parts.map((part) => [from, part])).methods
  const main = methodsOf(result, 'table effects', 'figure flow')
  expect(main).not.toMatch(/Crude|within each level|standardisation|Sjölander|Figure 1/)
  expect(main).toContain('Proportional hazards were checked')
  const whole = methodsOf(result, 'table crude', 'table standardized', 'figure subgroups')
  expect(whole).toMatch(
    /Crude estimates [^.]*\(Table 1\)\..*standardisation [^.]*\(Table 2\)\..*within each level [^.]*\(Figure 1\)\./,
  )
  expect(methodsOf(asked, 'table effects', 'table trend').match(/a trend[^.]*\(Table 2\)|E-value/g)).toHaveLength(1)
  const rates = await run('rates', { ...followUp, group: 'stage' }, { options: { timeUnit: 'days' } })
  expect(methodsOf(rates, 'table rates')).not.toMatch(/score test|differences/)
  expect(methodsOf(rates, 'table comparisons', 'table tests')).toMatch(
    /differences .*\(Table 1\).*score test \(Table 2\)/,
  )
})

test('the log-rank test is told just while a figure or a table prints it', async () => {
  const curves = await run('kaplan-meier', { ...followUp, group: 'ascites' }, { options: { restrictTo: 1000 } })
  const toldBy = (part, plotEdits) =>
    paperOf([[curves, part]], {}, plotEdits).methods.match(/log-rank|restricted mean/g)
  expect(toldBy('figure survival')).toEqual(['log-rank'])
  expect(toldBy('figure survival', { survival: { pValue: false } })).toBeNull()
  expect(toldBy('table log-rank')).toEqual(['log-rank'])
  expect(toldBy('table groups')).toEqual(['restricted mean'])
  expect(paperOf([[curves, 'table groups']]).parts[0].footnotes[0]).toContain('Times are in days.')
})
