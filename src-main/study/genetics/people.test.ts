import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, warningCodes } from '@main/testing/analyze'
import { temporaryFolder } from '@main/testing/families'
import { packedCalls, writePlink } from '@main/testing/genotype-files'

const random = new Random(1)
const people = range(90)
const family = people.map((k) => `F${Math.floor(k / 3)}`)
const member = people.map((k) => (k % 3 === 2 ? `child${k}` : String(1 + (k % 3))))
const copies = people.map(() => random.binomial(2, 0.4))
const stem = path.join(temporaryFolder(), 'families')
const genotypes = writePlink(stem, member, 1, () => packedCalls(copies))
fs.writeFileSync(`${stem}.fam`, people.map((k) => `${family[k]} ${member[k]} 0 0 0 -9\n`).join(''))

const time = people.map((k) => random.exponential(Math.exp(0.5 * copies[k])))
const columns = { family, member, time, event: people.map((k) => Number(k % 4 > 0)), v1: copies }
const reversed = (more) =>
  Object.fromEntries(Object.entries({ ...columns, ...more }).map(([name, values]) => [name, [...values].reverse()]))
const scan = (analysis, more = {}) =>
  analyze(
    { method: 'survival-scan', ...analysis, variables: { time: 'time', event: 'event', ...analysis.variables } },
    reversed(more),
  )
const byId = { files: { genotypes }, variables: { id: 'id' } }

test.each([
  ['joined by an underscore', {}, { id: people.map((k) => `${family[k]}_${member[k]}`) }],
  ['combined by a step', { steps: [{ step: 'combine', name: 'id', columns: ['family', 'member'] }] }, {}],
  [
    'joined only where they repeat',
    {},
    { id: people.map((k) => (k % 3 === 2 ? member[k] : `${family[k]}_${member[k]}`)) },
  ],
])('people whose ids repeat across families get their own genotypes: %s', async (_, steps, more) => {
  const [fromFile, fromColumn] = [
    await scan({ ...byId, ...steps }, more),
    await scan({ variables: { variants: ['v1'] } }),
  ]
  expect(fromFile.statistics.n).toBe(90)
  expect(fromFile.coefficients[0].estimate).toBeCloseTo(fromColumn.coefficients[0].estimate, 10)
  expect(warningCodes(fromFile)).not.toContain('ids-unmatched')
})

test('an id that several families have is refused, with the fix', async () => {
  await expect(scan(byId, { id: member })).rejects.toThrow(/"1" belongs to people of several families.*Combine/)
})
