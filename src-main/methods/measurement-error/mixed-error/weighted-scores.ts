import type { Vector } from '@main/numerics/matrix'
import { families } from '@main/models/glm/families'
import {
  exposedWeight,
  type Model,
  onX,
  partOf,
  parts,
  predictor,
  rescaledErrorVariance,
  rescaledReading,
  type Rows,
  uninformativeReport,
} from './model'
import { Posterior, ruleFor } from './posterior'
import { type AddAt, addScore, type Equations, subtractCurvature } from './stack'

// Yi et al. (2015), section 5: the ordinary score at a stand-in for x, with weights that undo misclassification.

/** Added noise this improbable may reach exposures at which the misclassification model has no inverse. */
const negligibleWeight = 1e-7

const isOutcomeSlot = (slot: number): boolean => partOf(slot) === parts.outcome

function scoreAdder(model: Model, rows: Rows): AddAt {
  const { mean, variance } = families[model.family]
  return ({ row, slots, scores, derivatives }, x, z, weight) => {
    const expected = mean(predictor(slots, parts.outcome, x, z))
    addScore(scores, parts.outcome, x, z, weight * (rows.y[row] - expected))
    subtractCurvature(derivatives, parts.outcome, x, z, weight * variance(expected))
  }
}

function weightOf(model: Model, slots: Vector, reported: number, x: number, z: number, power?: number): number {
  if (!model.hasZ) return 1
  const exposed = exposedWeight(slots, reported, x, power)
  return z === 1 ? exposed : 1 - exposed
}

/** Each z has its own E(X | X*, z, W). The paper's single value depends on Z*, which spoils the weights. */
export function calibrationEquations(model: Model, rows: Rows): Equations {
  const [posterior, add] = [new Posterior(model, rows), scoreAdder(model, rows)]
  return {
    rows,
    isAnalytic: isOutcomeSlot,
    prepare: () => (row, slots, scores, derivatives) => {
      if (!rows.isInformative[row]) return 0
      const sums = { row, slots, scores, derivatives }
      for (let z = 0; z <= Number(model.hasZ); z++) {
        posterior.fill(row, slots, z, false)
        add(sums, posterior.mean, z, weightOf(model, slots, rows.reported[row], 0, z))
      }
      return 0
    },
  }
}

interface AddedError {
  lambda: number
  /** Whether misclassification is increased as well, in place of being undone. */
  addsMisclassification: boolean
  /** A standard normal for each row. Without it the noise is integrated out. */
  noise?: Vector
}

export function simexEquations(
  model: Model,
  rows: Rows,
  { lambda, addsMisclassification, noise }: AddedError,
): Equations {
  const add = scoreAdder(model, rows)
  const power = addsMisclassification ? lambda : -1
  const single = { nodes: new Float64Array(1), weights: Float64Array.of(1) }
  return {
    rows,
    isAnalytic: isOutcomeSlot,
    prepare: () => (row, slots, scores, derivatives) => {
      if (!rows.isInformative[row]) return 0
      const sums = { row, slots, scores, derivatives }
      const sd = Math.sqrt(lambda * rescaledErrorVariance(slots, rows.counts[row]))
      const reportSlope = Math.abs(slots[parts.falseNegative + onX]) + Math.abs(slots[parts.falsePositive + onX])
      const slope = model.family === 'linear' ? 0 : Math.abs(slots[parts.outcome + onX])
      single.nodes[0] = noise ? noise[row] : 0
      const { nodes, weights } = noise || sd === 0 ? single : ruleFor(sd * Math.max(slope, 2 * reportSlope))
      const reported = rows.reported[row]
      for (let z = 0; z <= Number(model.hasZ); z++) {
        const reading = rescaledReading(slots, rows.reading[row], z)
        const constant = weightOf(model, slots, reported, reading, z, power)
        for (let k = 0; k < nodes.length; k++) {
          if (weights[k] < 1e-30) continue
          const x = reading + sd * nodes[k]
          const weight = reportSlope === 0 ? constant : weightOf(model, slots, reported, x, z, power)
          if (!Number.isNaN(weight)) add(sums, x, z, weights[k] * weight)
          else if (weights[k] > negligibleWeight)
            throw uninformativeReport(' at exposures that the added error reaches')
        }
      }
      return 0
    },
  }
}
