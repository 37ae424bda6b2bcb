import fs from 'node:fs'
import path from 'node:path'
import { methods } from '@shared/methods/catalog'
import { citedFor } from '@shared/methods-section/cited-for'
import { expect, test } from 'vitest'
import citedByExamples from './cited-by-examples.json'

// A paper is cited where a sentence has its words, so a rewording can drop it. The snapshots would show that, but a
// command rewrites them. No command rewrites cited-by-examples.json.

const textsIn = (folder: string, isWanted: (file: string) => boolean) =>
  fs
    .readdirSync(path.join(__dirname, folder), { recursive: true, encoding: 'utf8' })
    .filter(isWanted)
    .map((file) => [path.parse(file).name, fs.readFileSync(path.join(__dirname, folder, file), 'utf8')])

const snapshots = textsIn('snapshots', (file) => file.endsWith('.txt'))
const sources = textsIn('../src-main', (file) => /(?<!\.test)\.ts$/.test(file))

test('each example cites the papers that it used, and no others', () => {
  const cited = snapshots.map(([id, text]) => [id, /^\[references\] (.+)$/m.exec(text)?.[1].split('; ') ?? []])
  const sorted = (lists) => Object.fromEntries(lists.map(([id, keys]) => [id, [...keys].sort()]))
  expect(sorted(cited)).toEqual(sorted(Object.entries(citedByExamples)))
})

test('the words after which a paper is cited are still written, also where no example uses it', () => {
  const labels = methods.flatMap(({ options }) =>
    Object.values(options).flatMap(({ choices = {} }) => Object.values(choices)),
  )
  const written = [...[...snapshots, ...sources].map(([, text]) => text), ...labels].join('\n').toLowerCase()
  const isWritten = (phrase: string) => written.includes(phrase.toLowerCase())
  expect(Object.entries(citedFor).filter(([, phrases]) => phrases.length > 0 && !phrases.some(isWritten))).toEqual([])
})
