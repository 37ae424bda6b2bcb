import { alternating, competingEnds, incidenceBy } from '../designs/competing'
import { falseAlarms, type Simulation } from '../study'

const variables = { time: 'time', event: 'end', group: 'x', covariates: ['x'] }
const options = { cause: 1, times: [1] }
const curves = [
  { term: 'x=0/incidence@1', truth: incidenceBy(1, 0) },
  { term: 'x=1/incidenceDifference@1', truth: incidenceBy(1, 0.5) - incidenceBy(1, 0) },
  { term: 'fine-gray/x', truth: 0.5 },
]

const twoGroupsOf100 =
  (logRatio: number): Simulation['build'] =>
  (random) => {
    const x = alternating(200, 2)
    const predictors = x.map((own) => logRatio * own)
    return {
      analysis: { method: 'competing-risks', variables, options },
      columns: { x, ...competingEnds(random, predictors) },
    }
  }

export const simulations: Simulation[] = [
  {
    name: 'Two groups of 100, proportional subdistribution hazards as in Fine and Gray (1999), a third censored',
    runs: 1000,
    build: twoGroupsOf100(0.5),
    tracked: [
      ...curves,
      { term: 'x=0/competingIncidence@1', truth: (1 - incidenceBy(Infinity, 0)) * -Math.expm1(-1) },
      { test: 'grayP', isNull: false },
    ],
  },
  {
    name: 'The same with 300 people, half of whom enter late if they are still followed',
    runs: 1000,
    build: (random) => {
      const x = alternating(300, 2)
      const all = {
        x,
        entry: x.map(() => Math.max(0, 2 * random.uniform() - 1)),
        ...competingEnds(
          random,
          x.map((own) => 0.5 * own),
        ),
      }
      const seen = Object.entries(all).map(([name, values]) => [
        name,
        values.filter((_, row) => all.time[row] > all.entry[row]),
      ])
      return {
        analysis: { method: 'competing-risks', variables: { ...variables, entry: 'entry' }, options },
        columns: Object.fromEntries(seen),
      }
    },
    tracked: [...curves, ...falseAlarms('thin-early-risk-set')],
  },
  {
    name: 'Two groups of 100 that do not differ',
    runs: 1000,
    build: twoGroupsOf100(0),
    tracked: [
      { term: 'cause-specific/x', truth: 0 },
      { term: 'competing/x', truth: 0 },
      { test: 'grayP', isNull: true },
      { test: 'competingGrayP', isNull: true },
      { test: 'cause-specific/phP', isNull: true },
    ],
  },
]
