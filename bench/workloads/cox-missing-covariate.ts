import { visitCohort } from '../designs/visits'
import { surrogateCohort } from '../simulations/cox-missing-covariate'
import type { Workload } from '../study'

const workload = (name: string, target: number, options: Record<string, unknown>): Workload => ({
  name,
  size: 2000,
  unit: 'rows',
  target,
  // Calibrating in every risk set costs the square of the size.
  scales: false,
  build: (size, random) => surrogateCohort(size, random, options),
})

export const workloads: Workload[] = [
  { ...workload('Approximate relative risk, with three comparators', 2, {}), scales: undefined },
  {
    ...workload('Approximate partial likelihood', 2, { estimator: 'approximate-partial-likelihood' }),
    scales: undefined,
  },
  workload('Approximate relative risk, 200 resamples', 20, { variance: 'bootstrap' }),
  workload('Simplified approximate relative risk, 200 resamples', 20, { estimator: 'simple-arr' }),
  {
    name: 'Approximate relative risk, two exposures at up to four visits',
    size: 2000,
    unit: 'people',
    scales: false,
    build: (people, random) => visitCohort(random, { people, periods: 4 }),
  },
]
