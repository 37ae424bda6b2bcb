import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { detection, falseAlarms, families, sharedChecks, studyOf } from '../designs/model-checks'
import { predictors } from '../designs/regression'
import type { Simulation, Study, Tracked } from '../study'

function twoGroups(
  model: string,
  variance: string,
  draw: (x: number, cluster: number) => number,
  exposedClusters?: number,
): Study {
  const cluster = range(400).map((row) => Math.floor(row / 8))
  const x = cluster.map((index) => Number(index < (exposedClusters ?? 25)))
  const variables = { outcome: 'y', covariates: ['x'], ...(exposedClusters !== undefined && { cluster: 'cluster' }) }
  return {
    analysis: { method: 'glm', variables, options: { model, variance } },
    columns: { x, cluster, y: x.map((value, row) => draw(value, cluster[row])) },
  }
}

const tracked = [{ term: 'x', truth: Math.LN2 }]
const commonOutcome = (random: Random, model: string, variance: string): Study =>
  twoGroups(model, variance, (x) => random.bernoulli(0.2 * 2 ** x))

/** Counts over a person-time whose logarithm has the SD `spread`. Above 0, `frailty` is the variance of a gamma multiplier. */
function rates(
  random: Random,
  rows: number,
  count: number,
  { rate = 5, spread = 0, frailty = 0, isOnce = false },
): Study {
  const outcomeOf = (eta: number[]): Record<string, number[]> => {
    const followed = eta.map(() => Math.exp(spread * random.normal()))
    const hazards = eta.map((value) => rate * Math.exp(value) * (frailty > 0 ? random.gamma(1 / frailty) * frailty : 1))
    if (!isOnce) return { years: followed, y: hazards.map((hazard, row) => random.poisson(hazard * followed[row])) }
    const years = hazards.map((hazard, row) => Math.min(followed[row], random.exponential(hazard)))
    return { years, y: years.map((span, row) => Number(span < followed[row])) }
  }
  return studyOf({ ...families.poisson, outcomeOf }, predictors(rows, count, random), random, {
    variables: { time: 'years' },
  })
}

const dispersionAlarms = falseAlarms('overdispersion', 'events-clump')
const dispersionDesigns: [string, number, number, Parameters<typeof rates>[3], Tracked[]][] = [
  ['40 Poisson counts near 5, 3 covariates', 40, 3, {}, dispersionAlarms],
  ['200 Poisson counts near 5, 20 covariates', 200, 20, {}, dispersionAlarms],
  ['200 Poisson counts over very unequal person-time, 5 covariates', 200, 5, { rate: 2, spread: 2 }, dispersionAlarms],
  ['600 Poisson counts near 0.3, 10 covariates', 600, 10, { rate: 0.2, spread: 0.5 }, dispersionAlarms],
  [
    '600 people, each followed to one event at most, 10 covariates',
    600,
    10,
    { rate: 0.2, spread: 0.5, isOnce: true },
    dispersionAlarms,
  ],
  ['200 counts near 5 with twice the Poisson variance', 200, 5, { frailty: 0.2 }, [detection('overdispersion')]],
  [
    '600 counts near 0.3 of an event that recurs in the frail',
    600,
    5,
    { rate: 0.2, spread: 0.5, frailty: 2 },
    [detection('events-clump')],
  ],
]

export const simulations: Simulation[] = [
  {
    name: 'Risks of 20% and 40% in 400 people: log-binomial',
    runs: 2000,
    build: (random) => commonOutcome(random, 'log-binomial', 'model'),
    tracked,
  },
  {
    name: 'The same: modified Poisson',
    runs: 2000,
    build: (random) => commonOutcome(random, 'modified-poisson', 'sandwich'),
    tracked,
  },
  {
    name: '400 counts with twice the Poisson variance: scaled errors',
    runs: 2000,
    build: (random) => twoGroups('poisson', 'scaled', (x) => random.poisson(random.gamma(2 * 2 ** x))),
    tracked,
  },
  ...[25, 10, 4].map((exposed): Simulation => ({
    name: `50 clusters of 8 with a correlation of 0.2, ${exposed} of them exposed: linear, with robust errors`,
    runs: 2000,
    build: (random) => {
      const shared = range(50).map(() => random.normal(0, 0.5))
      return twoGroups('linear', 'sandwich', (x, cluster) => random.normal(Math.LN2 * x + shared[cluster]), exposed)
    },
    tracked,
    remark:
      exposed < 10
        ? 'The sandwich learns the variance of the exposed side from its own few clusters, so the limits are too narrow. The result warns of it.'
        : undefined,
  })),
  ...sharedChecks(families.poisson, ' of a Poisson model'),
  ...dispersionDesigns.map(([name, rows, count, settings, warnings]): Simulation => ({
    name: `Checks: ${name}`,
    build: (random) => rates(random, rows, count, settings),
    tracked: warnings,
  })),
]
