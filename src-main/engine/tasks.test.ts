import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { taskNamed } from '@main/models/task'
import './tasks'

test('a thread finds every task of the engine', () => {
  const names = fs
    .readdirSync(__dirname, { recursive: true })
    .filter((file) => /(?<!\.test)\.ts$/.test(file))
    .flatMap((file) => fs.readFileSync(path.join(__dirname, file), 'utf8').match(/(?<=')engine\/[\w-]+(?=')/g) ?? [])
  expect(names).toContain('engine/repeat')
  for (const name of names) expect(taskNamed(name).name).toBe(name)
})
