import { interceptName } from '@main/data/design'
import { type Matrix, range, scaled, submatrix, subvector, times, type Vector } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { termLabel } from '@main/results/term-labels'
import { type Scaling, toOwnUnits, unscaledColumn } from '@main/numerics/scaling'
import { logVariance, type Model, onX, partOf, parts } from './model'
import type { MixedStudy } from './study'

/** One of the six regressions, in the columns' own units. */
export interface Regression {
  terms: { name: string; label: string }[]
  /** From all the standardised parameters, and from their covariance. */
  estimate: (parameters: Vector) => Vector
  covariance: (covariance: Matrix) => Matrix
  /** Of a normal response. */
  variance: (parameters: Vector) => number | undefined
}

export function regressionOf(study: MixedStudy, model: Model, part: number): Regression {
  const { design, scales, continuous, binary } = study
  const blocks = model.blocks.filter(({ slot }) => partOf(slot) === part)
  const responses: Record<number, Scaling> = {
    [parts.outcome]: scales.outcome,
    [parts.error]: scales.reading,
    [parts.exposure]: scales.exposure,
  }
  const response = responses[part] ?? unscaledColumn
  // Only an effect on the outcome is stated for the exposure's chosen unit.
  const unit = part === parts.outcome ? (continuous?.unit ?? 1) : 1
  const columns = blocks.flatMap(({ slot, start, width }) => {
    if (slot === part)
      return range(width).map((j) => ({
        index: start + j,
        name: j === 0 ? interceptName : design.terms[j].name,
        label: termLabel(design, design.terms[j]),
        scale: scales.covariates[j - 1],
      }))
    const exposure = slot === part + onX ? continuous : binary
    if (slot === part + logVariance || !exposure) return []
    const { center, scale } = scales.exposure
    const own = slot === part + onX ? { center: center / unit, scale: scale / unit } : unscaledColumn
    return [
      { index: start, name: exposure.name, label: unit === 1 ? exposure.label : exposure.labelWithUnit, scale: own },
    ]
  })
  const indices = columns.map(({ index }) => index)
  const map = scaled(toOwnUnits(columns.slice(1).map(({ scale }) => scale)), response.scale)
  const varianceBlock = blocks.find(({ slot }) => slot === part + logVariance)
  return {
    terms: columns.map(({ name, label }) => ({ name, label })),
    estimate: (parameters) =>
      times(map, subvector(parameters, indices)).map((value, j) => (j === 0 ? value + response.center : value)),
    covariance: (covariance) => transformCovariance(map, submatrix(covariance, indices)),
    variance: (parameters) => {
      if (!varianceBlock && part !== parts.error) return undefined
      return (
        Math.exp(varianceBlock ? parameters[varianceBlock.start] : model.known[part + logVariance]) *
        response.scale ** 2
      )
    },
  }
}
