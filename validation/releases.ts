import fs from 'node:fs'
import path from 'node:path'
import type { Analysis } from '@shared/analysis'

/** Lists of names, each under what they are the names of. */
export type Names = Record<string, string[]>

/** What a program written against a release may ask for. It was recorded from that release's command, and never changes. */
export interface Release {
  version: string
  flags: Names
  warnings: string[]
  methods: Record<string, Names>
  /** Its examples, the slow ones shortened, with the names in their results. */
  analyses: Record<string, { analysis: Analysis; names: Names }>
}

const folder = path.join(__dirname, 'releases')

export const releases: Release[] = fs.readdirSync(folder).map((file) => ({
  version: path.basename(file, '.json'),
  ...JSON.parse(fs.readFileSync(path.join(folder, file), 'utf8')),
}))

export const lostNames = (released: Names, present: Names): string[] =>
  Object.entries(released).flatMap(([owner, names]) =>
    names.filter((name) => !present[owner]?.includes(name)).map((name) => `${owner}: ${name}`),
  )
