import type { codingChoices } from '@shared/methods/genetics/fields'
import type { Vector } from '@main/numerics/matrix'

export type Coding = keyof typeof codingChoices

export interface Filters {
  coding: Coding
  minMaf: number
  maxMissing: number
}

/** Why a variant has no row. Each completes "3 variants …". */
export const skipReasons = {
  severalAlleles: 'with several ALT alleles',
  uncalled: 'with no call among the people analysed',
  missing: 'with too many missing calls',
  rare: 'below the lowest minor allele frequency',
  common: 'above the highest minor allele frequency',
  constant: 'with the same value for everybody',
  collinear: 'that the covariates determine',
} as const

export interface Skipped {
  skipped: string
}

export interface CallRates {
  frequency: number
  missingRate: number
}

export function coded(copies: number, coding: Coding): number {
  return coding === 'additive' ? copies : Number(coding === 'dominant' ? copies >= 1 : copies > 1)
}

export function callRatesOf(copies: Vector): CallRates {
  let total = 0
  let called = 0
  for (let person = 0; person < copies.length; person++) {
    if (Number.isNaN(copies[person])) continue
    total += copies[person]
    called++
  }
  return { frequency: total / (2 * called), missingRate: (copies.length - called) / copies.length }
}

/** A frequency that lies on a threshold must not fall short of it by the rounding of 1 - f. */
export const frequencyRounding = 1e-12

export const minorFrequency = (frequency: number): number => Math.min(frequency, 1 - frequency)

export function reasonToSkip(
  { frequency, missingRate }: CallRates,
  { minMaf, maxMissing }: Filters,
): string | undefined {
  if (missingRate === 1) return skipReasons.uncalled
  if (missingRate > maxMissing) return skipReasons.missing
  if (minorFrequency(frequency) === 0) return skipReasons.constant
  return minorFrequency(frequency) < minMaf - frequencyRounding ? skipReasons.rare : undefined
}

export interface CodedVariant extends CallRates {
  values: Vector
}

/** Filters a variant, recodes it and fills its missing calls with the mean, in place. */
export function codeVariant(copies: Vector | undefined, filters: Filters): CodedVariant | Skipped {
  if (!copies) return { skipped: skipReasons.severalAlleles }
  const rates = callRatesOf(copies)
  const skipped = reasonToSkip(rates, filters)
  if (skipped) return { skipped }
  let total = 0
  let called = 0
  let first = NaN
  let varies = false
  for (let person = 0; person < copies.length; person++) {
    if (Number.isNaN(copies[person])) continue
    const value = coded(copies[person], filters.coding)
    if (called++ === 0) first = value
    else if (value !== first) varies = true
    total += copies[person] = value
  }
  if (!varies) return { skipped: skipReasons.constant }
  if (called < copies.length)
    for (let person = 0; person < copies.length; person++)
      if (Number.isNaN(copies[person])) copies[person] = total / called
  return { ...rates, values: copies }
}

/** Completes "The hazard ratio is …". */
export const contrastOf: Record<Coding, string> = {
  additive: 'for each copy of the counted allele',
  dominant: 'for one or two copies of the counted allele against none',
  recessive: 'for two copies of the counted allele against fewer',
}

export function filterSentence({ coding, minMaf, maxMissing }: Filters): string {
  const percent = (share: number): string => `${Number((100 * share).toPrecision(6))}%`
  return (
    `Genotypes were coded as ${coding}. Variants with a minor allele frequency below ${percent(minMaf)} or more than ` +
    `${percent(maxMissing)} of calls missing were skipped, and other missing calls were replaced by the variant's mean.`
  )
}
