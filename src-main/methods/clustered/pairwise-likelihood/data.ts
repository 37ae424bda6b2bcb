import type { Matrix, Vector } from '@main/numerics/matrix'

/** Rows in order of cluster and time. Plain data, so that it can be sent to a thread. */
export interface ClusteredData {
  kind: 'normal' | 'probit' | 'huber' | 'ml'
  x: Matrix
  p: number
  y: Vector
  /** Cluster c has the rows from `starts[c]` up to `starts[c + 1]`. */
  starts: Int32Array
  isAdjacent: boolean
  /** One long series, whose variance comes from windows. */
  isSeries: boolean
  /** The weight of each of a cluster's pairs. */
  pairWeights: Vector
  /** A residual variance below this is rounding error. */
  leastVariance: number
  /** `instruments` is x with any lagged outcome bounded. */
  huber?: { instruments: Matrix; tuning: number; scaleTuning: number }
}

export interface Pairs {
  first: Int32Array
  second: Int32Array
}

export const clusterCount = ({ starts }: ClusteredData): number => starts.length - 1

/** Cluster c has the pairs from entry c up to entry c + 1. */
export function pairStarts({ starts, isAdjacent }: ClusteredData): Vector {
  const totals = new Float64Array(starts.length)
  for (let c = 1; c < starts.length; c++) {
    const q = starts[c] - starts[c - 1]
    totals[c] = totals[c - 1] + (isAdjacent ? q - 1 : (q * (q - 1)) / 2)
  }
  return totals
}

export const pairCount = (data: ClusteredData): number => pairStarts(data)[clusterCount(data)]

export function pairsOf(data: ClusteredData): Pairs {
  const { starts, isAdjacent } = data
  const count = pairCount(data)
  const [first, second] = [new Int32Array(count), new Int32Array(count)]
  for (let c = 0, at = 0; c + 1 < starts.length; c++)
    for (let i = starts[c]; i + 1 < starts[c + 1]; i++)
      for (let j = i + 1; j < (isAdjacent ? i + 2 : starts[c + 1]); j++, at++) {
        first[at] = i
        second[at] = j
      }
  return { first, second }
}

export function clusterOfRows({ starts, y }: ClusteredData): Int32Array {
  const clusters = new Int32Array(y.length)
  for (let c = 0; c + 1 < starts.length; c++) clusters.fill(c, starts[c], starts[c + 1])
  return clusters
}

export function onlyCluster(data: ClusteredData, c: number): ClusteredData {
  const { x, p, y, starts, pairWeights } = data
  const [from, to] = [starts[c], starts[c + 1]]
  return {
    ...data,
    x: x.subarray(from * p, to * p),
    y: y.subarray(from, to),
    starts: Int32Array.of(0, to - from),
    pairWeights: pairWeights.subarray(c, c + 1),
  }
}

/** y - x'β. `theta` begins with β. */
export function residualsOf({ x, p, y }: ClusteredData, theta: Vector): Vector {
  const residuals = new Float64Array(y.length)
  for (let row = 0, at = 0; row < y.length; row++) {
    let fitted = 0
    for (let j = 0; j < p; j++) fitted += x[at++] * theta[j]
    residuals[row] = y[row] - fitted
  }
  return residuals
}

/** The rows (x, y - x'β), of p + 1 columns. */
export function withResiduals(data: ClusteredData, theta: Vector): Matrix {
  const { x, p } = data
  const residuals = residualsOf(data, theta)
  const rows = new Float64Array(residuals.length * (p + 1))
  for (let row = 0, at = 0; row < residuals.length; row++) {
    for (let j = 0; j < p; j++) rows[at++] = x[row * p + j]
    rows[at++] = residuals[row]
  }
  return rows
}
