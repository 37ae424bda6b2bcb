import fs from 'node:fs'
import path from 'node:path'
import { app } from 'electron'
import * as z from 'zod'
import { themes } from '@shared/ipc'
import { writeFileAtomically } from '@main/atomic-write'

const schema = z.object({
  theme: z.enum(themes).catch('system'),
  recents: z.array(z.string()).catch([]),
  /** Where a file was last opened or written. */
  lastFolder: z.string().optional().catch(undefined),
})
export type Preferences = z.infer<typeof schema>

const file = (): string => path.join(app.getPath('userData'), 'preferences.json')
let current: Preferences | undefined
let lastWrite = Promise.resolve()

export function preferences(): Preferences {
  try {
    return (current ??= schema.parse(JSON.parse(fs.readFileSync(file(), 'utf8'))))
  } catch {
    return (current = schema.parse({}))
  }
}

export async function changePreferences(changes: Partial<Preferences>): Promise<void> {
  const [before, after] = [preferences(), (current = { ...preferences(), ...changes })].map((each) =>
    JSON.stringify(each),
  )
  // Losing a preference is no reason to interrupt the user.
  if (after !== before)
    lastWrite = lastWrite.then(() => writeFileAtomically(file(), Buffer.from(after))).catch(() => {})
  await lastWrite
}
