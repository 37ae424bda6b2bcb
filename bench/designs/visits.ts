import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import type { Study } from '../study'

export const visitEffects = { a: 0.7, b: -0.5, z: 0.3 }

interface Visits {
  people: number
  /** With one, there is no person column. */
  periods: number
  /** The chance of being measured, from the row's covariate and event. */
  measured?: (z: number, event: number) => number
  options?: Record<string, unknown>
}

/** Two exposures that drift from visit to visit, each with a surrogate. About 40% of people have the event. */
export function visitCohort(random: Random, { people, periods, measured, options }: Visits): Study {
  const rows: Record<string, number | null>[] = []
  const length = 1 / periods
  for (const id of range(people)) {
    const [z, ofA, ofB, willingness] = range(4).map(() => random.normal())
    for (let period = 0, event = 0; period < periods && !event; period++) {
      const a = 0.8 * ofA + 0.6 * random.normal()
      const b = 0.3 * a + 0.75 * ofB + 0.6 * random.normal()
      const wait = random.exponential(0.45 * Math.exp(visitEffects.a * a + visitEffects.b * b + visitEffects.z * z))
      event = Number(wait < length)
      const isMeasured = random.bernoulli(measured?.(z, event) ?? expit(0.5 + willingness))
      const [start, u, w] = [period * length, random.normal(a, 0.7), random.normal(b, 0.7)]
      rows.push({
        id,
        start,
        stop: start + Math.min(wait, length),
        event,
        z,
        u,
        w,
        a: isMeasured ? a : null,
        b: isMeasured ? b : null,
      })
    }
  }
  return {
    analysis: {
      method: 'cox-missing-covariate',
      variables: {
        time: 'stop',
        event: 'event',
        exposure: ['a', 'b'],
        surrogate: ['u', 'w'],
        covariates: ['z'],
        ...(periods > 1 && { entry: 'start', id: 'id' }),
      },
      options: { compare: [], ...options },
    },
    columns: Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])])),
  }
}
