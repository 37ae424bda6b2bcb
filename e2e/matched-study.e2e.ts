import fs from 'node:fs'
import path from 'node:path'
import { expect } from '@playwright/test'
import * as XLSX from 'xlsx'
import { wordParagraphs } from '@main/testing/word'
import { Preparing } from './preparing'
import { type Riskset, root, test } from './riskset'
import { WholeStudy } from './whole-study'

// validation/scripts/matched-study.R writes the expected values.

const [oestrogen, gallbladder] = ['Oestrogen use', 'Gallbladder disease']
const [oestrone, quartile] = ['Serum oestrone (pg/mL)', 'Serum oestrone quartile (pg/mL)']
const paperTitle = 'Oestrogens and endometrial cancer'
const titles = [
  'Characteristics of the women with endometrial cancer and their matched controls',
  'Odds ratios of endometrial cancer',
  `Joint effect of ${oestrogen} and ${gallbladder}`,
  'Odds ratios in the complete cases and after multiple imputation',
  `Joint effect of ${oestrogen} and ${gallbladder} in the complete cases and after multiple imputation`,
  'Obesity and endometrial cancer, with and without the women whose obesity is unknown',
]

async function prepare(riskset: Riskset, study: WholeStudy) {
  const { page } = riskset
  const data = new Preparing(riskset)
  await study.startFromWorkbook('endometrial.xlsx')
  await data.show('Check')
  await expect(page.getByRole('group', { name: 'Likely missing codes: Duration of use' })).toContainText(
    '999 (17 rows)',
  )
  await riskset.expectAccessible('check')
  await riskset.button('Use Codebook…').click()
  await expect(data.preview).toContainText('1 = case and 2 = control')
  await riskset.expectAccessible('codebook')
  await data.apply()

  await data.show('Variables')
  await page.getByLabel('Select all').check()
  await riskset.button('Names and missing codes…').click()
  await page.getByLabel('Name of 1', { exact: true }).fill('Yes')
  await page.getByLabel('Name of 2', { exact: true }).fill('No')
  await page.getByLabel('Codes that mean missing').fill('9, 999')
  await expect(data.preview.getByLabel('Duration of use (months): 999 (17 cells)')).toBeChecked()
  for (const real of ['Matched set: 9 (5 cells)', 'Parity: 1 = Yes', 'Case/control: 1 = Yes'])
    await expect(data.preview.getByLabel(real)).not.toBeChecked()
  await study.picture('codes', data.dialog)
  await riskset.expectAccessible('codes')
  await data.apply()

  await expect(data.variable('Obesity').getByRole('gridcell').nth(3)).toHaveText('50coded 9')
  await riskset.expectAccessible('variables')

  await data.show('Rows')
  await riskset.button('Add Lab…').click()
  await riskset.button('Add this table').click()
  await expect(await data.cell('CRP (mg/L)', 5)).toHaveText('<0.3')
  await riskset.button('Put half the limit').click()
  await expect(await data.cell('CRP (mg/L)', 5)).toHaveText('0.15')
  await riskset.button('Columns, by an id…').click()
  await expect(data.preview).toContainText('300 of 315 rows found a partner')
  await riskset.expectAccessible('join')
  await data.apply()

  await data.cell(oestrone, 2)
  await riskset.button('Cut into groups…').click()
  await data.choose('Take the cut points from', 'some')
  await data.choose('Column', 'Case/control')
  await data.dialog.getByRole('checkbox', { name: 'control' }).check()
  await expect(data.preview).toContainText(/18\.7 to <25\.8\s*59/)
  await riskset.expectAccessible('cut')
  await data.apply()

  await data.type('BMI (kg/m2)', 3, 'high')
  await expect(page.getByRole('alert')).toContainText('holds numbers, so "high" cannot stand in it')
  await riskset.button('Dismiss').click()
  await data.type('BMI (kg/m2)', 3, '22.2')
  await data.steps.getByRole('button', { name: 'Study ID EC-0002: "20.2" corrected to "22.2"' }).click()
  await data.dialog.getByLabel('Reason').fill('Checked against the form')
  await data.apply()
}

async function analyse(riskset: Riskset, study: WholeStudy) {
  const { page, result } = riskset
  const name = async (title: string) => {
    await page.getByLabel('Title of the analysis').fill(title)
    await page.keyboard.press('Tab')
  }
  const add = async (title: string) => {
    await riskset.resultIsReady()
    await riskset.button(`Add to manuscript: ${title}`).first().click()
  }
  const impute = async (title: string, copy: string) => {
    await riskset.button(`Actions for ${title}`).click()
    await page.getByRole('menuitem', { name: 'Duplicate' }).click()
    await name(copy)
    await riskset.button('Fill in the missing values').click()
  }

  await riskset.startAnalysis('Describe the sample (Table 1)')
  await riskset.pick('Age (years)', 'BMI (kg/m2)', 'Parity', oestrogen, gallbladder, 'Hypertension', 'Obesity')
  await riskset.pick(oestrone, 'CRP (mg/L)')
  await riskset.pickInto('Group', 'Case/control')
  await riskset.pickInto('Matched set', 'Matched set')
  await page.getByLabel('Tests between groups').selectOption('by-summary')
  for (const column of ['Everyone', 'Standardised difference'])
    await page.getByRole('checkbox', { name: column }).uncheck()
  await add('Characteristics by Case/control')

  await riskset.startAnalysis('Conditional logistic regression')
  await name('Table 2')
  await riskset.pick('Case/control', 'Matched set', oestrogen, 'Age (years)', 'Hypertension')
  await riskset.button('+ Add a model').click()
  await riskset.pick('Parity', oestrogen)
  await riskset.pickInto('Exposures (one at a time)', gallbladder, quartile)
  await riskset.tick('Crude beside adjusted')
  await page.getByLabel(`p for trend of ${quartile}`).check()
  await add('Odds ratios')
  // The table's button now says that it is in the manuscript, so this is the forest plot's.
  await add('Odds ratios')
  await result.getByRole('table').first().scrollIntoViewIfNeeded()
  await riskset.box('Exposures (one at a time)').scrollIntoViewIfNeeded()
  await study.picture('table-2')

  await riskset.startAnalysis('Conditional logistic regression')
  await name('Joint effect')
  await riskset.pick('Case/control', 'Matched set', oestrogen, gallbladder, 'Age (years)', 'Hypertension', 'Obesity')
  await riskset.resultIsReady()
  await riskset.button('Joint effect of two exposures').click()
  await page.getByRole('dialog').getByRole('button', { name: 'Add', exact: true }).click()
  await expect(result.getByRole('table', { name: titles[2], exact: true })).toBeInViewport({ ratio: 0.5 })
  await add(titles[2])

  await impute('Table 2', 'Odds ratios, imputed')
  await add(titles[3])
  await impute('Joint effect', 'Joint effect, imputed')
  await add(titles[4])

  await riskset.startAnalysis('Matched study, exposure partly missing (Bayesian)')
  await name('Obesity, Bayesian')
  await riskset.pick('Case/control', 'Matched set', 'Obesity', gallbladder)
  await riskset.button('Run').click()
  await add('Estimators side by side')
}

async function edit(riskset: Riskset, study: WholeStudy) {
  const { page } = riskset
  const editor = page.getByRole('group', { name: 'Chosen item' })
  const contents = page.getByRole('list', { name: 'Contents of the manuscript' })
  const choose = (label: string) => contents.getByRole('button', { name: new RegExp(`^${label}`) }).click()
  const type = async (label: string | RegExp, text: string) => {
    await editor.getByLabel(label, { exact: true }).fill(text)
    await page.keyboard.press('Tab')
  }
  await page.getByLabel('Project title').fill(paperTitle)
  await page.keyboard.press('Tab')
  await riskset.button('Manuscript').click()
  await choose('Table 1')
  await type('Title', titles[0])
  await type(/^Name of column Case\/control: case/, 'Cases')
  await type(/^Name of column Case\/control: control/, 'Controls')
  await choose('Table 6')
  await type('Title', titles[5])
  await editor.getByLabel(`Show row ${gallbladder}`, { exact: true }).uncheck()
  await choose('Figure 1')
  await type('Title', titles[1])
  await choose('Table 2')
  await type('Title', titles[1])
  await study.picture('manuscript')
}

/** The workbook loses its last set, and a laboratory value changes. The steps and the correction apply again. */
async function expectToFollowTheWorkbook(riskset: Riskset) {
  // An example's workbook is not watched, so a copy takes its place.
  const file = riskset.file('endometrial.xlsx')
  fs.copyFileSync(path.join(root, 'assets/examples/data/endometrial.xlsx'), file)
  await riskset.answerDialogs(file)
  await riskset.button('Data').click()
  await riskset.button('Data file').click()
  await riskset.page.getByRole('menuitem', { name: 'Replace the data' }).click()
  await riskset.button('Use this data').click()
  await riskset
    .button(/^Table 2/)
    .first()
    .click()
  const workbook = XLSX.read(fs.readFileSync(file), { cellNF: true })
  workbook.Sheets.Questionnaire['!ref'] = 'A1:AP311'
  workbook.Sheets.Lab.B133 = { t: 'n', v: 500 }
  fs.writeFileSync(file, XLSX.write(workbook, { type: 'buffer' }))
  await riskset.page.evaluate('window.dispatchEvent(new Event("focus"))')
  await riskset.button('Reload and run again').click()
  await expect(riskset.result).toContainText(/7\.91\s*\(3\.47 to 18\.06\).*6\.06\s*\(1\.88 to 19\.51\)/)
  await riskset.button('Data').click()
  await expect(await new Preparing(riskset).cell('BMI (kg/m2)', 3)).toHaveText('22.2')
}

test('a matched study goes from its workbook to a manuscript by pointing', async ({ riskset }) => {
  test.slow()
  const study = new WholeStudy(riskset, 'matched')
  await prepare(riskset, study)
  await analyse(riskset, study)
  await edit(riskset, study)

  const { word, sheets } = await study.expectExportsOfR()
  await study.expectToBeTheExample({
    title: paperTitle,
    design: 'Matched case-control',
    summary: 'Table 1, three models, a joint effect, imputation and a Bayesian model',
    credit:
      'Data: Breslow and Day (1980), as distributed with the R package Epi (bdendo; GPL-2), recoded. The ids, dates, laboratory values, BMI, parity and further questionnaire items are simulated.',
  })
  expect(Object.keys(sheets)).toEqual(['Methods', ...titles.map((_, k) => `Table ${k + 1}`), 'Figure 1'])

  const paragraphs = wordParagraphs(word)
  expect(paragraphs.filter((text) => text === 'Main analysis')).toHaveLength(1)
  for (const [k, title] of titles.entries()) expect(paragraphs).toContain(`Table ${k + 1}. ${title}`)
  expect(paragraphs.join('\n')).toContain(
    'We repeated the analyses of Tables 2 and 3 with the missing values imputed (Tables 4 and 5).',
  )
  await expectToFollowTheWorkbook(riskset)
})
