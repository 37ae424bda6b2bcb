import type { Shape } from '@shared/methods/threshold-fields'
import type { Vector } from '@main/numerics/matrix'

export const terms = {
  below: '(Slope below)',
  between: '(Slope between)',
  change: '(Slope change)',
  above: '(Slope above)',
  step: '(Step)',
} as const
export type ShapeTerm = (typeof terms)[keyof typeof terms]

export const thresholdTerms = ['(Threshold)', '(Second threshold)'] as const

/** One column of a design, as a function of the exposure. */
export interface Basis {
  (exposure: number): number
  /** It is 0 or 1, and so is not in the exposure's units. */
  isJump?: boolean
}

export const line: Basis = (x) => x
export const hingeAt =
  (threshold: number): Basis =>
  (x) =>
    x > threshold ? x - threshold : 0
export const jumpAt = (threshold: number): Basis =>
  Object.assign((x: number) => (x > threshold ? 1 : 0), { isJump: true })

interface Definition {
  basis(thresholds: readonly number[]): Basis[]
  /** What is left of the basis when there is no threshold. */
  withoutThreshold: Basis[]
  /** Each reported term, as weights on the basis. */
  terms: [ShapeTerm, number[]][]
  /** The change of slope at each threshold, likewise. A step has none. */
  changes: number[][]
  /** The term of each stretch of the exposure, from the lowest. A stretch with no effect has none. */
  stretches: (ShapeTerm | undefined)[]
  /** What AIC charges for estimating the thresholds. A jump's place costs 3 (Ninomiya 2015). */
  searchCost: number
}

export const shapes: Record<Shape, Definition> = {
  bend: {
    basis: ([threshold]) => [line, hingeAt(threshold)],
    withoutThreshold: [line],
    terms: [
      [terms.below, [1, 0]],
      [terms.change, [0, 1]],
      [terms.above, [1, 1]],
    ],
    changes: [[0, 1]],
    stretches: [terms.below, terms.above],
    searchCost: 1,
  },
  'flat-below': {
    basis: ([threshold]) => [hingeAt(threshold)],
    withoutThreshold: [],
    terms: [
      [terms.change, [1]],
      [terms.above, [1]],
    ],
    changes: [[1]],
    stretches: [undefined, terms.above],
    searchCost: 1,
  },
  'flat-above': {
    basis: ([threshold]) => [(x) => Math.min(x, threshold)],
    withoutThreshold: [],
    terms: [
      [terms.below, [1]],
      [terms.change, [-1]],
    ],
    changes: [[-1]],
    stretches: [terms.below, undefined],
    searchCost: 1,
  },
  step: {
    basis: ([threshold]) => [jumpAt(threshold)],
    withoutThreshold: [],
    terms: [[terms.step, [1]]],
    changes: [],
    stretches: [undefined, terms.step],
    searchCost: 3,
  },
  'two-bends': {
    basis: ([first, second]) => [line, hingeAt(first), hingeAt(second)],
    withoutThreshold: [line],
    terms: [
      [terms.below, [1, 0, 0]],
      [terms.between, [1, 1, 0]],
      [terms.above, [1, 1, 1]],
    ],
    changes: [
      [0, 1, 0],
      [0, 0, 1],
    ],
    stretches: [terms.below, terms.between, terms.above],
    searchCost: 2,
  },
}

export function columnsAt(basis: readonly Basis[], exposure: Vector): Vector[] {
  return basis.map((valueAt) => {
    const column = new Float64Array(exposure.length)
    for (let i = 0; i < column.length; i++) column[i] = valueAt(exposure[i])
    return column
  })
}

/** A row at a threshold counts as below it. */
export const stretchOf = (exposure: number, thresholds: readonly number[]): number =>
  thresholds.filter((threshold) => exposure > threshold).length

/** The weights of the terms whose sum is the log ratio of an exposure against the first threshold. Slopes are per `unit`. */
export function againstThreshold(
  shape: Shape,
  thresholds: readonly number[],
  unit: number,
  exposure: number,
): Record<string, number> {
  if (shape === 'step') return { [terms.step]: jumpAt(thresholds[0])(exposure) }
  const ends = [-Infinity, ...thresholds, Infinity]
  return Object.fromEntries(
    shapes[shape].stretches.flatMap((term, k) => {
      const within = (x: number): number => Math.min(Math.max(x, ends[k]), ends[k + 1])
      return term ? [[term, (within(exposure) - within(thresholds[0])) / unit]] : []
    }),
  )
}
