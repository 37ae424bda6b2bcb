import fs from 'node:fs'
import path from 'node:path'
import { expect } from '@playwright/test'
import { methodOf } from '@shared/methods/catalog'
import { root, test } from './riskset'

const readCase = (name: string) =>
  JSON.parse(fs.readFileSync(path.join(root, 'validation/cases', `${name}.json`), 'utf8'))
const inCases = (file: string) => path.join(root, 'validation/cases', file)

// Each reference case is entered into an empty form, and its known answer is looked for in the workbook.
const cases = [
  'missing-covariate-em--air-linear',
  'matched-missing-exposure--endometrial',
  'matched-bayes--endometrial',
  'cox--lung',
  'kaplan-meier--veteran',
  'cox-changepoint--blood-pressure-rc2',
]

for (const name of cases)
  test(`${name}, from form to workbook`, async ({ riskset }) => {
    const { page } = riskset
    const { analysis, expect: expectations } = readCase(name)
    const method = methodOf(analysis.method)
    const form = page.getByRole('region', { name: 'Form' })
    const unfold = () =>
      form.locator('details').evaluateAll((folds) => folds.forEach((fold) => fold.setAttribute('open', '')))
    await riskset.open(inCases(analysis.data))
    await riskset.startAnalysis(method.name)
    const give = {
      variables: async (key: string, columns: string | string[]) => {
        const { label, file } = method.roles[key]
        for (const column of [columns].flat())
          if (file)
            await form.getByRole('group', { name: label, exact: true }).getByLabel(column, { exact: true }).check()
          else
            await riskset.page
              .getByRole('group', { name: label, exact: true })
              .locator('button.add')
              .click()
              .then(() => riskset.pick(column))
      },
      files: async (key: string, file: string) => {
        await riskset.answerDialogs(inCases(file))
        await form.getByRole('group', { name: method.files?.[key].label, exact: true }).getByRole('button').click()
        await riskset.button('Use this file').click()
      },
      options: async (key: string, value: unknown) => {
        const field = form.getByLabel(method.options[key].label, { exact: true })
        if (method.options[key].kind === 'choice') await field.selectOption(String(value))
        else await field.fill(String(value)).then(() => field.blur())
      },
    }
    const inFile = ([key]: [string, unknown]) => Boolean(method.roles[key].file)
    const roles = Object.entries(analysis.variables)
    const entries = [
      ['variables', roles.filter((role) => !inFile(role))],
      ['files', Object.entries(analysis.files ?? {})],
      ['variables', roles.filter(inFile)],
      ['options', Object.entries(analysis.options ?? {})],
    ] as const
    for (const [part, given] of entries)
      for (const [key, value] of given) await unfold().then(() => give[part](key, value as never))
    for (const [column, { type, reference }] of Object.entries<{ type?: string; reference?: string }>(
      analysis.columns ?? {},
    )) {
      if (type && (await form.getByLabel(`Scale of ${column}`).count()) > 0)
        await form.getByLabel(`Scale of ${column}`).selectOption(type)
      if (reference) await form.getByLabel(`Reference level of ${column}`).selectOption(String(reference))
    }
    await riskset.menu('run')
    const numbers = Object.values(await riskset.exportWorkbook())
      .flat(2)
      .filter((cell) => typeof cell === 'number')
    const { estimate, value, tolerance } = expectations.find(
      (each: { estimate?: number; value?: number }) => !Number.isInteger(each.estimate ?? each.value ?? 0),
    )
    const want = estimate ?? value
    expect(
      numbers.some((cell) =>
        [cell, Math.log(cell)].some((got) => Math.abs(got - want) <= tolerance * Math.max(1, Math.abs(want))),
      ),
    ).toBe(true)
  })
