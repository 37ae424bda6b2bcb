import { plus, scaled, type Vector } from '@main/numerics/matrix'
import type { Chains } from '@main/numerics/mcmc-diagnostics'
import { Random } from '@main/numerics/random'
import { type ChainPlan, recordChain, runChains, type Schedule, type Trace } from '@main/models/mcmc/chains'
import type { Scaling } from '@main/numerics/scaling'
import { defineTask, type Runner } from '@main/models/task'
import { type CurveData, type CurveModel, CurveSampler } from './sampler'

/** The data, and where to read the fitted functions. */
export interface CurveStudy {
  data: CurveData
  exposureScaling: Scaling
  outcomeScaling: Scaling
  /** In the data's units: the values asked for, and then those for the plots. */
  points: number[]
  asked: number
  /** Where to read the errors' densities, in SDs. */
  errorPoints: number[]
  seed: number
}

type ChainInput = ChainPlan & CurveStudy & CurveModel

/** In the data's units. The functions have one entry for each of `points`, and the shapes for each of `errorPoints`. */
export interface CurveDraws {
  curve: Chains[]
  errorSd: Chains[]
  outcomeSd: Chains[]
  density: Chains[]
  errorShape: Chains[]
  outcomeShape: Chains[]
  polynomial: Chains[]
  /** Each row's posterior mean exposure. */
  exposures: Vector
}

function concatenated(parts: ArrayLike<number>[]): Vector {
  const whole = new Float64Array(parts.reduce((total, { length }) => total + length, 0))
  let filled = 0
  for (const part of parts) {
    whole.set(part, filled)
    filled += part.length
  }
  return whole
}

const chainTask = defineTask<ChainInput, Vector[], Trace>(
  'bayes-measurement-error/chain',
  (input) => (index, progress) => {
    const { data, exposureScaling, outcomeScaling, schedule } = input
    const { center, scale } = exposureScaling
    const sampler = new CurveSampler(data, input, new Random(input.seed, index))
    const x = Float64Array.from(input.points, (point) => (point - center) / scale)
    const z = Float64Array.from(input.errorPoints)
    const ownSupport = { low: center + scale * data.support.low, high: center + scale * data.support.high }
    const exposureTotals = new Float64Array(data.y.length)
    const read = (): Vector =>
      concatenated([
        sampler.curve.spline.evaluate(x).map((value) => outcomeScaling.center + outcomeScaling.scale * value),
        scaled(sampler.readingError.sd(x), scale),
        scaled(sampler.outcomeError.sd(x), outcomeScaling.scale),
        scaled(sampler.exposureMixture.densities(x), 1 / scale),
        sampler.readingError.shape(z),
        sampler.outcomeError.shape(z),
        sampler.curve
          .polynomial(ownSupport)
          .map((value, power) => outcomeScaling.scale * value + (power === 0 ? outcomeScaling.center : 0)),
      ])
    const advance = (iteration: number, isWarmup: boolean): void => {
      sampler.advance(iteration, isWarmup)
      if (isWarmup || (iteration + 1 - schedule.warmup) % schedule.thin !== 0) return
      for (let row = 0; row < exposureTotals.length; row++) exposureTotals[row] += sampler.x[row]
    }
    return [...recordChain({ advance, read }, input, progress), exposureTotals]
  },
)

export async function sampleCurve(
  runner: Runner,
  study: CurveStudy,
  model: CurveModel,
  schedule: Schedule,
  stage: string,
): Promise<CurveDraws> {
  const { points, errorPoints, asked, exposureScaling } = study
  const labels = points.slice(0, asked).map((point) => `Mean outcome at ${point}`)
  const draws = await runChains(runner, chainTask, { ...study, ...model, schedule, traced: asked }, labels, stage)
  const [curve, errorSd, outcomeSd, density, errorShape, outcomeShape] = [
    points,
    points,
    points,
    points,
    errorPoints,
    errorPoints,
  ].map(({ length }) => draws.splice(0, length))
  const exposures = draws[draws.length - 1]
    .reduce((total, own) => plus(total, own))
    .map((total) => exposureScaling.center + (exposureScaling.scale * total) / (schedule.chains * schedule.kept))
  return { curve, errorSd, outcomeSd, density, errorShape, outcomeShape, polynomial: draws.slice(0, -1), exposures }
}
