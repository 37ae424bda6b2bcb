import { type Effect, effects, type Sampling, shapedStudy } from '../designs/thresholds'
import type { Workload } from '../study'

const workload = (name: string, sampling: Sampling, effect: Effect, options: Record<string, unknown>): Workload => ({
  name,
  size: 3000,
  unit: 'rows',
  build: (size, random) => shapedStudy(sampling, size, random, effect, options),
})

export const workloads: Workload[] = [
  workload('A bend, unmatched', 'unmatched', effects.bend, {}),
  workload('A bend, sets of 1:2', 'matched', effects.bend, {}),
  {
    ...workload('The best of 1,000 cut-points, unmatched', 'unmatched', effects.step, { shape: 'step' }),
    peer: 'for (cut in quantile(d$x, seq(0.1, 0.9, length.out = 1000))) glm.fit(cbind(1, d$z, d$x > cut), d$case, family = binomial())',
  },
  workload('Two bends, unmatched', 'unmatched', effects.twoBends, { shape: 'two-bends' }),
  workload('The table of shapes, sets of 2:3', 'two-cases', effects.bend, { compareShapes: true }),
]
