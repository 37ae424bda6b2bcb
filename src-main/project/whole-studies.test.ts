import fs from 'node:fs'
import path from 'node:path'
import { strFromU8, unzipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import { manuscriptDocument } from '@shared/manuscript/document'
import { shownItems } from '@shared/manuscript/items'
import { comparisonId, keyOf } from '@shared/project'
import { filesOf } from '@main/cli/run-project'
import { entryInputs } from '@main/engine/project-inputs'
import { runAnalysis } from '@main/engine/run'
import { exportManuscript } from '@main/export/documents'
import { wordParagraphs, wordTable } from '@main/testing/word'
import { manifestName, partsOf } from './contents'
import { packProject, unpackProject } from './project-file'

// The window of 0.2.0 saved these fixtures. They are never made again.

function opened(name) {
  const bytes = fs.readFileSync(path.join(__dirname, `fixtures/format-2-${name}.riskset`))
  const contents = unpackProject(name, bytes)
  const sources = { resultOf: ({ id }) => contents.results.get(id)?.result }
  const stored = JSON.parse(strFromU8(unzipSync(bytes)[manifestName])).content
  /** Without its plots, which are slow to draw. */
  const word = () => {
    const document = manuscriptDocument(contents.project, sources)
    const leaves = document.leaves.map((leaf) => ({
      ...leaf,
      pieces: leaf.pieces.filter(({ kind }) => kind !== 'plot'),
    }))
    return exportManuscript({ ...document, leaves }, 'docx')
  }
  return { ...contents, contents, stored, sources, word }
}

describe.each(['matched', 'survey'])('the %s study of 0.2.0', (name) => {
  const { project, results, contents, stored, sources } = opened(name)

  test('opens with every setting that was saved, every result current, and every item of its manuscript', () => {
    expect(project).toEqual(stored.project)
    expect(project.entries.filter((entry) => results.get(entry.id)?.key !== keyOf(project, entry))).toEqual([])
    expect(shownItems(project, sources).filter(({ part, problem }) => problem || !part)).toEqual([])
    expect(unpackProject(name, packProject(partsOf(contents)))).toEqual(contents)
  })

  test('gives its saved estimates again, from its own tables and steps', async () => {
    const files = filesOf(contents, {})
    // Imputations are slow, and rest on the same steps.
    for (const entry of project.entries.filter(({ method, impute }) => method !== comparisonId && !impute)) {
      const { analysis, inputs } = await entryInputs(project, entry, files)
      const [again, saved] = [await runAnalysis(analysis, inputs), sources.resultOf(entry)]
      const near = ({ term, estimate }) => ({ term, estimate: estimate && expect.closeTo(estimate, 6) })
      expect(again.coefficients, entry.title).toMatchObject(saved.coefficients.map(near))
      expect(again.statistics.n, entry.title).toBe(saved.statistics.n)
    }
  })
})

test('the matched study has its joined sheet, its steps and analyses, and its edited tables', async () => {
  const { project, sources, word } = opened('matched')
  expect(project.steps.map(({ step }) => step)).toEqual(['correct', ...new Array(34).fill('column'), 'join', 'cut'])
  expect(project.tables).toMatchObject({ Lab: { data: { read: { sheet: 'Lab' } }, steps: [{ step: 'column' }] } })
  const exposure = ['Oestrogen use', 'Gallbladder disease']
  const [trend, joint] = [[{ column: 'Serum oestrone quartile (pg/mL)' }], { columns: exposure }]
  expect(project.entries).toMatchObject([
    { method: 'descriptive-table' },
    { repeat: { models: [{ name: 'Model 1' }, { name: 'Model 2' }] }, crude: true, contrasts: { trend } },
    { exposure, contrasts: { joint } },
    { impute: true, contrasts: { trend } },
    { impute: true, contrasts: { joint } },
  ])
  const labels = shownItems(project, sources).map(({ label }) => label)
  expect(labels).toEqual(['Table 1', 'Table 2', 'Table 3', 'Table 4', 'Table 5', 'Figure 1'])

  const paper = await word()
  const cell = (table, row, heading) => wordTable(paper, table).cell(row, heading)
  expect(cell('Table 1. Characteristics of the women', 'Obesity, n (%)', 'Cases (n = 63)')).toBe('41 (71.9%)')
  expect(cell('Table 2.', ['Oestrogen use', 'Yes'], ['Crude', 'OR (95% CI)'])).toBe('7.95 (3.49 to 18.15)')
  expect(cell('Table 3.', 'RERI (95% CI)', 'Yes vs No')).toBe('6.14 (−141.74 to 166.89)')
  expect(cell('Table 4.', '≥37.4', ['Model 2, OR (95% CI)', 'Imputed'])).toBe('4.73 (1.59 to 14.05)')
  expect(cell('Table 5.', 'RERI (95% CI)', 'Imputed (n = 315)')).toBe('5.69 (−91.13 to 119.06)')
})

test('the survey has its design, its weights and subgroups, and its edited table and figure', async () => {
  const { project, sources, word } = opened('survey')
  expect(project.steps.map(({ step }) => step)).toEqual(['combine', 'indicator'])
  expect(project.survey).toEqual({ weights: 'weight', strata: 'stratum', cluster: 'psu', singleCluster: 'center' })
  expect(project.entries).toMatchObject([
    { exposure: 'smoker', standardize: { exposure: 'smoker' }, subgroup: ['sex', 'area'] },
    { propensity: { exposure: 'smoker', covariates: ['age', 'area and sex'] } },
    { method: 'cox' },
    { withoutSurvey: true },
    { models: project.entries.slice(2, 4).map(({ id }) => id) },
  ])
  const items = shownItems(project, sources)
  expect(items.map(({ label }) => label)).toEqual(['Table 1', 'Table S1', 'Table 2', 'Figure 1', 'Figure 2'])
  expect(items[4].plotEdit).toMatchObject({ xMax: 96, cumulativeRisk: true, percent: true })
  expect(items[4].part.caption).toContain('The data are simulated.')

  const paper = await word()
  const risks = wordTable(paper, 'Table 1.')
  expect(risks.cell('1', 'Adjusted risk (95% CI)')).toBe('40.3% (33.1% to 48.1%)')
  expect(risks.headings.join()).not.toContain('Number needed')
  expect(wordTable(paper, 'Table S1.').cell('rural, F', ['Before weighting', 'SMD'])).toBe('−0.173')
  expect(wordTable(paper, 'Table 2.').cell('1', ['Adjusted hazard', 'HR (95% CI)'])).toBe('2.09 (1.72 to 2.53)')
  const text = wordParagraphs(paper).join('\n')
  for (const own of ['Anaemia was measured once.', 'Supplement: Anaemia']) expect(text).toContain(own)
  // It is printed under the figure, and was struck from under the table.
  expect(text.split('Supplement:')[0].match(/Warning: This project has a survey design/g)).toHaveLength(1)
})
