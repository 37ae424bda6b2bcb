import type { Distribution, ExposureRows } from '@main/models/matched-exposure/data'
import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'

/**
 * Sets of five with one or two cases, drawn from the model at (β₁, β₂, γ₀, γ, log σ). The covariates are the same in
 * every call; about a quarter of the exposures are missing.
 */
export function simulateSets(
  distribution: Distribution,
  parameters: ArrayLike<number>,
  effects: number[],
  random: Random,
): ExposureRows {
  const [covariate, slope, intercept, predictor, logSd = 0] = Array.from(parameters)
  const rows = range(5 * effects.length)
  const z = Float64Array.from(rows, (row) => Number(row % 3 === 0))
  const w = Float64Array.from(rows, (row) => ((row * row) % 3) - 0.5 + (row % 10 === 0 ? 0.7 : 0))
  const natural = rows.map((row) => intercept + effects[Math.floor(row / 5)] + predictor * w[row])
  const tilt = {
    binary: (theta) => Math.log((1 + Math.exp(theta + slope)) / (1 + Math.exp(theta))),
    count: (theta) => Math.exp(theta) * Math.expm1(slope),
    normal: (theta) => slope * theta,
  }[distribution]
  const isCase = new Float64Array(rows.length)
  effects.forEach((_, set) => {
    const members = range(5).map((k) => 5 * set + k)
    const choices = members.flatMap((a) => (set % 3 ? [[a]] : members.filter((b) => b > a).map((b) => [a, b])))
    const odds = choices.map((cases) =>
      Math.exp(cases.reduce((eta, row) => eta + covariate * z[row] + tilt(natural[row]), 0)),
    )
    for (const row of choices[random.categorical(odds)]) isCase[row] = 1
  })
  const draw = {
    binary: (theta, shift) => random.bernoulli(expit(theta + shift)),
    count: (theta, shift) => random.poisson(Math.exp(theta + shift)),
    normal: (theta, shift) => random.normal(theta + Math.exp(2 * logSd) * shift, Math.exp(logSd)),
  }[distribution]
  const exposure = Float64Array.from(rows, (row) => (row % 4 === 3 ? NaN : draw(natural[row], slope * isCase[row])))
  const starts = Int32Array.from(range(effects.length + 1), (set) => 5 * set)
  return { distribution, rows: Int32Array.from(rows), starts, isCase, exposure, z, zWidth: 1, w, wWidth: 1 }
}

export function columnsOf({ rows, isCase, exposure, z, w }: ExposureRows) {
  return {
    set: Array.from(rows, (row) => Math.floor(row / 5)),
    d: Array.from(isCase),
    x: [...exposure],
    z: [...z],
    w: [...w],
  }
}
