import { changingCohort } from '../simulations/cox-time-changepoint'
import type { Workload } from '../study'

type Effect = Pick<Parameters<typeof changingCohort>[1], 'exposure' | 'before' | 'after'>

const search = (name: string, effect: Effect): Workload => ({
  name: `A search of every event time, 4 covariates: ${name}`,
  size: 100_000,
  unit: 'rows',
  target: 5,
  scales: false,
  build: (size, random) => changingCohort(random, { size, further: 3, ...effect }),
})

export const workloads: Workload[] = [
  {
    ...search('a binary exposure (R fits the true time alone)', { exposure: 'binary', before: 0.5, after: 0 }),
    peer: '{ Surv <- survival::Surv; s <- survival::survSplit(Surv(time, event) ~ ., d, cut = 0.5, episode = "k"); survival::coxph(Surv(tstart, time, event) ~ I(x * (k == 1)) + I(x * (k == 2)) + z + u1 + u2 + u3, s) }',
  },
  search('a normal exposure', { exposure: 'normal', before: 0.5, after: 0 }),
  search('a normal exposure with no change', { exposure: 'normal', before: 0.3, after: 0.3 }),
  search('a log-normal exposure', { exposure: 'log-normal', before: 0.1, after: 0 }),
]
