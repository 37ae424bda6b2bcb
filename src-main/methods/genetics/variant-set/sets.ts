import gammaln from '@stdlib/math-base-special-gammaln'
import { InputError } from '@shared/errors'
import { counted, grouped, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { rowsWhere } from '@main/data/table'
import { forEachVariant, type GenotypeSource } from '@main/import/genotypes/source'
import type { Variant } from '@main/import/genotypes/variant'
import type { Vector } from '@main/numerics/matrix'
import {
  callRatesOf,
  frequencyRounding,
  minorFrequency,
  reasonToSkip,
  type Skipped,
  skipReasons,
} from '@main/models/genetics/coding'
import { Findings } from '@main/study/scan/findings'

/** The people with a minor allele or a missing call; everybody else has 0. */
export interface RareVariant extends Variant {
  maf: number
  people: Int32Array
  /** Of the minor allele, with the mean in place of a missing call. */
  copies: Vector
  /** 0 for a missing call. */
  isCalled: Uint8Array
}

export interface VariantSet {
  name: string
  variants: RareVariant[]
  weights: number[]
}

export interface SetRules {
  maxMaf: number
  maxMissing: number
  weightShape: readonly number[]
}

/** Each set's variants, with the weights that the user gave them. */
export type Membership = Map<string, Map<string, number>>

/** A set takes nine eigenvalue problems, each in the cube of its size. */
const mostInSet = 2000

export function membershipOf(table: Frame): Membership {
  const names = table.table.columns.map(({ name }) => name)
  const columnCalled = (wanted: string): string | undefined => names.find((name) => name.toLowerCase() === wanted)
  const [set, variant, weight] = ['set', 'variant', 'weight'].map(columnCalled)
  const subject = 'The file for "Variants of each gene"'
  if (set === undefined || variant === undefined)
    throw new InputError(`${subject} needs the columns "set" and "variant", but has ${listed(names.map(quoted))}.`)
  const [sets, variants] = [table.labels(set), table.labels(variant)]
  const weights = weight === undefined ? undefined : table.checkedNumbers(weight, (value) => value >= 0, 'at least 0')
  const membership: Membership = new Map()
  for (let row = 0; row < table.n; row++) {
    const empty = sets.codes[row] < 0 ? set : variants.codes[row] < 0 ? variant : Number.isNaN(weights?.[row]) && weight
    if (empty)
      throw new InputError(
        `${subject} has nothing in column ${quoted(empty)}, row ${table.rowName(row)}. Fill in the cell or remove the row.`,
      )
    const [setName, variantName] = [sets.levels[sets.codes[row]], variants.levels[variants.codes[row]]]
    const members = membership.get(setName) ?? new Map<string, number>()
    if (members.has(variantName))
      throw new InputError(
        `${subject} lists ${quoted(variantName)} for ${quoted(setName)} again in row ${table.rowName(row)}. Remove the row.`,
      )
    membership.set(setName, members.set(variantName, weights?.[row] ?? 1))
  }
  return membership
}

function rareVariant(
  variant: Variant,
  copies: Vector | undefined,
  { maxMaf, maxMissing }: SetRules,
): RareVariant | Skipped {
  if (!copies) return { skipped: skipReasons.severalAlleles }
  const rates = callRatesOf(copies)
  const skipped = reasonToSkip(rates, { coding: 'additive', minMaf: 0, maxMissing })
  if (skipped) return { skipped }
  const maf = minorFrequency(rates.frequency)
  if (maf > maxMaf + frequencyRounding) return { skipped: skipReasons.common }
  const minor = rates.frequency > 0.5 ? copies.map((value) => 2 - value) : copies
  const people = rowsWhere(minor.length, (person) => minor[person] !== 0)
  const isCalled = Uint8Array.from(people, (person) => Number(!Number.isNaN(minor[person])))
  return {
    ...variant,
    maf,
    people,
    isCalled,
    copies: Float64Array.from(people, (person, k) => (isCalled[k] ? minor[person] : 2 * maf)),
  }
}

function betaDensity(x: number, [a, b]: readonly number[]): number {
  return Math.exp(gammaln(a + b) - gammaln(a) - gammaln(b) + (a - 1) * Math.log(x) + (b - 1) * Math.log1p(-x))
}

function refuseLarge(set: string, size: number): void {
  if (size > mostInSet)
    throw new InputError(
      `The set ${quoted(set)} has more than ${counted(mostInSet, 'variant')}, which is the limit. Divide the variants ` +
        `into sets under "Variants of each gene", or lower the highest minor allele frequency.`,
    )
}

/** One pass over the genotypes, which keeps only the carriers of the variants that are in a set. */
export async function readSets(
  source: GenotypeSource,
  membership: Membership | undefined,
  rules: SetRules,
): Promise<{ sets: VariantSet[]; skipped: Findings }> {
  const skipped = new Findings()
  const wanted = membership && new Set([...membership.values()].flatMap((members) => [...members.keys()]))
  const seen = new Set<string>()
  const usable: RareVariant[] = []
  await forEachVariant(source, (variant, dosages, index) => {
    if (wanted && !wanted.has(variant.name)) return
    if (wanted && seen.has(variant.name))
      throw new InputError(
        `The genotype file has a second variant called ${quoted(variant.name)}, at number ${grouped(index + 1)}. A set can name only variants with ids of their own.`,
      )
    seen.add(variant.name)
    const rare = rareVariant(variant, dosages(), rules)
    if ('skipped' in rare) skipped.add(rare.skipped, variant.name)
    else usable.push(rare)
    if (!wanted) refuseLarge('all', usable.length)
  })
  for (const name of wanted ?? []) if (!seen.has(name)) skipped.add('listed in a set but not among the genotypes', name)

  const byName = new Map(usable.map((variant) => [variant.name, variant]))
  const setOf = (name: string, members?: Map<string, number>): VariantSet => {
    const variants = members ? [...members.keys()].flatMap((each) => byName.get(each) ?? []) : usable
    refuseLarge(name, variants.length)
    return {
      name,
      variants,
      weights: variants.map((each) => (members?.get(each.name) ?? 1) * betaDensity(each.maf, rules.weightShape)),
    }
  }
  return { sets: membership ? [...membership].map(([name, members]) => setOf(name, members)) : [setOf('all')], skipped }
}
