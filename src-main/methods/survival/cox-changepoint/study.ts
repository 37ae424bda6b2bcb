import { FitError } from '@shared/errors'
import { listed, quoted } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Labels } from '@main/data/table'
import { joined, onesOf } from '@main/numerics/columns'
import type { Matrix } from '@main/numerics/matrix'
import { standardDeviation } from '@main/numerics/summaries'
import { type Readings, readingsOf } from '@main/models/calibration/readings'
import { coxData } from '@main/models/cox/data'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { termLabel } from '@main/results/term-labels'
import { estimableTerms } from '@main/study/estimable'
import { type Cohort, cohortOf, requireEvents } from '@main/study/follow-up'
import { type ExposureName, exposureNameOf, keepRowsWithReading } from '@main/study/mismeasured'
import { type Reported, reportedTerms } from './coefficients'
import { type ChangepointContext, type ErrorSource, errorSourceOf } from './error-source'

/** The data as every estimator takes them, and the terms that each reports. */
export interface Study {
  context: ChangepointContext
  cohort: Cohort
  sets: RiskSets
  design: Design
  z: Matrix
  covariateCount: number
  clusters?: Labels
  /** Divided by `scale`. It is a power of 2, so a threshold at a data value comes back as exactly that value. */
  readings: Readings
  scale: number
  source?: ErrorSource
  exposure: ExposureName
  /** The exposure's slopes, and then the covariates. */
  reported: Reported[]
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
  const data = coxData({ sets, x: full.x, p: full.p, ties: options.ties })
  const design = estimableTerms(report, full, data.columns)
  const predictors = joined(frame.n, onesOf(frame.n), data.x)
  const source = variables.exposure === undefined ? errorSourceOf(context, readings, predictors, scale) : undefined
  const clusters = variables.cluster === undefined ? undefined : frame.labels(variables.cluster)

  const exposure = exposureNameOf(frame, names)
  const covariates = design.terms.map((term, j) => ({
    term: term.name,
    label: termLabel(design, term),
    scale: data.scales[j],
  }))
  const isFlatBelow = options.slopeBelow === 'zero'
  const reported = reportedTerms(exposure.labelWithUnit, exposure.unit / scale, isFlatBelow, covariates)
  const model = { design, z: data.x, covariateCount: data.p, reported }
  return { context, cohort, sets, clusters, readings, scale, source, exposure, ...model }
}

export function slopesOf({ reported, covariateCount }: Study): Reported[] {
  return reported.slice(0, reported.length - covariateCount)
}
