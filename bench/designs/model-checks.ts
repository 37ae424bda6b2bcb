import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import type { Analysis } from '@shared/analysis'
import type { Simulation, Study, Tracked } from '../study'
import { logisticError, predictors, type Predictors } from './regression'

// Correct and wrong models for the checks that all ordinary regressions share. Their names begin with "Checks", so that
// `npm run simulate -- --only '^Checks'` runs just these.

export const falseAlarms = (...codes: string[]): Tracked[] => codes.map((warning) => ({ warning, isFalseAlarm: true }))
export const detection = (warning: string): Tracked => ({ warning, isFalseAlarm: false })

/** A regression, and how to draw the columns of its outcome from a linear predictor. Rows come in fives. */
export interface Family {
  analysis: Analysis
  outcomeOf(eta: number[], random: Random): Record<string, number[]>
  /** The code of its warning of few clusters. */
  fewClusters: string
}

export function studyOf(
  { analysis, outcomeOf }: Family,
  { covariates, columns, eta }: Predictors,
  random: Random,
  changes: Partial<Analysis> = {},
): Study {
  return {
    analysis: {
      ...analysis,
      ...changes,
      variables: { ...analysis.variables, covariates, ...changes.variables },
      options: { ...analysis.options, ...changes.options },
    },
    columns: { ...columns, ...outcomeOf(eta, random) },
  }
}

const rows = 600

/** Three subgroups with their own baselines. In the last, the effect of x1 is larger by `extra`. */
function inSubgroups(family: Family, random: Random, count: number, extra: number): Study {
  const { covariates, columns, eta } = predictors(rows, count, random)
  const group = range(rows).map((row) => Math.floor((3 * row) / rows))
  const shifted = eta.map((value, row) => value + group[row] / 2 + (group[row] === 2 ? extra * columns.x1[row] : 0))
  return studyOf(family, { covariates, columns: { ...columns, group }, eta: shifted }, random, { subgroup: 'group' })
}

/** x1 is given only in some of the clusters, to half of their rows. */
function inClusters(family: Family, random: Random, count: number, clusters: number, exposed: number): Study {
  const { covariates, columns, eta } = predictors(rows, count, random)
  const cluster = range(rows).map((row) => Math.floor((clusters * row) / rows))
  const x1 = cluster.map((index) => (index < exposed ? random.bernoulli(0.5) : 0))
  const without = eta.map((value, row) => value - 0.5 * columns.x1[row])
  return studyOf(family, { covariates, columns: { ...columns, x1, cluster }, eta: without }, random, {
    variables: { cluster: 'cluster' },
  })
}

export function sharedChecks(family: Family, label: string = ''): Simulation[] {
  const robustWarnings = [...new Set(['sparse-term', 'sandwich-unreliable', family.fewClusters])]
  const sizeOfX1: Tracked = { test: 'x1', isNull: true }
  const name = (design: string): string => `Checks${label}: 600 rows, ${design}`
  const designs: Simulation[] = [
    ...[3, 12].map((count): Simulation => ({
      name: name(`${count} covariates, three subgroups that differ only in their baselines`),
      build: (random) => inSubgroups(family, random, count, 0),
      tracked: [{ test: 'interactionP/x1:group', isNull: true }],
    })),
    {
      name: name('3 covariates, an effect that is larger by 1 in one of three subgroups'),
      build: (random) => inSubgroups(family, random, 3, 1),
      tracked: [{ test: 'interactionP/x1:group', isNull: false }],
    },
    ...[3, 20].map((count): Simulation => ({
      name: name(`${count} covariates, robust errors from 60 clusters of which 30 hold the exposed`),
      build: (random) => inClusters(family, random, count, 60, 30),
      tracked: [sizeOfX1, ...falseAlarms(...robustWarnings)],
    })),
    {
      name: name('robust errors from 60 clusters of which 2 hold the exposed'),
      build: (random) => inClusters(family, random, 3, 60, 2),
      tracked: [sizeOfX1, detection('sparse-term')],
    },
    {
      name: name('robust errors from 6 clusters'),
      build: (random) => inClusters(family, random, 3, 6, 6),
      tracked: [sizeOfX1, detection(family.fewClusters)],
    },
  ]
  return designs.map((design) => ({ ...design, runs: 300 }))
}

const latentOf = (eta: number[], random: Random): number[] => eta.map((value) => value + logisticError(random))

export const families = {
  logistic: {
    analysis: { method: 'logistic', variables: { outcome: 'y' }, options: { refits: false } },
    outcomeOf: (eta, random) => ({ y: latentOf(eta, random).map((value) => Number(value > 1)) }),
    fewClusters: 'few-clusters',
  },
  poisson: {
    analysis: { method: 'glm', variables: { outcome: 'y' }, options: { model: 'poisson' } },
    outcomeOf: (eta, random) => ({ y: eta.map((value) => random.poisson(3 * Math.exp(value))) }),
    fewClusters: 'sandwich-unreliable',
  },
  ordinal: {
    analysis: { method: 'ordinal', variables: { outcome: 'y' } },
    outcomeOf: (eta, random) => ({
      y: latentOf(eta, random).map((value) => [-0.5, 0.75, 2].filter((cut) => value > cut).length),
    }),
    fewClusters: 'few-clusters',
  },
  matched: {
    analysis: { method: 'conditional-logistic', variables: { outcome: 'y', set: 'set' }, options: { refits: false } },
    outcomeOf: (eta, random) => {
      const set = eta.map((_, row) => Math.floor(row / 5))
      const onset = eta.map((value) => random.exponential(Math.exp(value)))
      return { set, y: set.map((own, row) => Number(onset[row] === Math.min(...onset.slice(5 * own, 5 * own + 5)))) }
    },
    fewClusters: 'few-clusters',
  },
  cox: {
    analysis: {
      method: 'cox',
      variables: { time: 'time', event: 'event' },
      options: { refits: false, plots: false, checks: false },
    },
    outcomeOf: (eta, random) =>
      censored(
        eta.map((value) => random.exponential(Math.exp(value))),
        random,
      ),
    fewClusters: 'few-clusters',
  },
} satisfies Record<string, Family>

/** About half of the follow-ups end before the onset. */
export function censored(onset: number[], random: Random): Record<'time' | 'event', number[]> {
  const time = onset.map((own) => Math.min(own, random.exponential(1.2)))
  return { time, event: onset.map((own, row) => Number(own === time[row])) }
}
