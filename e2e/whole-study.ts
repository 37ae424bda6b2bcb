import fs from 'node:fs'
import path from 'node:path'
import { expect, type Locator } from '@playwright/test'
import { strFromU8, unzipSync } from 'fflate'
import { format, resolveConfig } from 'prettier'
import type { Project } from '@shared/project'
import { mapFiles } from '@shared/project-files'
import type { Study } from '@main/project/studies'
import { sheetsIn } from '@main/testing/workbook'
import { expectedOf, expectManuscript } from './expected-manuscript'
import { type Riskset, root } from './riskset'

/** The same clicks then give the same text: files are named by their place, and random ids by their order. */
function repeatable(project: Project): Project {
  const ids: string[] = []
  const text = JSON.stringify(mapFiles(project, (file) => ({ ...file, id: `data/${file.name}` })))
  return JSON.parse(
    text.replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g, (id) => `id-${ids.indexOf(id) + 1 || ids.push(id)}`),
  )
}

/** Keeps a study's example project and the pictures of its walk-through true to its window test. */
export class WholeStudy {
  constructor(
    readonly riskset: Riskset,
    readonly name: string,
  ) {}

  /** From the start screen, as the first step of its walk-through says. */
  async startFromWorkbook(workbook: string) {
    const { page } = this.riskset
    const card = page.getByRole('listitem').filter({ has: page.locator(`[data-study="${this.name}"]`) })
    await card.getByRole('button', { name: 'Start from the workbook' }).click()
    await this.riskset.button('Open').click()
    await expect(page.getByRole('heading', { name: workbook, level: 1 })).toBeVisible()
  }

  /** Exports the manuscript to Word and to Excel, and holds every table of both to R's. */
  async expectExportsOfR() {
    const { riskset } = this
    const exported = async (name: string, format: string) =>
      fs.readFileSync(await riskset.saveAs(name, () => riskset.button(`Export to ${format}`).click()))
    const [word, sheets] = [await exported('paper.docx', 'Word'), sheetsIn(await exported('paper.xlsx', 'Excel'))]
    expectManuscript(expectedOf(this.name), word, sheets)
    return { word, sheets }
  }

  /** With SCREENSHOTS set, writes docs/images/NAME-SUBJECT.png: the part given, or the whole window. */
  async picture(subject: string, part?: Locator) {
    if (!process.env.SCREENSHOTS) return
    const { page } = this.riskset
    await expect(page.getByText(/^(Saved |Added to the manuscript)/)).toHaveCount(0)
    await page.mouse.move(0, 0)
    await (part ?? page).screenshot({ path: path.join(root, 'docs/images', `${this.name}-${subject}.png`) })
  }

  /** The open project must be the example on the start screen. With WRITE_STUDIES set, it becomes that. */
  async expectToBeTheExample({ title, ...card }: Omit<Study, 'project'> & { title: string }) {
    const saved = await this.riskset.saveAs(`${this.name}.riskset`, () => this.riskset.menu('save-as'))
    const { project } = JSON.parse(strFromU8(unzipSync(fs.readFileSync(saved))['project.json'])).content
    const study: Study = { ...card, project: repeatable({ ...project, title }) }
    const file = path.join(root, 'assets/examples/studies', `${this.name}.json`)
    if (process.env.WRITE_STUDIES)
      fs.writeFileSync(file, await format(JSON.stringify(study), { ...(await resolveConfig(file)), filepath: file }))
    expect(study, 'WRITE_STUDIES=1 rewrites the example').toEqual(JSON.parse(fs.readFileSync(file, 'utf8')))
  }

  /** Closes the project, and opens the example from the start screen. It opens at its manuscript, and runs. */
  async openExample() {
    await this.riskset.menu('close')
    await this.riskset.page.locator(`[data-study="${this.name}"]`).click()
  }
}
