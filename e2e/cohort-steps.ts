import fs from 'node:fs'
import { expect } from '@playwright/test'
import { Preparing } from './preparing'
import { type Riskset, sheetsOf } from './riskset'
import { WholeStudy } from './whole-study'

const [kappa, quartile, age] = ['Kappa FLC (mg/dL)', 'Kappa FLC quartile (mg/dL)', 'Age at baseline']
const confounders = [age, 'Sex', 'Smoking', 'Diabetes']

export const titles = {
  'Table 1': 'Deaths and mortality by quartile of kappa free light chains (FLC)',
  'Table 2': 'Hazard ratios of death and circulatory death, by quartile of kappa FLC',
  'Table 3': 'Kappa FLC and circulatory death, with other deaths competing',
  'Table 4': 'Standardised 10-year risk of death, by quartile of kappa FLC',
  'Table 5': 'Hazard ratios of death below and above a threshold of kappa FLC',
  'Table 6': 'Kappa FLC and circulatory death, in the whole cohort and in a nested case-control study',
  'Figure 1': 'Flow of participants',
  'Figure 2': 'Cumulative risk of death, by quartile of kappa FLC',
  'Figure 3': 'Cumulative incidence of circulatory death, by quartile of kappa FLC',
  'Figure 4': 'Hazard ratios of death for kappa FLC, by sex, smoking and diabetes',
  'Figure 5': 'Hazard ratio of death along kappa FLC',
}

/** The steps of docs/studies/cohort.md, as its reader points at them. */
export class CohortSteps {
  readonly data: Preparing
  readonly study: WholeStudy

  constructor(readonly riskset: Riskset) {
    this.data = new Preparing(riskset)
    this.study = new WholeStudy(riskset, 'cohort')
  }

  get page() {
    return this.riskset.page
  }

  async type(label: string, text: string) {
    await this.page.getByLabel(label, { exact: true }).fill(text)
    await this.page.keyboard.press('Tab')
  }

  async start(card: string, title: string, from?: string) {
    await this.riskset.startAnalysis(card)
    if (from) await this.riskset.card(from).click()
    await this.type('Title of the analysis', title)
  }

  /** Adds the first table or plot of that title, once the result shows `text`. */
  async add(title: RegExp, text: string, place = 0) {
    await expect(this.riskset.result).toContainText(text)
    await this.riskset.resultIsReady()
    const name = new RegExp(`^Add to manuscript: ${title.source}`)
    await this.riskset.result.getByRole('button', { name }).nth(place).click()
  }

  async prepare() {
    const { riskset, data, page } = this
    await this.study.startFromWorkbook('flc-cohort.xlsx')
    await data.show('Check')
    await riskset.button('1 = Male, 2 = Female').click()
    await data.start('Follow-up from dates')
    await data.choose('Start date', 'Date last seen')
    await data.tick('Ends at the earliest', 'Date of birth')
    await expect(data.preview).toContainText(/In row \d+, Date of birth .* is before Date last seen/)
    await expect(riskset.button('Apply')).toBeDisabled()
    await data.choose('Start date', 'Date of blood draw')
    await data.tick('Ends at the earliest', 'Date of birth', 'Date last seen')
    await data.choose('Date of the event', 'Date of death')
    await data.dialog.getByLabel('Name of the event column').fill('Death')
    await expect(data.preview).toContainText('2,169 events')
    await riskset.expectAccessible('follow-up')
    await data.apply()

    await data.show('Flow')
    await riskset.button('Leave out rows…').click()
    await data.choose('Column', 'MGUS')
    await data.dialog.getByRole('checkbox', { name: '1' }).check()
    await expect(data.dialog.getByLabel('Reason')).toHaveValue('MGUS is 1')
    await data.dialog.getByLabel('Reason').fill('MGUS')
    await data.apply()
    await riskset.button('Leave out rows…').click()
    await data.choose('Column', 'Creatinine (mg/dL)')
    await data.choose('Test', 'atLeast')
    await data.dialog.getByLabel('Value').fill('2')
    await data.dialog.getByLabel('Reason').fill('Creatinine of 2 mg/dL or more')
    await expect(riskset.button('Apply')).toBeDisabled()
    await data.dialog.getByLabel('Keep the row').check()
    await expect(data.preview).toContainText('7,759 rows before, 7,651 after')
    await data.apply()
    await data.steps.getByRole('button', { name: 'Creatinine' }).click()
    await expect(data.dialog.getByLabel('Value')).toHaveValue('2')
    await data.dialog.getByLabel('Leave the row out').check()
    await expect(data.preview).toContainText('7,759 rows before, 6,320 after')
    await riskset.expectAccessible('filter')
    await data.apply()
    await riskset.button('Count people, by Participant no.').click()
    const flow = page.getByRole('region', { name: 'Flow of the rows' })
    await expect(flow.getByRole('img', { name: /^Plot/ })).toContainText('6,320 people')
    await riskset.expectAccessible('flow')
    await flow.getByRole('button', { name: /^Add to manuscript/ }).click()
    const diagram = await riskset.saveAs('flow.svg', () => riskset.button('Save as SVG…').click())
    expect(fs.readFileSync(diagram, 'utf8')).toContain('6,320')

    await data.start('Make a yes/no column')
    await data.choose('Column', 'Cause of death')
    await data.dialog.getByRole('checkbox', { name: 'Circulatory' }).check()
    await data.choose('A blank cell', 'no')
    await data.dialog.getByLabel('Name of the new column').fill('Circulatory death')
    await data.apply()
    await data.show('Rows')
    await data.cell('Smoking', 2)
    await data.panel.getByLabel('Reference level').selectOption('Never')
    await data.cell(kappa, 2)
    await riskset.button('Cut into groups…').click()
    await expect(data.preview).toContainText('1,580')
    await data.apply()
  }

  async describe() {
    const { riskset, data } = this
    await this.start('Rates, standardised rates and SMRs', 'Mortality')
    await riskset.pick('Death', 'follow-up', quartile)
    await this.add(/Rates by/, '59.93')

    await this.start('Survival curves and log-rank test', 'Survival')
    await riskset.pick('follow-up', 'Death', quartile)
    await this.add(/Survival/, 'Log-rank')
    await riskset.button('Edit and save…').first().click()
    await data.dialog.getByLabel('Cumulative risk in place').check()
    await this.fitToPrint()
  }

  /** Hardly anybody is followed for 14 years. */
  async fitToPrint(picture?: string) {
    const { dialog } = this.data
    await dialog.getByLabel('In per cent').check()
    await this.type('Horizontal axis: to', '12')
    await expect(dialog.getByRole('img', { name: /^Plot/ })).toContainText('Follow-up (years)024681012Kappa')
    if (picture) await this.study.picture(picture, dialog)
    await this.riskset.button('Done').click()
  }

  async model() {
    const { riskset, page } = this
    await this.start('Cox regression', 'Models 1 to 3')
    await riskset.pick('follow-up', 'Death', quartile, age)
    await riskset.button('+ Add a model').click()
    await riskset.pick('Sex')
    await riskset.button('+ Add a model').click()
    await riskset.pick('Smoking', 'Diabetes')
    await riskset.button('+ Add an outcome').click()
    await riskset.pick('Circulatory death')
    await page.getByLabel(/^p for trend of/).check()
    await this.add(/Hazard ratios/, 'p for trend')
    await this.study.picture('models')

    await this.start('Competing risks', 'Competing risks')
    await riskset.pick('follow-up', 'Cause of death', quartile, ...confounders)
    await riskset.pickInto('Group', quartile)
    const value = (name: string) => page.getByRole('radiogroup', { name, exact: true })
    await value('Blank').getByLabel('Censored').check()
    await value('Circulatory').getByLabel('Of interest').check()
    await this.type('Call the event', 'circulatory death')
    await this.add(/Cause-specific/, 'ratios of circulatory death')
    await this.add(/Cumulative incidence of circulatory death by/, "Gray's test")
    await riskset.button('Edit and save…').first().click()
    await this.fitToPrint('incidence')

    await this.start('Cox regression', '10-year risks')
    await riskset.pick('follow-up', 'Death', quartile, ...confounders)
    await riskset.tick('Adjusted risks')
    await this.add(/Adjusted risks/, 'By 10 years')
  }

  async explore() {
    const { riskset, page } = this
    await this.start('Cox regression', 'Subgroups')
    await riskset.pick('follow-up', 'Death', kappa, ...confounders)
    await page.getByText('Subgroups and notes', { exact: true }).click()
    for (const modifier of ['Sex', 'Smoking', 'Diabetes'])
      await page.getByLabel('Repeat within each level of').selectOption(modifier)
    await this.add(/.* by Sex, Smoking and Diabetes/, 'by Sex, Smoking and Diabetes', 1)

    await this.start('Cox regression', 'Spline')
    await riskset.pick('follow-up', 'Death', kappa, ...confounders)
    await page.getByLabel(`Scale of ${kappa}`).selectOption('spline')
    await this.add(/Dose-response/, 'non-linearity')

    await this.start('Cox regression with a threshold', 'Threshold')
    await riskset.pick('follow-up', 'Death', kappa, ...confounders)
    await riskset.button('Run').click()
    await riskset.button('Widen the search').click()
    await this.add(/Hazard ratios/, 'estimated at 3.73')
  }

  /** Gives the sample that was drawn, as the rows of its workbook. */
  async drawControls() {
    const { riskset, data, page } = this
    await this.start('Cox regression', 'Whole cohort')
    await riskset.pick('follow-up', 'Circulatory death', quartile, ...confounders)
    await riskset.button('Data').click()
    await data.start('Draw controls')
    await data.choose('Who the cases are', 'Circulatory death')
    await expect(data.preview.getByRole('row', { name: /^Controls/ })).toContainText('2,520')
    await data.apply()
    const [sample] = Object.values(sheetsOf(await riskset.saveAs('sets.xlsx', () => data.start('As a workbook'))))
    await this.start('Conditional logistic regression', 'Nested case-control')
    await riskset.pick(quartile, ...confounders)
    await this.start('Models side by side', 'Cohort and sample')
    for (const name of ['Whole cohort', 'Nested case-control']) await page.getByLabel(name, { exact: true }).check()
    await this.add(/.*/, '2.20 (1.60 to 3.03)')
    return sample
  }

  async choose(label: string) {
    const contents = this.page.getByRole('list', { name: 'Contents of the manuscript' })
    await contents.getByRole('button', { name: new RegExp(`^${label}`) }).click()
  }

  async write() {
    const { riskset, page } = this
    await riskset.button('Manuscript').click()
    for (const [label, title] of Object.entries(titles)) {
      await this.choose(label)
      await page.getByRole('group', { name: 'Chosen item' }).getByLabel('Title').fill(title)
      await page.keyboard.press('Tab')
    }
    // Nobody is given kappa chains, so there is no number needed to harm.
    await this.choose('Table 4')
    await page.getByLabel(/^Show column Number needed/).uncheck()
    await page.getByLabel('Show footnote 4').uncheck()
    await this.choose('Figure 4')
    await expect(page.getByRole('img', { name: 'Figure 4' })).toContainText('p for interaction = 0.025')
    await riskset.expectAccessible('cohort-manuscript')
    await this.study.picture('forest')
  }
}
