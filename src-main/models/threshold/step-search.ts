import { independentColumns, solveSymmetric } from '@main/numerics/cholesky'
import { dot, type Matrix, range, sizeOf, submatrix, type Vector } from '@main/numerics/matrix'
import { defineTask } from '@main/models/task'
import { firstBest, jumpCriticalValue, jumpDrop, jumpLimits, jumpSearchP } from './jump'
import type { ShapeData } from './outcome'
import { withRoomFor } from './profile'
import type { Search, SearchSettings } from './search'
import { jumpAt } from './shapes'
import { type Trial, type Trials, trialsOf } from './trial'

/** Each run of so many candidates starts afresh, so that no digit depends on the threads. */
const candidatesInRun = 50

const mostCandidates = (rows: number): number => (rows > 100_000 ? 200 : 1000)

/** The correlation of the first two columns' scores, with the others projected out. NaN if one has no information. */
function partialCorrelation(information: Matrix): number {
  const p = sizeOf(information)
  const others = independentColumns(submatrix(information, range(p).slice(2))).map((j) => j + 2)
  const crossed = [0, 1].map((j) => submatrix(information, others, [j]))
  const left = (a: number, b: number): number =>
    information[a * p + b] - dot(crossed[a], solveSymmetric(submatrix(information, others), crossed[b]) ?? [])
  const isInformed = [0, 1].every((j) => left(j, j) > 1e-9 * (1 + information[j * p + j]))
  return isInformed ? left(0, 1) / Math.sqrt(left(0, 0) * left(1, 1)) : NaN
}

interface Tried {
  value: number
  /** With the candidate before it. */
  correlation: number
}

const stepTask = defineTask(
  'threshold/steps',
  ({ data, candidates, noEffect }: { data: ShapeData; candidates: Vector; noEffect: Trial }) => {
    const trials = trialsOf(data)
    return (run: number): Tried[] => {
      const afresh = withRoomFor(1, noEffect)
      let start = afresh
      const first = run * candidatesInRun
      return Array.from(candidates.subarray(first, first + candidatesInRun), (cut, k) => {
        const { value, working, isSettled } = trials.fit([jumpAt(cut)], start)
        start = isSettled || !noEffect.isSettled ? working : afresh
        if (first + k === 0) return { value, correlation: NaN }
        const { information } = trials.atNoEffect([jumpAt(candidates[first + k - 1]), jumpAt(cut)], noEffect)
        return { value, correlation: partialCorrelation(information) }
      })
    }
  },
)

export async function searchStep(trials: Trials, settings: SearchSettings): Promise<Search> {
  const { range: searched, distinct, level, runner } = settings
  const { data } = trials
  const all = distinct.filter((value) => value >= searched[0] && value <= searched[1])
  const count = Math.min(all.length, mostCandidates(data.exposure.length))
  const isThinned = count < all.length
  const candidates = isThinned
    ? Float64Array.from(range(count), (j) => all[Math.round((j * (all.length - 1)) / (count - 1))])
    : all
  const noEffect = trials.fit([])
  const runs = await runner.map(stepTask, { data, candidates, noEffect }, Math.ceil(count / candidatesInRun), {
    label: 'Trying cut-points',
  })
  const values = runs.flat().map(({ value }) => value)
  const correlations = runs.flat().map(({ correlation }) => correlation)

  const best = firstBest(values)
  const [estimate, value, drop] = [candidates[best], values[best], jumpDrop(level)]
  const inside = range(count).filter((k) => values[k] >= value - drop)
  const { lower, upper, isOpen } = jumpLimits(inside[0], inside[inside.length - 1], count)
  const isFirst = best === 0 && estimate > distinct[0]
  const isLast = best === count - 1 && estimate < distinct[distinct.length - 2]
  const chiSquare = 2 * Math.max(0, value - noEffect.value)
  return {
    range: searched,
    places: [
      {
        estimate,
        // A value that was passed over, just below the first one inside, may be inside too.
        lower: candidates[isThinned ? Math.max(0, lower - 1) : lower],
        upper: candidates[upper],
        isOpen,
        edge: isLast ? 'upper' : isFirst ? 'lower' : undefined,
        profile: values.map((own, k) => ({ threshold: candidates[k], value: own })),
      },
    ],
    value,
    drop,
    noThresholdValue: noEffect.value,
    test: { chiSquare, p: jumpSearchP(Math.sqrt(chiSquare), correlations) },
    step: { candidates: count, criticalValue: jumpCriticalValue(level, correlations) },
  }
}
