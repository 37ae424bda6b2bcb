import { type Matrix, mirrorLower, plus, type Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import { defineTask, type Runner } from '@main/models/task'
import { eliminateBaseline, type Information } from './baseline'
import { CompleteInformation } from './complete-information'
import { type EStep, leastWeight } from './e-step'
import { combinationsOf, type Expansion } from './expansion'
import { LostInformation } from './lost-information'
import type { JointModel } from './model'
import { PseudoRow } from './pseudo-row'

interface Input {
  model: JointModel
  expansion: Expansion
  at: EStep
}

/** Lower triangles and, for a Cox model, a line for each row. */
interface Sums {
  complete: Matrix
  lost: Matrix
  /** E[x e^η]. */
  riskTerms: Matrix
  /** Cov(score, e^η) and Var(e^η). */
  withRisk: Matrix
  riskVariances: Vector
}

function addRiskTerms({ x, integral, open }: PseudoRow, target: Matrix, first: number, weight: number): void {
  let byShift = 0
  for (let q = 0; q < integral.nodes; q++) byShift += integral.weights[q] * integral.extras[q] * integral.shifts[q]
  for (let j = 0; j < x.length; j++)
    target[first + j] += weight * (x[j] * integral.extra + open.along.terms[j] * byShift)
}

function sumRows({ model, expansion, at }: Input, from: number, to: number, countsLoss: boolean): Sums {
  const { p } = model.design
  const size = model.parameters.length
  const pseudo = new PseudoRow(model, expansion, at.point)
  const complete = new CompleteInformation(model, pseudo)
  const lost = countsLoss ? new LostInformation(model, pseudo) : undefined
  pseudo.beforeAiming = (open) => {
    complete.settle(open)
    lost?.settle(open)
  }
  const lines = model.sets ? to - from : 0
  const riskTerms = new Float64Array(lines * p)
  const withRisk = new Float64Array(lost ? lines * size : 0)
  const riskVariances = new Float64Array(lines)
  for (let row = from; row < to; row++) {
    const count = expansion.counts[row]
    if (count === 0) continue
    const pseudoRows = pseudo.enter(row)
    lost?.startRow(count)
    for (let index = 0; index < pseudoRows; index++) {
      const weight = Math.exp(pseudo.place(index) - at.rowLogs[row])
      if (weight < leastWeight) continue
      complete.add(count * weight)
      lost?.add(weight, pseudoRows === 1)
      if (model.sets) addRiskTerms(pseudo, riskTerms, (row - from) * p, weight)
    }
    if (!lost || !model.sets) continue
    withRisk.set(lost.withRisk, (row - from) * size)
    riskVariances[row - from] = lost.riskVariance
  }
  const lostSum = lost?.lowerTriangle() ?? new Float64Array(0)
  return { complete: complete.lowerTriangle(), lost: lostSum, riskTerms, withRisk, riskVariances }
}

const sumPiece = defineTask('missing-covariate-em/information', (input: Input & { cuts: number[] }) => {
  return (piece: number) => sumRows(input, input.cuts[piece], input.cuts[piece + 1], true)
})

/** About how many multiplications the lost information takes in each row. */
export function costsOfRows(model: JointModel, { counts, points }: Expansion): Vector {
  const size = model.parameters.length
  const within = model.design.p + size - (model.continuous[0]?.first ?? size)
  return counts.map((count, row) => {
    if (count === 0) return 0
    const { open } = model.patterns[model.patternOf[row]]
    const pseudoRows = points[row]?.logFactors.length ?? combinationsOf(model, row)
    const ofEach = 20 * size + (open.length > 0 ? ((4 + open.length) * within * within) / 2 : 0)
    return ((pseudoRows - 1) * size * size) / 2 + pseudoRows * ofEach
  })
}

const costOfPiece = 1e8
const mostPieces = 24

/** Pieces of like cost. They depend on the data alone, so the sums are the same on any number of threads. */
function cutsOf(costs: Vector): number[] {
  const least = Math.max(costOfPiece, sum(costs) / mostPieces)
  const cuts = [0]
  for (let row = 0, total = 0; row + 1 < costs.length; row++)
    if ((total += costs[row]) > least) {
      cuts.push(row + 1)
      total = 0
    }
  return [...cuts, costs.length]
}

function joined(parts: Vector[]): Vector {
  const whole = new Float64Array(sum(parts.map(({ length }) => length)))
  let at = 0
  for (const part of parts) {
    whole.set(part, at)
    at += part.length
  }
  return whole
}

/**
 * The M-step's curvature, with each log SD set apart from its regression so that it is positive definite anywhere. It is
 * not so dear as the observed information.
 */
export function mStepInformation(model: JointModel, expansion: Expansion, at: EStep): Information {
  const size = model.parameters.length
  const { complete, riskTerms } = sumRows({ model, expansion, at }, 0, model.n, false)
  const rows = sum(expansion.counts)
  for (const { first, width } of model.normals)
    complete[(first + width) * (size + 1)] = 2 * (rows + Math.max(0, at.gradient[first + width]))
  return eliminateBaseline(model, at, mirrorLower(complete), riskTerms)
}

export interface LouisInformation {
  /** Exactly minus the Hessian of the log likelihood, at any point. */
  observed: Information
  /** What there would be if nothing were missing. */
  complete: Information
}

/** Louis (1982): the complete-data information, less the variance of the complete-data score. */
export async function louisInformation(
  model: JointModel,
  expansion: Expansion,
  at: EStep,
  runner: Runner,
  label: string,
): Promise<LouisInformation> {
  const size = model.parameters.length
  const cuts = cutsOf(costsOfRows(model, expansion))
  const pieces = await runner.map(sumPiece, { model, expansion, at, cuts }, cuts.length - 1, { label })
  runner.progress('Checking the result', 0)
  const total = (key: keyof Sums): Matrix => pieces.map((piece) => piece[key]).reduce((a, b) => plus(a, b))
  const lines = (key: keyof Sums): Matrix => joined(pieces.map((piece) => piece[key]))
  const complete = total('complete')
  // The entries of a log SD are sums that its regression's score already holds.
  for (const { first, width } of model.normals)
    for (let j = first; j <= first + width; j++)
      complete[(first + width) * size + j] = 2 * (at.gradient[j] + (j === first + width ? sum(expansion.counts) : 0))
  const observed = mirrorLower(plus(complete, total('lost'), -1))
  const riskTerms = lines('riskTerms')
  const loss = { withRisk: lines('withRisk'), riskVariances: lines('riskVariances') }
  return {
    observed: eliminateBaseline(model, at, observed, riskTerms, loss),
    complete: eliminateBaseline(model, at, mirrorLower(complete), riskTerms),
  }
}
