import { FitError } from '@shared/errors'
import { listed, quoted } from '@shared/text'
import type { Labels } from '@main/data/table'
import { joined, onesOf } from '@main/numerics/columns'
import { type Matrix, scaled, type Vector } from '@main/numerics/matrix'
import { standardDeviation } from '@main/numerics/summaries'
import { type Readings, readingsOf } from '@main/models/calibration/readings'
import { coxData } from '@main/models/cox/data'
import type { RiskSets } from '@main/models/cox/risk-sets'
import type { ShapeData } from '@main/models/threshold/outcome'
import { measures } from '@main/results/measures'
import type { Subject } from '@main/results/threshold/subject'
import { estimableTerms } from '@main/study/estimable'
import { type Cohort, cohortOf, requireEvents } from '@main/study/follow-up'
import { exposureNameOf, keepRowsWithReading } from '@main/study/mismeasured'
import { exposureAxis, type PlainShapes, plainShapes } from '@main/study/threshold'
import { type ChangepointContext, type ErrorSource, errorSourceOf } from './error-source'

/** The data as every estimator takes them. */
export interface Study {
  context: ChangepointContext
  cohort: Cohort
  sets: RiskSets
  /** The covariates, centred and divided by `covariateScales`. */
  z: Matrix
  covariateScales: Vector
  clusters?: Labels
  /** Divided by `scale`. It is a power of 2, so a threshold at a data value comes back as exactly that value. */
  readings: Readings
  scale: number
  source?: ErrorSource
  /** With the mean of each row's readings. */
  subject: Subject
  data: Omit<ShapeData, 'exposure'>
  /** The fits that take those means for the exposure. */
  plain: PlainShapes
}

function scaledReadings(columns: Float64Array[], names: readonly string[]): Pick<Study, 'readings' | 'scale'> {
  const spread = standardDeviation(readingsOf(columns).means)
  if (!(spread > 0))
    throw new FitError(`The exposure (${listed(names.map(quoted))}) has one value only, so it has no hazard ratio.`)
  const scale = 2 ** Math.round(Math.log2(spread))
  return { readings: readingsOf(columns.map((values) => values.map((value) => value / scale))), scale }
}

export function studyOf(context: ChangepointContext): Study {
  const { variables, options, report } = context
  const single = variables.exposure ?? variables.surrogate
  const names = single === undefined ? variables.replicates : [single]
  const frame = keepRowsWithReading(report, context.frame({ keepMissing: ['replicates'] }), names)
  const cohort = cohortOf(report, frame, variables)
  requireEvents(cohort, variables)
  const { sets } = cohort
  const { readings, scale } = scaledReadings(
    names.map((name) => frame.numbers(name)),
    names,
  )

  const full = frame.design(variables.covariates)
  const covariates = coxData({ sets, x: full.x, p: full.p, ties: options.ties })
  const design = estimableTerms(report, full, covariates.columns)
  const predictors = joined(frame.n, onesOf(frame.n), covariates.x)
  const source = variables.exposure === undefined ? errorSourceOf(context, readings, predictors, scale) : undefined
  const clusters = variables.cluster === undefined ? undefined : frame.labels(variables.cluster)

  const name = exposureNameOf(frame, names)
  const subject: Subject = {
    ...name,
    measure: measures.hazardRatio,
    level: options.level,
    axis: exposureAxis(frame, names[0], name),
    values: scaled(readings.means, scale),
    groups: [{ noun: 'event', byRow: sets.event }],
    design,
    regressionName: 'Cox regression',
  }
  const outcome = { kind: 'survival', sets, ties: options.ties } as const
  const data = { outcome, covariates: design.x, covariateCount: design.p }
  const model = {
    z: covariates.x,
    covariateScales: covariates.scales,
    data,
    plain: plainShapes(context, subject, data),
  }
  return { context, cohort, sets, clusters, readings, scale, source, subject, ...model }
}

/** The share of people who had the event. */
export function eventShare({ sets, clusters }: Study): number {
  const withEvent = clusters ? new Set(sets.eventRows.map((i) => clusters.codes[i])).size : sets.eventRows.length
  return withEvent / (clusters?.levels.length ?? sets.n)
}

/** Too common for the corrections that assume a rare event. */
export const isCommonEvent = (study: Study): boolean => eventShare(study) > 0.1
