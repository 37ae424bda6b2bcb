import fs from 'node:fs'
import { expect } from '@playwright/test'
import { strToU8, zipSync } from 'fflate'
import { dbaseOf } from '@main/testing/dbase-files'
import { infertility, root, test } from './riskset'

test('a zip of several tables asks which to open, and reads each format in it', async ({ riskset }) => {
  const { page } = riskset
  const files = {
    'study/infertility.xlsx': fs.readFileSync(infertility),
    'study/visits.parquet': fs.readFileSync(`${root}/src-main/import/parquet/fixtures/zstd.parquet`),
    'study/births.dbf': dbaseOf([['CITY', 'C', 9]], [' S\xc6o Paulo', '*Recife   ', ' Bel\x82m    '], { driver: 2 }),
    'README.txt': strToU8('About the study'),
  }
  fs.writeFileSync(riskset.file('study.zip'), zipSync(files))
  await riskset.answerDialogs(riskset.file('study.zip'))
  await riskset.button('Open a file…').click()
  const dialog = page.getByRole('dialog')
  await expect(dialog.getByText('This zip holds 3 tables')).toBeVisible()
  await expect(riskset.button('Open')).toBeDisabled()
  await riskset.expectAccessible('zip-choice')

  const choice = dialog.getByRole('combobox', { name: 'File in the zip' })
  await choice.selectOption('study/visits.parquet')
  await expect(dialog.getByRole('cell', { name: '9007199254740993' })).toBeVisible()
  await choice.selectOption('study/births.dbf')
  await expect(dialog.getByRole('cell', { name: 'São Paulo' })).toBeVisible()
  await expect(dialog.getByText('1 record as deleted')).toBeVisible()
  await riskset.expectAccessible('zip-dbase')
  await choice.selectOption('study/infertility.xlsx')
  await expect(dialog.getByRole('combobox', { name: 'Sheet' })).toBeVisible()
  await riskset.button('Open').click()

  await riskset.startAnalysis('Conditional logistic regression')
  await riskset.pick('case', 'stratum', 'spontaneous', 'induced')
  await expect(riskset.result.getByRole('row', { name: /spontaneous/ }).first()).toContainText('7.29')
})
