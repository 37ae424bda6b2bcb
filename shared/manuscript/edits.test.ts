import { expect, test } from 'vitest'
import { defaultHouseStyle } from '@shared/house-style'
import { tableTexts } from '@shared/table-grid'
import { Edits, firstEdits, withEdit } from './edits'
import { linesOf } from './lines'
import { labelsOf, numberInTitle } from './numbers'

const variable = (name, ...values) => [
  { cells: { label: name }, style: 'heading' },
  ...['No', 'Yes'].map((label, k) => ({ cells: { label, group0: values[k], group1: values[k] + 10 }, indented: true })),
]
const tableOf = (rows, groups = ['Cases (n = 63)', 'Controls (n = 252)'], footnotes = ['Adjusted for age.']) => ({
  id: 't',
  title: 'T',
  columns: [
    { key: 'label', label: 'Variable', format: 'text' },
    ...groups.map((label, k) => ({ key: `group${k}`, label, format: 'count', group: 'Status' })),
  ],
  rows,
  footnotes,
})
const [smoker, drinker] = [variable('Smoker', 1, 2), variable('Drinker', 3, 4)]

/** Each change is the path of a line, and what is done to it. */
const editsOf = (part, ...changes) =>
  changes.reduce(
    (edits, [path, change]) =>
      withEdit(
        edits,
        linesOf(part).find((line) => line.path.join('/') === path),
        change,
      ),
    [],
  )
const printed = (part, edits, note?) => new Edits(part, { edits, note }).applied()
const texts = (table) => tableTexts(table, defaultHouseStyle).map((row) => row.join(' ').trim())

test('a footnote that defines a heading follows its new name, and goes with it', () => {
  const table = tableOf(
    smoker,
    ['Model 1', 'Model 2, HR (95% CI)', 'SMD'],
    [
      'Model 1: adjusted for sex. Model 2: adjusted for St. John use. SMD, a difference.',
      'Model 1 and Model 2: of all.',
    ],
  )
  const footnotesOf = (...changes) => printed(table, editsOf(table, ...changes)).footnotes
  const hidden = { isHidden: true }
  expect(
    footnotesOf(['Status/Model 1', hidden], ['Status/Model 2, HR (95% CI)', { text: 'Model 1, HR (95% CI)' }]),
  ).toEqual(['Model 1: adjusted for St. John use. SMD, a difference.', 'Model 1: of all.'])
  expect(footnotesOf(['Status/Model 2, HR (95% CI)', hidden], ['Status/SMD', hidden])[0]).toBe(
    'Model 1: adjusted for sex.',
  )
  expect(footnotesOf(['Status', hidden])).toEqual([])
  expect(footnotesOf(['Status/Model 1', hidden], ['Model 1 and Model 2: of all.', { text: 'Model 1: mine.' }])[1]).toBe(
    'Model 1: mine.',
  )
})

test('an edit stays with its row when a rerun adds, removes and reorders rows', () => {
  const edits = editsOf(
    tableOf([...smoker, ...drinker]),
    ['Smoker/Yes', { text: 'Ever' }],
    ['Drinker/No', { isHidden: true }],
  )
  expect(texts(printed(tableOf([...drinker, ...variable('Obese', 5, 6), ...smoker]), edits))).toEqual([
    ...['Drinker', 'Yes 4 14', 'Obese', 'No 5 15', 'Yes 6 16', 'Smoker', 'No 1 11', 'Ever 2 12'],
  ])
  const without = new Edits(tableOf(variable('Obese', 5, 6)), { edits })
  expect(texts(without.applied())).toEqual(['Obese', 'No 5 15', 'Yes 6 16'])
  expect(without.lost).toEqual(edits)
})

test("a renamed column follows its words and not its place, and keeps the result's count", () => {
  const edits = editsOf(tableOf(smoker), ['Status/Cases', { text: 'Ill' }], ['Status', { text: 'Cancer' }])
  const { columns } = printed(tableOf(smoker, ['Controls (n = 250)', 'Cases (n = 1,061)']), edits)
  expect(columns.slice(1).map(({ group, label }) => [group, label])).toEqual([
    ['Cancer', 'Controls (n = 250)'],
    ['Cancer', 'Ill (n = 1,061)'],
  ])
})

test('a count that she types into a name gives way to the live one', () => {
  const edits = editsOf(tableOf(smoker), ['Status/Cases', { text: 'Ill (n = 63)' }])
  expect(printed(tableOf(smoker, ['Cases (n = 61)', 'Controls (n = 250)']), edits).columns[1].label).toBe(
    'Ill (n = 61)',
  )
})

test('a heading hides what is under it, and nothing else', () => {
  const table = tableOf([...smoker, { cells: { label: 'Age', group0: 7 } }, ...drinker])
  const shown = printed(table, editsOf(table, ['Smoker', { isHidden: true }], ['Status/Controls', { isHidden: true }]))
  expect(texts(shown)).toEqual(['Age 7', 'Drinker', 'No 3', 'Yes 4'])
  expect(printed(table, editsOf(table, ['Status', { isHidden: true }])).columns).toHaveLength(1)
})

test('rows of the same words are told apart, and an edit is lost rather than moved when their number changes', () => {
  const rows = (...values) => values.map((group0) => ({ cells: { label: 'Missing', group0 } }))
  const edits = withEdit([], linesOf(tableOf(rows(1, 2))).filter(({ kind }) => kind === 'row')[1], { isHidden: true })
  expect(texts(printed(tableOf(rows(1, 2)), edits))).toEqual(['Missing 1'])
  expect(new Edits(tableOf(rows(0, 1, 2)), { edits }).lost).toHaveLength(1)
})

test('a footnote that the result has changed is printed as it now is, and not in her earlier words', () => {
  const edits = editsOf(tableOf(smoker), ['Adjusted for age.', { text: 'Age-adjusted.' }])
  expect(printed(tableOf(smoker), edits, 'Mine.').footnotes).toEqual(['Age-adjusted.', 'Mine.'])
  expect(printed(tableOf(smoker, undefined, ['Adjusted for sex.']), edits).footnotes).toEqual(['Adjusted for sex.'])
})

test("a forest plot's row is hidden or renamed in all its series", () => {
  const rows = ['Smoker', 'Age'].flatMap((label) =>
    ['Crude', 'Adjusted'].map((series) => ({ label, series, estimate: 2 })),
  )
  const plot = { kind: 'forest', id: 'f', title: 'F', caption: 'Bars.', axis: { label: 'OR' }, rows }
  const shown = printed(
    plot,
    editsOf(plot, ['Age', { isHidden: true }], ['Smoker', { text: 'Smoking' }], ['Bars.', { isHidden: true }]),
  )
  expect(shown.rows.map(({ label, series }) => `${label} ${series}`)).toEqual(['Smoking Crude', 'Smoking Adjusted'])
  expect(shown.caption).toBeUndefined()
})

test("a sampler's checks start hidden beside estimates, but not among the diagnostics", () => {
  const table = tableOf(smoker, ['Mean'], ['R-hat is near 1 when the chains agree.', 'Other.'])
  table.columns.push({ key: 'rHat', label: 'R-hat', format: 'number' })
  const { columns, footnotes } = printed(table, firstEdits(table))
  expect([columns.map(({ label }) => label), footnotes]).toEqual([['Variable', 'Mean'], ['Other.']])
  expect(firstEdits({ ...table, section: 'diagnostics' })).toEqual([])
})

test.each([
  ['t t f t f', 'Table 1, Table 2, Figure 1, Table 3, Figure 2'],
  ['t t t2 t', 'Table 1, Table 3, Table 2, Table 4'],
  ['t t2a t2b t tS1 t', 'Table 1, Table 2a, Table 2b, Table 3, Table S1, Table 4'],
  ['f3 t f', 'Figure 3, Table 1, Figure 4'],
])('%s is numbered %s', (given, labels) => {
  const items = given.split(' ').map((word) => ({ kind: word[0] === 't' ? 'table' : 'figure', number: word.slice(1) }))
  expect(labelsOf(items).join(', ')).toBe(labels)
})

test('a number is read from the start of a title, and only there', () => {
  expect(numberInTitle('Table 2a. Odds ratios')).toEqual({ kind: 'table', number: '2a', rest: 'Odds ratios' })
  expect(numberInTitle('Fig. S10: Risk')).toEqual({ kind: 'figure', number: 'S10', rest: 'Risk' })
  expect(
    ['Table of risks', 'Tablet 2', 'Table 2x2 by sex', 'As in Table 2'].flatMap((each) => numberInTitle(each) ?? []),
  ).toEqual([])
})
