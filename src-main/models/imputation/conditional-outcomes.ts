import { log1pExp } from '@main/numerics/logistic'
import { range, times, type Vector } from '@main/numerics/matrix'
import type { Objective } from '@main/numerics/maximize'
import { conditionalData, orientedColumns } from '@main/models/conditional/data'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'
import { sumAtRisk, sumOverFollowUp } from '@main/models/cox/sums'
import { coxLikelihood } from '@main/models/cox/sweep'
import { type LogLikelihood, Mode } from './mode'
import { candidateBuffer, type OutcomeSampler, trialPredictors, type WorkingDesign } from './outcome-sampler'
import { rowTimes } from './passes'
import type { OutcomeModel } from './problem'

// The models that compare rows with one another: in risk sets, and in matched sets.

function asLogLikelihood(objective: Objective): LogLikelihood {
  return (theta, gradient, information) => {
    const point = objective(theta)
    gradient.set(point.gradient)
    information?.set(point.information)
    return point.value
  }
}

export function hazardOutcome(design: WorkingDesign, model: OutcomeModel & { kind: 'hazard' }): OutcomeSampler {
  const { n, p, x } = design
  const { sets, offset = new Float64Array(n) } = model
  const [mode, etas, exposure] = [
    new Mode(new Float64Array(p), design.precision, 0),
    candidateBuffer(),
    new Float64Array(n),
  ]
  let slopes = mode.center
  return {
    drawParameters: (random) => {
      mode.seek(asLogLikelihood(coxLikelihood({ sets, x, p, ties: 'breslow', offset }, { reusesRows: true })))
      slopes = mode.draw(random)
      const risks = times(x, slopes).map((eta, row) => Math.exp(eta + offset[row]))
      // Each event's step of Breslow's sum has an Exp(1) factor: the posterior of a gamma process with no prior weight.
      const steps = sumAtRisk(sets, risks).map((total, k) => random.gamma(sets.counts[k]) / total)
      sumOverFollowUp(sets, steps, 1, exposure)
      return slopes
    },
    weigh: (row, trial, at, logWeights) => {
      trialPredictors(x, row, slopes, trial, at, etas)
      for (let k = 0; k < trial.count; k++)
        logWeights[at + k] += sets.event[row] * etas[k] - exposure[row] * Math.exp(etas[k] + offset[row])
    },
  }
}

/**
 * log(e[cases − 1] / e[cases]), where e[k] is the sum over all choices of k of the others of the product of their odds.
 * The recursion is on such ratios, which cannot overflow in a large set as the sums would.
 */
export function logRatioOfChoices(others: readonly number[], cases: number): number {
  const largest = others.reduce((a, b) => Math.max(a, b))
  // ratios[k] is e[k] / e[k − 1].
  const ratios = new Float64Array(cases + 1)
  others.forEach((eta, seen) => {
    const odds = Math.max(1e-150, Math.exp(eta - largest))
    for (let k = Math.min(cases, seen + 1); k > 1; k--)
      ratios[k] = ((ratios[k] + odds) * ratios[k - 1]) / (ratios[k - 1] + odds)
    ratios[1] += odds
  })
  return -Math.log(ratios[cases]) - largest
}

/** Given the rest of its set, a row's likelihood is that of a logistic model whose intercept the others fix. */
export function matchedOutcome(design: WorkingDesign, model: OutcomeModel & { kind: 'matched' }): OutcomeSampler {
  const { n, p, x } = design
  const { y, sets, offset } = model
  const arranged = conditionalData({ ...sets, x, p, isCase: y, offset })
  const setOf = new Int32Array(n)
  const members = range(sets.starts.length - 1).map((k) => [...sets.rows.subarray(sets.starts[k], sets.starts[k + 1])])
  members.forEach((rows, set) => rows.forEach((row) => (setOf[row] = set)))
  const cases = members.map((rows) => rows.filter((row) => y[row] === 1).length)
  const [mode, etas] = [new Mode(new Float64Array(p), design.precision, 0), candidateBuffer()]
  let slopes: Vector = mode.center
  return {
    drawParameters: (random) => {
      mode.seek(asLogLikelihood(conditionalLikelihood({ ...arranged, p, x: orientedColumns(x, p, arranged, y) })))
      return (slopes = mode.draw(random))
    },
    weigh: (row, trial, at, logWeights) => {
      const others = []
      for (const other of members[setOf[row]])
        if (other !== row) others.push(rowTimes(x, other, slopes) + (offset ? offset[other] : 0))
      const intercept = logRatioOfChoices(others, cases[setOf[row]]) + (offset ? offset[row] : 0)
      trialPredictors(x, row, slopes, trial, at, etas)
      for (let k = 0; k < trial.count; k++) logWeights[at + k] -= log1pExp((1 - 2 * y[row]) * (etas[k] + intercept))
    },
  }
}
