import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { autoregression, equicorrelated } from '../designs/clusters'
import { detections, falseAlarms, type Simulation, type Study, type Tracked } from '../study'

function study(
  columns: Study['columns'],
  variables: Study['analysis']['variables'],
  options: Record<string, unknown>,
): Study {
  return { analysis: { method: 'pairwise-likelihood', variables: { outcome: 'y', ...variables }, options }, columns }
}

/** The thesis gives the coverage of 95% regions, which is 1 less the rate of rejection. */
const rejections = (coverages: Record<string, number>): Tracked[] =>
  Object.entries(coverages).map(([name, coverage]) => ({
    test: `${name}P`,
    isNull: true,
    published: Number((1 - coverage).toFixed(3)),
  }))

const normalTruth = { '(Intercept)': 0, 'residual/variance': 1, 'residual/correlation': 0.5 }

function normalClusters(clusters: number, coverages: Record<string, number>): Simulation {
  return {
    name: `Lunardon (2012), Table 4.1: ${clusters} normal clusters of 30, testing all parameters`,
    build: (random) =>
      study(
        equicorrelated(random, new Array<number>(clusters).fill(30), 0, 0),
        { cluster: 'cluster' },
        { null: normalTruth, refits: false },
      ),
    tracked: [...rejections(coverages), sizeOf('saddlepoint')],
    remark:
      'With few clusters the variance of the scores is poorly estimated, and the invariant test alone clearly keeps its level. The result features that test, and a footnote says so. The two empirical likelihood ratios reject about twice as often as the thesis reports: that was not reproduced.',
  }
}

const allTests = ['invariant', 'likelihoodRatio', 'score', 'wald', 'empirical', 'empiricalPairs', 'saddlepoint']
const sizeOf = (name: string): Tracked => ({ test: `${name}P`, isNull: true })
const families = (random: Random, clusters: number): Study['columns'] =>
  equicorrelated(random, new Array<number>(clusters).fill(4), 0, 1)
const withSlope = { cluster: 'cluster', covariates: ['x'] }
const estimates = (prefix: string = ''): Tracked[] =>
  Object.entries({ x: 1, 'residual/variance': 1, 'residual/correlation': 0.5 }).map(([term, truth]) => ({
    term: prefix + term,
    truth,
  }))

const designs: Simulation[] = [
  normalClusters(15, {
    invariant: 0.96,
    meanAdjusted: 0.868,
    score: 0.863,
    wald: 0.768,
    chandlerBate: 0.791,
    empirical: 0.883,
    empiricalPairs: 0.943,
  }),
  normalClusters(30, {
    invariant: 0.936,
    meanAdjusted: 0.896,
    score: 0.886,
    wald: 0.853,
    chandlerBate: 0.872,
    empirical: 0.935,
    empiricalPairs: 0.944,
  }),
  {
    name: 'Lunardon (2012), Table 4.2: 50 probit clusters of 20, testing all parameters',
    build: (random) =>
      study(
        equicorrelated(random, new Array<number>(50).fill(20), 0.5, 1),
        { outcome: 'event', cluster: 'cluster', covariates: ['x'] },
        { model: 'probit', null: { '(Intercept)': 0.5, x: 1, 'residual/correlation': 0.5 }, refits: false },
      ),
    tracked: [
      { term: 'x', truth: 1 },
      { test: 'invariantP', isNull: true },
      ...rejections({ score: 0.921, empirical: 0.936 }),
    ],
  },
  {
    name: "Lunardon (2012), Table 5.2: Huber's autoregression of 50 values",
    build: (random) =>
      study(
        { y: autoregression(random, 50) },
        {},
        {
          estimator: 'huber',
          lag: true,
          null: { '(Intercept)': 0, 'lag/outcome': 0.5, 'residual/variance': 1 },
          refits: false,
        },
      ),
    tracked: [...rejections({ saddlepoint: 0.951 }), ...['wald', 'score', 'empirical'].map(sizeOf)],
    remark: 'The Wald test rejects too often in so short a series. A footnote says so.',
  },
  {
    name: "Lunardon (2012), Table 2.1: Huber's location of 20 normal values",
    build: (random) =>
      study(
        { y: range(20).map(() => random.normal()) },
        {},
        { estimator: 'huber', tuning: 1.1, scaleTuning: 0.6, null: { '(Intercept)': 0 }, refits: false },
      ),
    tracked: rejections({ hanfeltLiang: 0.928, adimariVentura: 0.932 }),
  },
  {
    name: 'Lunardon (2012), Table 6.2: a series of 200 values, a tenth of them contaminated; 50 resamples',
    build: (random) =>
      study(
        {
          y: autoregression(random, 200).map(
            (value) => value + random.bernoulli(0.1) * random.normal(0, Math.sqrt(10)),
          ),
        },
        {},
        { estimator: 'mcd', pairs: 'adjacent', compare: ['pairwise'], bootstrap: 50 },
      ),
    tracked: [
      { term: 'residual/correlation', truth: 0.5, published: { bias: -0.052, spread: 0.084 } },
      { term: 'pairwise/residual/correlation', truth: 0.5, published: { bias: -0.236 } },
      ...detections('outliers-remain'),
    ],
    remark:
      'Contamination biases both estimates, so their intervals cover too seldom; the robust one much less so. The result warns of it when over 6% of the pairs are set aside. The robust estimate is a little more biased than published.',
  },
  {
    name: 'Lunardon (2012), Table 5.1: 10 normal clusters of 30, testing all parameters; 99 resamples',
    build: (random) =>
      study(
        equicorrelated(random, new Array<number>(10).fill(30), 0, 0),
        { cluster: 'cluster' },
        { null: normalTruth, weighting: 'cluster-size', bootstrap: 99, seed: random.integer(2 ** 31), refits: false },
      ),
    tracked: [
      sizeOf('saddlepointBootstrap'),
      ...rejections({ invariant: 0.879 }),
      ...['likelihoodRatioBootstrap', 'saddlepoint'].map(sizeOf),
    ],
    remark:
      "The saddlepoint bootstrap judges each resample against the original clusters and weights, so it repeats the chi-square's error and does not correct it. A footnote says so. The thesis's 0.930 is no error rate of this test: it is the share of the resampled statistics that lie under the chi-square point. The invariant test rejects less often than published.",
  },
  {
    name: '100 normal clusters of 4, testing all parameters',
    build: (random) => study(families(random, 100), withSlope, { null: { ...normalTruth, x: 1 }, refits: false }),
    tracked: [...estimates(), ...allTests.map(sizeOf)],
  },
  {
    name: '40 normal clusters of 4, testing the slope alone; 99 resamples',
    build: (random) =>
      study(families(random, 40), withSlope, {
        null: { x: 1 },
        bootstrap: 99,
        seed: random.integer(2 ** 31),
        compare: ['ml'],
        refits: false,
      }),
    tracked: [
      ...estimates(),
      ...estimates('ml/'),
      ...[...allTests, 'saddlepointBootstrap', 'likelihoodRatioBootstrap'].map(sizeOf),
    ],
    remark:
      'The Wald limits of the variance and the correlation are somewhat too narrow. Below 100 clusters a footnote says so, and points to the invariant limits.',
  },
  {
    name: 'The same clusters, with limits from the invariant test',
    build: (random) => study(families(random, 40), withSlope, { interval: 'invariant', refits: false }),
    tracked: estimates(),
  },
  {
    name: '100 normal clusters of 4 with no outliers: minimum covariance determinant; 50 resamples',
    build: (random) =>
      study(families(random, 100), withSlope, { estimator: 'mcd', bootstrap: 50, seed: random.integer(2 ** 31) }),
    tracked: [...estimates(), ...falseAlarms('outliers-remain')],
  },
  {
    name: 'A series of 1,000 values with no outliers; window sandwich',
    build: (random) => study({ y: autoregression(random, 1000) }, {}, { pairs: 'adjacent', refits: false }),
    tracked: [
      { term: '(Intercept)', truth: 0 },
      { term: 'residual/correlation', truth: 0.5 },
    ],
  },
]

/** Wherever a true hypothesis is tested, the warning that the tests disagree is followed too. */
export const simulations: Simulation[] = designs.map((design) =>
  design.tracked.some((each) => 'test' in each)
    ? { ...design, tracked: [...design.tracked, ...falseAlarms('liberal-tests')] }
    : design,
)
