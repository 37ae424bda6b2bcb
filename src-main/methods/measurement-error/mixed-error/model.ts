import { FitError } from '@shared/errors'
import { expit, log1pExp } from '@main/numerics/logistic'
import type { Matrix, Vector } from '@main/numerics/matrix'
import type { FamilyName } from '@main/models/glm/families'

// Yi et al. (2015) join six regressions. Within a row each is described by four numbers: its level (the intercept with
// the covariates' part), its slopes on the true X and Z, and its log variance. All row formulas are written in these
// 24 "slots", so their derivatives cost the same however many covariates there are.

export const parts = {
  outcome: 0,
  error: 4,
  falseNegative: 8,
  falsePositive: 12,
  prevalence: 16,
  exposure: 20,
} as const
export const [onX, onZ, logVariance] = [1, 2, 3]
export const slotCount = 24

export const partOf = (slot: number): number => slot - (slot % 4)

/** The parameters behind one slot: one, or for an adjusted level one for each predictor. */
export interface Block {
  slot: number
  start: number
  width: number
  /** What estimates it: the validation table, moments of the main table, or the outcome. An `exact` block has no variance. */
  source: 'validation' | 'moments' | 'outcome' | 'exact'
}

/** Plain data, on standardised columns. */
export interface Model {
  family: FamilyName
  hasZ: boolean
  /** Of a uniform true exposure. */
  range?: [number, number]
  /** The values of the slots that have no block. A log variance or a logit of -Infinity stands for no error. */
  known: Vector
  blocks: Block[]
}

/** A table on standardised columns. What a table or a model lacks is all zeros. */
export interface Rows {
  n: number
  /** A constant and the covariates. */
  predictors: Matrix
  y: Vector
  /** X*: the mean of `counts` readings, and their sum of squares about it. */
  reading: Vector
  counts: Vector
  sumsOfSquares: Vector
  /** Z*. */
  reported: Vector
  x: Vector
  z: Vector
  /** 0 where the covariates alone predict the outcome perfectly, which then says nothing. */
  isInformative: Vector
}

export function fillSlots(model: Model, parameters: Vector, { predictors, n }: Rows, row: number, slots: Vector): void {
  const first = row * (predictors.length / n)
  slots.set(model.known)
  for (const { slot, start, width } of model.blocks) {
    let value = 0
    for (let j = 0; j < width; j++) value += parameters[start + j] * predictors[first + j]
    slots[slot] = value
  }
}

export function forEachRow(
  model: Model,
  parameters: Vector,
  rows: Rows,
  visit: (row: number, slots: Vector) => void,
): void {
  const slots = new Float64Array(slotCount)
  for (let row = 0; row < rows.n; row++) {
    fillSlots(model, parameters, rows, row, slots)
    visit(row, slots)
  }
}

export const predictor = (slots: Vector, part: number, x: number, z: number): number =>
  slots[part] + slots[part + onX] * x + slots[part + onZ] * z

/** X̃: the reading rescaled so that its error is classical. */
export const rescaledReading = (slots: Vector, reading: number, z: number): number =>
  (reading - predictor(slots, parts.error, 0, z)) / slots[parts.error + onX]

/** τ², the variance of that error. */
export const rescaledErrorVariance = (slots: Vector, count: number): number =>
  Math.exp(slots[parts.error + logVariance]) / (count * slots[parts.error + onX] ** 2)

/** p for z = 1, and q for z = 0. */
export const errorRate = (slots: Vector, x: number, z: number): number =>
  expit(predictor(slots, z === 1 ? parts.falseNegative : parts.falsePositive, x, 0))

/** log P(Z* = reported | x, z). */
export function logReportProbability(slots: Vector, reported: number, x: number, z: number): number {
  const logit = predictor(slots, z === 1 ? parts.falseNegative : parts.falsePositive, x, 0)
  return -log1pExp(reported === z ? logit : -logit)
}

export const logPrevalence = (slots: Vector, z: number): number =>
  -log1pExp(z === 1 ? -slots[parts.prevalence] : slots[parts.prevalence])

export const uninformativeReport = (where: string): FitError =>
  new FitError(
    `Sensitivity and specificity add up to 1 or less${where}, so the reported exposure says nothing of the true one. ` +
      'Check that both are coded the same way round, or use a simpler misclassification model.',
  )

/** ω₁ at `power` -1, which undoes misclassification. A power λ ≥ 0 adds λ times as much (Küchenhoff et al. 2006). */
export function exposedWeight(slots: Vector, reported: number, x: number, power: number = -1): number {
  const p = errorRate(slots, x, 1)
  const q = errorRate(slots, x, 0)
  if (!(p + q < 1)) return NaN
  if (power === -1) return (reported - q) / (1 - p - q)
  const stationary = p + q > 0 ? q / (p + q) : 0
  return stationary + (1 - p - q) ** power * (reported - stationary)
}
