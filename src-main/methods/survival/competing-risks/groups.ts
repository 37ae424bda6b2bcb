import { InputError } from '@shared/errors'
import { counted, quoted } from '@shared/text'
import { rowsByLevel } from '@main/data/labels'
import { risingLabels } from '@main/data/level-order'
import { columnOf, type Labels } from '@main/data/table'
import { type IncidenceCurves, incidenceByStratum } from '@main/models/competing/incidence'
import { withinStrata } from '@main/models/cox/within-strata'
import type { CompetingContext } from './kinds'
import type { Study } from './study'

export interface Group {
  name: string
  /** Of its terms and statistics, where there are groups. */
  prefix?: string
  isReference: boolean
  curve: IncidenceCurves
  rows: Int32Array
}

export interface Grouping {
  label: string
  labels: Labels
  /** From lowest to highest, where they have an order. */
  groups: Group[]
}

const mostGroups = 100

export function groupingOf({ variables: { group } }: CompetingContext, study: Study): Grouping {
  const { frame, pooled, isOfInterest } = study
  const labels =
    group === undefined
      ? { codes: new Int32Array(frame.n), levels: ['All'] }
      : risingLabels(columnOf(frame.table, group))
  if (labels.levels.length > mostGroups)
    throw new InputError(
      `Column ${quoted(group ?? '')} has ${counted(labels.levels.length, 'value')}, and each would get a curve. ` +
        `Cut it into at most ${mostGroups} groups, or make it a covariate.`,
    )
  const isChosen = group !== undefined && frame.column(group).reference !== undefined
  const [reference] = (isChosen ? frame.category(group) : frame.labels(group ?? [])).levels
  const { rows, starts } = rowsByLevel(labels)
  const sets = group === undefined ? pooled : withinStrata(pooled, labels.codes, labels.levels.length)
  const groups = incidenceByStratum(sets, isOfInterest).map((curve, g): Group => {
    const name = labels.levels[g]
    const prefix = group === undefined ? undefined : `${group}=${name}`
    return {
      name,
      prefix,
      isReference: group === undefined || name === reference,
      curve,
      rows: rows.subarray(starts[g], starts[g + 1]),
    }
  })
  return { label: group === undefined ? 'Group' : frame.label(group), labels, groups }
}
