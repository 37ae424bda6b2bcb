import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import type { Study, Workload } from '../study'

function cohort(size: number, random: Random): Study['columns'] {
  const group = range(size).map((row) => row % 4)
  const ageIn = group.map(() => 40 + 30 * random.uniform())
  const onset = group.map((level) => random.exponential((1 + level / 10) / 60))
  const censoring = group.map(() => 15 * random.uniform())
  const time = onset.map((years, row) => Math.min(years, censoring[row]))
  return {
    group,
    region: group.map(() => random.integer(10)),
    ageIn,
    ageOut: ageIn.map((age, row) => age + time[row]),
    time,
    event: onset.map((years, row) => Number(years < censoring[row])),
  }
}

const million = { size: 1_000_000, unit: 'people', scales: false } as const

export const workloads: Workload[] = [
  {
    ...million,
    name: 'Rates of four groups within ten strata',
    build: (size, random) => ({
      analysis: { method: 'rates', variables: { time: 'time', event: 'event', group: 'group', strata: ['region'] } },
      columns: cohort(size, random),
    }),
    peer: 'library(survival); pyears(Surv(time, event) ~ group + region, d, scale = 1)',
  },
  {
    ...million,
    name: 'Follow-up split at five-year ages, and standardised rates of four groups',
    build: (size, random) => ({
      analysis: {
        steps: [
          {
            step: 'split-follow-up',
            from: 'ageIn',
            to: 'ageOut',
            event: 'event',
            bands: [{ name: 'age', at: range(10).map((k) => 40 + 5 * k) }],
          },
        ],
        method: 'rates',
        variables: { time: 'personTime', event: 'event', group: 'group', age: 'age' },
        options: { standard: 'european-2013' },
      },
      columns: cohort(size, random),
    }),
    peer: 'library(survival); pyears(Surv(time, event) ~ group + tcut(ageIn, seq(40, 85, 5)), d, scale = 1)',
  },
]
