import { closeSync, openSync, read, statSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { promisify } from 'node:util'
import { InputError } from '@shared/errors'
import { mostFileBytes } from '@shared/import-report'
import { quoted } from '@shared/text'

const causes: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'you lack permission',
  EPERM: 'it is open in another program, or you lack permission',
  EBUSY: 'it is open in another program',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
}

export function fileError(file: string, action: 'read' | 'written', error: unknown): InputError {
  const { code = '', message } = error as NodeJS.ErrnoException
  return new InputError(`${quoted(file)} cannot be ${action}: ${causes[code] ?? message}.`)
}

/** `readFile` returns to this thread after every half megabyte. One request leaves it free to load code meanwhile. */
async function readAtOnce(file: string, size: number): Promise<Uint8Array> {
  const descriptor = openSync(file, 'r')
  try {
    // The spare byte shows whether the file has grown.
    const { buffer, bytesRead } = await promisify(read)(descriptor, Buffer.allocUnsafeSlow(size + 1), 0, size + 1, 0)
    return bytesRead === size ? buffer.subarray(0, size) : await fs.readFile(file)
  } finally {
    closeSync(descriptor)
  }
}

export async function readUserFile(file: string, mostBytes: number = mostFileBytes): Promise<Uint8Array> {
  try {
    const stats = statSync(file)
    if (stats.size <= mostBytes)
      return await (stats.isFile() && stats.size > 0 ? readAtOnce(file, stats.size) : fs.readFile(file))
  } catch (error) {
    throw fileError(file, 'read', error)
  }
  throw new InputError(
    `${quoted(path.basename(file))} is larger than the limit of ${Math.round(mostBytes / 2 ** 20)} MB.`,
  )
}

/** A file with those that are read along with it: a PLINK .bed has its .bim and .fam. */
export function withCompanions(file: string): string[] {
  if (!/\.bed$/i.test(file)) return [file]
  const extensions = file.endsWith('BED') ? ['BIM', 'FAM'] : ['bim', 'fam']
  return [file, ...extensions.map((extension) => file.slice(0, -3) + extension)]
}

/** Whether two names lead to one file, also through a link or in another letter case. */
export async function isSameFile(first: string, second: string): Promise<boolean> {
  if (path.resolve(first) === path.resolve(second)) return true
  const look = async (file: string): Promise<string[]> => {
    const { dev, ino } = await fs.stat(file, { bigint: true })
    // Some network drives number no files.
    return [await fs.realpath(file), ...(ino > 0n ? [`${dev}/${ino}`] : [])]
  }
  const [a, b] = await Promise.all([first, second].map((file) => look(file).catch((): string[] => [])))
  return a.some((identity) => b.includes(identity))
}

/** The one among `sources`, or their companions, that writing to `target` would destroy. */
export async function sourceAt(target: string, sources: Iterable<string>): Promise<string | undefined> {
  for (const source of [...sources].flatMap(withCompanions)) if (await isSameFile(target, source)) return source
  return undefined
}

/** Only the format's own extension counts as one: "study v1.2" has none. */
export function withExtension(file: string, extension: string): string {
  return file.toLowerCase().endsWith(`.${extension.toLowerCase()}`) ? file : `${file.replace(/\.$/, '')}.${extension}`
}
