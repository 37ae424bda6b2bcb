import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { quantiles } from '@main/numerics/summaries'
import type { Study } from '../study'
import { logisticError } from './regression'

/** `matched` has sets of 1:2, and `two-cases` sets of 2:3. */
export type Sampling = 'cohort' | 'unmatched' | 'matched' | 'two-cases'
export type Effect = (exposure: number) => number

export const effects = {
  none: () => 0,
  line: (x) => 0.4 * x,
  bend: (x) => -0.6 * x + 1.5 * Math.max(0, x),
  flatBelow: (x) => Math.max(0, x),
  flatAbove: (x) => Math.min(0, x),
  step: (x) => (x > 0 ? 1 : 0),
  twoBends: (x) => -1.5 * Math.min(x, -0.6) + 1.5 * Math.max(x, 0.6),
} satisfies Record<string, Effect>

/** A standard normal exposure, a covariate that has a correlation of 0.4 with it, and about half with the outcome if not matched. */
export function shapedStudy(
  sampling: Sampling,
  rows: number,
  random: Random,
  effect: Effect,
  options: Record<string, unknown>,
): Study & { columns: Record<string, number[]> } {
  const x = range(rows).map(() => random.normal())
  const z = x.map((value) => random.normal(0.4 * value, Math.sqrt(0.84)))
  const eta = x.map((value, row) => effect(value) + 0.4 * z[row])
  const variables = { exposure: 'x', covariates: ['z'] }
  if (sampling === 'cohort') {
    const onset = eta.map((value) => random.exponential(Math.exp(value)))
    const [end] = quantiles(onset, [0.5])
    return {
      analysis: { method: 'cox-changepoint', variables: { time: 'time', event: 'event', ...variables }, options },
      columns: { x, z, time: onset.map((time) => Math.min(time, end)), event: onset.map((time) => Number(time < end)) },
    }
  }
  const outcomeOf = (logOdds: number): number => Number(logOdds + logisticError(random) > 0)
  const analysis = { method: 'threshold', variables: { outcome: 'case', ...variables }, options }
  if (sampling === 'unmatched')
    return { analysis, columns: { x, z, case: eta.map((value) => outcomeOf(value - effect(0))) } }
  const [cases, size] = sampling === 'matched' ? [1, 3] : [2, 5]
  const outcomes = range(rows / size).flatMap((set) => {
    const own = eta.slice(set * size, (set + 1) * size)
    // Drawing until the number of cases is right gives the conditional likelihood exactly.
    const [level] = quantiles(own, [1 - cases / size])
    for (;;) {
      const drawn = own.map((value) => outcomeOf(value - level))
      if (drawn.filter(Boolean).length === cases) return drawn
    }
  })
  return {
    analysis: { ...analysis, variables: { ...analysis.variables, set: 'set' } },
    columns: { x, z, case: outcomes, set: range(rows).map((row) => Math.floor(row / size)) },
  }
}
