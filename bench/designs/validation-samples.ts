import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import { detections, falseAlarms, type Simulation, type Tracked } from '../study'

interface Person {
  event: number
  w: number
}

/** A cohort of 1,000 with a fifth having the event, in which the chance of being measured is given. */
function selected(method: string, how: string, chanceOf: (person: Person) => number, warnings: Tracked[]): Simulation {
  return {
    name: `Who was measured, in a cohort of 1,000: ${how}`,
    runs: 300,
    build: (random) => {
      const x = range(1000).map(() => random.normal())
      const w = x.map((value) => random.normal(value))
      const onset = x.map((value) => random.exponential(0.2 * 2 ** value))
      const event = onset.map((time) => Number(time < 1))
      const isMeasured = x.map((_, row) => random.bernoulli(chanceOf({ event: event[row], w: w[row] })))
      return {
        analysis: {
          method,
          variables: { time: 'time', event: 'event', exposure: 'x', surrogate: 'w' },
          options: { compare: [] },
        },
        columns: {
          time: onset.map((time) => Math.min(time, 1)),
          event,
          w,
          x: x.map((value, row) => (isMeasured[row] ? value : null)),
        },
      }
    },
    tracked: [{ term: 'x', truth: Math.LN2 }, ...warnings],
  }
}

/** `ofCovariates` is the method's warning that selection depended on the predictors, if it needs one. */
export function selectionDesigns(method: string, ...ofCovariates: string[]): Simulation[] {
  const ofOutcome = 'selection-on-outcome'
  return [
    selected(method, 'a fifth at random', () => 0.2, falseAlarms(ofOutcome, ...ofCovariates)),
    selected(method, 'by the surrogate', ({ w }) => expit(w - 1.7), [
      ...falseAlarms(ofOutcome),
      ...detections(...ofCovariates),
    ]),
    selected(method, 'cases twice as often', ({ event }) => (event ? 0.34 : 0.17), detections(ofOutcome)),
    selected(method, 'every case and a sixth of the others', ({ event }) => (event ? 1 : 0.17), detections(ofOutcome)),
  ]
}
