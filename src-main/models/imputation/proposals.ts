import { rowsByLevel } from '@main/data/labels'
import { range, type Vector } from '@main/numerics/matrix'
import { normalQuantile } from '@main/numerics/normal'
import type { Random } from '@main/numerics/random'
import { probitBands } from './bands'
import { type Cumulative, cumulativeLikelihood, cumulativeStart, slopesOf, sortedThresholds } from './cumulative'
import { flatPrecision, Mode, slopePrecision } from './mode'
import { type Multinomial, multinomialLikelihood, slopesByLevel } from './multinomial'
import { rowTimes } from './passes'
import type { Features, Predictors } from './predictors'

/** A variable's model given the others, which offers candidates for its gaps. The outcome then chooses among them. */
export interface Proposal {
  /** Candidates for each gap. */
  count: number
  /** Fits the model to the completed rows, and draws its parameters. */
  drawParameters(random: Random): void
  /** Writes a row's candidates, as donors, and the logarithm of the weight of each, from position `at`. */
  propose(row: number, random: Random, candidates: Int32Array, logWeights: Vector, at: number): void
}

function readClasses({ classes }: Features, donors: Int32Array, category: Int32Array): void {
  for (let row = 0; row < donors.length; row++) category[row] = classes[donors[row]]
}

/** Every level is a candidate, weighted by its fitted odds, so the draw is exact. */
function levelProposal(own: Features, donors: Int32Array, predictors: Predictors, variable: number): Proposal {
  const { x, p } = predictors
  const levels = own.classCount
  const used = [...predictors.predictorsOf(variable), p - 1]
  const model: Multinomial = { x, p, used, category: new Int32Array(donors.length), levels }
  const precisions = used.map((j) => (j === p - 1 ? flatPrecision : slopePrecision(predictors.isIndicator[j])))
  const precision = Float64Array.from(range(levels - 1).flatMap(() => precisions))
  const mode = new Mode(new Float64Array(precision.length), precision, donors.length)
  const likelihood = multinomialLikelihood(model)
  const donorOfLevel = new Int32Array(levels)
  for (const row of own.known) donorOfLevel[own.classes[row]] = row
  let slopes: Vector[] = []
  return {
    count: levels,
    drawParameters: (random) => {
      readClasses(own, donors, model.category)
      mode.seek(likelihood)
      slopes = slopesByLevel(model, mode.draw(random))
    },
    propose: (row, _, candidates, logWeights, at) => {
      for (let level = 0; level < levels; level++) {
        candidates[at + level] = donorOfLevel[level]
        logWeights[at + level] = level === 0 ? 0 : rowTimes(x, row, slopes[level - 1])
      }
    },
  }
}

const freshCandidates = 9

/**
 * Draws from a cumulative probit model stand beside the present value. Choosing among them in proportion to the
 * likelihood leaves the conditional distribution as it is (Andrieu, Doucet and Holenstein 2010), at a fixed cost.
 */
function numberProposal(own: Features, donors: Int32Array, predictors: Predictors, variable: number): Proposal {
  const { x, p } = predictors
  const shared = predictors.predictorsOf(variable)
  const category = new Int32Array(donors.length)
  const cuts = own.classCount - 1
  const model: Cumulative = { x, p, shared, own: [], category, cuts, readBand: probitBands }
  readClasses(own, donors, category)
  const precision = new Float64Array(cuts + shared.length).fill(flatPrecision)
  shared.forEach((j, k) => (precision[cuts + k] = slopePrecision(predictors.isIndicator[j])))
  const mode = new Mode(cumulativeStart(model, normalQuantile), precision, donors.length)
  const likelihood = cumulativeLikelihood(model)
  const levels = new Array<string>(own.classCount)
  let [slopes, thresholds]: Vector[] = []
  let [members, starts]: Int32Array[] = []
  return {
    count: freshCandidates + 1,
    drawParameters: (random) => {
      readClasses(own, donors, category)
      mode.seek(likelihood)
      const theta = mode.draw(random)
      slopes = slopesOf(model, theta)
      thresholds = sortedThresholds(model, theta)
      ;({ rows: members, starts } = rowsByLevel({ codes: category, levels }))
      for (let k = 0; k < members.length; k++) members[k] = donors[members[k]]
    },
    propose: (row, random, candidates, _, at) => {
      const eta = rowTimes(x, row, slopes)
      candidates[at] = donors[row]
      for (let k = 1; k <= freshCandidates; k++) {
        const latent = eta + random.normal()
        let group = 0
        for (let end = cuts; group < end;) {
          const middle = (group + end) >> 1
          if (thresholds[middle] < latent) group = middle + 1
          else end = middle
        }
        candidates[at + k] = members[starts[group] + random.integer(starts[group + 1] - starts[group])]
      }
    },
  }
}

export function proposalOf(own: Features, donors: Int32Array, predictors: Predictors, variable: number): Proposal {
  return (own.areIndicators ? levelProposal : numberProposal)(own, donors, predictors, variable)
}
