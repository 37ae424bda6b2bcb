import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { temporaryFolder } from './testing/folders'
import { removeUnfinished, writeFileAtomically } from './atomic-write'
import { sourceAt, withExtension } from './user-file'

afterEach(() => vi.restoreAllMocks())

const fresh = Buffer.from('new')
function oldFile(mode = 0o644) {
  const file = path.join(temporaryFolder(), 'study.riskset')
  fs.writeFileSync(file, 'old')
  fs.chmodSync(file, mode)
  return file
}
const stateOf = (file) => [fs.readFileSync(file, 'utf8'), fs.readdirSync(path.dirname(file))]

test('a read-only file, and a folder, are left as they are', async () => {
  const file = oldFile(0o444)
  await expect(writeFileAtomically(file, fresh)).rejects.toThrow('it is read-only')
  await expect(writeFileAtomically(path.dirname(file), fresh)).rejects.toThrow('not an ordinary file')
  expect(stateOf(file)).toEqual(['old', ['study.riskset']])
})

test.skipIf(process.platform === 'win32')('colleagues who could write a file still can', async () => {
  const file = oldFile(0o666)
  await writeFileAtomically(file, fresh)
  expect(fs.statSync(file).mode & 0o777).toBe(0o666)
})

test('a rename is tried again while another program holds the file', async () => {
  const file = oldFile()
  const held = (code) => Object.assign(new Error(code), { code })
  vi.spyOn(fs.promises, 'rename').mockRejectedValueOnce(held('EPERM')).mockRejectedValueOnce(held('EBUSY'))
  await writeFileAtomically(file, fresh)
  expect(stateOf(file)).toEqual(['new', ['study.riskset']])
})

test('what a killed writer left is in plain sight, and goes; what a live one or another computer writes stays', async () => {
  const file = oldFile()
  const folder = path.dirname(file)
  let unfinished
  const refuse = async () => {
    unfinished = fs.readdirSync(folder).find((name) => name.endsWith('.tmp'))
    throw new Error('refused')
  }
  await expect(writeFileAtomically(file, fresh, { beforeReplacing: refuse })).rejects.toThrow('refused')
  expect(stateOf(file)).toEqual(['old', ['study.riskset']])
  expect(unfinished).toMatch(/^study\.riskset\.unfinished-/)
  const killed = unfinished.replace(`-${process.pid}-`, `-${spawnSync(process.execPath, ['-v']).pid}-`)
  const elsewhere = killed.replace(/unfinished-\w+/, 'unfinished-000000')
  for (const name of [unfinished, killed, elsewhere]) fs.writeFileSync(path.join(folder, name), 'data')
  await removeUnfinished(folder)
  expect(fs.readdirSync(folder).sort()).toEqual(['study.riskset', unfinished, elsewhere].sort())
})

test('a source is known under a link, and so are the companions of a .bed', async () => {
  const file = oldFile()
  const beside = (name) => path.join(path.dirname(file), name)
  fs.linkSync(file, beside('hard.xlsx'))
  expect(await sourceAt(beside('hard.xlsx'), [file])).toBe(file)
  expect(await sourceAt(beside('g.fam'), [beside('g.bed')])).toBe(beside('g.fam'))
  expect(await sourceAt(beside('other.xlsx'), [file, beside('g.bed')])).toBeUndefined()
})

test.each([
  ['study v1.2', 'study v1.2.riskset'],
  ['study.RISKSET', 'study.RISKSET'],
  ['study.', 'study.riskset'],
  ['data.xlsx', 'data.xlsx.riskset'],
])('%s is saved as %s', (typed, saved) => expect(withExtension(typed, 'riskset')).toBe(saved))
