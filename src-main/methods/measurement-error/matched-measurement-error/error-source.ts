import { FitError, InputError } from '@shared/errors'
import { counted, listed } from '@shared/text'
import { symmetricEigen } from '@main/numerics/decompositions'
import { diagonal, type Matrix, maxAbs, plus, range, scaled, sizeOf, type Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { jackknifeMoments } from '@main/numerics/resampling'
import { sum } from '@main/numerics/summaries'
import { unscaledCovariance } from '@main/models/inference/coefficients'
import { defineTask, type Runner } from '@main/models/task'
import { inFile } from '@main/study/mismeasured'
import { warnOfIncompleteRows } from '@main/results/correction'
import { type Components, type VariabilityStudy, varianceComponents, withoutPerson } from './components'
import type { MatchedContext, MatchedStudy } from './study'

/** In the scaled units of the markers: V, the covariance of one reading's errors within a set, and the batch variances. */
export interface MarkerError {
  within: Matrix
  batch: Vector
}

/** Each set's sums of products of readings about their rows' means, and their degrees of freedom. */
export interface ReplicateSums {
  products: Matrix[]
  df: number[]
}

/** Components as one vector, and the directions in which a standard normal moves them. */
export interface ErrorUncertainty {
  center: Vector
  directions: Vector[]
}

export interface ErrorSource {
  error: MarkerError
  /** In the user's words, to follow "with". */
  description: string
  standardErrors?: Matrix
  variability?: { study: VariabilityStudy; components: Components }
  replicates?: ReplicateSums
}

export function withDiagonal(square: Matrix, added: Vector): Matrix {
  return square.map((value, at) => (at % (added.length + 1) === 0 ? value + added[at / (added.length + 1)] : value))
}

function isSemidefinite(symmetric: Matrix): boolean {
  const { values } = symmetricEigen(symmetric)
  return values[0] >= -1e-10 * maxAbs(values)
}

const errorOf = ({ occasion, assay, batch }: Components): MarkerError => ({
  within: withDiagonal(occasion, assay),
  batch,
})

function typedMatrix(given: number | number[] | number[][], key: string, { markers }: MatchedStudy): Matrix {
  const q = markers.length
  const rows = typeof given === 'number' ? [given] : given
  const entries = Float64Array.from(rows.flat())
  const isList = rows.every((row) => typeof row === 'number')
  if (rows.length !== q || !(isList || rows.every((row) => Array.isArray(row) && row.length === q)))
    throw new InputError(
      `options.${key} needs a number for each marker (${listed(markers.map(({ name }) => name))}), or a ${q} × ${q} matrix.`,
    )
  const square = isList ? withDiagonal(new Float64Array(q * q), entries) : entries
  if (square.some((value, at) => Math.abs(value - square[(at % q) * q + Math.floor(at / q)]) > 1e-10 * Math.abs(value)))
    throw new InputError(`options.${key} must be symmetric: the entry for two markers is the same either way round.`)
  return unscaledCovariance(
    square,
    markers.map(({ scale }) => scale),
  )
}

function typedSource(
  { options }: MatchedContext,
  study: MatchedStudy,
  given: number | number[] | number[][],
): ErrorSource {
  const { batchVariance = study.markers.map(() => 0), errorVarianceSe } = options
  const within = typedMatrix(given, 'errorVariance', study)
  if (!isSemidefinite(within))
    throw new InputError(
      'The error variance (options.errorVariance) must be positive semidefinite: no variance below 0, and no correlation beyond ±1.',
    )
  const batches = typedMatrix(batchVariance, 'batchVariance', study)
  if (batches.some((value, at) => value !== 0 && at % (study.markers.length + 1) !== 0))
    throw new InputError(
      'Batch effects are independent between markers, so give one batch variance for each (options.batchVariance).',
    )
  return {
    error: { within, batch: diagonal(batches) },
    description: 'a stated error variance',
    standardErrors: errorVarianceSe === undefined ? undefined : typedMatrix(errorVarianceSe, 'errorVarianceSe', study),
  }
}

function variabilitySource({ variables, table, report }: MatchedContext, { markers }: MatchedStudy): ErrorSource {
  const [all, { id, occasion, batch }] = [table('reliability'), variables]
  if (!all || id === undefined) throw new Error('The variability study was not given.')
  const labels = occasion === undefined ? [id] : [id, occasion]
  const frame = all.complete([...variables.surrogate, ...labels, ...batch])
  warnOfIncompleteRows(report, 'the variability study', frame)
  const people = frame.labels(id)
  const study = {
    markers: markers.map(({ name, scale }) => frame.numbers(name).map((value) => value / scale)),
    person: people.codes,
    occasion: occasion === undefined ? Int32Array.from(range(frame.n)) : frame.labels(labels).codes,
    batches: batch.length === 0 ? [] : markers.map((_, j) => frame.labels(batch[j] ?? batch[0]).codes),
  }
  const components = varianceComponents(study)
  if (!components)
    throw new InputError(
      'Nobody was measured on two occasions, or occasions cannot be told from batches, so the variation between occasions is unknown. ' +
        'Check the columns for the person (id), the occasion and the batch.',
    )
  const error = errorOf(components)
  if (!isSemidefinite(error.within))
    throw new InputError(
      'The estimated error covariance is not positive semidefinite, so the study is too small for these components. ' +
        'Leave out the occasion or the batch, or type in the error variance.',
    )
  const description = `the error variance from a variability study of ${counted(people.levels.length, 'person', 'people')}`
  return { error, description, variability: { study, components } }
}

/** The pooled covariance of the readings, as a function of the set that is left out (-1 for none). */
export function pooledError({ products, df }: ReplicateSums): (skippedSet: number) => MarkerError {
  const [total, totalDf] = [products.reduce((a, b) => plus(a, b)), sum(df)]
  const batch = new Float64Array(sizeOf(total))
  return (set) => {
    if (set < 0) return { within: scaled(total, 1 / totalDf), batch }
    if (df[set] === totalDf) throw new FitError('Only one set has repeated readings.')
    return { within: scaled(plus(total, products[set], -1), 1 / (totalDf - df[set])), batch }
  }
}

function replicateSource({ markers, sets, matched: { counts, q } }: MatchedStudy): ErrorSource {
  const rowsOf = sets.labels.map((_, set) => sets.rows.subarray(sets.starts[set], sets.starts[set + 1]))
  const df = rowsOf.map((rows) => rows.reduce((total, row) => total + counts[row] - 1, 0))
  if (sum(df) === 0)
    throw new InputError(
      'No row has readings from two occasions, so the error cannot be estimated. Check the further readings (furtherReplicates).',
    )
  const products = rowsOf.map((rows) => {
    const own = new Float64Array(q * q)
    for (const row of rows)
      for (let k = 0; k < markers[0].readings.columns.length; k++) {
        const gaps = markers.map(({ readings, scale }) => (readings.columns[k][row] - readings.means[row]) / scale)
        if (!Number.isNaN(gaps[0]))
          for (let at = 0; at < q * q; at++) own[at] += gaps[at % q] * gaps[Math.floor(at / q)]
      }
    return own
  })
  const replicates = { products, df }
  const repeated = counted(counts.filter((count) => count > 1).length, 'person', 'people')
  return {
    error: pooledError(replicates)(-1),
    description: `the error variance from repeated readings of ${repeated}`,
    replicates,
  }
}

export function errorSourceOf(context: MatchedContext, study: MatchedStudy): ErrorSource {
  const { errorVariance } = context.options
  if (errorVariance !== undefined) return typedSource(context, study, errorVariance)
  if (context.variables.furtherReplicates.length > 0) return replicateSource(study)
  return inFile('Variability study', () => variabilitySource(context, study))
}

const flattened = ({ occasion, assay, batch }: Components): Vector => Float64Array.of(...occasion, ...assay, ...batch)

const componentsWithout = defineTask('matched-measurement-error/components', (study: VariabilityStudy) => (person) => {
  const components = varianceComponents(withoutPerson(study, person))
  return components && flattened(components)
})

export async function uncertaintyOf(source: ErrorSource, runner: Runner): Promise<ErrorUncertainty> {
  const { error, variability, standardErrors = scaled(error.within, 0) } = source
  if (!variability) {
    const q = error.batch.length
    const center = flattened({ occasion: error.within, assay: new Float64Array(q), batch: error.batch })
    const directions = range(q).flatMap((i) =>
      range(i + 1).map((k) => center.map((_, at) => (at === i * q + k || at === k * q + i ? standardErrors[at] : 0))),
    )
    return { center, directions }
  }
  const people = new Set(variability.study.person).size
  const refits = await runner.map(componentsWithout, variability.study, people, {
    label: 'Refitting the variability study without each person',
  })
  if (!refits.every((each) => each !== null))
    throw new FitError('The variability study has too few people to tell how uncertain the error is. Set draws to 0.')
  const { values, vectors } = symmetricEigen(jackknifeMoments(refits).covariance)
  const floor = 1e-12 * maxAbs(values)
  return {
    center: flattened(variability.components),
    directions: vectors.map((vector, k) => scaled(vector, values[k] > floor ? Math.sqrt(values[k]) : 0)),
  }
}

/** Null if the draw is no covariance matrix. */
export function drawError({ center, directions }: ErrorUncertainty, q: number, random: Random): MarkerError | null {
  const drawn = directions.reduce((total, direction) => plus(total, direction, random.normal()), center)
  const variances = drawn.slice(q * q).map((value) => Math.max(0, value))
  const error = errorOf({ occasion: drawn.slice(0, q * q), assay: variances.slice(0, q), batch: variances.slice(q) })
  return isSemidefinite(error.within) ? error : null
}
