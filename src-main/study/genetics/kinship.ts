import { InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import { mostPeopleWithKinship } from '@shared/methods/genetics/fields'
import { counted, grouped, quoted } from '@shared/text'
import { type KinshipFile, openKinship, readKinship } from '@main/import/genotypes/kinship-file'
import { forEachVariant, type GenotypeFile, openGenotypes } from '@main/import/genotypes/source'
import { dot, type Matrix, mirrorLower } from '@main/numerics/matrix'
import { mean } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import type { Runner } from '@main/models/task'
import { centered } from '@main/numerics/dense/basis'
import { type Spectrum, spectrumOf } from '@main/numerics/dense/eigen'
import { addRowProducts } from '@main/numerics/dense/products'
import { codeVariant, type Filters } from '@main/models/genetics/coding'
import { placesIn } from './people'

export interface Kinship {
  matrix: Matrix
  /** Negative eigenvalues are set to 0. */
  spectrum: Spectrum
  /** How many it was worked out from; absent for a matrix that was given. */
  markers?: number
}

export type KinshipSource = GenotypeFile | (KinshipFile & { kind: 'matrix' })

export async function openKinshipSource(markers?: string, matrix?: string): Promise<KinshipSource | undefined> {
  if (matrix !== undefined) return { ...(await openKinship(matrix)), kind: 'matrix' }
  return markers === undefined ? undefined : openGenotypes(markers)
}

const markerFilters: Filters = { coding: 'additive', minMaf: 0.01, maxMissing: 0.05 }
const markersAtOnce = 128
const fewMarkers = 500

const megabytes = (people: number): string => `${grouped(Math.ceil((8 * people * people) / 1e6))} MB`

/** K = ZZ'/p, for markers scaled to a mean square of 1. */
async function fromMarkers(
  file: GenotypeFile,
  places: Int32Array,
  runner: Runner,
): Promise<{ matrix: Matrix; markers: number }> {
  const n = places.length
  const matrix = new Float64Array(n * n)
  const block = new Float64Array(n * markersAtOnce)
  let markers = 0
  const addBlock = (): void => {
    addRowProducts(matrix, block, block, markersAtOnce, true)
    block.fill(0)
  }
  const label = `Working out kinship (${megabytes(n)} a matrix)`
  await forEachVariant({ ...file, places }, (_, dosages, index) => {
    runner.progress(label, file.kind === 'bed' ? index / file.variantCount : 0)
    const marker = codeVariant(dosages(), markerFilters)
    if ('skipped' in marker) return
    const z = centered(marker.values)
    const size = Math.sqrt(dot(z, z) / n)
    for (let person = 0; person < n; person++)
      block[person * markersAtOnce + (markers % markersAtOnce)] = z[person] / size
    if (++markers % markersAtOnce === 0) addBlock()
  })
  if (markers === 0)
    throw new InputError(
      `No variant in ${quoted(file.file)} can serve for kinship: a marker needs a minor allele frequency of at least 0.01 ` +
        `and at most 5% of its calls missing. Give a file of common markers across the genome.`,
    )
  addBlock()
  for (let at = 0; at < matrix.length; at++) matrix[at] /= markers
  return { matrix: mirrorLower(matrix), markers }
}

export async function kinshipOf(
  source: KinshipSource,
  people: readonly string[],
  report: Report,
  runner: Runner,
): Promise<Kinship> {
  const n = people.length
  if (n > mostPeopleWithKinship)
    throw new InputError(
      `Kinship can be used for at most ${grouped(mostPeopleWithKinship)} people, and this analysis has ${grouped(n)} ` +
        `(${megabytes(n)} for each matrix). Analyse fewer people or, if they are unrelated, use a model without kinship ` +
        `and give principal components from another program as covariates.`,
    )
  const places = placesIn(people, source)
  const { matrix, markers } =
    source.kind === 'matrix'
      ? { matrix: await readKinship(source, places), markers: undefined }
      : await fromMarkers(source, places, runner)
  const label = `Decomposing kinship (${megabytes(n)} a matrix)`
  const { values, vectors } = spectrumOf(matrix, (fraction) => runner.progress(label, fraction))
  if (!(values[0] > 0))
    throw new InputError('The kinship matrix has no positive eigenvalue. Its diagonal should be about 1.')
  if (values[n - 1] < -1e-3 * mean(values))
    report.warn(
      'kinship-indefinite',
      `The kinship matrix is not a valid covariance matrix: its smallest eigenvalue is ${shortNumber(values[n - 1], 3)}. ` +
        `Negative eigenvalues count as 0, except in the logistic mixed and liability models, which take the matrix as it is.`,
      { isSummary: true },
    )
  if (markers !== undefined && markers < fewMarkers)
    report.warn(
      'few-markers',
      `Kinship rests on only ${counted(markers, 'marker')}, which cannot describe ancestry and will hide the effect of any ` +
        `variant among them. Give thousands of markers across the genome.`,
      { isSummary: true },
    )
  report.addStatistics({ markers })
  return { matrix, markers, spectrum: { values: values.map((value) => Math.max(0, value)), vectors } }
}

/** Completes "with …" in a methods sentence. */
export function describeKinship({ markers }: Kinship): string {
  return markers === undefined ? 'a supplied kinship matrix' : `kinship estimated from ${counted(markers, 'marker')}`
}
