import { onesOf } from '@main/numerics/columns'
import { type Matrix, plus, scaled, times, type Vector } from '@main/numerics/matrix'
import { maximize } from '@main/numerics/maximize'
import { jackknifeMoments } from '@main/numerics/resampling'
import { defineTask, type Runner } from '@main/models/task'
import { type ConditionalData, keepingRows } from '@main/models/conditional/data'
import { conditionalModel, controlOf } from '@main/models/conditional/model'
import { fitMaximumLikelihood, hasSettled, stepsOfPlainFit } from '@main/models/inference/maximum-likelihood'
import { leftOpen } from '@main/models/inference/separation'
import { conditionalLikelihood } from '@main/models/conditional/likelihood'

interface RefitInput {
  data: ConditionalData
  estimate: Vector
  sets: number[]
}

/** The estimate without one set; null where that is separated or singular. */
const refit = defineTask('conditional-logistic/jackknife', ({ data, estimate, sets }: RefitInput) => {
  const control = { ...controlOf(data), maxIterations: stepsOfPlainFit }
  return (index): Vector | null => {
    const set = sets[index]
    const quick = maximize(conditionalLikelihood(data, set), estimate, control)
    if (hasSettled(quick)) return quick.estimate
    const rest = conditionalModel(
      keepingRows(data, (k) => k < data.starts[set] || k >= data.starts[set + 1]),
      onesOf(data.p),
    )
    if (leftOpen(rest.constraints()).redundant.length > 0) return null
    const { fit, separation } = fitMaximumLikelihood(rest)
    return fit && !separation ? times(rest.toReported, fit.theta) : null
  }
})

/** Sets with the same contents share one refit. */
function distinctSets({ x, p, offset, starts, leading }: ConditionalData): { sets: number[]; refitOf: number[] } {
  const refits = new Map<string, number>()
  const sets: number[] = []
  const refitOf = Array.from(leading, (cases, set) => {
    const contents = `${cases}|${x.subarray(starts[set] * p, starts[set + 1] * p)}|${offset?.subarray(starts[set], starts[set + 1])}`
    if (!refits.has(contents)) refits.set(contents, sets.push(set) - 1)
    return refits.get(contents) ?? 0
  })
  return { sets, refitOf }
}

/** The jackknife estimate and its variance. If it does not exist, the first set whose absence is to blame. */
export async function jackknife(
  data: ConditionalData,
  estimate: Vector,
  runner: Runner,
): Promise<{ estimate: Vector; covariance: Matrix } | { failedSet: number }> {
  const { sets, refitOf } = distinctSets(data)
  const refits = await runner.map(refit, { data, estimate, sets }, sets.length, { label: 'Refitting without each set' })
  if (!refits.every((each) => each !== null)) return { failedSet: sets[refits.indexOf(null)] }
  const { mean, covariance } = jackknifeMoments(refitOf.map((index) => refits[index]))
  return { estimate: plus(estimate, scaled(plus(estimate, mean, -1), refitOf.length - 1)), covariance }
}
