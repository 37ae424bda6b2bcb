import { logSumExp } from '@main/numerics/logistic'
import type { Matrix, Vector } from '@main/numerics/matrix'
import { families } from '@main/models/glm/families'
import {
  logPrevalence,
  logReportProbability,
  logVariance,
  type Model,
  onX,
  partOf,
  parts,
  predictor,
  type Rows,
  slotCount,
} from './model'
import { Posterior } from './posterior'
import { type AddAt, addScore, type Equations, subtractCurvature } from './stack'

/** The response of a regression in a row; NaN where the row takes no part in it. */
function responseOf(rows: Rows, row: number, part: number, x: number, z: number): number {
  if (part === parts.outcome) return rows.isInformative[row] ? rows.y[row] : NaN
  if (part === parts.error) return rows.reading[row]
  if (part === parts.falseNegative) return z === 1 ? 1 - rows.reported[row] : NaN
  if (part === parts.falsePositive) return z === 0 ? rows.reported[row] : NaN
  return part === parts.prevalence ? z : x
}

function familyOfPart(model: Model, part: number): Model['family'] {
  if (part === parts.outcome) return model.family
  return part === parts.error || part === parts.exposure ? 'linear' : 'logistic'
}

/** Adds the scores of the wanted regressions, unweighted, and `weight` times their derivatives. */
function completeData(model: Model, rows: Rows, wanted: readonly number[]): AddAt {
  const used = [...new Set(wanted.map(partOf))].map((part) => ({ part, family: families[familyOfPart(model, part)] }))
  return ({ row, slots, scores, derivatives }, x, z, weight) => {
    for (const { part, family } of used) {
      const response = responseOf(rows, row, part, x, z)
      if (Number.isNaN(response)) continue
      const isNormal = family === families.linear
      const readings = part === parts.error ? rows.counts[row] : 1
      const precision = isNormal ? readings * Math.exp(-slots[part + logVariance]) : 1
      const mean = family.mean(predictor(slots, part, x, z))
      const residual = (response - mean) * precision
      addScore(scores, part, x, z, residual)
      subtractCurvature(derivatives, part, x, z, weight * precision * family.variance(mean))
      if (!isNormal) continue
      const last = part + logVariance
      const halfSquare = (residual * (response - mean)) / 2
      scores[last] += halfSquare - 0.5
      derivatives[last * (slotCount + 1)] -= weight * halfSquare
      for (let j = 0; j < 3; j++) {
        const cross = weight * residual * (j === 0 ? 1 : j === 1 ? x : z)
        derivatives[last * slotCount + part + j] -= cross
        derivatives[(part + j) * slotCount + last] -= cross
      }
    }
  }
}

/** The likelihood of the validation table, in which x and z are seen. */
export function validationLikelihood(model: Model, rows: Rows): Equations {
  const validated = model.blocks.filter(({ source }) => source === 'validation').map(({ slot }) => slot)
  const used = [...new Set(validated.map(partOf))]
  return {
    rows,
    isAnalytic: () => true,
    prepare: () => {
      const add = completeData(model, rows, validated)
      return (row, slots, scores, derivatives) => {
        const [x, z] = [rows.x[row], rows.z[row]]
        add({ row, slots, scores, derivatives }, x, z, 1)
        let value = 0
        for (const part of used) {
          const response = responseOf(rows, row, part, x, z)
          const { logDensity } = families[familyOfPart(model, part)]
          if (!Number.isNaN(response))
            value += logDensity(response, predictor(slots, part, x, z), slots[part + logVariance])
        }
        return value
      }
    },
  }
}

/** Equations 5 and 7 of Yi et al. (2015): x and z are integrated out. The derivatives follow Louis (1982). */
export function mainLikelihood(model: Model, rows: Rows): Equations {
  const posteriors = (model.hasZ ? [0, 1] : [0]).map(() => new Posterior(model, rows))
  const [logTotals, own] = [new Float64Array(posteriors.length), new Float64Array(slotCount)]

  const integrate = (row: number, slots: Vector, z: number): number => {
    const posterior = posteriors[z]
    const reportSlope = Math.abs(slots[(z === 1 ? parts.falseNegative : parts.falsePositive) + onX])
    posterior.fill(row, slots, z, true, reportSlope)
    if (!model.hasZ) return posterior.logTotal
    const reported = rows.reported[row]
    if (reportSlope === 0)
      return posterior.logTotal + logPrevalence(slots, z) + logReportProbability(slots, reported, 0, z)
    for (let k = 0; k < posterior.count; k++)
      posterior.weights[k] *= Math.exp(logReportProbability(slots, reported, posterior.x[k], z))
    posterior.normalize()
    return posterior.logTotal + logPrevalence(slots, z)
  }

  return {
    rows,
    isAnalytic: () => true,
    prepare: (wanted) => {
      const add = completeData(model, rows, wanted)
      const addProducts = (derivatives: Matrix, values: Vector, weight: number): void => {
        for (let i = 0; i < wanted.length; i++) {
          const factor = weight * values[wanted[i]]
          const at = wanted[i] * slotCount
          for (let j = 0; j < wanted.length; j++) derivatives[at + wanted[j]] += factor * values[wanted[j]]
        }
      }
      return (row, slots, scores, derivatives) => {
        for (let z = 0; z < posteriors.length; z++) logTotals[z] = integrate(row, slots, z)
        const value = logSumExp(logTotals)
        const atNode = { row, slots, scores: own, derivatives }
        posteriors.forEach(({ x, weights, count }, z) => {
          const share = Math.exp(logTotals[z] - value)
          for (let k = 0; k < count; k++) {
            const weight = share * weights[k]
            if (!(weight > 1e-20)) continue
            own.fill(0)
            add(atNode, x[k], z, weight)
            for (let i = 0; i < wanted.length; i++) scores[wanted[i]] += weight * own[wanted[i]]
            addProducts(derivatives, own, weight)
          }
        })
        addProducts(derivatives, scores, -1)
        return value
      }
    },
  }
}
