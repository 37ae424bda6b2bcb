import { FitError, InputError } from '@shared/errors'
import type { mixedError } from '@shared/methods/measurement-error/mixed-error'
import { quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import { type Design, keepTerms } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { independentColumns } from '@main/numerics/cholesky'
import { columnsOf, matrixOf, onesOf } from '@main/numerics/columns'
import { crossProducts } from '@main/numerics/cross-products'
import { scaled, type Vector } from '@main/numerics/matrix'
import { observed } from '@main/numerics/summaries'
import { reportAliased } from '@main/results/aliased'
import type { Context } from '@main/study/context'
import { countOutcome } from '@main/study/count-outcome'
import { meanAndSd, type Scaling, standardizedColumn, unscaledColumn } from '@main/numerics/scaling'
import { exposureNameOf, inFile, keepRowsWithReading, refuseAsCovariates } from '@main/study/mismeasured'
import { fitOrdinary, type OrdinaryFit } from '@main/models/glm/ordinary'
import { type Readings, readingsOf } from '@main/models/calibration/readings'
import type { Rows } from './model'

export type MixedContext = Context<typeof mixedError>
type ErrorModelName = NonNullable<MixedContext['options']['errorModel']>

export interface Exposure {
  /** The coefficient's name. */
  name: string
  label: string
  labelWithUnit: string
  /** The increase that the effect is stated for. */
  unit: number
  /** The surrogate's label, and its values in its own units. */
  surrogateLabel: string
  surrogate: Vector
  isValidated: boolean
}

export interface MixedStudy {
  frame: Frame
  /** With an intercept. */
  design: Design
  rows: Rows
  continuous?: Exposure & { readings: Readings }
  binary?: Exposure
  errorModel: ErrorModelName
  scales: { covariates: Scaling[]; outcome: Scaling; reading: Scaling; exposure: Scaling }
  /** On the intercept, the covariates, X* (per `unit`) and Z*, in that order. */
  naive: OrdinaryFit
}

const validationLabel = 'Validation study'

function outcomeOf({ variables: { outcome }, options, report }: MixedContext, frame: Frame): Vector {
  if (options.model === 'linear') return frame.numbers(outcome)
  if (options.model === 'poisson') return countOutcome(report, frame, outcome)
  const { values, eventLevel } = frame.binary(outcome)
  report.notes.push(report.summary(`The model is for the odds that ${frame.label(outcome)} is ${eventLevel}.`))
  return values
}

function continuousOf({ variables, table }: MixedContext, frame: Frame, names: string[]): MixedStudy['continuous'] {
  if (names.length === 0) return undefined
  const [{ exposure }, validation] = [variables, table('validation')]
  const readings = readingsOf(names.map((name) => frame.numbers(name)))
  const own = exposureNameOf(frame, names)
  const truth = validation && exposure !== undefined ? exposureNameOf(validation, [exposure]) : own
  const named =
    truth.unit === 1
      ? { ...own, ...truth, unit: own.unit, labelWithUnit: own.labelWithUnit.replace(own.label, () => truth.label) }
      : truth
  return {
    ...named,
    name: exposure ?? '(Exposure)',
    surrogateLabel: own.label,
    surrogate: readings.means,
    isValidated: exposure !== undefined,
    readings,
  }
}

function binaryOf({ variables, table, report }: MixedContext, frame: Frame): Exposure | undefined {
  const { binarySurrogate, binaryExposure } = variables
  if (binarySurrogate === undefined) return undefined
  const { values, eventLevel } = frame.binary(binarySurrogate)
  const surrogateLabel = frame.label(binarySurrogate)
  report.notes.push(report.summary(`A row reports the exposure where ${surrogateLabel} is ${eventLevel}.`))
  const label = (binaryExposure !== undefined && table('validation')?.label(binaryExposure)) || surrogateLabel
  return {
    name: binaryExposure ?? '(Binary exposure)',
    label,
    labelWithUnit: label,
    unit: 1,
    surrogateLabel,
    surrogate: values,
    isValidated: binaryExposure !== undefined,
  }
}

function rowsOf(n: number, given: Partial<Rows> & Pick<Rows, 'predictors'>): Rows {
  const [zeros, ones] = [new Float64Array(n), onesOf(n)]
  const { y = zeros, reading = zeros, counts = ones, sumsOfSquares = zeros, reported = zeros } = given
  const { x = zeros, z = zeros, isInformative = ones, predictors } = given
  return { n, predictors, y, reading, counts, sumsOfSquares, reported, x, z, isInformative }
}

const predictorsOf = ({ x, p, n }: Design, scales: Scaling[]): Rows['predictors'] =>
  matrixOf([
    onesOf(n),
    ...columnsOf(x, p)
      .slice(1)
      .map((values, j) => standardizedColumn(values, scales[j])),
  ])

export function mixedStudyOf(context: MixedContext): MixedStudy {
  const { variables, options, report } = context
  const names = variables.surrogate === undefined ? variables.replicates : [variables.surrogate]
  const complete = context.frame({ keepMissing: ['replicates'] })
  const frame = names.length > 0 ? keepRowsWithReading(report, complete, names) : complete
  const y = outcomeOf(context, frame)
  if (y.every((value) => value === y[0]))
    throw new FitError(`${quoted(variables.outcome)} is the same in every row used, so there is nothing to model.`)
  const full = frame.design(variables.covariates, { intercept: true })
  refuseAsCovariates(
    full,
    [names, variables.binarySurrogate ?? [], variables.exposure ?? [], variables.binaryExposure ?? []].flat(),
  )
  const design = withoutAliased(full)
  reportAliased(report, full, design)

  const [continuous, binary] = [continuousOf(context, frame, names), binaryOf(context, frame)]
  const exposures = [continuous, binary].filter((each) => each !== undefined)
  const covariates = columnsOf(design.x, design.p).slice(1)
  const columns = [...covariates, ...exposures.map(({ surrogate, unit }) => scaled(surrogate, 1 / unit))]
  const all = matrixOf([onesOf(frame.n), ...columns.map((values) => standardizedColumn(values))])
  const kept = independentColumns(crossProducts(all, columns.length + 1))
  const redundant = exposures.find((_, j) => !kept.includes(design.p + j))
  if (redundant)
    throw new FitError(
      `${redundant.surrogateLabel} is constant, or determined by the covariates, so it has no effect to estimate.`,
    )
  const naive = fitOrdinary(options.model, columns, y)

  const errorModel = continuous?.isValidated ? (options.errorModel ?? 'adjusted') : 'classical'
  const reading = continuous ? meanAndSd(continuous.surrogate) : unscaledColumn
  const { exposure } = variables
  const truths =
    exposure === undefined ? undefined : inFile(validationLabel, () => context.table('validation')?.numbers(exposure))
  const scales = {
    covariates: covariates.map(meanAndSd),
    outcome: options.model === 'linear' ? meanAndSd(y) : unscaledColumn,
    reading,
    exposure: truths && errorModel !== 'classical' ? meanAndSd(observed(truths)) : reading,
  }
  const rows = rowsOf(frame.n, {
    predictors: predictorsOf(design, scales.covariates),
    y: standardizedColumn(y, scales.outcome),
    reading: continuous && standardizedColumn(continuous.surrogate, reading),
    counts: continuous?.readings.counts,
    sumsOfSquares: continuous && scaled(continuous.readings.sumsOfSquares, reading.scale ** -2),
    reported: binary?.surrogate,
    isInformative: naive.separation?.weights,
  })
  return { frame, design, rows, continuous, binary, errorModel, scales, naive }
}

export interface Validation {
  frame: Frame
  rows: Rows
}

/** The complete rows of the validation table. It needs the covariates only if a model that is fitted there uses them. */
export function validationOf(
  { variables, table }: MixedContext,
  { design, scales }: MixedStudy,
  usesCovariates: boolean,
): Validation | undefined {
  const all = table('validation')
  if (!all) return undefined
  const pair = (truth?: string, surrogate?: string): string[] =>
    truth === undefined || surrogate === undefined ? [] : [truth, surrogate]
  const [continuous, binary] = [
    pair(variables.exposure, variables.surrogate),
    pair(variables.binaryExposure, variables.binarySurrogate),
  ]
  return inFile(validationLabel, () => {
    const frame = all.complete([...continuous, ...binary, ...(usesCovariates ? design.codings.keys() : [])])
    if (frame.n === 0)
      throw new InputError('No row is complete. Each needs the true values, their surrogates and the covariates.')
    let predictors = onesOf(frame.n)
    if (usesCovariates) {
      const own = frame.design(variables.covariates, { intercept: true, like: design })
      const kept = design.terms.map(({ name }) => own.terms.findIndex((term) => term.name === name))
      predictors = predictorsOf(keepTerms(own, kept), scales.covariates)
    }
    const [x, reading] = continuous.map((name, k) =>
      standardizedColumn(frame.numbers(name), k === 0 ? scales.exposure : scales.reading),
    )
    const [z, reported] = binary.map((name) => frame.binary(name).values)
    return { frame, rows: rowsOf(frame.n, { predictors, x, reading, z, reported }) }
  })
}
