import { logit } from '@main/numerics/logistic'
import { range, type Vector } from '@main/numerics/matrix'
import { links, LinkValues } from '@main/models/glm/links'
import { type Band, exactBands } from './bands'
import {
  blockWidth,
  type Cumulative,
  cumulativeLikelihood,
  cumulativeStart,
  slopesOf,
  sortedThresholds,
} from './cumulative'
import { flatPrecision, Mode } from './mode'
import { candidateBuffer, type OutcomeSampler, trialPredictors, type WorkingDesign } from './outcome-sampler'
import { rowTimes } from './passes'
import type { OutcomeModel } from './problem'

export function orderedOutcome(design: WorkingDesign, outcome: OutcomeModel & { kind: 'ordered' }): OutcomeSampler {
  const { n, p, x, precision, covariates } = design
  const { y, link, nonParallel } = outcome
  const own = range(p).filter((j) => nonParallel.some((name) => name === covariates[j]))
  const shared = range(p).filter((j) => !own.includes(j))
  const [cuts, readBand] = [outcome.levels - 1, exactBands(link)]
  const category = Int32Array.from(y, (value) => (Number.isNaN(value) ? -1 : value))
  const model: Cumulative = { x, p, shared, own, category, cuts, readBand }
  const block = range(blockWidth(model)).map((a) => (a === 0 ? flatPrecision : precision[own[a - 1]]))
  const priors = Float64Array.from([...range(cuts).flatMap(() => block), ...shared.map((j) => precision[j])])
  // Half the logit is near enough to every link's quantile for a start.
  const start = cumulativeStart(model, (share) => logit(share) / 2)
  const [mode, likelihood] = [new Mode(start, priors, n), cumulativeLikelihood(model)]
  const [above, below, values] = [candidateBuffer(), candidateBuffer(), new LinkValues()]
  const band: Band = { chance: 0.5, logScale: 0.5, upper: 0.5, lower: 0.5, upperBend: 0.5, lowerBend: 0.5 }
  let thresholds: Vector
  let slopes: Vector[]
  return {
    drawParameters: (random) => {
      mode.seek(likelihood)
      const theta = mode.draw(random)
      thresholds = sortedThresholds(model, theta)
      slopes = range(cuts).map((cut) => slopesOf(model, theta, cut))
      return slopes[0]
    },
    weigh: (row, trial, at, logWeights) => {
      const level = category[row]
      if (level < cuts) trialPredictors(x, row, slopes[level], trial, at, above)
      if (level > 0) trialPredictors(x, row, slopes[level - 1], trial, at, below)
      for (let k = 0; k < trial.count; k++) {
        const high = level < cuts ? thresholds[level] - above[k] : Infinity
        const low = level > 0 ? thresholds[level - 1] - below[k] : -Infinity
        if (high > low) readBand(low, high, band)
        logWeights[at + k] += high > low ? band.logScale : -Infinity
      }
    },
    drawOutcome: (row, random) => {
      const noise = logit(random.uniform())
      const margins = range(cuts).map((cut) => {
        links[link](thresholds[cut] - rowTimes(x, row, slopes[cut]), values)
        return values.logQ - values.logP - noise
      })
      return { value: margins.filter((margin) => margin > 0).length, margin: cuts === 1 ? margins[0] : undefined }
    },
  }
}
