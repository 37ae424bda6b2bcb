import type { Matrix, Vector } from '@main/numerics/matrix'
import { type Block, fillSlots, type Model, type Rows, slotCount } from './model'

/**
 * Adds one row's estimating function for each slot to `scores`, and the derivatives that it knows to `derivatives`
 * (equation by row, slot by column). Both start at 0. A likelihood returns the row's log likelihood, and others 0.
 */
type RowFunction = (row: number, slots: Vector, scores: Vector, derivatives: Matrix) => number

export interface Equations {
  rows: Rows
  /** The derivatives in other slots come from central differences. */
  isAnalytic: (slot: number) => boolean
  /** Only the given slots will be read. */
  prepare: (wanted: readonly number[]) => RowFunction
}

/** In all the parameters, with 0 for those that were not asked for. */
export interface Stack {
  value: number
  total: Vector
  jacobian: Matrix
  /** A row for each row of the table; empty unless asked for. */
  byRow: Matrix
}

const step = 1e-5

/** Sums the equations of the blocks `of` over the rows, and differentiates them in the blocks `by`. */
export function stack(
  model: Model,
  parameters: Vector,
  { rows, isAnalytic, prepare }: Equations,
  { of, by, keepsRows = false }: { of: readonly Block[]; by: readonly Block[]; keepsRows?: boolean },
): Stack {
  const size = parameters.length
  const evaluate = prepare([...new Set([...of, ...by].map(({ slot }) => slot))])
  const numeric = by.map(({ slot }) => slot).filter((slot) => !isAnalytic(slot))
  const [slots, scores, above, below] = [0, 1, 2, 3].map(() => new Float64Array(slotCount))
  const [derivatives, unused] = [0, 1].map(() => new Float64Array(slotCount * slotCount))
  const [total, jacobian] = [new Float64Array(size), new Float64Array(size * size)]
  const byRow = new Float64Array(keepsRows ? rows.n * size : 0)
  const { predictors } = rows
  let value = 0
  for (let row = 0; row < rows.n; row++) {
    fillSlots(model, parameters, rows, row, slots)
    value += evaluate(row, slots, scores.fill(0), derivatives.fill(0))
    for (const slot of numeric) {
      const held = slots[slot]
      slots[slot] = held + step
      evaluate(row, slots, above.fill(0), unused)
      slots[slot] = held - step
      evaluate(row, slots, below.fill(0), unused)
      slots[slot] = held
      for (const each of of)
        derivatives[each.slot * slotCount + slot] = (above[each.slot] - below[each.slot]) / (2 * step)
    }
    const first = row * (predictors.length / rows.n)
    for (const equation of of)
      for (let i = 0; i < equation.width; i++) {
        const [at, factor] = [equation.start + i, predictors[first + i]]
        total[at] += factor * scores[equation.slot]
        if (keepsRows) byRow[row * size + at] = factor * scores[equation.slot]
        for (const { slot, start, width } of by) {
          const derivative = factor * derivatives[equation.slot * slotCount + slot]
          for (let j = 0; j < width; j++) jacobian[at * size + start + j] += derivative * predictors[first + j]
        }
      }
  }
  return { value, total, jacobian, byRow }
}

/** Adds the score of a regression on (1, x, z), and its derivative. */
export function addScore(scores: Vector, part: number, x: number, z: number, residual: number): void {
  scores[part] += residual
  scores[part + 1] += residual * x
  scores[part + 2] += residual * z
}

export function subtractCurvature(derivatives: Matrix, part: number, x: number, z: number, curvature: number): void {
  for (let i = 0, at = part * (slotCount + 1); i < 3; i++, at += slotCount) {
    const factor = i === 0 ? curvature : i === 1 ? curvature * x : curvature * z
    derivatives[at] -= factor
    derivatives[at + 1] -= factor * x
    derivatives[at + 2] -= factor * z
  }
}

/** One row's parameters, and the sums that its scores and their derivatives are added to. */
export interface RowSums {
  row: number
  slots: Vector
  scores: Vector
  derivatives: Matrix
}

/** Adds to a row's sums as if its true exposures were x and z. */
export type AddAt = (sums: RowSums, x: number, z: number, weight: number) => void
