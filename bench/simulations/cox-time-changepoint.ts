import { range } from '@main/numerics/matrix'
import { normalCdf } from '@main/numerics/normal'
import type { Random } from '@main/numerics/random'
import type { Simulation, Study, Tracked } from '../study'

const changeTime = 0.5
const covariateEffect = 0.4

interface Cohort {
  size: number
  exposure: 'binary' | 'normal' | 'log-normal'
  before: number
  after: number
  /** Covariates that have no effect, beside the one that has. */
  further?: number
  /** Times in twentieths, delayed entry and two strata. */
  isUntidy?: boolean
  /** Clusters of four share their exposure, and their times have this normal correlation. */
  correlation?: number
}

/** The baseline hazard is 1, the covariate is correlated with the exposure, and censoring is uniform from 0.5 to 2. */
export function changingCohort(
  random: Random,
  { size, exposure, before, after, further = 0, isUntidy, correlation = 0 }: Cohort,
): Study {
  const rows = range(size)
  const cluster = rows.map((row) => (correlation > 0 ? row >> 2 : row))
  const [scores, shared] = [0, 1].map(() => rows.map(() => random.normal()))
  const x = cluster.map(
    (own) => ({ binary: Number(scores[own] > 0), normal: scores[own], 'log-normal': Math.exp(scores[own]) })[exposure],
  )
  const z = cluster.map((own) => random.normal(0.5 * scores[own]))
  const entry = rows.map(() => (isUntidy ? random.integer(8) / 20 : 0))
  const site = rows.map(() => (isUntidy ? random.integer(2) : 0))
  const onset = rows.map((row) => {
    const [early, late] = [before, after].map((effect) =>
      Math.exp(effect * x[row] + covariateEffect * z[row] + 0.5 * site[row]),
    )
    const score = random.normal(Math.sqrt(correlation) * shared[cluster[row]], Math.sqrt(1 - correlation))
    const hazard = early * entry[row] - Math.log(normalCdf(score))
    return hazard < early * changeTime ? hazard / early : changeTime + (hazard - early * changeTime) / late
  })
  const end = rows.map(() => 0.5 + 1.5 * random.uniform())
  const time = rows.map((row) => Math.min(onset[row], end[row]))
  const noise = Object.fromEntries(range(further).map((j) => [`u${j + 1}`, rows.map(() => random.normal())]))
  return {
    analysis: {
      method: 'cox-time-changepoint',
      variables: {
        time: 'time',
        event: 'event',
        exposure: 'x',
        covariates: ['z', ...Object.keys(noise)],
        ...(isUntidy && { entry: 'entry', strata: 'site' }),
        ...(correlation > 0 && { cluster: 'cluster' }),
      },
    },
    columns: {
      time: isUntidy ? time.map((value) => Math.ceil(20 * value) / 20) : time,
      event: rows.map((row) => Number(onset[row] < end[row])),
      x,
      z,
      ...noise,
      ...(isUntidy && { entry, site }),
      ...(correlation > 0 && { cluster }),
    },
  }
}

function noChange(name: string, cohort: Omit<Cohort, 'before' | 'after'>, remark?: string): Simulation {
  return {
    name: `No change: ${name}`,
    build: (random) => changingCohort(random, { ...cohort, before: 0.5, after: 0.5 }),
    tracked: [
      { test: 'changeTestP', isNull: true },
      { term: 'change/x', truth: 0 },
    ],
    remark,
  }
}

function withChange(name: string, cohort: Cohort, remark?: string): Simulation {
  const { before, after } = cohort
  const truths = {
    '(Change time)': changeTime,
    'before/x': before,
    'after/x': after,
    'change/x': after - before,
    z: covariateEffect,
  }
  const terms = Object.entries(truths).map(([term, truth]): Tracked => ({ term, truth }))
  return {
    name: `A change: ${name}`,
    build: (random) => changingCohort(random, cohort),
    tracked: [...terms, { test: 'changeTestP', isNull: false }],
    remark,
  }
}

export const simulations: Simulation[] = [
  noChange('100 people, a binary exposure', { size: 100, exposure: 'binary' }),
  noChange('300 people, a normal exposure', { size: 300, exposure: 'normal' }),
  noChange('200 people, a log-normal exposure', { size: 200, exposure: 'log-normal' }),
  noChange('300 people, a binary exposure, heavy ties, delayed entry and strata', {
    size: 300,
    exposure: 'binary',
    isUntidy: true,
  }),
  noChange(
    '75 clusters of four that share a binary exposure, with correlated times',
    {
      size: 300,
      exposure: 'binary',
      correlation: 0.5,
    },
    'The test takes events as independent, and rejects too often. The result always warns of it.',
  ),
  withChange('400 people, a binary exposure whose log hazard ratio falls from 1 to 0', {
    size: 400,
    exposure: 'binary',
    before: 1,
    after: 0,
  }),
  withChange(
    '300 people, a normal exposure whose log hazard ratio rises from 0 to 0.7, with heavy ties, delayed entry and strata',
    { size: 300, exposure: 'normal', before: 0, after: 0.7, isUntidy: true },
  ),
  withChange(
    '150 people, a binary exposure whose log hazard ratio falls from 0.7 to 0, with little power',
    {
      size: 150,
      exposure: 'binary',
      before: 0.7,
      after: 0,
    },
    'With little power the time is often far from the truth, and the limits of the change cover too seldom. The result then mostly says that no change is shown, and to report the constant ratio; otherwise, that the change is overstated.',
  ),
]
