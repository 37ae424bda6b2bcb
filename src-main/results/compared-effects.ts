import { FitError, InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { type Design, interceptName } from '@main/data/design'
import { plainLine } from './effect-lines'
import { ifAvailable } from './comparators'
import { type EffectsSpec, type Estimates, reportEffects } from './effects'
import type { Report } from './report'

/** These methods show comparators unasked, so one that the settings do not allow is no reason to refuse the analysis. */
export function ifAllowed<Value>(
  report: Report,
  label: string,
  work: () => Value | Promise<Value>,
): Promise<Value | undefined> {
  return ifAvailable(report, quoted(label), work, [FitError, InputError])
}

export interface Comparison<Name extends string> {
  estimator: Name
  compare: readonly Name[]
  labels: Readonly<Record<Name, string>>
  estimate: (name: Name) => Estimates | Promise<Estimates>
}

/**
 * `reportEffects` with those comparators that exist, which it returns. The main estimator, if it is listed among them,
 * is recorded under its prefix but shown once. With no covariates, the intercept is the answer.
 */
export async function reportCompared<Name extends string>(
  report: Report,
  spec: EffectsSpec & { design: Design },
  { estimator, compare, labels, estimate }: Comparison<Name>,
): Promise<(Estimates & { prefix: Name })[]> {
  const comparators = []
  for (const name of new Set(compare)) {
    const other = name !== estimator && (await ifAllowed(report, labels[name], () => estimate(name)))
    if (other) comparators.push({ ...other, prefix: name })
  }
  const intercept = spec.design.p === 1 ? [plainLine(interceptName, 'Intercept')] : []
  reportEffects(report, { ...spec, comparators, leadingLines: [...intercept, ...(spec.leadingLines ?? [])] })
  if (compare.includes(estimator)) report.addCoefficients(spec.main.coefficients, estimator)
  return comparators
}
