import fs from 'node:fs'
import path from 'node:path'
import { expect } from '@playwright/test'
import { type Riskset, root } from './riskset'

/** The data view, as a user points at it. */
export class Preparing {
  constructor(readonly riskset: Riskset) {}

  get page() {
    return this.riskset.page
  }

  get dialog() {
    return this.page.getByRole('dialog').last()
  }

  get preview() {
    return this.dialog.getByRole('region', { name: 'Preview' })
  }

  get steps() {
    return this.page.getByRole('region', { name: 'Steps' })
  }

  get panel() {
    return this.page.getByRole('complementary', { name: 'Column and steps' })
  }

  /** Opens a copy, which the test may change. */
  async openExample(name: string) {
    fs.mkdirSync(this.riskset.folder, { recursive: true })
    fs.copyFileSync(path.join(root, 'assets/examples/data', name), this.riskset.file(name))
    await this.riskset.open(this.riskset.file(name))
  }

  async show(view: 'Rows' | 'Variables' | 'Check' | 'Flow') {
    await this.page.getByRole('group', { name: 'View' }).getByRole('button', { name: view }).click()
  }

  async start(item: string) {
    await this.riskset.button('Prepare').click()
    await this.page.getByRole('menuitem', { name: item }).click()
  }

  async choose(label: string, value: string) {
    await this.dialog.getByLabel(label, { exact: true }).last().selectOption(value)
  }

  async tick(list: string, ...columns: string[]) {
    for (const name of columns)
      await this.dialog.getByRole('listbox', { name: list }).getByRole('option', { name, exact: true }).click()
  }

  async apply() {
    const open = await this.page.getByRole('dialog').count()
    await this.dialog.getByRole('button', { name: 'Apply' }).click()
    await expect(this.page.getByRole('dialog')).toHaveCount(open - 1)
  }

  variable(name: string) {
    return this.page.getByRole('row').filter({ has: this.page.getByRole('rowheader', { name, exact: true }) })
  }

  /** Selects a column, and gives its cell in the row with that number in the file. */
  async cell(column: string, rowNumber: number) {
    await this.page.getByLabel('Find a column').fill(column)
    await expect(this.panel.getByRole('heading', { level: 2 })).toHaveText(column)
    return this.variable(String(rowNumber)).getByRole('gridcell', { selected: true })
  }

  async type(column: string, rowNumber: number, text: string) {
    await (await this.cell(column, rowNumber)).dblclick()
    await this.page.getByLabel(`New value of ${column}`).fill(text)
    await this.page.keyboard.press('Enter')
  }
}
