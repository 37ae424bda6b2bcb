import fs from 'node:fs'
import path from 'node:path'
import { app } from 'electron'
import * as z from 'zod'
import { themes } from '@shared/ipc'
import { writeFileAtomically } from '@main/atomic-write'

const schema = z.object({ theme: z.enum(themes).catch('system'), recents: z.array(z.string()).catch([]) })
export type Preferences = z.infer<typeof schema>

const file = (): string => path.join(app.getPath('userData'), 'preferences.json')
let current: Preferences | undefined

export function preferences(): Preferences {
  try {
    return (current ??= schema.parse(JSON.parse(fs.readFileSync(file(), 'utf8'))))
  } catch {
    return (current = schema.parse({}))
  }
}

export async function changePreferences(changes: Partial<Preferences>): Promise<void> {
  current = { ...preferences(), ...changes }
  // Losing a preference is no reason to interrupt the user.
  await writeFileAtomically(file(), Buffer.from(JSON.stringify(current))).catch(() => {})
}
