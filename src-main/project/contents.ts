import { createHash } from 'node:crypto'
import * as z from 'zod'
import { InputError } from '@shared/errors'
import { methods } from '@shared/methods/catalog'
import { comparisonId, filesOf, type KeyedResult, keyOf, type Project, projectSchema } from '@shared/project'
import type { Result } from '@shared/result'
import { resultChangesSchema } from '@shared/result-changes'
import { quoted } from '@shared/text'
import { isEarlier, version } from '@shared/version'
import { fromFormat1 } from './format-1'
import { fileAt, placeOf } from './places'
import { decode, encode } from './result-codec'

/** Raise it with any change that an earlier release could not read, add a migration, and keep a fixture of the old one. */
export const formatVersion = 2
export const manifestName = 'project.json'
const formatName = 'riskset-project'

/** A table's bytes, or the place of a file that is too large to keep. */
export interface StoredFile {
  name: string
  path?: string
  bytes?: Uint8Array
  /** The sizes and times that the source had when it last matched its id. */
  stamp?: string
}

/** The file that a project was opened from or last saved to, and what that file held then. */
export interface Home {
  path: string
  revision: string
}

export interface ProjectContents {
  project: Project
  files: Map<string, StoredFile>
  results: Map<string, KeyedResult>
  home?: Home
}

/** A manifest and the blobs that it names by their SHA-256: zipped in a project file, and loose for recovery. */
export type Parts = Record<string, Uint8Array>

export const hashOf = (content: Uint8Array | string): string => createHash('sha256').update(content).digest('hex')

const optionalText = z.string().optional()
const contentSchema = z.object({
  project: projectSchema,
  files: z.record(
    z.string(),
    z.object({
      name: z.string(),
      isHeld: z.boolean(),
      path: optionalText,
      fullPath: optionalText,
      stamp: optionalText,
    }),
  ),
  /** Whether a result was current is stored in place of its key, whose recipe may change between releases. */
  results: z.record(
    z.string(),
    z.object({
      blob: z.string(),
      isCurrent: z.boolean(),
      isPartial: z.boolean().optional(),
      changes: resultChangesSchema.optional(),
    }),
  ),
  /** Only in work that is kept for recovery. */
  home: z.object({ path: z.string(), revision: z.string() }).optional(),
})
const envelopeSchema = z.object({
  format: z.literal(formatName),
  formatVersion: z.int(),
  savedBy: z.string(),
  checksum: z.string(),
  content: z.unknown(),
})

/** Matches no entry. */
const outOfDateKey = ''

const resultBlobs = new WeakMap<Result, { hash: string; bytes: Uint8Array }>()

function blobOf(result: Result): { hash: string; bytes: Uint8Array } {
  const known = resultBlobs.get(result)
  if (known) return known
  const bytes = encode(result)
  const blob = { hash: hashOf(bytes), bytes }
  resultBlobs.set(result, blob)
  return blob
}

/** Only the files and results that the project still names are kept. `folder` is where the project will lie. */
export function partsOf({ project, files, results, home }: ProjectContents, folder?: string): Parts {
  const parts: Parts = {}
  const content: z.infer<typeof contentSchema> = { project, files: {}, results: {}, home: folder ? undefined : home }
  for (const { id } of filesOf(project)) {
    const file = files.get(id)
    if (!file) continue
    const { name, bytes, stamp } = file
    content.files[id] = { name, isHeld: bytes !== undefined, ...placeOf(file.path, folder), stamp }
    if (bytes) parts[id] = bytes
  }
  for (const entry of project.entries) {
    const keyed = results.get(entry.id)
    if (!keyed) continue
    const { key, result, isPartial, changes } = keyed
    const { hash, bytes } = blobOf(result)
    content.results[entry.id] = { blob: hash, isCurrent: key === keyOf(project, entry), isPartial, changes }
    parts[hash] = bytes
  }
  const envelope = {
    format: formatName,
    formatVersion,
    savedBy: version,
    checksum: hashOf(JSON.stringify(content)),
    content,
  }
  return { ...parts, [manifestName]: new TextEncoder().encode(JSON.stringify(envelope, null, 1)) }
}

export function damaged(name: string): InputError {
  return new InputError(
    `${quoted(name)} is damaged, or is not a Riskset project. It has not been changed. Open an earlier copy if you have one.`,
  )
}

export function contentsOf(name: string, parts: Parts, folder?: string): ProjectContents {
  const blob = (hash: string): Uint8Array => {
    if (!Object.hasOwn(parts, hash) || hashOf(parts[hash]) !== hash) throw damaged(name)
    return parts[hash]
  }
  const migratedResults = new Map<string, Result>()
  const putMigrated = (result: Result): string => {
    const id = `migrated ${migratedResults.size}`
    migratedResults.set(id, result)
    return id
  }
  const resultIn = (hash: string): Result => {
    const migrated = migratedResults.get(hash)
    if (migrated) return migrated
    const bytes = blob(hash)
    const result = decode<Result>(bytes)
    resultBlobs.set(result, { hash, bytes })
    return result
  }
  const fromLaterRelease = (savedBy: string): InputError =>
    new InputError(
      `${quoted(name)} was saved by a newer Riskset (${savedBy}); this is ${version}. It has not been changed. Update Riskset to open it.`,
    )
  try {
    const envelope = envelopeSchema.parse(JSON.parse(new TextDecoder().decode(parts[manifestName])))
    if (envelope.formatVersion > formatVersion) throw fromLaterRelease(envelope.savedBy)
    if (hashOf(JSON.stringify(envelope.content)) !== envelope.checksum) throw damaged(name)
    const content = envelope.formatVersion === 1 ? fromFormat1(envelope.content, blob, putMigrated) : envelope.content
    const parsed = contentSchema.safeParse(content)
    // The checksum holds, so what is not understood is a later release's step, setting or method.
    const isKnown = (method: string): boolean => method === comparisonId || methods.some(({ id }) => id === method)
    if (!parsed.data?.project.entries.every(({ method }) => isKnown(method)))
      throw isEarlier(version, envelope.savedBy) ? fromLaterRelease(envelope.savedBy) : damaged(name)
    const { project, files, results, home } = parsed.data
    const storedFiles = Object.entries(files).map(([id, file]): [string, StoredFile] => [
      id,
      { name: file.name, path: fileAt(file, folder), bytes: file.isHeld ? blob(id) : undefined, stamp: file.stamp },
    ])
    const keyedResults = project.entries.flatMap((entry): [string, KeyedResult][] => {
      if (!Object.hasOwn(results, entry.id)) return []
      const { blob: hash, isCurrent, ...rest } = results[entry.id]
      return [[entry.id, { key: isCurrent ? keyOf(project, entry) : outOfDateKey, result: resultIn(hash), ...rest }]]
    })
    return { project, files: new Map(storedFiles), results: new Map(keyedResults), home }
  } catch (error) {
    throw error instanceof InputError ? error : damaged(name)
  }
}
