import type { Matrix, Vector } from '@main/numerics/matrix'
import { riskSums, sumOverEvents } from './sums'
import type { Sweep } from './sweep'

// Each event time's part of a sweep, for models that differ only in which times they count. See also `scoreByTime`.

/** The parts of the log partial likelihood. */
export function valueByTime({ model: { sets, ties, weights }, logRisk, steps }: Sweep): Vector {
  return sumOverEvents(sets, logRisk, 1, weights).map((ofEvents, k) => {
    const d = sets.counts[k]
    let logs = d * Math.log(steps.total[k])
    if (ties === 'efron') for (let j = 1; j < d; j++) logs += Math.log1p((-j / d) * steps.tiedShare[k])
    return ofEvents - steps.weight[k] * logs
  })
}

/** The parts of row `a` of the information. */
export function informationRowByTime({ model: { sets, x, p }, risk, steps }: Sweep, a: number): Matrix {
  const { total, weight, mean, tied, first, second } = steps
  const { sums, eventSums } = riskSums(
    sets,
    x,
    p,
    risk.map((value, i) => value * x[i * p + a]),
  )
  for (let k = 0; k < total.length; k++) {
    const ofMean = second[0][k] * mean[k * p + a] - second[1][k] * tied[k * p + a]
    const ofTied = second[2][k] * tied[k * p + a] - second[1][k] * mean[k * p + a]
    for (let at = k * p; at < (k + 1) * p; at++)
      sums[at] =
        weight[k] *
        ((first[0][k] * sums[at] - first[1][k] * eventSums[at]) / total[k] - ofMean * mean[at] - ofTied * tied[at])
  }
  return sums
}
