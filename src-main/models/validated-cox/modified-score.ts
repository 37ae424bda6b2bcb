import { type Matrix, times, type Vector } from '@main/numerics/matrix'
import { sumAtRisk, sumOverFollowUp } from '@main/models/cox/sums'
import type { ValidatedStudy } from './study'
import { filledIn } from './working-model'

/** The score of Zucker et al. at one point, and each row's part H of it, which is its derivative in that row's weight. */
export interface Score {
  total: Vector
  byRow: () => Matrix
}

/** `fitted` is X̂. Without `isModified`, and wherever no validated person is at risk, it is the Cox score of the filled-in values. */
export function modifiedScore(study: ValidatedStudy, beta: Vector, fitted: Matrix, isModified: boolean): Score {
  const { sets, x, p, isValidated } = study
  const { counts, eventRows, to } = sets
  const filled = filledIn(study, fitted)
  const r = times(x, beta).map((value, i) => (isValidated[i] ? Math.exp(value) : 0))
  const u = times(fitted, beta).map(Math.exp)
  const uValidated = u.map((value, i) => value * isValidated[i])
  const uOthers = u.map((value, i) => value - uValidated[i])
  const [a, b, c] = [r, uOthers, uValidated].map((risk) => sumAtRisk(sets, risk))
  const [sumA, sumB] = [sumAtRisk(sets, x, p, r), sumAtRisk(sets, fitted, p, uOthers)]
  const sumG = sumAtRisk(
    sets,
    fitted,
    p,
    r.map((value, i) => value - uValidated[i]),
  )
  const isCorrected = (k: number): boolean => isModified && c[k] > 0
  const f = b.map((value, k) => (isCorrected(k) ? value / c[k] : 0))
  const totals = a.map((value, k) => (isCorrected(k) ? value * (1 + f[k]) : value + b[k]))
  const byTime = (entry: (k: number, at: number) => number): Matrix => {
    const table = new Float64Array(sumA.length)
    for (let k = 0; k < counts.length; k++) for (let at = k * p; at < (k + 1) * p; at++) table[at] = entry(k, at)
    return table
  }
  const means = byTime((k, at) => (sumA[at] + sumB[at] + f[k] * sumG[at]) / totals[k])
  const total = new Float64Array(p)
  for (const i of eventRows) for (let j = 0; j < p; j++) total[j] += filled[i * p + j] - means[(to[i] - 1) * p + j]

  const byRow = (): Matrix => {
    const g = totals.map((value, k) => counts[k] / value)
    const slopes = byTime((k, at) => (isCorrected(k) ? (sumG[at] - a[k] * means[at]) / c[k] : -means[at]))
    const [sumOfG, sumOfGf] = [g, g.map((value, k) => value * f[k])].map((each) => sumOverFollowUp(sets, each))
    const ofMeans = sumOverFollowUp(
      sets,
      byTime((k, at) => g[k] * (1 + f[k]) * means[at]),
      p,
    )
    const ofSlopes = sumOverFollowUp(
      sets,
      byTime((k, at) => g[k] * slopes[at]),
      p,
    )
    const ofScaledSlopes = sumOverFollowUp(
      sets,
      byTime((k, at) => g[k] * f[k] * slopes[at]),
      p,
    )
    return filled.map((value, at) => {
      const i = Math.floor(at / p)
      const own = sets.event[i] ? value - means[(to[i] - 1) * p + (at % p)] : 0
      if (!isValidated[i]) return own - u[i] * (value * sumOfG[i] + ofSlopes[at])
      const ofFitted = fitted[at] * sumOfGf[i]
      return own - r[i] * (value * sumOfG[i] + ofFitted - ofMeans[at]) + u[i] * (ofFitted + ofScaledSlopes[at])
    })
  }
  return { total, byRow }
}
