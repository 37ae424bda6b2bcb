import { FitError, InputError } from '@shared/errors'
import type { clusteredEstimators, pairwiseLikelihood } from '@shared/methods/clustered/pairwise-likelihood'
import { counted, quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { rowsByLevel } from '@main/data/labels'
import { independentColumns } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import { range, type Vector } from '@main/numerics/matrix'
import { extent, median } from '@main/numerics/summaries'
import { termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { joined } from '@main/numerics/columns'
import { centered } from './centering'
import { type ClusteredData, pairCount } from './data'
import { clamped } from './huber-model'

export type PairwiseContext = Context<typeof pairwiseLikelihood>
export type EstimatorName = keyof typeof clusteredEstimators

export interface Parameter {
  name: string
  label: string
  /** Limits are built on a scale without bounds. */
  scale: 'plain' | 'variance' | 'correlation'
}

export interface Study {
  estimator: EstimatorName
  /** The rows used, in the order of `data`. */
  frame: Frame
  full: Design
  design: Design
  /** With centred columns. */
  data: ClusteredData
  uncentered: ClusteredData
  parameters: Parameter[]
  /** Clusters of one row that were left out. */
  singletons: number
}

export const lagTerm = 'lag/outcome'
/** Where the pairs must be listed, more than this would not fit in memory. */
const mostPairs = 20_000_000

function inOrder(frame: Frame, { cluster, time }: PairwiseContext['variables']): Frame {
  const { rows, starts } = rowsByLevel(frame.labels(cluster ?? []))
  if (time !== undefined) {
    const times = frame.numbers(time)
    for (let c = 0; c + 1 < starts.length; c++)
      rows.subarray(starts[c], starts[c + 1]).sort((a, b) => times[a] - times[b] || a - b)
  }
  return frame.pick(rows)
}

/** The previous outcome as it enters the estimating functions: standardized by its median and MAD, and clamped. */
function boundedLag(previous: Vector, tuning: number): Vector {
  const center = median(previous)
  const spread = 1.4826 * median(previous.map((value) => Math.abs(value - center)))
  if (spread === 0)
    throw new FitError(
      'Half or more of the previous outcomes are equal, so they have no robust spread. Turn the lag off.',
    )
  return previous.map((value) => clamped((value - center) / spread, tuning))
}

function refuseUnfit({ data, parameters }: Study, { variables }: PairwiseContext, needsPairList: boolean): void {
  const { x, p, y, starts, isSeries } = data
  const [least, most] = extent(y)
  if (least === most)
    throw new FitError(`Column ${quoted(variables.outcome)} has the same value in every row that is used.`)
  if (!isSeries && starts.length < 3)
    throw new FitError(
      'There is only one cluster. For one long series, take out the cluster column and choose adjacent pairs.',
    )
  if (y.length <= parameters.length) throw new FitError('There are no more rows than parameters. Remove covariates.')
  const kept = independentColumns(crossProducts(x, p))
  const lost = range(p).find((j) => !kept.includes(j))
  if (lost !== undefined)
    throw new FitError(`${quoted(parameters[lost].label)} is determined by the terms before it. Remove one of them.`)
  if (needsPairList && pairCount(data) > mostPairs)
    throw new InputError(
      `The clusters give ${counted(pairCount(data), 'pair')}, and this model takes at most ${counted(mostPairs, 'pair')}. Choose adjacent pairs, or smaller clusters.`,
    )
}

/** The rows and the design that an estimator uses. With `like`, the columns are coded as in the main analysis. */
export function studyOf(context: PairwiseContext, complete: Frame, estimator: EstimatorName, like?: Design): Study {
  const { variables, options } = context
  const { tuning, scaleTuning = tuning } = options
  const [isProbit, isHuber] = [options.model === 'probit', estimator === 'huber']
  const [usesPairs, hasLag] = [estimator === 'pairwise' || estimator === 'mcd', isHuber && options.lag]
  const ordered = inOrder(complete, variables)
  const { codes } = ordered.labels(variables.cluster ?? [])
  const follows = (row: number): boolean => codes[row - 1] === codes[row]
  const frame = usesPairs
    ? ordered.keep((row) => follows(row) || follows(row + 1), 'Alone in its cluster')
    : hasLag
      ? ordered.keep(follows, 'First of its series, with no previous outcome')
      : ordered
  if (frame.n === 0 || (estimator === 'ml' && !codes.some((_, row) => follows(row))))
    throw new FitError('No cluster has more than one row. Check the cluster column.')
  const full = frame.design(variables.covariates, { intercept: true, like })
  const design = withoutAliased(full)
  const y = isProbit ? frame.binary(variables.outcome).values : frame.numbers(variables.outcome)
  const previous = hasLag ? ordered.numbers(variables.outcome).filter((_, row) => follows(row + 1)) : undefined
  const starts =
    isHuber && variables.cluster === undefined
      ? Int32Array.from(range(frame.n + 1))
      : rowsByLevel(frame.labels(variables.cluster ?? [])).starts
  const isSeries = usesPairs && variables.cluster === undefined
  const isWeighted = estimator === 'pairwise' && options.weighting === 'cluster-size' && !isSeries
  const sizes = y.map(Math.abs)
  const data: ClusteredData = {
    kind: isProbit ? 'probit' : estimator === 'huber' || estimator === 'ml' ? estimator : 'normal',
    x: previous ? joined(frame.n, design.x, previous) : design.x,
    p: design.p + Number(hasLag),
    y,
    starts,
    isAdjacent: usesPairs && options.pairs === 'adjacent',
    isSeries,
    pairWeights: Float64Array.from(starts.subarray(1), (end, c) => (isWeighted ? 1 / (end - starts[c] - 1) : 1)),
    leastVariance: (1e-11 * (median(sizes) || extent(sizes)[1])) ** 2,
    ...(isHuber && {
      huber: {
        instruments: previous ? joined(frame.n, design.x, boundedLag(previous, tuning)) : design.x,
        tuning,
        scaleTuning,
      },
    }),
  }
  const further: (Parameter | false)[] = [
    hasLag && { name: lagTerm, label: `Previous ${frame.label(variables.outcome)}`, scale: 'plain' },
    !isProbit && {
      name: 'residual/variance',
      label: hasLag ? 'Innovation variance' : 'Residual variance',
      scale: 'variance',
    },
    !isHuber && {
      name: 'residual/correlation',
      label: `${isProbit ? 'Latent correlation' : 'Correlation'}${data.isAdjacent ? ' of consecutive rows' : ' within clusters'}`,
      scale: 'correlation',
    },
  ]
  const parameters = [
    ...design.terms.map((term): Parameter => ({ name: term.name, label: termLabel(design, term), scale: 'plain' })),
    ...further.filter((parameter) => parameter !== false),
  ]
  const study = {
    estimator,
    frame,
    full,
    design,
    data: centered(data),
    uncentered: data,
    parameters,
    singletons: usesPairs ? ordered.n - frame.n : 0,
  }
  refuseUnfit(study, context, isProbit || estimator === 'mcd')
  return study
}
