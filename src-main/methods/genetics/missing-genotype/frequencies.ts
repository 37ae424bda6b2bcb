import { matrixOf } from '@main/numerics/columns'
import { log1pExp, logSumExp } from '@main/numerics/logistic'
import { type Matrix, range, times, type Vector } from '@main/numerics/matrix'
import { fitLogistic, logisticLikelihood, type RegressionData } from '@main/models/glm/plain'
import type { Basis } from '@main/numerics/dense/basis'

/**
 * A model for the probabilities of 0, 1 and 2 copies. Weights and probabilities have a row of three for each person, and
 * a row of zero weights leaves that person out.
 */
export interface FrequencyModel {
  logProbabilities(parameters: Vector): Matrix
  /** Maximises Σ w log π. Null if there is no finite maximum. */
  fit(weights: Matrix, start?: Vector): Vector | null
  gradient(parameters: Vector, weights: Matrix): Vector
}

function repeated(row: readonly number[], n: number): Matrix {
  const rows = new Float64Array(3 * n)
  for (let at = 0; at < rows.length; at++) rows[at] = row[at % 3]
  return rows
}

export function totalsOf(weights: Matrix): [number, number, number] {
  const totals: [number, number, number] = [0, 0, 0]
  for (let at = 0; at < weights.length; at++) totals[at % 3] += weights[at]
  return totals
}

export function knownFrequencies(probabilities: readonly number[], n: number): FrequencyModel {
  const logs = repeated(probabilities.map(Math.log), n)
  return { logProbabilities: () => logs, fit: () => new Float64Array(0), gradient: () => new Float64Array(0) }
}

/** The parameters are log odds against the first genotype that was observed. The unobserved have probability 0. */
export function pooledFrequencies([first, ...others]: readonly number[], n: number): FrequencyModel {
  const logsOf = (parameters: Vector): number[] => {
    const odds = range(3).map((j) => (j === first ? 0 : (parameters[others.indexOf(j)] ?? -Infinity)))
    return odds.map((each) => each - logSumExp(odds))
  }
  return {
    logProbabilities: (parameters) => repeated(logsOf(parameters), n),
    fit: (weights) => {
      const totals = totalsOf(weights)
      return Float64Array.from(others, (j) => Math.log(totals[j] / totals[first]))
    },
    gradient: (parameters, weights) => {
      const [totals, logs] = [totalsOf(weights), logsOf(parameters)]
      return Float64Array.from(others, (j) => totals[j] - (totals[0] + totals[1] + totals[2]) * Math.exp(logs[j]))
    },
  }
}

/** A binomial of `size` trials, whose log odds are linear in the basis. */
export function ancestryFrequencies(basis: Basis, size: 1 | 2): FrequencyModel {
  const x = matrixOf(basis)
  const [n, p] = [basis[0].length, basis.length]
  const logWays = size === 2 ? [0, Math.LN2, 0] : [0, 0, -Infinity]
  const dataOf = (weights: Matrix): RegressionData => {
    const trials = new Float64Array(n).map((_, i) => size * (weights[3 * i] + weights[3 * i + 1] + weights[3 * i + 2]))
    const shares = trials.map((count, i) => (count > 0 ? (weights[3 * i + 1] + 2 * weights[3 * i + 2]) / count : 0))
    return { x, p, y: shares, weights: trials }
  }
  return {
    logProbabilities: (parameters) => {
      const logs = new Float64Array(3 * n)
      times(x, parameters).forEach((eta, i) => {
        const none = -size * log1pExp(eta)
        for (let j = 0; j < 3; j++) logs[3 * i + j] = none + logWays[j] + j * eta
      })
      return logs
    },
    fit: (weights, start = new Float64Array(p)) => {
      const fit = fitLogistic(dataOf(weights), start)
      return 'separatedAlong' in fit || !fit.converged ? null : fit.estimate.map((value, j) => value + fit.nextStep[j])
    },
    gradient: (parameters, weights) => logisticLikelihood(dataOf(weights))(parameters).gradient,
  }
}
