import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'

/** A simulated study that every ordinary regression can fit. `site` and `sex` are constant within its sets of four. */
export function simulatedStudy(n = 240, seed = 7) {
  const random = new Random(seed)
  const rows = range(n)
  const [x, e] = [rows.map(() => random.normal()), rows.map(() => random.bernoulli(0.45))]
  const sex = rows.map((row) => 'FM'[(row >> 2) % 2])
  const eta = rows.map((row) => x[row] / 2 + e[row] * (sex[row] === 'F' ? 1.2 : 0.2))
  const latent = eta.map((value) => value + 1.6 * random.normal())
  const set = rows.map((row) => row >> 2)
  return {
    x,
    e,
    sex,
    set,
    site: rows.map((row) => Math.floor(row / 4) % 40),
    g: rows.map(() => 'abc'[random.integer(3)]),
    year: rows.map(() => 2000 + random.integer(9)),
    w: rows.map(() => 0.5 + random.uniform()),
    y: latent.map((value) => Number(value > 0.5)),
    level: latent,
    grade: latent.map((value) => Number(value > -1) + Number(value > 0.3) + Number(value > 1.5)),
    isCase: rows.map((row) => Number(range(4).every((k) => latent[4 * set[row] + k] <= latent[row]))),
    time: eta.map((value) => Math.ceil(6 * random.exponential(Math.exp(value)))),
    event: rows.map(() => random.bernoulli(0.75)),
  }
}

const regressions = {
  logistic: { method: 'logistic', variables: { outcome: 'y' }, options: {} },
  linear: { method: 'glm', variables: { outcome: 'level' }, options: {} },
  poisson: { method: 'glm', variables: { outcome: 'event', time: 'time' }, options: { model: 'poisson' } },
  ordinal: { method: 'ordinal', variables: { outcome: 'grade' }, options: {} },
  matched: { method: 'conditional-logistic', variables: { outcome: 'isCase', set: 'set' }, options: {} },
  cox: { method: 'cox', variables: { time: 'time', event: 'event' }, options: {} },
}

export type RegressionName = keyof typeof regressions
export const regressionNames = Object.keys(regressions) as RegressionName[]

/** An analysis of that study. */
export function regressionOn(
  name: RegressionName,
  covariates: string[],
  { variables = {}, options = {}, ...rest } = {},
) {
  const base = regressions[name]
  return {
    ...rest,
    method: base.method,
    variables: { ...base.variables, covariates, ...variables },
    options: { ...base.options, ...options },
  }
}
