import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { detection, falseAlarms, families, sharedChecks, studyOf } from '../designs/model-checks'
import { predictors } from '../designs/regression'
import type { Simulation, Study } from '../study'

function normalDesign(
  random: Random,
  rows: number,
  sd: number,
  beta: number[],
  options: Record<string, unknown>,
  riskAt: (eta: number) => number = expit,
): Study {
  const [intercept, ...slopes] = beta
  const covariates = slopes.map((_, j) => `x${j + 1}`)
  const x = slopes.map(() => range(rows).map(() => random.normal(0, sd)))
  const y = range(rows).map((row) =>
    random.bernoulli(riskAt(slopes.reduce((eta, slope, j) => eta + slope * x[j][row], intercept))),
  )
  return {
    analysis: { method: 'logistic', variables: { outcome: 'y', covariates }, options },
    columns: { y, ...Object.fromEntries(covariates.map((name, j) => [name, x[j]])) },
  }
}

const slope = 5 / Math.SQRT2
const signal = range(200).map((j) => (j < 25 ? 10 : j < 50 ? -10 : 0))

export const simulations: Simulation[] = [
  ...[50, 200, 1000].map((rows): Simulation => ({
    name: `Nguyen, Raich and Lai, section 4.2: ${rows} rows, two normal covariates; their prior, beside Firth and maximum likelihood`,

    build: (random) =>
      normalDesign(random, rows, 1, [1, slope, slope], {
        estimator: 'gaussian-jeffreys',
        standardize: false,
        compare: ['firth'],
      }),
    tracked: ['x1', 'firth/x1', ...(rows > 50 ? ['ml/x1'] : [])].map((term) => ({ term, truth: slope })),
    remark: `The paper gives plots only.${rows > 50 ? '' : ' Maximum likelihood is infinite in some samples, and is not followed. The prior has Wald limits only, which cover less often here than the profile limits of Firth.'}`,
  })),
  {
    name: 'Kosmidis and Firth (2021), S3.3: 1,000 rows, 200 covariates; Firth with Wald limits, and maximum likelihood',
    runs: 100,
    build: (random) =>
      normalDesign(random, 1000, Math.sqrt(0.001), [0, ...signal], {
        estimator: 'firth',
        interval: 'wald',
        intercept: false,
      }),
    tracked: [
      { term: 'x1', truth: 10 },
      { term: 'ml/x1', truth: 10 },
      { test: 'x200', isNull: true },
    ],
    remark:
      'The paper gives a plot only, in which maximum likelihood overstates the effects and the penalised fit does not. That bias is why its limits cover too seldom. As the main estimator, it warns below 5 events a term.',
  },
  {
    name: 'About 10 events in 100 rows, three covariates: Firth with profile limits, beside the other corrections',
    runs: 1000,
    build: (random) =>
      normalDesign(random, 100, 1, [-2.7, 1, 0.5, 0], {
        estimator: 'firth',
        compare: ['median', 'log-f'],
        refits: false,
      }),
    tracked: [
      ...['x1', 'median/x1', 'log-f/x1', 'ml/x1'].map((term) => ({ term, truth: 1 })),
      { test: 'x3', isNull: true },
    ],
  },
  {
    name: 'The log-log link in 60 rows, two covariates: Firth with Wald limits, beside the other corrections',
    runs: 1000,
    build: (random) =>
      normalDesign(
        random,
        60,
        1,
        [0, 0.7, 0],
        { estimator: 'firth', link: 'loglog', compare: ['median', 'jeffreys'] },
        (eta) => Math.exp(-Math.exp(-eta)),
      ),
    tracked: [
      ...['x1', 'median/x1', 'jeffreys/x1', 'ml/x1'].map((term) => ({ term, truth: 0.7 })),
      { test: 'x2', isNull: true },
    ],
  },
  ...sharedChecks(families.logistic),
  ...[600, 100].map((rows): Simulation => ({
    name: `Checks: ${rows} rows, 12 covariates, a third with the outcome`,
    build: (random) => studyOf(families.logistic, predictors(rows, 12, random), random),
    tracked: [{ term: 'x4', truth: 0.3 }, ...(rows > 100 ? falseAlarms('few-events') : [detection('few-events')])],
  })),
]
