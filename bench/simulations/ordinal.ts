import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { families, sharedChecks, studyOf } from '../designs/model-checks'
import { logisticError, predictors } from '../designs/regression'
import type { Simulation, Study } from '../study'

// The simulated design of Gioia (2019), section 5.1. The truth is its maximum likelihood fit.
const x1 = [
  -0.2118336, -1.04159113, -1.15330756, 0.3215315, -1.50012988, -0.44553326, 1.73404543, 0.51129562, 0.09964504,
  -0.05789111, -1.74278763, -1.32495298, -0.54793388, -1.45638428, 0.08268682, 0.92757895, -0.71676933, 0.96239968,
  1.54588458, -1.00976361, 0.55741085, 0.16878151, 0.15525886, 2.36776474, -1.58564441, -1.10353351, 0.90278706,
  0.06831835, -1.14946795, -0.90127498, -1.19845352, -0.51016382, 0.30624634, -0.06787703, 0.37220243, 1.14449122,
  -1.43961215, -0.74540777, -1.08426028, -0.91181046, 0.25447386, 0.05454284, 0.86939683, -0.49582214, 0.78898396,
  -0.04827783, 0.28444148, -2.34491308, 0.35213987, -0.73670929, 0.15286555, 0.46663554, -1.34862167, -0.3713309,
  2.04819501, -1.03035369, -0.80891371, -0.89951247, 1.3216492, -1.90258984,
]
const x2 = [
  0, 0, 1, 0, 0, 1, 0, 1, 1, 1, 0, 1, 0, 1, 1, 0, 1, 1, 0, 0, 1, 1, 0, 0, 0, 1, 0, 1, 1, 1, 0, 1, 1, 0, 0, 1, 1, 0, 0,
  1, 1, 1, 0, 0, 0, 1, 0, 0, 1, 1, 1, 0, 1, 1, 0, 1, 0, 1, 0, 0,
]
const [thresholds, slopes] = [
  [-0.442075, 0.910628],
  [-0.052098, 0.66352],
]

/** Table 5.1: the size of the bias, which is away from 0 for maximum likelihood, and the coverage. */
const published: Record<string, { bias?: number; coverage: number }[]> = {
  ml: [
    { bias: -0.003, coverage: 0.9492 },
    { bias: 0.035, coverage: 0.9467 },
  ],
  firth: [{ coverage: 0.96 }, { coverage: 0.9587 }],
  median: [{ coverage: 0.9563 }, { coverage: 0.9558 }],
}

function graded(
  random: Random,
  columns: Record<'x1' | 'x2', number[]>,
  [first, second]: number[],
  cuts: number[],
  options: Record<string, unknown>,
): Study {
  const latent = columns.x1.map((value, row) => first * value + second * columns.x2[row] + logisticError(random))
  return {
    analysis: { method: 'ordinal', variables: { outcome: 'y', covariates: ['x1', 'x2'] }, options },
    columns: { ...columns, y: latent.map((value) => cuts.filter((cut) => value > cut).length) },
  }
}

function sparse(estimator: string, rows: number): Simulation {
  return {
    name: `${rows} rows, five levels of which the top two are rare, strong effects; ${estimator === 'ml' ? 'maximum likelihood' : 'Firth'}`,
    runs: 1000,
    build: (random) => {
      const columns = { x1: range(rows).map(() => random.normal()), x2: range(rows).map((row) => row % 2) }
      return graded(random, columns, [1, 1.5], [0, 1.5, 3.5, 4.5], { estimator })
    },
    tracked: [
      { term: 'x2', truth: 1.5 },
      { test: 'parallelP', isNull: true },
    ],
  }
}

/** With a `bend`, x1 has no effect at the lowest threshold, and that much more at the highest than at the middle one. */
function fourLevels(random: Random, rows: number, count: number, bend: number): Study {
  const given = predictors(rows, count, random)
  const outcomeOf = (eta: number[]): Record<string, number[]> => ({
    y: eta.map((value, row) => {
      const latent = value + logisticError(random)
      return [-0.5, 0.75, 2].filter((cut, k) => latent + (k - 1) * bend * given.columns.x1[row] > cut).length
    }),
  })
  return studyOf({ ...families.ordinal, outcomeOf }, given, random)
}

export const simulations: Simulation[] = [
  {
    name: 'Gioia (2019), Table 5.1: 60 rows, three levels, logit link; all three estimators',
    runs: 2000,
    build: (random) => graded(random, { x1, x2 }, slopes, thresholds, { compare: ['ml', 'firth', 'median'] }),
    tracked: [
      ...Object.entries(published).flatMap(([estimator, figures]) =>
        slopes.map((truth, j) => ({ term: `${estimator}/x${j + 1}`, truth, published: figures[j] })),
      ),
      { test: 'parallelP', isNull: true },
    ],
    remark: 'The thesis gives the size of the bias of x2 as 0.003 for Firth and 0.010 for the median estimator.',
  },
  {
    name: "The same design: Firth's test of parallel effects",
    runs: 2000,
    build: (random) => graded(random, { x1, x2 }, slopes, thresholds, { estimator: 'firth' }),
    tracked: [{ test: 'parallelP', isNull: true }],
  },
  sparse('ml', 60),
  sparse('firth', 60),
  sparse('ml', 400),
  ...sharedChecks(families.ordinal),
  ...[
    [400, 3, 0],
    [400, 15, 0],
    [150, 10, 0],
    [400, 3, 0.5],
  ].map(([rows, count, bend]): Simulation => ({
    name: `Checks: ${rows} rows, four levels, ${count} covariates, ${bend === 0 ? 'parallel effects' : 'one effect that grows from 0 to 1 over the thresholds'}`,
    runs: 300,
    build: (random) => fourLevels(random, rows, count, bend),
    tracked: [{ test: 'parallelP', isNull: bend === 0 }],
  })),
]
