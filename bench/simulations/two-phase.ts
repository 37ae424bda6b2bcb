import type { Random } from '@main/numerics/random'
import { twoPhaseCohort, type TwoPhaseDesign } from '../designs/special-samples'
import { detections, falseAlarms, type Simulation, type Study } from '../study'

const variables = { outcome: 'y', exposure: 'x', covariates: ['z'], sample: 'sample' }

function study(random: Random, isTable1: boolean, percentile?: number, tailModel?: TwoPhaseDesign['tailModel']): Study {
  const cut = isTable1 ? 1.5 : 1
  const drawZ = (x: number): number =>
    isTable1 ? Number(Math.log(Math.abs(x)) + random.normal() > 1) : random.bernoulli(0.45)
  return {
    analysis: {
      method: 'two-phase',
      variables,
      options:
        percentile === undefined ? { design: 'outcome', cutSd: cut } : { cuts: [-cut, cut], percentile, tailModel },
    },
    columns: twoPhaseCohort(random, { cohort: 4000, drawZ, cut, percentile, tailModel }),
  }
}

/** Each has mean 0, and variance 1 where the exposure is 0. */
const errors = {
  normal: (random: Random): number => random.normal(),
  'skewed and grow with the exposure': (random: Random, x: number): number =>
    (random.exponential(1) - 1) * Math.exp(x / 2),
  'normal, but grow with the exposure': (random: Random, x: number): number => random.normal() * Math.exp(x / 4),
  'skewed (exponential)': (random: Random): number => random.exponential(1) - 1,
  'heavy-tailed (t on 4 df)': (random: Random): number => random.normal() / Math.sqrt(random.gamma(2, 1)),
}

function errorShape([shape, draw]: [string, (random: Random, x: number) => number]): Simulation {
  return {
    name: `The outcome's tails in a cohort of 4,000 whose errors are ${shape}`,
    runs: 300,
    build: (random) => ({
      analysis: { method: 'two-phase', variables, options: { design: 'outcome', cutSd: 1.5 } },
      columns: twoPhaseCohort(random, {
        cohort: 4000,
        cut: 1.5,
        drawZ: () => random.bernoulli(0.45),
        drawError: (x) => draw(random, x),
      }),
    }),
    tracked: [
      { term: 'x', truth: 0.5 },
      { term: 'ipw/x', truth: 0.5 },
      ...(shape === 'normal' ? falseAlarms : detections)('non-normal-errors'),
      ...falseAlarms('selection-on-outcome'),
    ],
  }
}

export const simulations: Simulation[] = [
  {
    name: 'Zhou et al. (2014), Table 3A: 200 at random and 100 from each tail, top 5% eligible',
    build: (random) => study(random, false, 0.95),
    tracked: [
      { term: 'x', truth: 0.5, published: { bias: -0.002, spread: 0.041, se: 0.042 } },
      { term: 'z', truth: -0.5, published: { spread: 0.076, se: 0.075 } },
    ],
  },
  {
    name: 'The same with the top 15% eligible',
    build: (random) => study(random, false, 0.85),
    tracked: [
      { term: 'x', truth: 0.5, published: { bias: 0, spread: 0.043, se: 0.044 } },
      { term: 'z', truth: -0.5, published: { spread: 0.082, se: 0.083 } },
    ],
  },
  {
    name: 'Zhou et al. (2014), Table 1: a covariate that depends on the exposure, top 5% eligible',
    build: (random) => study(random, true, 0.95),
    tracked: [
      { term: 'x', truth: 0.5, published: { bias: -0.001, spread: 0.037, se: 0.037 } },
      { term: 'z', truth: -0.5, published: { spread: 0.1, se: 0.097 } },
      { term: 'naive/x', truth: 0.5, published: { bias: 0.194 } },
    ],
    remark:
      'Ignoring the selection is biased by design, and more so here than in the paper. The result warns if that is the main estimator.',
  },
  {
    name: "The same cohort, sampled from the outcome's tails",
    build: (random) => study(random, true),
    tracked: [
      { term: 'x', truth: 0.5, published: { bias: 0.003, spread: 0.042, se: 0.043 } },
      { term: 'ipw/x', truth: 0.5, published: { bias: 0.004, spread: 0.055, se: 0.052 } },
    ],
  },
  ...(['linear', 'kernel'] as const).map((tailModel): Simulation => ({
    name: `The design of Table 3A with the ${tailModel} tail model, top 15% eligible`,
    build: (random) => study(random, false, 0.85, tailModel),
    tracked: [
      { term: 'x', truth: 0.5 },
      { term: 'z', truth: -0.5 },
      { term: 'ipw/x', truth: 0.5 },
    ],
  })),
  ...Object.entries(errors).map(errorShape),
]
