import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { afterAll } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { packedCalls, writePlink } from './genotype-files'

/** A folder that goes when the file's tests end. */
export function temporaryFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'riskset-test-'))
  afterAll(() => fs.rmSync(folder, { recursive: true }))
  return folder
}

/** Sibships of four with a heritable trait, their markers in a .bed, and three variants of which `g1` has an effect. */
export function sibships(folder: string, n: number) {
  const random = new Random(n)
  const inherited = (frequency: number) =>
    range(n / 4).flatMap(() => {
      const parents = range(4).map(() => random.bernoulli(frequency))
      return range(4).map(() => parents[random.integer(2)] + parents[2 + random.integer(2)])
    })
  const id = range(n).map((person) => `p${person}`)
  const markerCopies = range(500).map(() => inherited(0.4))
  const markers = writePlink(path.join(folder, `markers${n}`), id, 500, (k) => packedCalls(markerCopies[k]))
  const [g1, g2, g3] = [0.3, 0.2, 0.1].map(inherited)
  const age = id.map(() => random.normal(50, 10))
  const shared = range(n / 4).map(() => random.normal())
  const trait = id.map((_, i) => 0.02 * age[i] + 0.7 * g1[i] + shared[i >> 2] * 0.7 + random.normal())
  return { columns: { id, age, trait, g1, g2, g3 }, markers, markerCopies }
}
