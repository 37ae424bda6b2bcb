import { logSumExp } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { timesEach } from '@main/numerics/dense/products'
import { type EmFit, typedWeights } from './em'
import { genotypeTerm, logNormalizer, type Problem } from './likelihood'

const drawsAtOnce = 16

/** The log likelihood by importance sampling from the fit's weights (Onifade 2024, equation 3.4.7). */
export function sampledLogLikelihood(
  problem: Problem,
  { point, beliefs: { weights } }: EmFit,
  draws: number,
  random: Random,
): number {
  const { copies, untyped, spectrum } = problem
  const { offsets, precisions, effect, logProbabilities } = point
  const logRatios = new Float64Array(draws)
  const logOdds = weights.map((weight, at) => logProbabilities[at] - Math.log(weight))
  for (let first = 0; first < draws; first += drawsAtOnce) {
    const genotypes = range(Math.min(drawsAtOnce, draws - first)).map((k) => {
      const drawn = copies.slice()
      for (const i of untyped) {
        const uniform = random.uniform()
        drawn[i] = uniform < weights[3 * i] ? 0 : uniform < 1 - weights[3 * i + 2] ? 1 : 2
        logRatios[first + k] += logOdds[3 * i + drawn[i]]
      }
      return drawn
    })
    ;(spectrum ? timesEach(spectrum.vectors, genotypes) : genotypes).forEach((g, k) => {
      for (let i = 0; i < g.length; i++) logRatios[first + k] -= (precisions[i] * (offsets[i] - effect * g[i]) ** 2) / 2
    })
  }
  return (
    logNormalizer(point) + genotypeTerm(logProbabilities, typedWeights(copies)) + logSumExp(logRatios) - Math.log(draws)
  )
}
