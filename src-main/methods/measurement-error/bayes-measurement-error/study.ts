import { InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import type { bayesMeasurementError } from '@shared/methods/measurement-error/bayes-measurement-error'
import { counted, listed, quoted } from '@shared/text'
import type { Vector } from '@main/numerics/matrix'
import { evenlySpaced, extent, mean, quantiles, standardDeviation } from '@main/numerics/summaries'
import type { Context } from '@main/study/context'
import { standardized } from '@main/numerics/scaling'
import { pooledErrorVariance, type Readings, readingsOf } from '@main/models/calibration/readings'
import { exposureNameOf, keepRowsWithReading } from '@main/study/mismeasured'
import type { CurveStudy } from './chain'
import type { Support } from './spline'

export type CurveContext = Context<typeof bayesMeasurementError>

/** The study in the data's own units, beside what the sampler is given. */
export interface ObservedStudy {
  sampled: CurveStudy
  y: Vector
  readings: Readings
  errorVariance: number
  /** The share of the variance of one reading, and of a row's mean, that is not error. */
  reliability: number
  reliabilityOfMean: number
  exposureLabel: string
  outcomeLabel: string
}

const pointsInPlot = 61
const fewestReplicated = 50

function errorVarianceOf({ options, report }: CurveContext, readings: Readings, names: string[]): number {
  if (options.errorVariance !== undefined) return options.errorVariance
  const pooled = pooledErrorVariance(readings)?.value
  const columns = listed(names.map(quoted))
  if (pooled === undefined)
    throw new InputError(
      `No row has two readings in ${columns}, so the error cannot be estimated. Add readings, or give its known variance (errorVariance).`,
    )
  if (Math.sqrt(pooled) <= 1e-14 * Math.max(...extent(readings.means).map(Math.abs)))
    throw new InputError(
      `The readings in ${columns} never differ within a row, so there is no error to correct. Check that the columns are not copies.`,
    )
  const replicated = readings.counts.filter((count) => count > 1).length
  if (replicated < fewestReplicated)
    report.warn(
      'few-replicates',
      `Only ${counted(replicated, 'row has', 'rows have')} two or more readings. With under ${fewestReplicated}, the size and shape of the error rest largely on the priors.`,
      { isSummary: true },
    )
  return pooled
}

function exposuresToReport({ options, report }: CurveContext, means: Vector, { low, high }: Support): number[] {
  const isInside = (x: number): boolean => x >= low && x <= high
  const percentiles = quantiles(means, [0.05, 0.25, 0.5, 0.75, 0.95])
  const rounded = (digits: number): number[] => percentiles.map((x) => Number(x.toPrecision(digits)))
  // Readings that vary little beside their size need more than three digits.
  const byDefault =
    [3, 4, 5, 6, 8, 12].map(rounded).find((values) => values.every(isInside) && values[0] < values[4]) ?? rounded(15)
  const at = [...new Set(options.at?.length ? options.at : byDefault)]
  const outside = at.find((x) => !isInside(x))
  if (outside !== undefined)
    throw new InputError(
      `The curve cannot be reported at ${outside} (options.at): the readings support it only from ${shortNumber(low)} to ${shortNumber(high)}.`,
    )
  const [first, last] = quantiles(means, [0.01, 0.99])
  const far = at.filter((x) => x < first || x > last)
  if (far.length > 0)
    report.warn(
      'extrapolation',
      `98% of the mean readings lie between ${shortNumber(first)} and ${shortNumber(last)}. At ${listed(far)} the curve rests on few people or none.`,
    )
  return (report.settled.at = at)
}

export function observedStudy(context: CurveContext): ObservedStudy {
  const { variables, options, report } = context
  const names = variables.surrogate ? [variables.surrogate] : variables.replicates
  const frame = keepRowsWithReading(report, context.frame({ keepMissing: ['replicates'] }), names)
  const y = frame.numbers(variables.outcome)
  if (new Set(y).size <= 2)
    throw new InputError(
      `The outcome ${quoted(variables.outcome)} has no more than two values, but must be a measurement. Choose a method for a yes-or-no outcome.`,
    )
  const readings = readingsOf(names.map((name) => frame.numbers(name)))
  const { means, counts, columns } = readings
  const errorVariance = errorVarianceOf(context, readings, names)
  const [least, most] = extent(means)
  if (new Set(means).size <= 2)
    throw new InputError(
      `The mean of ${listed(names.map(quoted))} has no more than two values, so there is no curve to fit. The exposure must be a measurement.`,
    )
  const support = { low: least - (most - least) / 10, high: most + (most - least) / 10 }
  const at = exposuresToReport(context, means, support)

  const [exposureScaling, outcomeScaling] = [means, y].map((values) => ({
    center: mean(values),
    scale: standardDeviation(values),
  }))
  const { center, scale } = exposureScaling
  const trueVariance = Math.max(0, scale ** 2 - errorVariance * mean(counts.map((count) => 1 / count)))
  if (trueVariance === 0)
    report.warn(
      'no-signal',
      `The readings vary no more between people than their error (variance ${shortNumber(errorVariance)}) explains, so they say nothing ` +
        `of the true exposure, and a corrected curve rests on the priors. Check the readings and the error variance.`,
      { isSummary: true, severity: 'serious' },
    )
  const byRow = Array.from(y, (_, row) => columns.map((values) => values[row]).filter((value) => !Number.isNaN(value)))
  const data = {
    y: standardized(y, [outcomeScaling]),
    readings: standardized(Float64Array.from(byRow.flat()), [exposureScaling]),
    rowOfReading: Int32Array.from(byRow.flatMap((own, row) => own.map(() => row))),
    rowMeans: standardized(means, [exposureScaling]),
    counts,
    errorVariance: errorVariance / scale ** 2,
    isVarianceKnown: options.errorVariance !== undefined,
    support: { low: (support.low - center) / scale, high: (support.high - center) / scale },
  }
  const [from, to] = quantiles(means, [0.01, 0.99])
  const points = [...at, ...evenlySpaced(Math.min(from, ...at), Math.max(to, ...at), pointsInPlot)]
  const errorPoints = evenlySpaced(-4, 4, pointsInPlot)
  return {
    sampled: { data, exposureScaling, outcomeScaling, points, asked: at.length, errorPoints, seed: options.seed },
    y,
    readings,
    errorVariance,
    reliability: trueVariance / (trueVariance + errorVariance),
    reliabilityOfMean: trueVariance / scale ** 2,
    exposureLabel: exposureNameOf(frame, names).label,
    outcomeLabel: frame.label(variables.outcome),
  }
}
