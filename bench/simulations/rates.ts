import { dot } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { sum } from '@main/numerics/summaries'
import type { Simulation, Study, Tracked } from '../study'

const bands = ['40-49', '50-59', '60-69', '70-79']
/** Per 1,000 person-years, in the unexposed and in the population. */
const baseline = [2, 4, 8, 16]
const weights = [0.4, 0.3, 0.2, 0.1]
/** Shares of each group's person-time: the exposed are older. */
const shares = [
  [0.4, 0.3, 0.2, 0.1],
  [0.1, 0.2, 0.3, 0.4],
]

function table(random: Random, personYears: number, exposedRates: number[]): Study {
  const time = shares.flat().map((share) => share * personYears)
  return {
    analysis: {
      method: 'rates',
      variables: {
        count: 'events',
        time: 'time',
        group: 'exposed',
        strata: ['age'],
        age: 'age',
        match: ['age'],
        referenceRate: 'rate',
      },
      options: {
        standard: 'custom',
        standardWeights: Object.fromEntries(bands.map((band, k) => [band, weights[k]])),
        referencePer: 1000,
        trend: true,
      },
    },
    columns: {
      exposed: shares.flatMap((own, group) => own.map(() => group)),
      age: [...bands, ...bands],
      time,
      events: [...baseline, ...exposedRates].map((rate, cell) => random.poisson((rate * time[cell]) / 1000)),
    },
    tables: { reference: { age: bands, rate: baseline } },
  }
}

function design(personYears: number, effect: string, exposedRates: number[], tracked: Tracked[]): Simulation {
  const events = (personYears * sum([dot(shares[0], baseline), dot(shares[1], exposedRates)])) / 1000
  return {
    name: `Two groups in four confounding bands of age, ${effect}, about ${Math.round(events)} events`,
    runs: 1000,
    build: (random) => table(random, personYears, exposedRates),
    tracked,
  }
}

const doubled = baseline.map((rate) => 2 * rate)
const [crudeUnexposed, crudeExposed] = [dot(shares[0], baseline), dot(shares[1], doubled)]
const ofDoubled: Tracked[] = [
  ...Object.entries({
    'exposed=0/rate': crudeUnexposed,
    'exposed=0/standardizedRate': dot(weights, baseline),
    'exposed=1/standardizedRate': dot(weights, doubled),
    'exposed=1/crude/rateRatio': Math.log(crudeExposed / crudeUnexposed),
    'exposed=1/exact/rateRatio': Math.log(crudeExposed / crudeUnexposed),
    'exposed=1/crude/rateDifference': crudeExposed - crudeUnexposed,
    'exposed=1/mantel-haenszel/rateRatio': Math.LN2,
    'exposed=1/standardized/rateRatio': Math.LN2,
    'exposed=1/smr': Math.LN2,
  }).map(([term, truth]) => ({ term, truth })),
  { test: 'exposed=1/homogeneityP', isNull: true },
]

export const simulations: Simulation[] = [
  design(10_000, 'rate ratio 2', doubled, ofDoubled),
  design(1000, 'rate ratio 2', doubled, ofDoubled),
  design(
    5000,
    'rate difference 5 per 1,000',
    baseline.map((rate) => rate + 5),
    [{ term: 'exposed=1/mantel-haenszel/rateDifference', truth: 5 }],
  ),
  design(
    5000,
    'no effect',
    baseline,
    ['scoreP', 'trendP', 'smrTrendP', 'smr'].map((test) => ({ test, isNull: true })),
  ),
]
