import { maxAbs, type Matrix, pickColumns, range, type Vector } from '@main/numerics/matrix'
import { findRootFrom } from '@main/numerics/roots'
import { sum } from '@main/numerics/summaries'
import { orthonormal } from '@main/models/inference/coordinates'
import { type LinkName, links, LinkValues } from '@main/models/glm/links'
import type { Model } from '@main/models/inference/model'
import { patternsOf } from '@main/models/glm/patterns'
import { isPushed, listedConstraints } from '@main/models/inference/constraints'
import { firstShared, type Layout, parameterCount, predictors, weightedProducts, weightedSum, writeRow } from './layout'

/** Rows in the columns' own units. */
export interface OrdinalRows {
  /** Column 0 is all ones. Those from `firstNonParallel` on have an effect of their own at each threshold. */
  x: Matrix
  p: number
  firstNonParallel: number
  /** From 0, the lowest. */
  category: Int32Array
  categories: number
  weights: Vector
  link: LinkName
}

/** By pattern: the chance of each category, and f and f′ at each threshold. The next evaluation overwrites them. */
export interface Cells {
  chances: Vector
  densities: Vector
  slopes: Vector
  /** Whether some pattern's curves are out of order. */
  isCrossed: boolean
}

export interface OrdinalModel extends Model {
  layout: Layout
  /** By pattern and category, and by pattern. */
  counts: Vector
  people: Vector
  cellsAt(theta: Vector, direction?: Vector): Cells
  expectedInformation(theta: Vector, direction?: Vector): Matrix
  /** Each row's part of the score. */
  rowScores(theta: Vector, direction?: Vector): Matrix
}

const leastChance = 1e-150

/** The working columns, and the map to the reported terms: thresholds, shared slopes, then each non-parallel column's. */
function layoutOf({ p, firstNonParallel, categories }: OrdinalRows, x: Matrix, people: Vector): [Layout, Matrix] {
  const [sharedColumns, ownColumns] = [range(firstNonParallel), [0, ...range(p).slice(firstNonParallel)]]
  const [shared, own] = [sharedColumns, ownColumns].map((columns) =>
    orthonormal(pickColumns(x, p, columns), columns.length, people, true),
  )
  const [cuts, ownWidth, sharedWidth] = [categories - 1, ownColumns.length, firstNonParallel - 1]
  const layout = {
    count: people.length,
    cuts,
    own: own.x.map((value, at) => (at % ownWidth === 0 ? 1 : -value)),
    ownWidth,
    shared: pickColumns(shared.x, firstNonParallel, sharedColumns.slice(1)),
    sharedWidth,
  }
  const [size, first] = [parameterCount(layout), firstShared(layout)]
  const toReported = new Float64Array(size * size)
  // A threshold takes up the centring of the slopes, which enter η with a minus.
  for (let k = 1; k <= sharedWidth; k++) {
    for (let j = 0; j < cuts; j++) toReported[j * size + first + k - 1] = -shared.toReported[k]
    for (let a = 1; a <= sharedWidth; a++)
      toReported[(cuts + a - 1) * size + first + k - 1] = shared.toReported[a * firstNonParallel + k]
  }
  for (let j = 0; j < cuts; j++)
    for (let k = 0; k < ownWidth; k++) {
      toReported[j * size + j * ownWidth + k] = k === 0 ? 1 : -own.toReported[k]
      for (let a = 1; a < ownWidth; a++)
        toReported[(sharedWidth + a * cuts + j) * size + j * ownWidth + k] = own.toReported[a * ownWidth + k]
    }
  return [layout, toReported]
}

/** No slopes, and thresholds that give each category its total plus a half. */
function startOf({ category, categories, weights, link }: OrdinalRows, layout: Layout): Vector {
  const totals = new Float64Array(categories).fill(0.5)
  category.forEach((code, row) => (totals[code] += weights[row]))
  const [start, at] = [new Float64Array(parameterCount(layout)), new LinkValues()]
  for (let j = 0; j < layout.cuts; j++) {
    const share = sum(totals.subarray(0, j + 1)) / sum(totals)
    const excess = (eta: number): number => {
      links[link](eta, at)
      return at.p - share
    }
    start[j * layout.ownWidth] = findRootFrom(excess, 0, excess(0) > 0 ? -1 : 1) ?? 0
  }
  return start
}

/** Fills in one evaluation's cells from η by pattern and threshold, which may be infinite. */
export function fillCells(eta: Vector, cuts: number, linkName: LinkName, cells: Cells): Cells {
  const { chances, densities, slopes } = cells
  const [link, values] = [links[linkName], new LinkValues()]
  cells.isCrossed = false
  for (let at = 0, cell = 0; at < eta.length;) {
    let below = 0
    let above = 1
    for (let j = 0; j < cuts; j++, at++) {
      if (Number.isFinite(eta[at])) {
        link(eta[at], values)
        densities[at] = values.overP * values.p
        slopes[at] = densities[at] * values.bend
      } else {
        values.p = eta[at] > 0 ? 1 : 0
        values.q = 1 - values.p
        densities[at] = slopes[at] = 0
      }
      if (j > 0 && eta[at] < eta[at - 1]) cells.isCrossed = true
      chances[cell++] = Math.max(leastChance, below > 0.5 ? above - values.q : values.p - below)
      below = values.p
      above = values.q
    }
    chances[cell++] = Math.max(leastChance, above)
  }
  return cells
}

export function emptyCells(count: number, cuts: number): Cells {
  const [chances, densities, slopes] = [cuts + 1, cuts, cuts].map((width) => new Float64Array(count * width))
  return { chances, densities, slopes, isCrossed: false }
}

/** Σ n D/π, for counts n by pattern and category. */
export function scoreOf(layout: Layout, { chances, densities }: Cells, counts: Vector): Vector {
  const scores = new Float64Array(densities.length)
  for (let i = 0, at = 0; i < layout.count; i++)
    for (let j = 0; j < layout.cuts; j++, at++)
      scores[at] = densities[at] * (counts[at + i] / chances[at + i] - counts[at + i + 1] / chances[at + i + 1])
  return weightedSum(layout, scores)
}

/** A row in category c has the score w (f_c z_c - f_(c-1) z_(c-1))/π_c. */
function rowScoresOf({ category, weights }: OrdinalRows, patternOf: Int32Array, layout: Layout, cells: Cells): Matrix {
  const [{ cuts }, p] = [layout, parameterCount(layout)]
  const [scores, part] = [new Float64Array(category.length * p), new Float64Array(p)]
  category.forEach((c, row) => {
    const i = patternOf[row]
    for (let j = Math.max(0, c - 1); j <= Math.min(c, cuts - 1); j++) {
      const size = (weights[row] * cells.densities[i * cuts + j]) / cells.chances[i * (cuts + 1) + c]
      writeRow(layout, i, j, j === c ? size : -size, part.fill(0))
      for (let k = 0; k < p; k++) scores[row * p + k] += part[k]
    }
  })
  return scores
}

/** Minus the Hessian of Σ n log π. At the expected counts it is the expected information. */
function informationOf(layout: Layout, { chances, densities, slopes }: Cells, counts: Vector): Matrix {
  const [onDiagonal, beside] = [new Float64Array(densities.length), new Float64Array(densities.length)]
  for (let i = 0, at = 0; i < layout.count; i++)
    for (let j = 0; j < layout.cuts; j++, at++) {
      const lower = counts[at + i] / chances[at + i]
      const upper = counts[at + i + 1] / chances[at + i + 1]
      const [overLower, overUpper] = [densities[at] / chances[at + i], densities[at] / chances[at + i + 1]]
      onDiagonal[at] = densities[at] * (lower * overLower + upper * overUpper) - slopes[at] * (lower - upper)
      if (j + 1 < layout.cuts) beside[at] = -upper * overUpper * densities[at + 1]
    }
  return weightedProducts(layout, onDiagonal, beside)
}

export function expectedInformationOf(layout: Layout, cells: Cells, people: Vector): Matrix {
  const expected = new Float64Array(cells.chances.length)
  for (let i = 0, cell = 0; i < layout.count; i++)
    for (let c = 0; c <= layout.cuts; c++, cell++) expected[cell] = people[i] * cells.chances[cell]
  return informationOf(layout, cells, expected)
}

/**
 * An outcome in category c asks z_c'γ ≥ 0 and z_(c-1)'γ ≤ 0. Parallel curves carry that on to the thresholds further
 * out; for curves that are not parallel it has to be asked.
 */
function constraintsOf(layout: Layout, counts: Vector): Matrix {
  const { count, cuts, ownWidth } = layout
  const asked: [i: number, j: number, sign: number][] = []
  for (let i = 0; i < count; i++) {
    const isSeen = (from: number, to: number): boolean =>
      sum(counts.subarray(i * (cuts + 1) + from, i * (cuts + 1) + to + 1)) > 0
    for (let j = 0; j < cuts; j++) {
      if (isSeen(ownWidth > 1 ? 0 : j, j)) asked.push([i, j, 1])
      if (isSeen(j + 1, ownWidth > 1 ? cuts : j + 1)) asked.push([i, j, -1])
    }
  }
  const p = parameterCount(layout)
  const constraints = new Float64Array(asked.length * p)
  asked.forEach(([i, j, sign], k) => writeRow(layout, i, j, sign, constraints.subarray(k * p, (k + 1) * p)))
  return constraints
}

export function ordinalModel(rows: OrdinalRows): OrdinalModel {
  const { category, categories, weights } = rows
  const patterns = patternsOf(rows.x, rows.p, category.length)
  const [counts, people] = [new Float64Array(patterns.count * categories), new Float64Array(patterns.count)]
  patterns.of.forEach((pattern, row) => {
    counts[pattern * categories + category[row]] += weights[row]
    people[pattern] += weights[row]
  })
  const [layout, toReported] = layoutOf(rows, patterns.x, people)
  const [cells, eta] = [emptyCells(layout.count, layout.cuts), new Float64Array(layout.count * layout.cuts)]
  const cellsAt = (theta: Vector, direction?: Vector): Cells => {
    predictors(layout, theta, eta)
    if (direction)
      predictors(layout, direction).forEach((margin, at) => isPushed(margin) && (eta[at] = margin * Infinity))
    return fillCells(eta, layout.cuts, rows.link, cells)
  }
  return {
    layout,
    counts,
    people,
    cellsAt,
    toReported,
    p: parameterCount(layout),
    start: startOf(rows, layout),
    control: { shorten: (step) => Math.min(1, 5 / maxAbs(predictors(layout, step, eta))) },
    // Curves may cross on the way where nobody was observed: a search kept from that could jam against it.
    likelihood: (direction) => (theta) => {
      const { chances } = cellsAt(theta, direction)
      let value = 0
      for (let cell = 0; cell < counts.length; cell++)
        if (counts[cell] > 0) value += chances[cell] > leastChance ? counts[cell] * Math.log(chances[cell]) : -Infinity
      return { value, gradient: scoreOf(layout, cells, counts), information: informationOf(layout, cells, counts) }
    },
    expectedInformation: (theta, direction) => expectedInformationOf(layout, cellsAt(theta, direction), people),
    rowScores: (theta, direction) => rowScoresOf(rows, patterns.of, layout, cellsAt(theta, direction)),
    constraints: () => listedConstraints(constraintsOf(layout, counts), parameterCount(layout)),
  }
}
