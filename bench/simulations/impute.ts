import type { Analysis } from '@shared/analysis'
import type { ImputeSettings } from '@shared/impute'
import { splineBasis } from '@main/data/spline'
import { logit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import {
  chance,
  columnsOf,
  curvedAnalysis,
  curvedRows,
  matchedRows,
  orGap,
  person,
  type Person,
  withGaps,
} from '../designs/imputation'
import { falseAlarms, type Simulation, type Study, type Tracked } from '../study'

const truths = (byTerm: Record<string, number>): Tracked[] =>
  Object.entries(byTerm).map(([term, truth]) => ({ term, truth }))

/** Few imputations and cycles keep the simulations short. */
const brief = { imputations: 5, iterations: 6 }

type RowMaker = (random: Random, covariates: Person) => Parameters<typeof columnsOf>[0][number]

function design(
  analysis: Analysis,
  rowOf: RowMaker,
  settings: ImputeSettings = {},
  rows: number = 200,
): Simulation['build'] {
  return (random): Study => ({
    analysis: { ...analysis, impute: { ...brief, seed: random.integer(1e9), ...settings } },
    columns: columnsOf(range(rows).map(() => rowOf(random, person(random)))),
  })
}

const covariates = ['x', 'g', 'z']
const variables = { outcome: 'y', covariates }
const predictor = ({ x, g, z }: Person): number => 0.6 * x + 0.5 * g - 0.4 * z
const slopes = truths({ x: 0.6, g: 0.5, z: -0.4 })

const matched =
  (shapes: [number, number][], count: number, iterations: number): Simulation['build'] =>
  (random) => ({
    analysis: {
      method: 'conditional-logistic',
      variables: { outcome: 'y', set: 'set', covariates: ['x', 's', 'z'] },
      options: { influence: false },
      impute: { ...brief, iterations, seed: random.integer(1e9) },
    },
    columns: matchedRows(shapes, count, random),
  })
const matchedSlopes = truths({ x: 0.7, s: 0.6, z: 0.3 })

const gradeOf = (latent: number): number => [-1, 0.3, 1.5].filter((cut) => latent > cut).length
const knots = [-1.2, 0.1, 1.5]

/** The outcome is missing by `early`, which shares its noise and is itself incomplete. */
const withEarlyReading =
  (outcomeOf: (latent: number) => number): RowMaker =>
  (random, own) => {
    const latent = predictor(own) + logit(random.uniform())
    const early = random.normal(latent, 1.5)
    const isRead = random.bernoulli(0.85)
    const y = orGap(random, isRead ? -1.2 + 0.5 * early : -1, outcomeOf(latent))
    return { ...own, x: orGap(random, -1.4 - 0.4 * own.z, own.x), early: isRead ? early : null, y }
  }

const binary: RowMaker = (random, own) => {
  const y = chance(random, -0.5 + predictor(own))
  return { ...withGaps(random, own, y - 0.4), y }
}

export const simulations: Simulation[] = [
  {
    name: 'Linear, 500 rows, with a square and a product of a column that the file holds as its exponential',
    runs: 1000,
    build: (random) => ({
      analysis: { ...curvedAnalysis, impute: { imputations: 5, seed: random.integer(1e9) } },
      columns: curvedRows(500, random),
    }),
    tracked: truths({ x: 1, square: 0.5, g: 0.5, z: 0.5, 'x:g': 1 }),
    remark:
      'Nothing is imputed beyond the observed range, so the square is a little too large and its limits a little too narrow. The result warns of it (`imputed-curve`).',
  },
  {
    name: 'Matched, 70 sets each of 1:1, 1:2 and 1:3',
    runs: 1000,
    build: matched(
      [
        [1, 1],
        [1, 2],
        [1, 3],
      ],
      70,
      10,
    ),
    tracked: matchedSlopes,
  },
  {
    name: 'Matched, 25 sets each of 2:3, 3:2 and 2:2',
    build: matched(
      [
        [2, 3],
        [3, 2],
        [2, 2],
      ],
      25,
      brief.iterations,
    ),
    tracked: matchedSlopes,
  },
  { name: 'Logistic, 200 rows', build: design({ method: 'logistic', variables }, binary), tracked: slopes },
  {
    name: 'Cox, 200 rows in two strata, with delayed entry and a product',
    build: design(
      {
        method: 'cox',
        variables: { time: 'time', entry: 'entry', event: 'y', strata: 'site', covariates: [...covariates, 'x:g'] },
        options: { plots: false, checks: false },
      },
      (random, own) => {
        const [site, entry] = [random.bernoulli(0.5), random.uniform() * Math.exp(0.3 * own.x)]
        const wait = random.exponential(0.3 * (1 + site) * Math.exp(predictor(own) + 0.4 * own.x * own.g))
        const y = Number(wait < 2)
        return { ...withGaps(random, own, y - 0.6), site, entry, time: entry + Math.min(wait, 2), y }
      },
    ),
    tracked: [...slopes, ...truths({ 'x:g': 0.4 })],
  },
  {
    name: 'Ordinal, 200 rows in four levels',
    build: design({ method: 'ordinal', variables }, (random, own) => {
      const y = gradeOf(predictor(own) + logit(random.uniform()))
      return { ...withGaps(random, own, 0.4 * (y - 1.5)), y }
    }),
    tracked: slopes,
  },
  {
    name: 'Poisson, 200 rows with person-time',
    build: design(
      { method: 'glm', variables: { ...variables, time: 'years' }, options: { model: 'poisson' } },
      (random, own) => {
        const years = 0.5 + 2 * random.uniform()
        const y = random.poisson(0.4 * years * Math.exp(predictor(own)))
        return { ...withGaps(random, own, Math.sign(y) - 0.5), years, y }
      },
    ),
    tracked: slopes,
  },
  {
    name: 'Counts with 2.5 times the Poisson variance, 200 rows, scaled errors',
    build: design({ method: 'glm', variables, options: { model: 'poisson', variance: 'scaled' } }, (random, own) => {
      const y = random.poisson(random.gamma(Math.exp(0.3 + predictor(own)) / 1.5, 1 / 1.5))
      return { ...withGaps(random, own, Math.sign(y) - 0.6), y }
    }),
    tracked: slopes,
  },
  {
    name: 'Modified Poisson, 200 rows, with a dose that is 0 for half',
    build: design({ method: 'glm', variables, options: { model: 'modified-poisson' } }, (random, own) => {
      const dose = { ...own, x: Math.min(2, Math.max(0, own.x)) }
      const y = random.bernoulli(0.22 * Math.exp(0.4 * dose.x + 0.4 * own.g))
      return { ...withGaps(random, dose, y - 0.3), y }
    }),
    tracked: truths({ x: 0.4, g: 0.4, z: 0 }),
  },
  {
    name: 'Logistic, 300 rows, with a spline of the incomplete number',
    build: design(
      { method: 'logistic', variables, columns: { x: { spline: knots } } },
      (random, own) => {
        const y = chance(random, -1.5 - 1.3 * own.x + predictor(own) + 1.5 * splineBasis(knots, 1, own.x))
        return { ...withGaps(random, own, y - 0.4), y }
      },
      {},
      300,
    ),
    tracked: truths({ x: -0.7, "x'": 1.5, g: 0.5, z: -0.4 }),
  },
  {
    name: 'Linear, 200 rows, with bands of a ratio of two incomplete numbers',
    build: design(
      {
        method: 'glm',
        steps: [
          { step: 'derive', name: 'bmi', formula: 'weight / height ^ 2' },
          { step: 'cut', column: 'bmi', name: 'band', at: [24, 28] },
        ],
        variables: { outcome: 'y', covariates: ['band', 'z'] },
      },
      (random, { z, x }) => {
        const [height, bmi] = [random.normal(1.7, 0.09), 25.5 * Math.exp(0.15 * x)]
        const y = random.normal(0.5 * Number(bmi >= 24) + 0.7 * Number(bmi >= 28) - 0.4 * z)
        return { y, z, weight: orGap(random, -1.4 + 0.5 * y, bmi * height ** 2), height: orGap(random, -1.7, height) }
      },
    ),
    tracked: truths({ 'band=24 to <28': 0.5, 'band=≥28': 1.2, z: -0.4 }),
  },
  {
    name: 'Logistic, 200 rows, with the outcome missing by an incomplete auxiliary',
    build: design(
      { method: 'logistic', variables },
      withEarlyReading((latent) => Number(latent > 0.5)),
      { auxiliary: ['early'] },
    ),
    tracked: slopes,
  },
  {
    name: 'Ordinal, 200 rows, with the outcome missing by an incomplete auxiliary',
    build: design({ method: 'ordinal', variables }, withEarlyReading(gradeOf), { auxiliary: ['early'] }),
    runs: 2000,
    tracked: slopes,
  },
  {
    name: 'Logistic, 200 rows, where the log odds of a missing outcome are 1 higher among the treated: a shift of 1',
    build: design(
      { method: 'logistic', variables: { outcome: 'y', covariates: ['g'] } },
      (random, { g }) => {
        const isLost = random.bernoulli(0.4)
        const y = chance(random, -0.5 + g * Number(isLost))
        return { g, y: isLost ? null : y }
      },
      { iterations: 1, delta: { column: 'y', values: [1], where: 'g == 1' } },
    ),
    tracked: truths({ 'delta=1/g': logit(0.6 / (1 + Math.exp(0.5)) + 0.4 / (1 + Math.exp(-0.5))) + 0.5 }),
  },
  {
    name: 'Logistic, 150 rows, with no setting chosen: the warnings',
    runs: 100,
    build: design({ method: 'logistic', variables }, binary, { imputations: undefined, iterations: undefined }, 150),
    tracked: [...slopes, ...falseAlarms('not-converged', 'few-imputations', 'derived-in-file')],
  },
]
