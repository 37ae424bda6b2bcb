import { FitError } from '@shared/errors'
import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, plus, range, scaled, type Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { jackknifeMoments, replicateMoments } from '@main/numerics/resampling'
import { defineTask, type Runner } from '@main/models/task'
import { unlessFailed } from '@main/results/roots'
import { drawError, type ErrorUncertainty, type MarkerError, pooledError, type ReplicateSums } from './error-source'
import { type EstimatorName, estimators } from './estimators'
import type { MatchedData } from './study'

interface JackknifeInput {
  matched: MatchedData
  name: EstimatorName
  error: MarkerError
  replicates?: ReplicateSums
  estimate: Vector
}

const refit = defineTask('matched-measurement-error/jackknife', (input: JackknifeInput) => {
  const { solve } = estimators[input.name](input.matched)
  const errorWithout = input.replicates ? pooledError(input.replicates) : () => input.error
  return (set): Vector | null => unlessFailed(() => solve(errorWithout(set), input.estimate, set).estimate)
})

/** McShane et al. (2001), equation 6. The variance of a coefficient that some refit lacks is NaN. */
export async function jackknife(
  input: JackknifeInput,
  runner: Runner,
): Promise<{ covariance: Matrix; failedSets: number[] }> {
  const refits = await runner.map(refit, input, input.matched.data.leading.length, {
    label: 'Refitting without each set',
  })
  const filled = refits.map((each) => each ?? input.estimate.map(() => NaN))
  return {
    covariance: jackknifeMoments(filled).covariance,
    failedSets: range(filled.length).filter((set) => filled[set].includes(NaN)),
  }
}

interface DrawSettings {
  matched: MatchedData
  name: EstimatorName
  uncertainty: ErrorUncertainty
  naive: Vector
  useSandwich: boolean
  seed: number
}

/** Rows times refits, over all draws, that take a few seconds. */
const affordableWork = 1e7
const leastDrawsForEachSet = 10

/**
 * Only the mean of the draws' jackknife variances is needed, and it is a sum over sets. So a large study deals its sets
 * into this many groups, and each draw leaves out the sets of one group in turn.
 */
function groupsOfSets({ data }: MatchedData, draws: number): number {
  const needed = Math.ceil((draws * data.leading.length * data.rows.length) / affordableWork)
  return Math.max(1, Math.min(needed, Math.floor(draws / leastDrawsForEachSet), Math.floor(data.leading.length / 20)))
}

const draw = defineTask('matched-measurement-error/draw', (input: DrawSettings & { groups: number }) => {
  const { matched, groups } = input
  const { solve, sandwich } = estimators[input.name](matched)
  const sets = matched.data.leading.length
  const jackknifed = (error: MarkerError, estimate: Vector, group: number): Matrix => {
    const own = range(sets).filter((set) => set % groups === group)
    const refits = own.map((set) => solve(error, estimate, set).estimate)
    if (groups === 1) return jackknifeMoments(refits).covariance
    // The mean of all refits is not known here. The estimate stands in, at a relative error of order 1/K².
    const changes = Float64Array.from(refits.flatMap((each) => [...plus(each, estimate, -1)]))
    return scaled(crossProducts(changes, estimate.length), groups * (1 - 1 / sets))
  }
  return (index): { estimate: Vector; covariance: Matrix } | null => {
    const error = drawError(input.uncertainty, matched.q, new Random(input.seed, index))
    if (!error) return null
    return unlessFailed(() => {
      const { estimate } = solve(error, input.naive)
      const refitted = input.useSandwich ? null : unlessFailed(() => jackknifed(error, estimate, index % groups))
      const covariance = refitted ?? sandwich?.(error, estimate)
      return covariance ? { estimate, covariance } : null
    })
  }
})

const meanOf = (matrices: Matrix[]): Matrix =>
  scaled(
    matrices.reduce((a, b) => plus(a, b)),
    1 / matrices.length,
  )

/** Their equation 7: the variance between draws of the error's size, plus the mean variance within them. */
export async function varianceOverDraws(
  settings: DrawSettings,
  draws: number,
  runner: Runner,
  groups: number = settings.useSandwich ? 1 : groupsOfSets(settings.matched, draws),
): Promise<{ covariance: Matrix; used: number }> {
  const results = await runner.map(draw, { ...settings, groups }, draws, { label: 'Drawing the error variance' })
  const byGroup = range(groups).map((group) =>
    results.flatMap((each, k) => (each && k % groups === group ? [each] : [])),
  )
  const used = byGroup.flat()
  if (used.length < 2 || byGroup.some((group) => group.length === 0))
    throw new FitError(
      `Only ${used.length} of ${draws} draws of the error variance gave an estimate, too few for a standard error. ` +
        'Check its standard error, or set draws to 0 to take it as known.',
    )
  const between = replicateMoments(used.map(({ estimate }) => estimate)).covariance
  const within = meanOf(byGroup.map((group) => meanOf(group.map(({ covariance }) => covariance))))
  return { covariance: plus(between, within), used: used.length }
}
