import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient } from '@main/testing/analyze'
import { cellText, cellValue, rowLabels, shownTable } from '@main/testing/cells'
import { example, warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { plotPoints, shownPlot } from '@main/testing/plot-points'
import { regressionOn, simulatedStudy } from '@main/testing/regressions'
import { expect, test } from 'vitest'

const study = simulatedStudy()
const ratio = 'OR (95% CI)'
const notesOf = (result, id = 'repeat') => shownTable(result, id).footnotes.join('\n')

test('a matched study has cases and controls by level, a column for each model, and p for trend', async () => {
  const result = await example('repeat')()
  const cell = (row, heading) => cellText(result, 'repeat', row, heading)
  const users = ['Oestrogen use', 'Yes'] as const
  expect([cell(users, 'Cases'), cell(users, 'Controls')]).toEqual(['56', '127'])
  expect(cell(users, ['Crude', ratio])).toBe('7.95 (3.49 to 18.15)')
  expect(cell(['Oestrogen use', 'No'], ['Model 2', ratio])).toBe('Reference')
  const trendP = result.statistics['model=Model 1/trendP/Oestrone quartile (pg/mL)']
  expect(cellValue(result, 'repeat', 'p for trend', ['Model 1', ratio])).toBe(trendP)
  expect(notesOf(result)).toMatch(/Model 1: adjusted for age \(years\) and hypertension\./i)
  expect(warningText(result, 'sets-dropped')).toContain('In 3 of the 9 models: Oestrone quartile (pg/mL). 8 sets')
  const { rows } = shownPlot(result, 'forest')
  expect(rows.slice(0, 3).map(({ label, series }) => `${label}, ${series}`)).toEqual(
    ['Crude', 'Model 1', 'Model 2'].map((name) => `Oestrogen use: Yes vs No, ${name}`),
  )
  expectClose(rows[0].estimate, Math.exp(coefficient(result, 'crude/Oestrogen use=Yes').estimate))
})

test('an outbreak table is of those who answered, with the largest ratio first', async () => {
  const result = await example('repeat-outbreak')()
  const headings = [
    ...['Exposed', 'Not exposed'].flatMap((side) => ['Ill', 'Total', 'Attack rate'].map((each) => [side, each])),
    ...['RR (95% CI)', 'Cases exposed'],
  ]
  expect(headings.map((heading) => cellText(result, 'repeat', 'Cakes', heading)).join(' | ')).toBe(
    '34 | 66 | 51.5% | 10 | 27 | 37.0% | 1.39 (0.81 to 2.40) | 77.3%',
  )
  expect(rowLabels(result, 'repeat').slice(0, 3)).toEqual(['Vanilla ice cream', 'Cakes', 'Baked ham'])
})

test('a case-control table has no risks, and names an exposed level that is not a yes', async () => {
  const answer = study.e.map((value) => (value ? 1 : 2))
  const columns = { answer: { labels: { 1: 'Yes', 2: 'No' } } }
  const analysis = { method: 'two-by-two', variables: { outcome: 'y' }, options: { design: 'case-control' }, columns }
  const repeat = { exposures: ['e', 'answer'] }
  const result = await analyze({ ...analysis, repeat, contrasts: { effectiveness: ['e'] } }, { ...study, answer })
  expect(rowLabels(result, 'repeat')).toEqual(['e', 'answer: No vs Yes'])
  expect(result.statistics).not.toHaveProperty(['exposure=e/exposedRisk'])
  const { estimate } = cellValue(result, 'repeat', 'e', ratio)
  expectClose(result.statistics['exposure=e/crude/effectiveness/oddsRatio'], 100 * (1 - estimate))
  expectClose(cellValue(result, 'repeat', 'e', 'Effectiveness, % (95% CI)').estimate, 100 * (1 - estimate))
  expect(result.actions[0]).toMatchObject({ label: 'Compare yes with no', columns: { answer: { reference: 'No' } } })
})

test('outcomes are blocks, or rows if there is one exposure', async () => {
  const outcomes = [{ name: 'Death' }, { event: 'y' }]
  const run = (exposures) =>
    analyze(
      regressionOn('cox', ['w'], { repeat: { exposures, outcomes }, columns: { time: { unit: 'years' } } }),
      study,
    )
  const [blocks, rows] = [await run(['x', 'e']), await run(['x'])]
  expect(rowLabels(blocks, 'repeat')).toEqual(['Death', 'x', 'e', '0', '1', 'y', 'x', 'e', '0', '1'])
  expect(rowLabels(rows, 'repeat')).toEqual(['Death', 'y'])
  expect(shownTable(rows, 'repeat').title).toBe('Hazard ratios by x')
  expect(cellValue(rows, 'repeat', 'y', 'Events')).toBe(study.y.filter(Boolean).length)
  expect(cellValue(rows, 'repeat', 'y', 'Person-years')).toBe(study.time.reduce((a, b) => a + b))
  expect(cellValue(blocks, 'repeat', ['y', 'x'], 'HR (95% CI)')).toEqual(cellValue(rows, 'repeat', 'y', 'HR (95% CI)'))
})

test('where the models differ in their rows, each has its own counts and the warning offers the default', async () => {
  const models = [{ name: 'A' }, { name: 'B', covariates: ['w'] }]
  const repeat = { exposures: ['x'], models, rows: 'each-model', multiplicity: 'holm' }
  const w = study.w.map((value, row) => (row < 40 ? null : value))
  const result = await analyze(regressionOn('linear', [], { repeat }), { ...study, w })
  expect(['A', 'B'].map((name) => cellText(result, 'repeat', 'x', [name, 'n']))).toEqual(['240', '200'])
  expect(rowLabels(result, 'repeat')).toEqual(['x', 'p', 'Adjusted p'])
  expect(warningText(result, 'rows-dropped')).toContain('from 200 to 240 of the 240 rows. w is missing in 40.')
  expect(result.warnings.find(({ code }) => code === 'rows-differ').fix.repeat).toEqual({ rows: 'same-across-models' })
})

test('E-values and subgroups keep the prefixes and the scores of the whole study', async () => {
  const contrasts = { trend: [{ column: 'band', scores: 'medians' }], eValues: ['e'], rareOutcome: true }
  const steps = [{ step: 'cut', column: 'x', name: 'band', at: 3 }]
  const repeat = { exposures: ['band', 'e', 'sex'] }
  const result = await analyze(regressionOn('logistic', [], { repeat, contrasts, steps, subgroup: 'sex' }), study)
  const { statistics } = result
  const scores = Object.keys(statistics).filter((name) => name.startsWith('trendScore/'))
  expect(scores).toHaveLength(3)
  expect(scores.map((name) => statistics[`sex=M/${name}`])).toEqual(scores.map((name) => statistics[name]))
  const odds = Math.exp(coefficient(result, 'sex=F/e').estimate)
  expectClose(statistics['sex=F/eValue/e'], odds + Math.sqrt(odds * (odds - 1)))
  expect(rowLabels(result, 'sex=F/repeat')).not.toContain('sex')
  expect(cellValue(result, 'repeat-interactions', 'e', 'sex')).toBe(statistics['interactionP/e:sex'])
})

test('a long table is whole and sorts by p, while its forest plot keeps thirty beside a volcano plot', async () => {
  const random = new Random(3)
  const noise = Object.fromEntries(range(64).map((k) => [`n${k}`, study.y.map(() => random.normal())]))
  const repeat = { exposures: [...Object.keys(noise), 'x'], order: 'p' }
  const result = await analyze(regressionOn('logistic', ['e'], { repeat }), { ...study, ...noise })
  const labels = rowLabels(result, 'repeat')
  const pValues = labels.map((name) => result.statistics[`p/${name}`])
  expect(labels).toHaveLength(65)
  expect(pValues).toEqual([...pValues].sort((a, b) => a - b))
  expect(shownPlot(result, 'forest').rows.map(({ label }) => label)).toEqual(labels.slice(0, 30))
  expect(shownPlot(result, 'forest').caption).toContain('Only the 30 with the smallest p are shown, of 65 exposures')
  const point = plotPoints(result, 'volcano').find(({ label }) => label === 'x')
  // Many exposures begin from the fit without one, and end where the single analysis does.
  const single = coefficient(await analyze(regressionOn('logistic', ['e', 'x']), study), 'x')
  expectClose([point.x, point.y], [Math.exp(single.estimate), -Math.log10(single.p)], 1e-7)
  expect(result.actions.at(-1).repeat).toEqual({ multiplicity: 'benjamini-hochberg' })
  expect(result.datasets[0].columns.find(({ name }) => name === 'exposure').values).toEqual(repeat.exposures)
})

test('imputed estimates stand beside those that the table has without imputation', async () => {
  const analysis = {
    method: 'logistic',
    variables: { outcome: 'y' },
    crude: true,
    repeat: { exposures: ['x'], models: [{ name: 'Model 1', covariates: ['z'] }] },
  }
  const random = new Random(5)
  const z = range(200).map(() => random.exponential(1))
  const x = z.map((value) => value + random.exponential(1))
  const people = {
    x,
    y: x.map((value) => random.bernoulli(value > 2 ? 0.6 : 0.3)),
    z: z.map((value, row) => (row % 5 ? value : null)),
  }
  const [plain, imputed] = [
    await analyze(analysis, people),
    await analyze({ ...analysis, impute: { imputations: 3 } }, people),
  ]
  for (const set of ['Crude', 'Model 1']) {
    const cell = (row, side) => cellText(imputed, 'repeat-complete-cases', row, [`${set}, ${ratio}`, side])
    expect(cell('x', 'Complete cases')).toBe(cellText(plain, 'repeat', 'x', [set, ratio]))
    expect(cell('x', 'Imputed')).toBe(cellText(imputed, 'repeat', 'x', [set, ratio]))
    expect([cell('n', 'Complete cases'), cell('n', 'Imputed')]).toEqual(['160', '200'])
  }
  expectClose(coefficient(imputed, 'crude/complete-case/x').estimate, coefficient(plain, 'crude/x').estimate)
})

test('an outbreak table warns only of the ratio that it shows', async () => {
  const ill = [1, 1, 1, 1, 0, 0, 0, 0]
  const columns = { ill, ham: [1, 1, 0, 0, 0, 0, 0, 0], cake: [1, 1, 1, 1, 1, 0, 0, 0] }
  const warningsOf = async (food: string) =>
    (await analyze({ method: 'two-by-two', variables: { outcome: 'ill' }, repeat: { exposures: [food] } }, columns))
      .warnings
  expect(await warningsOf('ham')).toEqual([])
  expect((await warningsOf('cake')).map(({ message }) => message)).toEqual([
    expect.stringContaining('Nobody unexposed was ill, so the risk ratio is infinite'),
  ])
})
