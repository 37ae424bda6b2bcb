import { InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import { findLevel } from '@shared/levels'
import { listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { levelValuesOf } from '@main/data/labels'
import type { Labels } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import { sum } from '@main/numerics/summaries'
import type { Scaling } from '@main/numerics/scaling'
import type { StandardDesign } from '@main/models/sampling/standardize'

export interface Study {
  design: StandardDesign
  termLabels: string[]
  /** Standardized by `response`, unless it is binary. */
  y: Vector
  response: Scaling
  isBinary: boolean
  /** Level 0 is the reference. */
  groups: Labels
  phases: Labels
  /** `counts[phase][group]`. */
  counts: number[][]
  prevalences?: number[]
  variance: 'sandwich' | 'stratified'
}

export function countsOf(phases: Labels, groups: Labels): number[][] {
  const counts = phases.levels.map(() => groups.levels.map(() => 0))
  groups.codes.forEach((group, row) => counts[phases.codes[row]][group]++)
  return counts
}

export function groupSizes({ groups, counts }: Study): number[] {
  return groups.levels.map((_, group) => sum(counts.map((phase) => phase[group])))
}

/** The prevalences in the order of the groups. */
export function checkedPrevalences(
  frame: Frame,
  column: string,
  levels: string[],
  given: Record<string, number>,
): number[] {
  const subject = '"Prevalence of each group" (options.prevalence)'
  const levelValues = levelValuesOf(frame.column(column), levels)
  const prevalences = levels.map(() => NaN)
  for (const [name, share] of Object.entries(given)) {
    const group = findLevel(levels, name, levelValues)
    if (group < 0)
      throw new InputError(
        `${subject} names ${quoted(name)}, but no analysed row of column ${quoted(column)} is in that group. ` +
          `The groups are ${listed(levels.map(quoted))}. Every group of the population must be in the sample.`,
      )
    if (!Number.isNaN(prevalences[group])) throw new InputError(`${subject} names ${quoted(levels[group])} twice.`)
    prevalences[group] = share
  }
  const lacking = levels.filter((_, group) => Number.isNaN(prevalences[group]))
  if (lacking.length > 0)
    throw new InputError(
      `${subject} still needs a share for ${listed(lacking.map(quoted))} of column ${quoted(column)}.`,
    )
  const total = sum(prevalences)
  if (Math.abs(total - 1) > 1.000001e-6)
    throw new InputError(`The shares in ${subject} must add up to 1, but add up to ${shortNumber(total, 8)}.`)
  return prevalences
}

export function prevalencesOf({ prevalences }: Study): number[] {
  if (prevalences) return prevalences
  throw new InputError('It needs the prevalence of each group (options.prevalence).')
}
