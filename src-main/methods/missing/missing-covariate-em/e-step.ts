import type { Vector } from '@main/numerics/matrix'
import { sumAtRisk } from '@main/models/cox/sums'
import type { Expansion } from './expansion'
import type { JointModel } from './model'
import { PseudoRow } from './pseudo-row'

export interface EStep {
  point: Vector
  /** The log likelihood of the standardized data, short of -Σ log y!. */
  value: number
  gradient: Vector
  /** Each row's part of it, which turns a pseudo-row's likelihood into Ibrahim's (1990) weight. */
  rowLogs: Vector
  /** For a Cox model, the events that are expected at each event time. */
  expectedEvents: Vector
}

/** Pseudo-rows with less weight change no sum. */
export const leastWeight = 1e-20
/** A row's weights are summed beside its first, until one is so much larger that the sum might overflow. */
const mostLogWeight = 200

/** The observed-data log likelihood, and its gradient: the weighted mean of the pseudo-rows' complete-data scores. */
export function eStep(model: JointModel, expansion: Expansion, point: Vector): EStep {
  const { n, sets } = model
  const size = model.parameters.length
  const pseudo = new PseudoRow(model, expansion, point)
  const gradient = new Float64Array(point.length)
  const rowScore = new Float64Array(size)
  const rowLogs = new Float64Array(n)
  const risks = new Float64Array(n)

  const addSplitRow = (row: number, pseudoRows: number, count: number): void => {
    let [reference, total, risk] = [-Infinity, 0, 0]
    for (let index = 0; index < pseudoRows; index++) {
      const logWeight = pseudo.place(index)
      if (logWeight === -Infinity) continue
      if (!(logWeight < reference + mostLogWeight)) {
        const shrinkage = Math.exp(reference - logWeight)
        for (let j = 0; j < size; j++) rowScore[j] *= shrinkage
        ;[reference, total, risk] = [logWeight, total * shrinkage, risk * shrinkage]
      }
      const weight = Math.exp(logWeight - reference)
      if (weight < leastWeight * total) continue
      pseudo.addScore(rowScore, weight)
      total += weight
      risk += weight * pseudo.integral.extra
    }
    for (let j = 0; j < size; j++) gradient[j] += (count * rowScore[j]) / total
    rowScore.fill(0)
    rowLogs[row] = reference + Math.log(total)
    risks[row] = risk / total
  }

  let value = 0
  for (let row = 0; row < n; row++) {
    const count = expansion.counts[row]
    if (count === 0) continue
    const pseudoRows = pseudo.enter(row)
    if (pseudoRows > 1) addSplitRow(row, pseudoRows, count)
    else {
      rowLogs[row] = pseudo.place(0)
      pseudo.addScore(gradient, count)
      risks[row] = pseudo.integral.extra
    }
    value += count * rowLogs[row]
  }

  const expectedEvents = sets
    ? sumAtRisk(sets, risks).map((risk, k) => risk * Math.exp(point[size + k]))
    : new Float64Array(0)
  sets?.counts.forEach((events, k) => {
    value += events * point[size + k]
    gradient[size + k] = events - expectedEvents[k]
  })
  return { point, value, gradient, rowLogs, expectedEvents }
}
