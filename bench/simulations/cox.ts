import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { censored, detection, falseAlarms, families, sharedChecks, studyOf } from '../designs/model-checks'
import { predictors } from '../designs/regression'
import { normalCdf } from '@main/numerics/normal'
import type { Simulation, Study } from '../study'

/** A binary exposure with hazard ratio 2 and a normal covariate; about half are censored. */
function cohort(random: Random, size: number, options: Record<string, unknown>): Study {
  const rows = range(size)
  const x = rows.map(() => random.bernoulli(0.4))
  const z = rows.map(() => random.normal())
  const onset = rows.map((row) => random.exponential(Math.exp(Math.LN2 * x[row] - 0.3 * z[row])))
  const censoring = rows.map(() => random.exponential(1.3))
  return {
    analysis: {
      method: 'cox',
      variables: { time: 'time', event: 'event', covariates: ['x', 'z'] },
      options: { ...options, refits: false, plots: false },
    },
    columns: {
      time: rows.map((row) => Math.min(onset[row], censoring[row])),
      event: rows.map((row) => Number(onset[row] < censoring[row])),
      x,
      z,
    },
  }
}

interface Hazards {
  /** The Weibull shape of the exposed, against 1 in the others. */
  shape?: number
  /** Everybody with the event, and this share of the others, with inverse weights. */
  sampled?: number
  /** Clusters of ten share x1, and have this correlation of their normal scores. */
  correlation?: number
}

function hazards(random: Random, rows: number, count: number, { shape = 1, sampled, correlation = 0 }: Hazards): Study {
  const { covariates, columns, eta } = predictors(rows, count, random)
  const cluster = range(rows).map((row) => Math.floor(row / 10))
  const x1 = correlation > 0 ? cluster.map((index) => index % 2) : columns.x1
  const shared = range(rows / 10).map(() => random.normal(0, Math.sqrt(correlation)))
  const onset = eta.map((value, row) => {
    const unit = -Math.log(normalCdf(shared[cluster[row]] + random.normal(0, Math.sqrt(1 - correlation))))
    const rate = Math.exp(value + 0.5 * (x1[row] - columns.x1[row])) * (sampled ? 0.1 : 1)
    return (unit / rate) ** (x1[row] ? 1 / shape : 1)
  })
  const followUp = censored(onset, random)
  const weight = followUp.event.map((event) => (event || !sampled ? 1 : random.bernoulli(sampled) / sampled))
  const given = { covariates, columns: { ...columns, x1, cluster, weight }, eta }
  return studyOf({ ...families.cox, outcomeOf: () => followUp }, given, random, {
    variables: { ...(sampled && { weights: 'weight' }), ...(correlation > 0 && { cluster: 'cluster' }) },
    options: sampled ? { weightKind: 'sampling' } : {},
  })
}

const hazardDesigns: [string, number, number, Hazards][] = [
  ['60 people, 3 covariates', 60, 3, {}],
  ['300 people, 20 covariates', 300, 20, {}],
  ['1,000 people, 10 covariates', 1000, 10, {}],
  [
    'the cases and a tenth of the others among 2,000 people, with sampling weights, 4 covariates',
    2000,
    4,
    { sampled: 0.1 },
  ],
  ['the same sample with 12 covariates', 2000, 12, { sampled: 0.1 }],
  [
    '60 clusters of 10 with a correlation of 0.5 and an exposure of the cluster, 3 covariates',
    600,
    3,
    { correlation: 0.5 },
  ],
  ['300 people, 3 covariates', 300, 3, { shape: 1.6 }],
  ['a sample of 2,000 people as above, 4 covariates', 2000, 4, { sampled: 0.1, shape: 1.6 }],
]

export const simulations: Simulation[] = [
  {
    name: '300 people, half censored; maximum likelihood with Wald limits',
    runs: 2000,
    build: (random) => cohort(random, 300, {}),
    tracked: [
      { term: 'x', truth: Math.LN2 },
      { term: 'z', truth: -0.3 },
      { test: 'phP', isNull: true },
    ],
  },
  {
    name: '30 people, half censored; Firth with profile limits',
    runs: 2000,
    build: (random) => cohort(random, 30, { estimator: 'firth' }),
    tracked: [{ term: 'x', truth: Math.LN2 }],
  },
  ...sharedChecks(families.cox),
  ...hazardDesigns.map(([name, rows, count, settings]): Simulation => ({
    name: `Checks: ${name}; ${settings.shape ? 'a hazard ratio that rises with time' : 'proportional hazards'}`,
    build: (random) => hazards(random, rows, count, settings),
    tracked: settings.shape ? [detection('non-proportional-hazards')] : falseAlarms('non-proportional-hazards'),
  })),
]
