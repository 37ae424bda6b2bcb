import { times, type Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { defineTask } from '@main/models/task'
import { type ClusteredData, clusterCount, clusterOfRows } from './data'
import { saddlepointStatistic, type Tilted } from './empirical'
import { fitterOf, likelihoodRatio, modelOf } from './inference'

/** The estimate without one cluster; null if there is none. */
export const jackknifeTask = defineTask(
  'pairwise-likelihood/jackknife',
  ({ data, theta }: { data: ClusteredData; theta: Vector }) => {
    const fitter = fitterOf(data)
    const quickly = fitter.leavingOut?.(theta)
    return (cluster): Vector | null => {
      if (quickly) return quickly(cluster)?.theta ?? null
      const counts = new Float64Array(clusterCount(data)).fill(1).fill(0, cluster, cluster + 1)
      return fitter.fit({ start: theta, counts })?.theta ?? null
    }
  },
)

interface NullResampling {
  data: ClusteredData
  fixed: readonly number[]
  seed: number
}

/** How often each item comes up in as many draws as there are items. */
function multinomial(random: Random, cumulative: Vector): Vector {
  const counts = new Float64Array(cumulative.length)
  for (let draw = 0; draw < counts.length; draw++) {
    const target = random.uniform() * cumulative[counts.length - 1]
    let [low, high] = [0, counts.length - 1]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (cumulative[middle] < target) low = middle + 1
      else high = middle
    }
    counts[low]++
  }
  return counts
}

/** The saddlepoint statistic of clusters drawn under the hypothesis; NaN if they have no fit. */
export const saddlepointTask = defineTask(
  'pairwise-likelihood/saddlepoint',
  ({ data, fixed, seed, tilted }: NullResampling & { tilted: Tilted }) => {
    const model = modelOf(data)
    let total = 0
    const cumulative = tilted.probabilities.map((probability) => (total += probability))
    return (index): number => {
      const fit = model.fit({ start: tilted.theta, counts: multinomial(new Random(seed, 1, index), cumulative) })
      return fit ? saddlepointStatistic(model.clusters, tilted, fit.theta, fixed) : NaN
    }
  },
)

/** The likelihood ratio of outcomes simulated at θ₀, with a normal intercept for each cluster; NaN if they have no fit. */
export const likelihoodRatioTask = defineTask(
  'pairwise-likelihood/likelihood-ratio',
  ({ data, fixed, seed, start }: NullResampling & { start: Vector }) => {
    const isProbit = data.kind === 'probit'
    const [means, clusters] = [times(data.x, start.subarray(0, data.p)), clusterOfRows(data)]
    const [variance, rho] = [isProbit ? 1 : start[data.p], start[start.length - 1]]
    return (index): number => {
      const random = new Random(seed, 2, index)
      const intercepts = data.pairWeights.map(() => random.normal(0, Math.sqrt(variance * rho)))
      const latent = means.map((mean, row) =>
        random.normal(mean + intercepts[clusters[row]], Math.sqrt(variance * (1 - rho))),
      )
      const model = modelOf({ ...data, y: isProbit ? latent.map((value) => Number(value > 0)) : latent })
      const [free, held] = [model.fit({ start }), model.fit({ start, fixed })]
      return free && held ? likelihoodRatio(free, held) : NaN
    }
  },
)
