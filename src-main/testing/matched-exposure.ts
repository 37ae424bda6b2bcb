import type { Distribution, ExposureRows } from '@main/models/matched-exposure/data'
import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { sum } from '@main/numerics/summaries'

const totalOdds = (natural: number[]) => 1 + sum(natural.map(Math.exp))

/**
 * Sets of five with one or two cases, drawn from the model at (β₁, β₂, δ, γ₀, γ, log σ). A multinomial exposure has three
 * levels, and so two of each but β₁; δ is there only if `isModified`. A set's effect is a number, or one for each level.
 * The covariates are the same in every call; about a quarter of the exposures are missing.
 */
export function simulateSets(
  distribution: Distribution,
  parameters: ArrayLike<number>,
  effects: (number | number[])[],
  random: Random,
  isModified = false,
): ExposureRows {
  const xWidth = distribution === 'multinomial' ? 2 : 1
  const [covariate, ...rest] = Array.from(parameters)
  const [slopes, modifications] = [rest.splice(0, xWidth), rest.splice(0, isModified ? xWidth : 0)]
  const equations = range(xWidth).map(() => rest.splice(0, 2))
  const variance = Math.exp(2 * (rest[0] ?? 0))
  const rows = range(5 * effects.length)
  const z = Float64Array.from(rows, (row) => Number(row % 3 === 0))
  const w = Float64Array.from(rows, (row) => ((row * row) % 3) - 0.5 + (row % 10 === 0 ? 0.7 : 0))
  const natural = rows.map((row) => {
    const effect = [effects[Math.floor(row / 5)]].flat()
    return equations.map(
      ([intercept, predictor], level) => intercept + (effect[level] ?? effect[0]) + predictor * w[row],
    )
  })
  const ofCases = natural.map((own, row) =>
    own.map((theta, level) => theta + variance * (slopes[level] + (modifications[level] ?? 0) * z[row])),
  )
  const cumulant = {
    binary: (theta) => Math.log(totalOdds(theta)),
    multinomial: (theta) => Math.log(totalOdds(theta)),
    count: ([theta]) => Math.exp(theta),
    normal: ([theta]) => theta ** 2 / (2 * variance),
  }[distribution]
  const isCase = new Float64Array(rows.length)
  effects.forEach((_, set) => {
    const members = range(5).map((k) => 5 * set + k)
    const choices = members.flatMap((a) => (set % 3 ? [[a]] : members.filter((b) => b > a).map((b) => [a, b])))
    const odds = choices.map((cases) =>
      Math.exp(
        cases.reduce((eta, row) => eta + covariate * z[row] + cumulant(ofCases[row]) - cumulant(natural[row]), 0),
      ),
    )
    for (const row of choices[random.categorical(odds)]) isCase[row] = 1
  })
  const draw = {
    binary: ([theta]) => random.bernoulli(expit(theta)),
    multinomial: (theta) => random.categorical([1, ...theta.map(Math.exp)]),
    count: ([theta]) => random.poisson(Math.exp(theta)),
    normal: ([theta]) => random.normal(theta, Math.sqrt(variance)),
  }[distribution]
  const exposure = Float64Array.from(rows, (row) =>
    row % 4 === 3 ? NaN : draw((isCase[row] ? ofCases : natural)[row]),
  )
  const starts = Int32Array.from(range(effects.length + 1), (set) => 5 * set)
  const modifiers = isModified ? { v: z, vWidth: 1 } : { v: new Float64Array(0), vWidth: 0 }
  return {
    distribution,
    rows: Int32Array.from(rows),
    starts,
    isCase,
    exposure,
    xWidth,
    z,
    zWidth: 1,
    ...modifiers,
    w,
    wWidth: 1,
  }
}

export function columnsOf({ distribution, rows, isCase, exposure, z, w }: ExposureRows) {
  return {
    set: Array.from(rows, (row) => Math.floor(row / 5)),
    d: Array.from(isCase),
    x: Array.from(exposure, (x) => (distribution === 'multinomial' ? ('abc'[x] ?? null) : x)) as number[],
    z: [...z],
    w: [...w],
  }
}
