import fs from 'node:fs/promises'
import path from 'node:path'
import * as z from 'zod'
import type { StudyCard } from '@shared/ipc'
import { filesOf, projectSchema } from '@shared/project'
import { mapFiles } from '@shared/project-files'
import { strictObject } from '@shared/schema'
import { assetPath } from '@main/assets'
import { readUserFile } from '@main/user-file'
import { hashOf, type ProjectContents, type StoredFile } from './contents'

/** A whole example study. A file's id in its project is the file's place under `assets/examples`. */
const studySchema = strictObject({
  design: z.string(),
  summary: z.string(),
  credit: z.string(),
  project: projectSchema,
})
export type Study = z.infer<typeof studySchema>

export async function studyIds(): Promise<string[]> {
  const files = await fs.readdir(assetPath('examples', 'studies'))
  return files.sort().flatMap((file) => (file.endsWith('.json') ? path.basename(file, '.json') : []))
}

async function studyOf(id: string): Promise<Study> {
  return studySchema.parse(JSON.parse(await fs.readFile(assetPath('examples', 'studies', `${id}.json`), 'utf8')))
}

export async function studyCards(): Promise<StudyCard[]> {
  return Promise.all(
    (await studyIds()).map(async (id) => {
      const { design, summary, credit, project } = await studyOf(id)
      return { id, title: project.title, design, summary, credit, workbook: filesOf(project)[0].name }
    }),
  )
}

/** It has no results, so every number that she sees is this release's. Each analysis's notes carry the data's credit. */
export async function readStudy(id: string): Promise<ProjectContents> {
  const { credit, project: kept } = await studyOf(id)
  const files = new Map<string, StoredFile>()
  const hashes = new Map<string, string>()
  for (const place of new Set(filesOf(kept).map((file) => file.id))) {
    const bytes = await readUserFile(assetPath('examples', place))
    hashes.set(place, hashOf(bytes))
    files.set(hashOf(bytes), { name: path.basename(place), bytes })
  }
  const project = mapFiles(kept, (file) => ({ ...file, id: hashes.get(file.id) ?? file.id }))
  const entries = project.entries.map((entry) => ({ ...entry, notes: [entry.notes, credit].join(' ').trim() }))
  return { project: { ...project, entries }, files, results: new Map() }
}
