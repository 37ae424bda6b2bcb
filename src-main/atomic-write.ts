import { createHash } from 'node:crypto'
import type { Stats } from 'node:fs'
import fs from 'node:fs/promises'
import os from 'node:os'
import path from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { InputError } from '@shared/errors'
import { fileError } from './user-file'

const bytesAtOnce = 8 * 2 ** 20
/** A virus scanner or a sync client holds a new file for a moment, and Windows then refuses to rename it. */
const millisecondsBeforeRetries = [20, 50, 100, 250, 500, 1000, 2000]

/** On a shared drive, a process's number means something only on its own computer. */
const computer = createHash('sha256').update(os.hostname()).digest('hex').slice(0, 6)
const ownUnfinished = new RegExp(`\\.unfinished-${computer}-(\\d+)-\\d+\\.tmp$`)
let writeCount = 0

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH'
  }
}

/** Deletes what a killed Riskset on this computer left half written in a folder, since it may hold data. */
export async function removeUnfinished(folder: string): Promise<void> {
  for (const name of await fs.readdir(folder).catch(() => [])) {
    const writer = ownUnfinished.exec(name)?.[1]
    if (writer && !isRunning(Number(writer))) await fs.rm(path.join(folder, name)).catch(() => {})
  }
}

/** What stands at `file` now, if anything. A rename would replace even a read-only file, so that is refused here. */
export async function checkReplaceable(file: string): Promise<Stats | undefined> {
  const earlier = await fs.stat(file).catch(() => undefined)
  if (!earlier) return undefined
  if (!earlier.isFile()) throw fileError(file, 'written', new Error('it is not an ordinary file'))
  const isForbidden = await fs.access(file, fs.constants.W_OK).then(
    () => (earlier.mode & 0o222) === 0,
    () => true,
  )
  if (isForbidden) throw fileError(file, 'written', new Error('it is read-only. Save under another name'))
  return earlier
}

export interface WriteWatcher {
  onProgress?: (fraction: number) => void
  /** The last chance to refuse, by throwing. */
  beforeReplacing?: () => Promise<void>
}

export async function renamePatiently(from: string, to: string, { beforeReplacing }: WriteWatcher = {}): Promise<void> {
  for (const milliseconds of [...millisecondsBeforeRetries, undefined]) {
    await beforeReplacing?.()
    try {
      return await fs.rename(from, to)
    } catch (error) {
      const isHeld = ['EPERM', 'EBUSY', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')
      if (!isHeld || milliseconds === undefined) throw error
      await pause(milliseconds)
    }
  }
}

/** The file is either replaced whole or left as it was: the bytes go to a neighbour, which then takes its name. */
export async function writeFileAtomically(file: string, bytes: Uint8Array, watcher: WriteWatcher = {}): Promise<void> {
  const earlier = await checkReplaceable(file)
  const target = await fs.realpath(file).catch(() => file)
  const folder = path.dirname(target)
  const stem = [...path.basename(target)].slice(0, 50).join('')
  const temporary = path.join(folder, `${stem}.unfinished-${computer}-${process.pid}-${writeCount++}.tmp`)
  await removeUnfinished(folder)
  try {
    await fs.rm(temporary, { force: true })
    const handle = await fs.open(temporary, 'wx', earlier?.mode)
    try {
      // Colleagues who could write the earlier file can write this one. Some file systems have neither setting.
      if (earlier) await Promise.allSettled([handle.chown(-1, earlier.gid), handle.chmod(earlier.mode & 0o777)])
      for (let at = 0; at < bytes.length; at += bytesAtOnce) {
        watcher.onProgress?.(at / bytes.length)
        await handle.writeFile(bytes.subarray(at, at + bytesAtOnce))
      }
      await handle.sync()
    } finally {
      await handle.close()
    }
    await renamePatiently(temporary, target, watcher)
  } catch (error) {
    await fs.rm(temporary, { force: true }).catch(() => {})
    throw error instanceof InputError ? error : fileError(file, 'written', error)
  }
}
