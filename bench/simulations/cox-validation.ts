import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { selectionDesigns } from '../designs/validation-samples'
import type { Simulation, Study } from '../study'

const effect = Math.log(2.5)

/** Zucker et al., Table 1: 200 validated, correlation 0.7, 5% events from a Weibull baseline on the age scale. */
export function validationCohort(
  size: number,
  random: Random,
  options: Record<string, unknown> = {},
  scale: number = 97.8,
): Study {
  const x = range(size).map(() => random.normal())
  const entry = x.map(() => 30 + 20 * random.uniform())
  const onset = x.map(
    (value, row) => scale * ((entry[row] / scale) ** 5 + random.exponential(Math.exp(effect * value))) ** 0.2,
  )
  const end = entry.map((age) => age + Math.min(12, random.exponential(0.01)))
  return {
    analysis: {
      method: 'cox-validation',
      variables: { entry: 'entry', time: 'time', event: 'event', exposure: 'x', surrogate: 'w' },
      options,
    },
    columns: {
      entry,
      time: onset.map((age, row) => Math.min(age, end[row])),
      event: onset.map((age, row) => Number(age < end[row])),
      x: x.map((value, row) => (row < 200 ? value : null)),
      w: x.map((value) => random.normal(value, Math.sqrt(1 / 0.49 - 1))),
    },
  }
}

export const simulations: Simulation[] = [
  {
    name: 'Zucker et al., Table 1: 10,000 people, 200 validated, correlation 0.7, hazard ratio 2.5',
    build: (random) => validationCohort(10_000, random),
    tracked: [
      { term: 'x', truth: effect, published: { bias: 0.0286, spread: 0.1324, se: 0.1279, coverage: 0.957 } },
      {
        term: 'regression-calibration/x',
        truth: effect,
        published: { bias: -0.0219, spread: 0.0845, se: 0.0878, coverage: 0.949 },
      },
      { term: 'chen/x', truth: effect, published: { bias: 0.0382, spread: 0.3477, se: 0.2394, coverage: 0.867 } },
    ],
    remark: "Chen's method has about 10 validated events here, so it covers too seldom; the result warns below 30.",
  },
  {
    name: 'The same with 2,000 people, and a baseline that gives about 40% events; regression calibration as the main estimator',
    build: (random) =>
      validationCohort(2000, random, { estimator: 'regression-calibration', compare: ['modified-score'] }, 55),
    tracked: ['x', 'modified-score/x'].map((term) => ({ term, truth: effect })),
    remark:
      'With a common event, regression calibration understates the effect, and the result warns. The modified score holds.',
  },
  ...selectionDesigns('cox-validation', 'selection-on-covariates'),
]
