import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { quantiles } from '@main/numerics/summaries'
import { effects, shapedStudy } from '../designs/thresholds'
import { detections, falseAlarms, type Simulation, type Study, type Tracked } from '../study'

const [below, change] = [Math.log(1.5), Math.log(2)]

interface Departures {
  /** The share that has had the event when follow-up ends. */
  eventShare?: number
  slopeBelow?: number
  slopeChange?: number
  /** Two readings a person, whose mean has the given correlation, in place of a known error variance. */
  isReplicated?: boolean
  /** The exposure is a centred exponential, and not normal. */
  isSkewed?: boolean
}

/** Agami, Zucker and Spiegelman, Table 1: a normal exposure, a threshold at 0, and follow-up until half have the event. */
export function thresholdCohort(
  size: number,
  random: Random,
  correlation: number,
  options: Record<string, unknown>,
  {
    eventShare = 0.5,
    slopeBelow = below,
    slopeChange = change,
    isReplicated = false,
    isSkewed = false,
  }: Departures = {},
): Study {
  const errorVariance = 1 / correlation ** 2 - 1
  const x = range(size).map(() => (isSkewed ? random.exponential(1) - 1 : random.normal()))
  const onset = x.map((value) => random.exponential(Math.exp(slopeBelow * value + slopeChange * Math.max(0, value))))
  const [end] = quantiles(onset, [eventShare])
  const names = isReplicated ? ['w1', 'w2'] : ['w']
  const reading = (): number[] => x.map((value) => random.normal(value, Math.sqrt(names.length * errorVariance)))
  const exposure: Record<string, string | string[]> = isReplicated
    ? { replicates: names }
    : correlation < 1
      ? { surrogate: 'w' }
      : { exposure: 'w' }
  return {
    analysis: {
      method: 'cox-changepoint',
      variables: { time: 'time', event: 'event', ...exposure },
      options: { threshold: 0, ...('surrogate' in exposure && { errorVariance }), ...options },
    },
    columns: {
      time: onset.map((time) => Math.min(time, end)),
      event: onset.map((time) => Number(time < end)),
      ...Object.fromEntries(names.map((name) => [name, reading()])),
    },
  }
}

const search = { threshold: 'estimate' }
const threshold: Tracked = { term: '(Threshold)', truth: 0 }

const slopes = (prefix: string, means?: [number, number]): Tracked[] => [
  { term: `${prefix}(Slope below)`, truth: below, published: means && { bias: means[0] - below } },
  { term: `${prefix}(Slope change)`, truth: change, published: means && { bias: means[1] - change } },
]

export const simulations: Simulation[] = [
  {
    name: 'Agami, Zucker and Spiegelman, Table 1: 3,000 people, half with the event, correlation 0.8',
    build: (random) => thresholdCohort(3000, random, 0.8, { estimator: 'rr1', compare: ['rc1', 'rc2'] }),
    tracked: [
      ...slopes(''),
      ...slopes('naive/', [0.334, 0.241]),
      ...slopes('rc1/', [0.521, 0.376]),
      ...slopes('rc2/', [0.457, 0.499]),
    ],
    remark:
      "The paper's means are reproduced. These corrections assume a rare event, so they understate the change here; the result warns, and offers MPPLE. RC1 falls furthest short, and has a warning of its own.",
  },
  {
    name: 'The same with correlation 0.6: MPPLE',
    runs: 200,
    build: (random) => thresholdCohort(3000, random, 0.6, { estimator: 'mpple' }),
    tracked: [...slopes(''), ...slopes('naive/', [0.209, 0.076])],
  },
  {
    name: '1,000 people, half with the event, correlation 0.8: SIMEX with 20 draws',
    build: (random) => thresholdCohort(1000, random, 0.8, { estimator: 'simex', draws: 20 }),
    tracked: slopes(''),
    remark:
      'The standard errors match the spread. But SIMEX removes only part of the bias in the change, so coverage will fall as a study grows; the result always warns.',
  },
  {
    name: 'An estimated threshold: 1,000 people, half with the event, no error',
    build: (random) => thresholdCohort(1000, random, 1, search),
    tracked: [
      threshold,
      ...slopes(''),
      { term: '(Slope above)', truth: below + change },
      { test: 'thresholdTestP', isNull: false },
    ],
    remark:
      "The threshold's profile interval covers a little too seldom. Its standard error is far too small, and is not used for limits. The slopes' Wald limits fall short where the threshold is loosely located. The result warns of that, though not in every such study.",
  },
  {
    name: 'An estimated threshold in a V-shaped risk: 2,000 people, 10% with the event, two readings whose mean has correlation 0.8; RR1',
    runs: 300,
    build: (random) =>
      thresholdCohort(2000, random, 0.8, search, {
        eventShare: 0.1,
        slopeBelow: -0.7,
        slopeChange: 1.4,
        isReplicated: true,
      }),
    tracked: [
      threshold,
      { term: '(Slope below)', truth: -0.7 },
      { term: '(Slope change)', truth: 1.4 },
      { test: 'thresholdTestP', isNull: false },
    ],
    remark: 'The interval holds, though it takes the error variance as known.',
  },
  {
    name: 'No threshold: 500 people, half with the event, correlation 0.8; RR1',
    build: (random) => thresholdCohort(500, random, 0.8, search, { slopeChange: 0 }),
    tracked: [
      { test: 'thresholdTestP', isNull: true },
      { test: '(Slope change)', isNull: true },
    ],
  },
  {
    name: 'No threshold: 500 people, half with the event, no error',
    build: (random) => thresholdCohort(500, random, 1, search, { slopeChange: 0 }),
    tracked: [
      { test: 'thresholdTestP', isNull: true },
      { test: '(Slope change)', isNull: true },
    ],
    remark:
      'The test of no threshold keeps its size. The Wald test of the change ignores the search and rejects too often, so the tables leave it out.',
  },
  {
    name: 'An estimated threshold in a V-shaped risk: 800 people, half with the event, correlation 0.8; MPPLE',
    runs: 300,
    build: (random) =>
      thresholdCohort(800, random, 0.8, { ...search, estimator: 'mpple' }, { slopeBelow: -0.7, slopeChange: 1.4 }),
    tracked: [
      threshold,
      { term: '(Slope below)', truth: -0.7 },
      { term: '(Slope change)', truth: 1.4 },
      { test: 'thresholdTestP', isNull: false },
    ],
    remark: 'The intervals hold, though the change in slope is somewhat overstated.',
  },
  ...[false, true].map((isSkewed): Simulation => ({
    name: `A check of the readings: 2,000 people, 10% with the event, correlation 0.8, a ${isSkewed ? 'skewed' : 'normal'} exposure and no bend; RC2`,
    runs: 200,
    build: (random) =>
      thresholdCohort(
        2000,
        random,
        0.8,
        { estimator: 'rc2' },
        { eventShare: 0.1, slopeBelow: change, slopeChange: 0, isSkewed },
      ),
    tracked: [{ term: '(Slope change)', truth: 0 }, ...(isSkewed ? detections : falseAlarms)('non-normal-errors')],
  })),
  ...[
    [-1, 1],
    [-1.5, -0.5],
  ].map((thresholdRange): Simulation => ({
    name: `A check of the range: 500 people, half with the event, a V-shaped risk about 0, searched from ${thresholdRange.join(' to ')}`,
    runs: 100,
    build: (random) =>
      thresholdCohort(500, random, 1, { ...search, thresholdRange }, { slopeBelow: -0.5, slopeChange: 1.2 }),
    tracked: (thresholdRange[1] > 0 ? falseAlarms : detections)('threshold-at-edge'),
  })),
  ...(['flat-below', 'flat-above', 'step'] as const).map((shape): Simulation => ({
    name: `The shape ${shape} where there is no effect: 120 people, half with the event`,
    build: (random) => shapedStudy('cohort', 120, random, effects.none, { shape }),
    tracked: [{ test: 'thresholdTestP', isNull: true }],
  })),
  {
    name: 'The shape step where there is no effect: 60 people, half with the event',
    build: (random) => shapedStudy('cohort', 60, random, effects.none, { shape: 'step' }),
    tracked: [{ test: 'thresholdTestP', isNull: true }],
    remark: 'With under 50 events the warning `cut-point-optimistic` adds that the p-value is a little too small.',
  },
  {
    name: 'The shape step with a true ratio of e: 200 people, half with the event',
    build: (random) => shapedStudy('cohort', 200, random, effects.step, { shape: 'step' }),
    tracked: [threshold, { term: '(Step)', truth: 1 }],
  },
  {
    name: 'The shape two-bends where there is one: 100 people, half with the event, 11 points in the search',
    build: (random) => shapedStudy('cohort', 100, random, effects.bend, { shape: 'two-bends', gridPoints: 11 }),
    tracked: [{ test: 'secondThresholdTestP', isNull: true }],
  },
]
