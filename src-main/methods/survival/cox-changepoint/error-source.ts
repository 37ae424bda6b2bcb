import { InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import type { coxChangepoint } from '@shared/methods/survival/cox-changepoint'
import { counted } from '@shared/text'
import type { Matrix, Vector } from '@main/numerics/matrix'
import type { Context } from '@main/study/context'
import {
  calibrate,
  type Calibrated,
  type ErrorModel,
  externalInfluence,
  fitErrorModel,
} from '@main/models/calibration/error-model'
import { pooledErrorVariance, type Readings, readingsOf } from '@main/models/calibration/readings'
import { rowsWithReading } from '@main/study/mismeasured'

export type ChangepointContext = Context<typeof coxChangepoint>

/** What is known of the error, in the scaled units of the exposure. */
export interface ErrorSource {
  exposure: Calibrated
  /** In the user's words, to follow "with". */
  description: string
  /** Absent where the calibration is taken as known. */
  estimated?: {
    model: ErrorModel
    exposureAt: (parameters: Vector) => Calibrated
    /** The influence on the model's parameters of each row of the main study and of an external one. Either may be empty. */
    own: Matrix
    external: Matrix
  }
  /** The readings that show the size of the error. */
  replicated?: Readings
}

function externalReadings({ table, variables, report }: ChangepointContext, scale: number): Readings | undefined {
  const all = table('reliability')
  if (!all) return undefined
  const frame = rowsWithReading(all, variables.reliabilityReplicates)
  if (frame.n < all.n)
    report.notes.push(report.summary(`${counted(all.n - frame.n, 'row')} of the reliability study had no reading.`))
  return readingsOf(variables.reliabilityReplicates.map((name) => frame.numbers(name).map((value) => value / scale)))
}

/** Undefined if the error is not described. `predictors` is a constant and the covariates. */
export function errorSourceOf(
  context: ChangepointContext,
  readings: Readings,
  predictors: Matrix,
  scale: number,
): ErrorSource | undefined {
  const { calibration, errorVariance, transport } = context.options
  if (calibration) {
    const { intercept, slope, variance } = calibration
    if (variance < 0 || slope === 0)
      throw new InputError(
        'The calibration (options.calibration) needs a slope other than 0, and a variance of at least 0.',
      )
    return {
      exposure: {
        mean: readings.means.map((value) => intercept / scale + slope * value),
        sd: readings.means.map(() => Math.sqrt(variance) / scale),
      },
      description: `a known calibration (intercept ${intercept}, slope ${slope}, variance ${variance})`,
    }
  }
  const none = new Float64Array(0)
  /** `used` are the predictors of the true exposure; `own` and `external`, the influence of each study's rows. */
  const described = (
    model: ErrorModel,
    parts: { own: Matrix; external: Matrix; used: Matrix } & Pick<ErrorSource, 'description' | 'replicated'>,
  ): ErrorSource => {
    const { own, external, used, description, replicated } = parts
    const exposureAt = (parameters: Vector): Calibrated => calibrate(parameters, readings, used)
    return {
      exposure: exposureAt(model.parameters),
      description,
      replicated,
      estimated: { model, exposureAt, own, external },
    }
  }
  const outside = externalReadings(context, scale)
  if (outside) {
    const pooled = pooledErrorVariance(outside)
    if (!pooled)
      throw new InputError(
        'No row of the reliability study has two readings. Name at least two of its columns (variables.reliabilityReplicates).',
      )
    const study = `an external reliability study of ${counted(outside.means.length, 'person', 'people')}`
    if (transport === 'all') {
      const model = fitErrorModel(
        outside,
        outside.means.map(() => 1),
        pooled,
      )
      return described(model, {
        own: none,
        external: model.influence,
        used: readings.means.map(() => 1),
        description: `the error variance and the exposure's distribution from ${study}`,
        replicated: outside,
      })
    }
    const model = fitErrorModel(readings, predictors, pooled.value)
    return described(model, {
      own: model.influence,
      external: externalInfluence(model, readings, pooled),
      used: predictors,
      description: `the error variance from ${study}`,
      replicated: outside,
    })
  }
  const pooled = pooledErrorVariance(readings)
  const error = errorVariance === undefined ? pooled : errorVariance / scale ** 2
  if (error === undefined) return undefined
  const model = fitErrorModel(readings, predictors, error)
  const description =
    errorVariance === undefined
      ? 'the error variance estimated from the repeated readings'
      : `a known error variance of ${shortNumber(errorVariance, 8)}`
  return described(model, {
    own: model.influence,
    external: none,
    used: predictors,
    description,
    replicated: pooled && readings,
  })
}

/** The source, if a correction can rest on it. */
export function usableSource(source: ErrorSource | undefined, scale: number): ErrorSource {
  if (!source)
    throw new InputError(
      'A correction needs a description of the error: rows with two or more readings (replicates), a known error ' +
        'variance (errorVariance), a reliability study or a calibration. Give one, or choose the uncorrected estimator.',
    )
  const model = source.estimated?.model
  if (!model || model.exposureVariance > 0) return source
  throw new InputError(
    `The error variance (${shortNumber(model.errorVariance * scale ** 2)}) is as large as all the variation in the readings, which ` +
      `leaves the true exposure no variance. Check that it is a variance, in the readings' units (errorVariance), and that the replicates measure one thing.`,
  )
}
