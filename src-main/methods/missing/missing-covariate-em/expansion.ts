import { range, type Vector } from '@main/numerics/matrix'
import { normalRule, type Rule } from '@main/numerics/quadrature'
import { remembered } from '@main/numerics/remembered'
import type { JointModel } from './model'
import { PointMaker, type Points } from './points'

/** How each row is split into pseudo-rows. Plain data. */
export interface Expansion {
  /** The rows that each row stands for. One with 0 is passed over. */
  counts: Vector
  /** A row without points is split over every combination of its missing levels. */
  points: (Points | undefined)[]
  rule: Rule
}

export interface ExpansionPlan {
  quadraturePoints: number
  isSampled: Uint8Array
  sampledRows: number
  draws: number
  seed: number
  counts: Vector
}

export interface ExpansionOptions {
  quadraturePoints: number
  draws?: number
  seed: number
}

const mostSummed = 512
/** The same limit where nothing but the number of combinations could call for sampling. */
const mostSummedInSimpleModel = 10_000
/** The first steps need no more than this. */
const rough = { mostSummed: 128, draws: 64 }
const automaticDraws = { inAll: 100_000, least: 64, most: 1024 }

const ruleOf = remembered(normalRule)

export function combinationsOf({ categorical }: JointModel, row: number): number {
  let count = 1
  for (let k = 0; k < categorical.length; k++)
    if (Number.isNaN(categorical[k].values[row])) count *= categorical[k].levels
  return count
}

/** The pseudo-rows that an exact sum over the row would take. */
function sizeOfSum(model: JointModel, row: number, quadraturePoints: number): number {
  const { curved } = model.patterns[model.patternOf[row]]
  return curved.length > 1 ? Infinity : combinationsOf(model, row) * (2 * quadraturePoints + 1) ** curved.length
}

/** Where every column has few values, one of each set of identical rows stands for them all. */
function collapsedCounts(model: JointModel, isSampled: Uint8Array): Vector {
  const { n, y, offset, design, predictors, categorical } = model
  const counts = new Float64Array(n).fill(1)
  if (model.sets || model.continuous.length > 0 || model.kind === 'linear') return counts
  const firstRows = new Map<string, number>()
  for (let row = 0; row < n; row++) {
    if (isSampled[row]) continue
    // Hardly any rows are alike, as when a covariate is measured.
    if (firstRows.size > 1000 && firstRows.size > 0.95 * row) break
    const key = [
      y[row],
      offset[row],
      ...[design, predictors].map(({ known, p }) => known.subarray(row * p, (row + 1) * p)),
      ...categorical.map(({ values }) => values[row]),
    ].join()
    const first = firstRows.get(key) ?? row
    firstRows.set(key, first)
    counts[row]--
    counts[first]++
  }
  return counts
}

export function planExpansion(model: JointModel, { quadraturePoints, draws, seed }: ExpansionOptions): ExpansionPlan {
  const sizes = range(model.n).map((row) => sizeOfSum(model, row, quadraturePoints))
  const sumsEveryRow =
    model.kind !== 'cox' &&
    model.continuous.length <= 1 &&
    model.patterns.every(({ curved }) => curved.length === 0) &&
    sizes.every((size) => size <= mostSummedInSimpleModel)
  const isSampled = Uint8Array.from(sizes, (size) => Number(!sumsEveryRow && size > mostSummed))
  const sampledRows = isSampled.reduce((total, each) => total + each, 0)
  const { inAll, least, most } = automaticDraws
  return {
    quadraturePoints,
    isSampled,
    sampledRows,
    draws: draws ?? Math.max(least, Math.min(most, Math.round(inAll / sampledRows))),
    seed,
    counts: collapsedCounts(model, isSampled),
  }
}

const stages = ['rough', 'final', 'check'] as const

/**
 * Grids and sampled points are placed by the covariate models at `point`, and stay there as the parameters move, which
 * keeps the likelihood smooth. Each stage draws afresh, and the `check` has twice the quadrature points.
 */
export function expand(
  model: JointModel,
  plan: ExpansionPlan,
  point: Vector,
  stage: (typeof stages)[number],
): Expansion {
  const { counts, isSampled, seed } = plan
  const quadraturePoints = plan.quadraturePoints * (stage === 'check' ? 2 : 1)
  const draws = stage === 'rough' ? Math.min(plan.draws, rough.draws) : plan.draws
  const maker = new PointMaker(model, point)
  const points = range(model.n).map((row) => {
    if (isSampled[row]) return maker.sampled(row, draws, [seed, stages.indexOf(stage), row])
    // A long sum is started on sampled points too, but its result must owe nothing to the user's seed.
    if (stage === 'rough' && counts[row] > 0 && sizeOfSum(model, row, quadraturePoints) > rough.mostSummed)
      return maker.sampled(row, rough.draws, [0, row])
    const isCurved = model.patterns[model.patternOf[row]].curved.length > 0
    return isCurved ? maker.grid(row, combinationsOf(model, row), quadraturePoints) : undefined
  })
  // Given a normal outcome ν is normal, and three nodes give its first five moments exactly.
  return { counts, points, rule: ruleOf(model.kind === 'linear' ? 3 : quadraturePoints) }
}
