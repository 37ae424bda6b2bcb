import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import { normalCdf } from '@main/numerics/normal'
import type { Random } from '@main/numerics/random'
import { median } from '@main/numerics/summaries'
import { selectionDesigns } from '../designs/validation-samples'
import { visitCohort, visitEffects } from '../designs/visits'
import { detections, falseAlarms, type Simulation, type Study, type Tracked } from '../study'

/** Follow-up ends for everyone when half have had the event. */
function halfCensored(random: Random, logRisks: number[]): { time: number[]; event: number[] } {
  const onset = logRisks.map((logRisk) => random.exponential(Math.exp(logRisk)))
  const end = median(onset)
  return { time: onset.map((time) => Math.min(time, end)), event: onset.map((time) => Number(time < end)) }
}

/** Wang, Xie and Prentice (2001), Table 1. */
export function surrogateCohort(size: number, random: Random, options: Record<string, unknown> = {}): Study {
  const x = range(size).map(() => random.normal())
  return {
    analysis: {
      method: 'cox-missing-covariate',
      variables: { time: 'time', event: 'event', exposure: 'x', surrogate: 'w' },
      options,
    },
    columns: {
      ...halfCensored(
        random,
        x.map((value) => Math.log(4) * value),
      ),
      x: x.map((value) => (random.bernoulli(0.5) ? value : null)),
      w: x.map((value) => random.normal(value)),
    },
  }
}

/** Their Table 2. Normal scores with a correlation of 2 sin(π/24) give uniform variables with one of 0.25. */
function covariateCohort(random: Random, options: Record<string, unknown>): Study {
  const correlation = 2 * Math.sin(Math.PI / 24)
  const uniform = (score: number): number => Math.sqrt(3) * (2 * normalCdf(score) - 1)
  const scores = range(400).map(() => random.normal())
  const x = scores.map(uniform)
  const z = scores.map((score) => uniform(random.normal(correlation * score, Math.sqrt(1 - correlation ** 2))))
  return {
    analysis: {
      method: 'cox-missing-covariate',
      variables: { time: 'time', event: 'event', exposure: 'x', covariates: ['z'] },
      options,
    },
    columns: {
      ...halfCensored(
        random,
        x.map((value, row) => Math.log(3) * (value + z[row])),
      ),
      x: x.map((value, row) => (random.bernoulli(expit(z[row] - 1)) ? value : null)),
      z,
    },
  }
}

const visitTerms = (prefix: string = ''): Tracked[] =>
  Object.entries(visitEffects).map(([term, truth]) => ({ term: prefix + term, truth }))

export const simulations: Simulation[] = [
  {
    name: 'Wang, Xie and Prentice (2001), Table 1: 300 people, hazard ratio 4, half missing, a surrogate',
    build: (random) => surrogateCohort(300, random),
    tracked: [
      { term: 'x', truth: Math.log(4), published: { bias: -0.031, spread: 0.149 } },
      { term: 'regression-calibration/x', truth: Math.log(4), published: { bias: -0.154, spread: 0.12 } },
    ],
    remark:
      'The sandwich limits of the approximate relative risk cover a little too seldom at this size; the result offers the bootstrap. Regression calibration is as biased as the paper found.',
  },
  {
    name: 'Wang, Xie and Prentice (2001), Table 2: 400 people, selection on a covariate, no surrogate',
    build: (random) =>
      covariateCohort(random, { compare: ['regression-calibration', 'approximate-partial-likelihood'] }),
    tracked: [
      { term: 'x', truth: Math.log(3), published: { bias: 0.001, spread: 0.143 } },
      { term: 'z', truth: Math.log(3), published: { bias: 0.021, spread: 0.147 } },
      { term: 'regression-calibration/z', truth: Math.log(3), published: { bias: -0.272, spread: 0.111 } },
      { term: 'approximate-partial-likelihood/z', truth: Math.log(3), published: { bias: -0.65, spread: 0.16 } },
    ],
    remark:
      'The censoring law and the joint law of x and z are our choices. The approximate partial likelihood fails when selection depends on a covariate, and always comes with a warning.',
  },
  {
    name: 'The design of Table 1, with regression calibration as the main estimator',
    build: (random) => surrogateCohort(300, random, { estimator: 'regression-calibration' }),
    tracked: [{ term: 'x', truth: Math.log(4) }],
    remark:
      'Calibration ignores the spread of the unmeasured exposure. The result approximates the bias that follows, and warns if it is over half a standard error.',
  },
  {
    name: 'The design of Table 2, with calibration in each risk set as the main estimator',
    build: (random) => covariateCohort(random, { estimator: 'risk-set-calibration', compare: [] }),
    tracked: ['x', 'z'].map((term) => ({ term, truth: Math.log(3) })),
    remark: 'Calibrating afresh in each risk set does not remove that bias, and the result warns in the same way.',
  },
  ...selectionDesigns('cox-missing-covariate'),
  {
    name: 'Two exposures with a surrogate each: 250 people, selection on a covariate',
    build: (random) => visitCohort(random, { people: 250, periods: 1, measured: (z) => expit(0.5 + 0.5 * z) }),
    tracked: visitTerms(),
  },
  {
    name: 'Two exposures that change at three visits: 250 people, some more often measured than others',
    build: (random) =>
      visitCohort(random, {
        people: 250,
        periods: 3,
        options: { compare: ['regression-calibration', 'approximate-partial-likelihood'] },
      }),
    tracked: [
      ...['', 'regression-calibration/', 'approximate-partial-likelihood/'].flatMap((prefix) => visitTerms(prefix)),
      { test: 'selectionP', isNull: true },
      ...falseAlarms('selection-on-outcome'),
    ],
  },
  {
    name: 'Two exposures that change at three visits: measured at 65% of them, but at 40% of the last before the event',
    runs: 200,
    build: (random) =>
      visitCohort(random, {
        people: 250,
        periods: 3,
        measured: (_, event) => (event ? 0.4 : 0.65),
        options: { estimator: 'complete-case' },
      }),
    tracked: detections('selection-on-outcome'),
  },
]
