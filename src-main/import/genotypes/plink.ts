import fs from 'node:fs'
import { InputError } from '@shared/errors'
import { counted, quoted } from '@shared/text'
import { linesOf, readAt } from './lines'
import { refuseRepeatedIds, type Roster, type Variant, type VariantRange } from './variant'

export interface PlinkFile extends Roster {
  kind: 'bed'
  file: string
  variantCount: number
}

const magic = Buffer.from([0x6c, 0x1b, 0x01])

/** Copies of the counted allele, by two-bit code. */
export const copiesOfCode: Float64Array = Float64Array.of(2, NaN, 1, 0)

const bytesFor = (people: number): number => Math.ceil(people / 4)
const beside = (bed: string, extension: string): string =>
  bed.slice(0, -3) + (bed.endsWith('BED') ? extension.toUpperCase() : extension)

async function* records(file: string): AsyncGenerator<string[]> {
  for await (const { bytes, number } of linesOf(file)) {
    const fields = bytes
      .toString()
      .trim()
      .split(/[ \t]+/)
    if (fields[0] === '') continue
    if (fields.length < 6)
      throw new InputError(
        `Line ${number} of ${quoted(file)} has ${counted(fields.length, 'field')}, but PLINK writes 6.`,
      )
    yield fields
  }
}

/** PLINK asks only that a person's id be unique within the family. */
async function rosterOf(fam: string): Promise<Roster> {
  const members: { family: string; person: string }[] = []
  for await (const [family, person] of records(fam)) members.push({ family, person })
  const own = members.map(({ person }) => person)
  if (new Set(own).size === own.length) return { ids: own }
  const ids = members.map(({ family, person }) => `${family}_${person}`)
  refuseRepeatedIds(ids, fam)
  return { ids, members }
}

export async function openPlink(file: string): Promise<PlinkFile> {
  const start = Buffer.alloc(magic.length)
  readAt(file, start, 0)
  if (!start.equals(magic))
    throw new InputError(
      `${quoted(file)} is not a variant-major PLINK 1 file: it does not start with the bytes 6c 1b 01. ` +
        `Write it again with plink --make-bed.`,
    )
  const { ids, members } = await rosterOf(beside(file, 'fam'))
  let variantCount = 0
  for (const variants = records(beside(file, 'bim')); !(await variants.next()).done;) variantCount++
  const [size, expected] = [fs.statSync(file).size, magic.length + variantCount * bytesFor(ids.length)]
  if (size !== expected)
    throw new InputError(
      `${quoted(file)} has the wrong size: ${counted(size, 'byte')}, where the ${counted(ids.length, 'person', 'people')} ` +
        `of its .fam and the ${counted(variantCount, 'variant')} of its .bim need ${counted(expected, 'byte')}. ` +
        `Check that the three files belong together and were copied whole.`,
    )
  return { kind: 'bed', file, ids, members, variantCount }
}

export async function* plinkVariants(file: string, { from, to }: VariantRange): AsyncGenerator<Variant> {
  let index = 0
  for await (const [chromosome, name, , position, countedAllele, otherAllele] of records(beside(file, 'bim'))) {
    if (index >= to) return
    if (index++ >= from) yield { name, chromosome, position: Number(position), countedAllele, otherAllele }
  }
}

/** Reads one variant's codes, sixteen people a word, lowest bits first. Each call overwrites the last one's array. */
export function packedReader(file: string, peopleInFile: number): (variant: number) => Int32Array {
  const words = new Int32Array(Math.ceil(peopleInFile / 16))
  const bytes = new Uint8Array(words.buffer, 0, bytesFor(peopleInFile))
  return (variant) => {
    if (readAt(file, bytes, magic.length + variant * bytes.length) < bytes.length)
      throw new InputError(`${quoted(file)} changed while it was being read. Run the analysis again.`)
    return words
  }
}

/** The copies of the people at the given places in the file. A place of -1 gives a missing value. */
export function unpack(words: Int32Array, places: Int32Array): Float64Array {
  const copies = new Float64Array(places.length)
  for (let person = 0; person < places.length; person++) {
    const place = places[person]
    copies[person] = place < 0 ? NaN : copiesOfCode[(words[place >> 4] >>> ((place & 15) << 1)) & 3]
  }
  return copies
}
