import type { Estimate } from '@shared/result'
import type { Variant } from '@main/import/genotypes/variant'
import { logTwoSidedP } from '@main/numerics/log-tails'
import type { Skipped } from '@main/models/genetics/coding'

/** One variant's result. */
export interface VariantRow extends Estimate {
  frequency: number
  missingRate: number
  /** It goes on where p underflows. Null with no p. */
  minusLog10P: number | null
  /** Codes of what to warn about, separated by spaces. */
  note?: string
  [field: string]: number | string | null | undefined
}

export type Outcome = VariantRow | Skipped

export const isSkipped = (outcome: Outcome): outcome is Skipped => 'skipped' in outcome

export interface TestedVariant {
  /** Its place in the source. */
  index: number
  variant: Variant
  row: VariantRow
}

export const noEstimate = { estimate: null, se: null, lower: null, upper: null } as const
export const noP = { p: null, minusLog10P: null } as const

export function fromLogP(logP: number): { p: number; minusLog10P: number } {
  return { p: Math.exp(logP), minusLog10P: Math.abs(logP) / Math.LN10 }
}

export function fromZ(z: number): { p: number; minusLog10P: number } {
  return fromLogP(logTwoSidedP(z))
}

export function limitsOf(estimate: number, se: number, critical: number): Estimate {
  return { estimate, se, lower: estimate - critical * se, upper: estimate + critical * se }
}

/** The first Newton step from no effect. */
export function oneStep(score: number, variance: number, critical: number): Estimate {
  return limitsOf(score / variance, 1 / Math.sqrt(variance), critical)
}

/** Smallest p first; rows with no p come last, and ties keep the order of the source. */
export function byEvidence(a: TestedVariant, b: TestedVariant): number {
  return (b.row.minusLog10P ?? -1) - (a.row.minusLog10P ?? -1) || a.index - b.index
}
