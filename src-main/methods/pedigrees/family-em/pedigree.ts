import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import type { Labels } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import { type Parents, Peeler } from './peeling'

export interface Genetics {
  alleleFrequency: number
  inheritance: 'dominant' | 'recessive'
}

export interface PedigreeColumns {
  frame: Frame
  id: Labels
  father: Labels
  mother: Labels
  /** 1, 0, or NaN for the untyped. */
  carrier: Vector
}

/** A family's rows are its first people; parents who are named but have no row follow. */
export class Pedigree {
  private readonly logSeen: number
  private readonly evidence: Vector
  private readonly marginals: Vector

  constructor(
    private readonly peeler: Peeler,
    private readonly statuses: Vector,
    private readonly copiesOfCarrier: number,
  ) {
    this.evidence = new Float64Array(3 * peeler.size)
    this.marginals = new Float64Array(3 * peeler.size)
    this.logSeen = peeler.peel(this.weigh(() => 1))
  }

  get addedParents(): number {
    return this.peeler.size - this.statuses.length
  }

  get isPossible(): boolean {
    return this.logSeen > -Infinity
  }

  /**
   * The logarithm of the mean, given the seen genotypes, of the product of everybody's likelihoods. It also gives each
   * row's probability of being a carrier, given both.
   */
  posterior(likelihoodOf: (person: number, status: number) => number): { logMean: number; probabilities: Vector } {
    const { marginals } = this
    const logMean = this.peeler.peel(this.weigh(likelihoodOf), marginals) - this.logSeen
    const probabilities = this.statuses.map((status, person) =>
      Number.isNaN(status)
        ? Math.min(1, marginals[3 * person + 2] + (this.copiesOfCarrier === 1 ? marginals[3 * person + 1] : 0))
        : status,
    )
    return { logMean, probabilities }
  }

  private weigh(likelihoodOf: (person: number, status: number) => number): Vector {
    const { evidence, statuses } = this
    evidence.fill(1)
    for (let person = 0; person < statuses.length; person++)
      for (let copies = 0; copies < 3; copies++) {
        const status = copies >= this.copiesOfCarrier ? 1 : 0
        evidence[3 * person + copies] = statuses[person] === 1 - status ? 0 : likelihoodOf(person, status)
      }
    return evidence
  }
}

/** A person who is their own ancestor, if there is one. */
function ownAncestor({ father, mother }: Parents): number | undefined {
  const children = father.map((): number[] => [])
  const waiting = father.map((_, person) => {
    const parents = [father[person], mother[person]].filter((parent) => parent >= 0)
    for (const parent of parents) children[parent].push(person)
    return parents.length
  })
  const placed = waiting.flatMap((count, person) => (count === 0 ? [person] : []))
  for (const parent of placed) for (const child of children[parent]) if (--waiting[child] === 0) placed.push(child)
  let person = waiting.findIndex((count) => count > 0)
  if (person < 0) return undefined
  // The rest descend from a cycle, and going up for long enough ends in it.
  for (let step = 0; step < father.length; step++)
    person = waiting[father[person]] > 0 ? father[person] : mother[person]
  return person
}

const textOf = ({ codes, levels }: Labels, row: number): string | undefined => levels[codes[row]]

/** The pedigree of one family. A broken one is refused, naming the person. */
export function pedigreeOf(columns: PedigreeColumns, family: string, rows: Int32Array, genetics: Genetics): Pedigree {
  const { frame, carrier } = columns
  const names = Array.from(rows, (row) => textOf(columns.id, row) ?? '')
  const named = (person: number): string =>
    `person ${quoted(names[person])}${person < rows.length ? ` (row ${frame.rowName(rows[person])})` : ''}`
  const broken = (problem: string): InputError => new InputError(`In family ${quoted(family)}, ${problem}`)

  const positionOf = new Map<string, number>()
  names.forEach((name, person) => {
    const twin = positionOf.get(name.toLowerCase())
    if (name === '') throw broken(`row ${frame.rowName(rows[person])} has no person id. Give everybody one.`)
    if (twin !== undefined)
      throw broken(`${named(person)} has the same id as row ${frame.rowName(rows[twin])}. Give each person their own.`)
    positionOf.set(name.toLowerCase(), person)
  })
  const parentsIn = (labels: Labels): number[] =>
    Array.from(rows, (row) => {
      const name = textOf(labels, row)
      if (name === undefined || Number(name) === 0) return -1
      // A program that writes a column with gaps as 3.0 still means person 3.
      const known = positionOf.get(name.toLowerCase()) ?? names.findIndex((each) => Number(each) === Number(name))
      if (known >= 0) return known
      positionOf.set(name.toLowerCase(), names.length)
      return names.push(name) - 1
    })
  const [father, mother] = [columns.father, columns.mother]
    .map(parentsIn)
    .map((known) => names.map((_, person) => known[person] ?? -1))

  const asMother = new Map(mother.map((parent, child) => [parent, child]))
  father.forEach((parent, child) => {
    const other = asMother.get(parent)
    if (parent >= 0 && other !== undefined)
      throw broken(
        `${named(parent)} is the father of ${named(child)} and the mother of ${named(other)}. Correct the parents' ids.`,
      )
  })
  const looped = ownAncestor({ father, mother })
  if (looped !== undefined) throw broken(`${named(looped)} is their own ancestor. Correct the parents' ids.`)
  const peeler = Peeler.of({ father, mother }, genetics.alleleFrequency)
  if (!peeler)
    throw broken('there are too many marriages between relatives to sum over. Give carrier probabilities of your own.')

  const statuses = Float64Array.from(rows, (row) => carrier[row])
  const typedUpTo = (last: number): Pedigree =>
    new Pedigree(
      peeler,
      statuses.map((status, person) => (person <= last ? status : NaN)),
      genetics.inheritance === 'dominant' ? 1 : 2,
    )
  const pedigree = typedUpTo(rows.length)
  if (pedigree.isPossible) return pedigree
  const misfit = statuses.findIndex((_, person) => !typedUpTo(person).isPossible)
  throw broken(
    `${named(misfit)} cannot be a ${statuses[misfit] === 1 ? 'carrier' : 'non-carrier'} under Mendel's laws with ` +
      `${genetics.inheritance} inheritance, given the genotypes in the rows above. Check the genotypes and the parents' ids, or make the doubtful genotype missing.`,
  )
}
