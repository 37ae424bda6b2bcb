import fs from 'node:fs'
import { expect } from '@playwright/test'
import { Preparing } from './preparing'
import { test } from './riskset'

const lineList = `No,Diarrhoea,Vomiting,Fever,Ate,Onset date,Onset time,Weight,Height
1,Yes,No,No,2024-06-14,2024-06-15,19:30,64,1.6
2,No,Yes,Yes,2024-06-14,2024-06-16,7:00,81,1.8
3,No,Yes,,2024-06-14,2024-06-13,,70,1.75
4,No,,,2024-06-14,,,,1.7
`

test('a case definition, a time of onset and other columns are made by pointing', async ({ riskset }) => {
  const data = new Preparing(riskset)
  const { dialog, preview } = data
  const expectCells = (...cells: string[]) => expect(preview.locator('tbody tr > :nth-child(3)')).toHaveText(cells)
  fs.writeFileSync(riskset.file('dinner.csv'), lineList)
  await riskset.open(riskset.file('dinner.csv'))

  await data.start('Define cases by conditions')
  await dialog.getByLabel('Name of the new column').fill('Case')
  for (const [symptom, adding] of [['Diarrhoea', '+ Another group'], ['Vomiting', '+ Another condition'], ['Fever']]) {
    await data.choose('Column', symptom)
    await dialog
      .getByRole('group', { name: /^Condition/ })
      .last()
      .getByLabel('Yes', { exact: true })
      .check()
    if (adding) await dialog.getByRole('button', { name: adding }).last().click()
  }
  await data.choose('And, or', 'or')
  await data.choose('How many must hold', '2')
  await dialog.getByLabel('Leave it missing').check()
  await expectCells('1', '1', '·', '·')
  await riskset.expectAccessible('case-definition')
  await data.apply()
  await data.steps.getByRole('button', { name: /Case = / }).click()
  await dialog.getByLabel('Count it as no').check()
  await expectCells('1', '1', '0', '0')
  await data.apply()

  await riskset.startAnalysis('Date and time as one column')
  await data.choose('Date', 'Onset date')
  await data.choose('Time of day', 'Onset time')
  await data.apply()
  await riskset.startAnalysis('Age, or time between dates')
  await dialog.getByRole('button', { name: 'The same date for everybody' }).first().click()
  await dialog.getByLabel('From').fill('2024-06-14 19:30')
  await data.choose('To', 'Onset date and time')
  await data.choose('In', 'Hours')
  await expectCells('24', '35.5', '·', '·')
  await riskset.expectAccessible('time-between')

  await dialog.getByLabel('Body-mass index').check()
  await data.choose('Weight', 'Weight')
  await data.choose('Height', 'Height')
  await data.choose('They are in', 'Kilograms and metres')
  await expectCells('25', '25', '22.85714286', '·')
  await data.apply()

  await data.start('Follow-up from dates')
  await data.choose('Start date', 'Ate')
  await data.choose('Date of the event', 'Onset date')
  await dialog.getByLabel('End of the study').fill('2024-06-20')
  await data.choose('Unit', 'days')
  await riskset.button('Leave out the rows that end before they start…').click()
  await expect(dialog.getByLabel('Reason for leaving them out')).toHaveValue('Onset date is before Ate')
  await dialog.getByRole('button', { name: 'Apply' }).click()
  await expectCells('1', '2', '6')
})
