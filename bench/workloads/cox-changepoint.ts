import { type Effect, effects, shapedStudy } from '../designs/thresholds'
import { thresholdCohort } from '../simulations/cox-changepoint'
import type { Workload } from '../study'

const workload = (name: string, options: Record<string, unknown>, target?: number): Workload => ({
  name,
  size: 3000,
  unit: 'rows',
  target,
  build: (size, random) => thresholdCohort(size, random, 0.8, options),
})

const shaped = (name: string, effect: Effect, options: Record<string, unknown>): Workload => ({
  name,
  size: 3000,
  unit: 'rows',
  build: (size, random) => shapedStudy('cohort', size, random, effect, options),
})

export const workloads: Workload[] = [
  workload('RR1 at a known threshold', { estimator: 'rr1' }, 0.2),
  workload('RR2 at a known threshold, 500 resamples', { estimator: 'rr2' }, 5),
  workload('MPPLE at a known threshold', { estimator: 'mpple' }, 2),
  workload('SIMEX at a known threshold, 200 draws', { estimator: 'simex' }),
  workload('RR1 with an estimated threshold', { estimator: 'rr1', threshold: 'estimate' }),
  shaped('A bend without error', effects.bend, {}),
  {
    ...shaped('The best of 1,000 cut-points', effects.step, { shape: 'step' }),
    peer: 'library(survival); y <- Surv(d$time, d$event); for (cut in quantile(d$x, seq(0.1, 0.9, length.out = 1000))) coxph.fit(cbind(d$z, d$x > cut), y, NULL, NULL, NULL, coxph.control(), NULL, "efron", NULL, resid = FALSE)',
  },
  shaped('Two bends', effects.twoBends, { shape: 'two-bends' }),
  shaped('The table of shapes', effects.bend, { compareShapes: true }),
]
