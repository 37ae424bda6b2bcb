import { crossProducts } from '@main/numerics/cross-products'
import { type Matrix, mirrorLower, plus, type Vector } from '@main/numerics/matrix'
import { remembered } from '@main/numerics/remembered'
import { type ClusteredData, clusterCount, onlyCluster, pairCount, type Pairs, pairsOf, residualsOf } from './data'
import type { Model } from './model'
import {
  fitMoments,
  fitNormal,
  isEmptied,
  type Moments,
  momentsOf,
  partnersByCluster,
  partnersByPair,
} from './normal-fit'

/** The score of the pair of rows i and j is (uᵢ + vᵢeⱼ) + (uⱼ + vⱼeᵢ), which lets sums over pairs run over rows. */
interface HalfScores {
  e: Vector
  u: Matrix
  v: Matrix
}

function halfScores(data: ClusteredData, theta: Vector): HalfScores {
  const { x, p } = data
  const [variance, rho, size] = [theta[p], theta[p + 1], p + 2]
  const k = 1 - rho * rho
  const c = 1 / (variance * k)
  const e = residualsOf(data, theta)
  const [u, v] = [new Float64Array(e.length * size), new Float64Array(e.length * size)]
  for (let row = 0, at = 0; row < e.length; row++, at += size) {
    const a = e[row]
    for (let j = 0; j < p; j++) {
      u[at + j] = c * a * x[row * p + j]
      v[at + j] = -c * rho * x[row * p + j]
    }
    u[at + p] = (c * a * a - 1) / (2 * variance)
    v[at + p] = (-c * rho * a) / (2 * variance)
    u[at + p + 1] = (rho * (0.5 - c * a * a)) / k
    v[at + p + 1] = (a * (0.5 / variance + c * rho * rho)) / k
  }
  return { e, u, v }
}

function pairScores({ e, u, v }: HalfScores, { first, second }: Pairs): Matrix {
  const size = u.length / e.length
  const scores = new Float64Array(first.length * size)
  for (let pair = 0, at = 0; pair < first.length; pair++) {
    const a = first[pair]
    const b = second[pair]
    for (let j = 0; j < size; j++)
      scores[at++] = u[a * size + j] + u[b * size + j] + v[a * size + j] * e[b] + v[b * size + j] * e[a]
  }
  return scores
}

function clusterScores(data: ClusteredData, { e, u, v }: HalfScores): Matrix {
  const { starts, pairWeights: weights } = data
  const size = data.p + 2
  const { degrees, sums } = partnersByCluster(data, weights)(e, 1)
  const scores = new Float64Array(weights.length * size)
  for (let c = 0; c < weights.length; c++)
    for (let row = starts[c]; row < starts[c + 1]; row++)
      for (let j = 0; j < size; j++)
        scores[c * size + j] += degrees[row] * u[row * size + j] + sums[row] * v[row * size + j]
  return scores
}

/**
 * Σ w ss' over all pairs, in O(rows). With tᵢⱼ = uᵢ + vᵢeⱼ, a cluster gives Σᵢⱼ (tᵢⱼtᵢⱼ' + tᵢⱼtⱼᵢ') - 2 Σᵢ tᵢᵢtᵢᵢ'. About the
 * cluster's mean residual, tᵢⱼ = mᵢ + vᵢdⱼ, and the double sums split into single ones.
 */
function outerOverAllPairs({ starts, pairWeights: weights }: ClusteredData, { e, u, v }: HalfScores): Matrix {
  const size = u.length / e.length
  const total = new Float64Array(size * size)
  const [m, t] = [new Float64Array(size), new Float64Array(size)]
  const [sumM, sumV, sumMd, sumVd] = [m, m, m, m].map((each) => each.slice())
  weights.forEach((weight, c) => {
    const [from, q] = [starts[c], starts[c + 1] - starts[c]]
    let [center, squares] = [0, 0]
    for (let row = from; row < from + q; row++) center += e[row] / q
    for (let row = from; row < from + q; row++) squares += (e[row] - center) ** 2
    for (const each of [sumM, sumV, sumMd, sumVd]) each.fill(0)
    for (let row = from, at = from * size; row < from + q; row++, at += size) {
      const d = e[row] - center
      for (let i = 0; i < size; i++) {
        m[i] = u[at + i] + v[at + i] * center
        t[i] = m[i] + v[at + i] * d
        sumM[i] += m[i]
        sumV[i] += v[at + i]
        sumMd[i] += m[i] * d
        sumVd[i] += v[at + i] * d
        for (let j = 0; j <= i; j++)
          total[i * size + j] += weight * (q * m[i] * m[j] + squares * v[at + i] * v[at + j] - 2 * t[i] * t[j])
      }
    }
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++)
        total[i * size + j] +=
          weight * (sumM[i] * sumM[j] + sumMd[i] * sumV[j] + sumV[i] * sumMd[j] + sumVd[i] * sumVd[j])
  })
  return mirrorLower(total)
}

/** Minus the Hessian, from moments taken at θ. */
function sensitivityOf({ own, cross, weight }: Moments, theta: Vector): Matrix {
  const size = theta.length
  const p = size - 2
  const [variance, rho, last] = [theta[p], theta[p + 1], p * (p + 1)]
  const k = 1 - rho * rho
  const c = 1 / (variance * k)
  const mixed = plus(own, cross, -rho)
  const h = new Float64Array(size * size)
  for (let i = 0; i < p; i++) {
    for (let j = 0; j <= i; j++) h[i * size + j] = c * mixed[i * (p + 1) + j]
    h[p * size + i] = (c * mixed[last + i]) / variance
    h[(p + 1) * size + i] = c * (cross[last + i] - (2 * rho * mixed[last + i]) / k)
  }
  // The weighted sum of the pairs' distances D, and its first two derivatives in ρ.
  const [distance, products] = [c * mixed[last + p], c * cross[last + p]]
  const slope = (2 * rho * distance) / k - products
  const bend = (2 * (distance * (1 + (2 * rho * rho) / k) + rho * (slope - products))) / k
  h[p * size + p] = (distance - weight) / variance ** 2
  h[(p + 1) * size + p] = -slope / (2 * variance)
  h[size * size - 1] = bend / 2 - (weight * (1 + rho * rho)) / k ** 2
  return mirrorLower(h)
}

/** The pairwise likelihood of a normal outcome (Lunardon 2012, example 3.1, with covariates). */
export function normalModel(data: ClusteredData): Model {
  const { p, pairWeights: weights, starts } = data
  const pairs = remembered(() => pairsOf(data))
  const isInside = (theta: Vector): boolean => theta[p] > 0 && Math.abs(theta[p + 1]) < 1
  const partners = (counts?: Vector): ReturnType<typeof partnersByCluster> =>
    partnersByCluster(data, counts ? weights.map((weight, c) => weight * counts[c]) : weights)
  return {
    fit: ({ start, fixed, counts } = {}) => fitNormal(data, partners(counts), start, fixed),
    leavingOut: (theta) => {
      const total = momentsOf(data, theta, partners())
      return (cluster) => {
        const alone = onlyCluster(data, cluster)
        const { own, cross, weight } = momentsOf(alone, theta, partnersByCluster(alone, alone.pairWeights))
        const rest = {
          own: plus(total.own, own, -1),
          cross: plus(total.cross, cross, -1),
          weight: total.weight - weight,
        }
        return isEmptied(rest.own, total.own) ? null : fitMoments(rest, theta, [], data.leastVariance)
      }
    },
    clusters: {
      count: clusterCount(data),
      scores: (theta) => (isInside(theta) ? clusterScores(data, halfScores(data, theta)) : null),
      sensitivity: (theta, counts) => sensitivityOf(momentsOf(data, theta, partners(counts)), theta),
    },
    pairs: {
      count: pairCount(data),
      scores: (theta) => (isInside(theta) ? pairScores(halfScores(data, theta), pairs()) : null),
      sensitivity: (theta, byPair) => sensitivityOf(momentsOf(data, theta, partnersByPair(pairs(), byPair)), theta),
    },
    outerSensitivity: (theta) => {
      if (!data.isAdjacent) return outerOverAllPairs(data, halfScores(data, theta))
      const byPair = new Float64Array(pairs().first.length)
      weights.forEach((weight, c) => byPair.fill(weight, starts[c] - c, starts[c + 1] - c - 1))
      return crossProducts(pairScores(halfScores(data, theta), pairs()), p + 2, byPair)
    },
  }
}
