import { slackAt } from './followed'

/** A row is cut at its own `zeros[row]` plus each of the ascending points. A row whose zero is NaN is never cut. */
export interface Scale {
  zeros: Float64Array
  points: Float64Array
}

/** Each row's follow-up (start, end], in the unit of the scales. */
export interface Spans {
  starts: Float64Array
  ends: Float64Array
}

export interface Pieces extends Spans {
  /** The row that each piece is of. */
  rows: Int32Array
  /** By scale: how many of its points lie before the middle of each piece. */
  bands: Int32Array[]
}

/** How many of the row's cuts on this scale are at or before the time. */
export function pointsUpTo({ zeros, points }: Scale, row: number, time: number): number {
  let low = 0
  for (let high = points.length; low < high;) {
    const middle = (low + high) >> 1
    if (zeros[row] + points[middle] <= time) low = middle + 1
    else high = middle
  }
  return low
}

/** The cuts that a scale makes inside the rows. Those of several scales may coincide. */
export function countCuts(scale: Scale, { starts, ends }: Spans): number {
  let count = 0
  for (let row = 0; row < ends.length; row++) {
    const first = pointsUpTo(scale, row, starts[row] + slackAt(starts[row]))
    count += Math.max(0, pointsUpTo(scale, row, ends[row] - slackAt(ends[row])) - first)
  }
  return count
}

/** Merges each row's cuts, and gives the number of pieces. It fills in `pieces`, if given. */
export function mergeCuts(scales: readonly Scale[], { starts, ends }: Spans, pieces?: Pieces): number {
  const next = new Int32Array(scales.length)
  let count = 0
  for (let row = 0; row < ends.length; row++) {
    const end = ends[row]
    const lastCut = end - slackAt(end)
    for (let s = 0; s < scales.length; s++) next[s] = pointsUpTo(scales[s], row, starts[row])
    for (let start = starts[row]; start < end; count++) {
      const passed = start + slackAt(start)
      let stop = end
      for (let s = 0; s < scales.length; s++) {
        const { zeros, points } = scales[s]
        while (next[s] < points.length && zeros[row] + points[next[s]] <= passed) next[s]++
        const cut = next[s] < points.length ? zeros[row] + points[next[s]] : Infinity
        if (cut <= lastCut && cut < stop) stop = cut
      }
      if (pieces) {
        pieces.rows[count] = row
        pieces.starts[count] = start
        pieces.ends[count] = stop
        // No cut lies inside the piece, so those that have been passed are just those before its middle.
        for (let s = 0; s < scales.length; s++) pieces.bands[s][count] = next[s]
      }
      start = stop
    }
  }
  return count
}

/** `count` is what `mergeCuts` gave. */
export function cutIntoPieces(scales: readonly Scale[], spans: Spans, count: number): Pieces {
  const pieces = {
    rows: new Int32Array(count),
    starts: new Float64Array(count),
    ends: new Float64Array(count),
    bands: scales.map(() => new Int32Array(count)),
  }
  mergeCuts(scales, spans, pieces)
  return pieces
}
