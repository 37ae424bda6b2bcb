import { FitError, InputError } from '@shared/errors'
import type { matchedMeasurementError } from '@shared/methods/measurement-error/matched-measurement-error'
import { counted, listed, quoted } from '@shared/text'
import { type Design, keepTerms } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { RowsByLevel } from '@main/data/labels'
import { columnsOf, matrixOf } from '@main/numerics/columns'
import { type Matrix, range, type Vector } from '@main/numerics/matrix'
import { mean } from '@main/numerics/summaries'
import { reportAliased } from '@main/results/aliased'
import { termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { conditionalData, type ConditionalData } from '@main/models/conditional/data'
import { finiteFit } from '@main/models/conditional/model'
import { type MatchedSets, matchedSets, sizeOfSet } from '@main/study/matched-sets'
import { exposureNameOf, refuseAsCovariates } from '@main/study/mismeasured'
import { standardizedColumn } from '@main/numerics/scaling'
import { type Readings, readingsOf } from '@main/models/calibration/readings'

export type MatchedContext = Context<typeof matchedMeasurementError>

/** What the estimators work on, in the scaled columns of `data`, whose first q are the markers. Plain data. */
export interface MatchedData {
  data: ConditionalData
  q: number
  /** Each set's rows, in the file's order. */
  sets: RowsByLevel
  /** These three are by row of the frame; `counts` is the number of occasions behind a row's markers. */
  columns: Vector[]
  isCase: Vector
  counts: Vector
  /** By marker. */
  withinSetSd: Vector
}

export interface Marker {
  name: string
  label: string
  labelWithUnit: string
  readings: Readings
  /** One scaled unit, in the units of the readings. */
  scale: number
}

export interface MatchedStudy {
  matched: MatchedData
  sets: MatchedSets
  markers: Marker[]
  /** The error-free covariates. */
  design: Design
  naive: { estimate: Vector; covariance: Matrix; iterations: number }
}

/** Each occasion's columns, a marker at a time. */
function occasionsOf({ surrogate, furtherReplicates }: MatchedContext['variables']): string[][] {
  const [q, names] = [surrogate.length, [...surrogate, ...furtherReplicates]]
  if (names.length % q !== 0)
    throw new InputError(
      `With ${q} markers, the further readings (furtherReplicates) come ${q} columns at a time: all markers of the second occasion, ` +
        `then all of the third. There ${furtherReplicates.length === 1 ? 'is' : 'are'} ${furtherReplicates.length}.`,
    )
  return range(names.length / q).map((k) => names.slice(k * q, (k + 1) * q))
}

/** For each occasion, whether a row has all its markers. */
function completeOccasions(frame: Frame, occasions: string[][]): ((row: number) => boolean)[] {
  return occasions.map((names) => {
    const columns = names.map((name) => frame.numbers(name))
    return (row) => columns.every((values) => !Number.isNaN(values[row]))
  })
}

function usableRows({ frame, report }: MatchedContext, occasions: string[][]): Frame {
  if (occasions.length === 1) return frame()
  const all = frame({ keepMissing: ['surrogate', 'furtherReplicates'] })
  const tests = completeOccasions(all, occasions)
  const kept = all.keep((row) => tests.some((test) => test(row)), 'No occasion with a reading of every marker')
  if (kept.n === 0) throw new FitError('No row has an occasion with a reading of every marker.')
  if (kept.n < all.n)
    report.warnOfDroppedRows(
      `${counted(all.n - kept.n, 'row was', 'rows were')} left out for having no occasion with a reading of every marker.`,
      kept.n < 0.95 * all.n,
    )
  return kept
}

function withinSetSd(values: Vector, sets: MatchedSets): number {
  let squares = 0
  sets.labels.forEach((_, set) => {
    const own = Array.from(sets.rows.subarray(sets.starts[set], sets.starts[set + 1]), (row) => values[row])
    const center = mean(own)
    for (const value of own) squares += (value - center) ** 2
  })
  return Math.sqrt(squares / (values.length - sets.labels.length))
}

/** The share of one reading's error variance that is in the variance within sets: 1 without further readings. */
export function errorShareWithinSets({ sets, counts }: MatchedData): number {
  let total = 0
  for (let set = 0; set + 1 < sets.starts.length; set++)
    for (let k = sets.starts[set]; k < sets.starts[set + 1]; k++)
      total += (1 - 1 / sizeOfSet(sets, set)) / counts[sets.rows[k]]
  return total / (counts.length - sets.starts.length + 1)
}

function naiveFit(data: ConditionalData, labels: string[]): MatchedStudy['naive'] {
  const fit = finiteFit(data)
  if ('estimate' in fit) return fit
  throw new FitError(
    `The data separate cases from controls, so there is no finite odds ratio for ${listed(fit.infinite.map((j) => labels[j]))}, ` +
      "even before any correction. Merge rare levels or leave out the variable, or use conditional logistic regression with Firth's correction.",
  )
}

export function matchedStudyOf(context: MatchedContext): MatchedStudy {
  const { variables, report } = context
  const occasions = occasionsOf(variables)
  const sets = matchedSets(report, usableRows(context, occasions), context.allRows(), variables)
  const { frame, isCase } = sets
  const isComplete = completeOccasions(frame, occasions)
  const markers = variables.surrogate.map((name, j) => {
    const names = occasions.map((each) => each[j])
    const readings = readingsOf(
      names.map((each, k) => frame.numbers(each).map((value, row) => (isComplete[k](row) ? value : NaN))),
    )
    const shared = exposureNameOf(frame, names)
    return { name, readings, ...(shared.label === 'Exposure' ? exposureNameOf(frame, [name]) : shared) }
  })
  const full = frame.design(variables.covariates)
  refuseAsCovariates(full, occasions.flat())

  const q = markers.length
  const all = [
    ...markers.map(({ readings, unit }) => readings.means.map((value) => value / unit)),
    ...columnsOf(full.x, full.p),
  ]
  const data = conditionalData({ ...sets, x: matrixOf(all), p: all.length })
  const constant = markers.find((_, j) => data.columns[j] !== j)
  if (constant)
    throw new FitError(
      `${quoted(constant.name)} does not vary within the matched sets, or is determined by the markers before it, so it has no odds ratio.`,
    )
  const design = keepTerms(
    full,
    data.columns.slice(q).map((j) => j - q),
  )
  reportAliased(
    report,
    full,
    design,
    'constant within every set, as a matching variable is, or determined by the terms before it',
  )
  const columns = data.columns.map((j, k) =>
    standardizedColumn(all[j], { center: mean(all[j]), scale: data.scales[k] }),
  )
  return {
    matched: {
      data,
      q,
      sets: { rows: sets.rows, starts: sets.starts },
      columns,
      isCase,
      counts: markers[0].readings.counts,
      withinSetSd: Float64Array.from(markers, (_, j) => withinSetSd(columns[j], sets)),
    },
    sets,
    markers: markers.map((marker, j) => ({ ...marker, scale: marker.unit * data.scales[j] })),
    design,
    naive: naiveFit(data, [
      ...markers.map(({ label }) => label),
      ...design.terms.map((term) => termLabel(design, term)),
    ]),
  }
}
