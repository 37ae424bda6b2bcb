import { FitError, InputError } from '@shared/errors'
import { columnsOf, matrixOf } from '@main/numerics/columns'
import { logit } from '@main/numerics/logistic'
import { dot, plus, range, subvector, type Vector } from '@main/numerics/matrix'
import { extent, mean, sum, variance } from '@main/numerics/summaries'
import { fitLinear, fitLogistic } from '@main/models/glm/plain'
import { pooledErrorVariance } from '@main/models/calibration/readings'
import {
  type Block,
  errorRate,
  forEachRow,
  logVariance,
  type Model,
  onX,
  onZ,
  parts,
  type Rows,
  slotCount,
  uninformativeReport,
} from './model'
import { errorTooLarge, exposureByMoments, prevalenceByMoments, rescaledRows } from './moments'
import { type MixedContext, type MixedStudy, type Validation, validationOf } from './study'

/** What an estimator needs besides the models of the two errors. */
export interface Needs {
  exposure: boolean
  prevalence: boolean
  residualVariance: boolean
}

/** The nuisance models, fitted. The outcome's blocks come last, and its parameters are still 0. */
export interface StageOne {
  model: Model
  parameters: Vector
  validation?: Validation
}

/** A variance this small, on a standardised column, is the rounding of an exact relation. */
const noVariance = 1e-20

const subjects: Record<number, string> = {
  [parts.error]: 'the reading on the true exposure (errorModel)',
  [parts.falseNegative]: 'false negatives (misclassificationModel)',
  [parts.falsePositive]: 'false positives (misclassificationModel)',
  [parts.prevalence]: 'the true yes-or-no exposure on the covariates (exposureAdjusted)',
  [parts.exposure]: 'the true exposure on the covariates (exposureAdjusted)',
}

const cannotFit = (part: number): FitError =>
  new FitError(
    `The validation study cannot support the regression of ${subjects[part]}: it has too few rows, lacks a level of a covariate, ` +
      'or has a group in which all rows agree. Merge rare levels, or choose a simpler model there.',
  )

class Builder {
  readonly model: Model
  private readonly values: number[] = []

  constructor(family: Model['family'], hasZ: boolean) {
    const known = new Float64Array(slotCount)
    known[parts.error + onX] = 1
    known[parts.error + logVariance] = known[parts.falseNegative] = known[parts.falsePositive] = -Infinity
    this.model = { family, hasZ, known, blocks: [] }
  }

  get parameters(): Vector {
    return Float64Array.from(this.values)
  }

  /** `estimate` has the level's coefficients, and then one value for each of the further slots. */
  add(part: number, source: Block['source'], estimate: Vector, further: number[]): void {
    const width = estimate.length - further.length
    const start = this.values.length
    if (width > 0) this.model.blocks.push({ slot: part, start, width, source })
    further.forEach((slot, k) =>
      this.model.blocks.push({ slot: part + slot, start: start + width + k, width: 1, source }),
    )
    this.values.push(...estimate)
  }
}

function levelColumns({ predictors, n }: Rows, isAdjusted: boolean): Vector[] {
  return columnsOf(predictors, predictors.length / n).slice(0, isAdjusted ? undefined : 1)
}

/** Least squares, followed by the log of the maximum likelihood variance. */
function normalFit(part: number, columns: Vector[], y: Vector): Vector {
  const fit = y.length > columns.length && fitLinear({ x: matrixOf(columns), p: columns.length, y })
  if (!fit) throw cannotFit(part)
  return Float64Array.of(...fit.estimate, Math.log(dot(fit.residuals, fit.residuals) / y.length))
}

function logisticFit(part: number, columns: Vector[], y: Vector): Vector {
  const fit = fitLogistic({ x: matrixOf(columns), p: columns.length, y })
  if ('separatedAlong' in fit || !fit.converged) throw cannotFit(part)
  return fit.estimate
}

function addErrorModel(builder: Builder, { options }: MixedContext, study: MixedStudy, validation?: Rows): void {
  const { continuous, binary, errorModel, scales } = study
  const { known } = builder.model
  if (!continuous) return
  if (!continuous.isValidated || !validation) {
    const given = options.errorVariance ?? pooledErrorVariance(continuous.readings)?.value
    if (given === undefined)
      throw new InputError(
        'No row has two readings, so nothing says how large the error is. Give its variance (errorVariance).',
      )
    const estimate = Math.log(given / scales.reading.scale ** 2)
    if (options.errorVariance !== undefined || given === 0) known[parts.error + logVariance] = estimate
    else builder.add(parts.error, 'moments', Float64Array.of(estimate), [logVariance])
    return
  }
  const { x, z, reading, n } = validation
  const differences = plus(reading, x, -1)
  const slopes = errorModel === 'classical' ? [] : errorModel === 'full' && binary ? [onX, onZ] : [onX]
  const columns = [
    ...levelColumns(validation, errorModel !== 'linear'),
    ...slopes.map((slot) => (slot === onX ? x : z)),
  ]
  const estimate =
    errorModel === 'classical'
      ? Float64Array.of(Math.log(dot(differences, differences) / n))
      : normalFit(parts.error, columns, reading)
  if (errorModel !== 'classical' && !(Math.abs(estimate[columns.length - slopes.length]) > 1e-8))
    throw new FitError(
      'In the validation study the reading does not change with the true exposure, so it cannot be corrected.',
    )
  // Without error the likelihood is degenerate, so the relation is taken as known.
  if (estimate[estimate.length - 1] > Math.log(noVariance))
    builder.add(parts.error, 'validation', estimate, [...slopes, logVariance])
  else if (errorModel !== 'classical') builder.add(parts.error, 'exact', estimate.subarray(0, -1), slopes)
}

function addMisclassification(
  builder: Builder,
  { options }: MixedContext,
  { binary }: MixedStudy,
  validation?: Rows,
): void {
  if (!binary) return
  if (!binary.isValidated || !validation) {
    builder.model.known[parts.falseNegative] = -logit(options.sensitivity ?? NaN)
    builder.model.known[parts.falsePositive] = -logit(options.specificity ?? NaN)
    return
  }
  const isFull = options.misclassificationModel === 'full'
  const columns = [
    ...levelColumns(validation, options.misclassificationModel !== 'constant'),
    ...(isFull ? [validation.x] : []),
  ]
  for (const z of [1, 0]) {
    const own = range(validation.n).filter((row) => validation.z[row] === z)
    if (own.length === 0)
      throw new InputError(
        `Nobody in the validation study is truly ${z === 1 ? 'exposed' : 'unexposed'} (${binary.name}), so the ${z === 1 ? 'sensitivity' : 'specificity'} is unknown.`,
      )
    const isWrong = subvector(validation.reported, own).map((reported) => Number(reported !== z))
    if (sum(isWrong) === own.length) throw uninformativeReport('')
    // With no mistake seen, the rate stays at its boundary of 0.
    if (sum(isWrong) === 0) continue
    const part = z === 1 ? parts.falseNegative : parts.falsePositive
    const predictors = columns.map((values) => subvector(values, own))
    builder.add(part, 'validation', logisticFit(part, predictors, isWrong), isFull ? [onX] : [])
  }
}

/** p and q in each row of the main table or, where they depend on the true exposure, of the validation table. */
export function errorRatesOf(
  { model, parameters, validation }: StageOne,
  main: Rows,
): { p: Vector; q: Vector; needsX: boolean } {
  const needsX = model.blocks.some(
    ({ slot }) => slot === parts.falseNegative + onX || slot === parts.falsePositive + onX,
  )
  const rows = needsX && validation ? validation.rows : main
  const [p, q] = [new Float64Array(rows.n), new Float64Array(rows.n)]
  forEachRow(model, parameters, rows, (row, slots) => {
    p[row] = errorRate(slots, rows.x[row], 1)
    q[row] = errorRate(slots, rows.x[row], 0)
  })
  return { p, q, needsX }
}

/** Mean τ² over the variance of X̃, in the main table. */
export function errorShareOf({ model, parameters }: StageOne, rows: Rows): number {
  const { readings, errorVariances } = rescaledRows(model, parameters, rows)
  return mean(errorVariances) / variance(rows.reported.map((z, row) => readings[z][row]))
}

function checkErrors(stage: StageOne, { rows, frame, continuous }: MixedStudy): void {
  const { p, q, needsX } = errorRatesOf(stage, rows)
  const isUseless = p.map((each, row) => Number(each + q[row] > 1 - 1e-9))
  // Rates that depend on x are inverted only by SIMEX, which checks them where it does so.
  if (sum(isUseless) === isUseless.length) throw uninformativeReport('')
  if (!needsX && isUseless.includes(1)) throw uninformativeReport(` in row ${frame.rowName(isUseless.indexOf(1))}`)
  if (continuous && !continuous.isValidated && errorShareOf(stage, rows) >= 1) throw errorTooLarge()
}

function uniformRange({ options }: MixedContext, { scales }: MixedStudy, validation?: Rows): [number, number] {
  const given = options.exposureRange?.map((value) => (value - scales.exposure.center) / scales.exposure.scale)
  const [low, high] = given ?? extent(validation?.x ?? [])
  if (low < high) return [low, high]
  throw new InputError('A uniform exposure needs a range (exposureRange) from a lower value to a higher one.')
}

export function fitStageOne(context: MixedContext, study: MixedStudy, needs: Needs): StageOne {
  const { options } = context
  const { continuous, binary, rows, errorModel } = study
  const { exposureAdjusted } = options
  const isUniform = options.distribution === 'uniform'
  const fitsExposure = needs.exposure && continuous !== undefined && !isUniform
  const fitsPrevalence = needs.prevalence && binary !== undefined
  const isAllValidated = [continuous, binary].every((each) => each?.isValidated ?? true)
  const validation = validationOf(
    context,
    study,
    errorModel === 'adjusted' ||
      errorModel === 'full' ||
      options.misclassificationModel !== 'constant' ||
      (isAllValidated && exposureAdjusted && (fitsExposure || fitsPrevalence)),
  )
  const builder = new Builder(options.model, binary !== undefined)
  const { model } = builder
  addErrorModel(builder, context, study, validation?.rows)
  addMisclassification(builder, context, study, validation?.rows)
  checkErrors({ model, parameters: builder.parameters, validation }, study)
  if (needs.exposure && continuous && isUniform) model.range = uniformRange(context, study, validation?.rows)

  const seen = isAllValidated ? validation?.rows : undefined
  const source = seen ? 'validation' : 'moments'
  const predictors = levelColumns(seen ?? rows, exposureAdjusted)
  const rescaled = rescaledRows(model, builder.parameters, rows)
  if (fitsPrevalence) {
    const estimate = seen
      ? logisticFit(parts.prevalence, predictors, seen.z)
      : prevalenceByMoments(rescaled, predictors)
    builder.add(parts.prevalence, source, estimate, [])
  }
  if (fitsExposure) {
    const hasSlope = exposureAdjusted && binary !== undefined
    const estimate = seen
      ? normalFit(parts.exposure, hasSlope ? [...predictors, seen.z] : predictors, seen.x)
      : exposureByMoments(rescaled, predictors, hasSlope)
    if (!(estimate[estimate.length - 1] > Math.log(noVariance))) throw cannotFit(parts.exposure)
    builder.add(parts.exposure, source, estimate, hasSlope ? [onZ, logVariance] : [logVariance])
  }
  const hasVariance = needs.residualVariance && options.model === 'linear'
  const further = [continuous && onX, binary && onZ, hasVariance && logVariance].filter(
    (slot) => typeof slot === 'number',
  )
  builder.add(parts.outcome, 'outcome', new Float64Array(study.design.p + further.length), further)
  return { model, parameters: builder.parameters, validation }
}
