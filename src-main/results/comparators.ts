import { FitError, type InputError } from '@shared/errors'
import type { Estimates } from './effects'
import type { Report } from './report'

/** The result of `work`, or undefined with a warning if it throws one of the `excused` errors. */
export async function ifAvailable<Value>(
  report: Report,
  label: string,
  work: () => Value | Promise<Value>,
  excused: readonly (typeof FitError | typeof InputError)[] = [FitError],
): Promise<Value | undefined> {
  try {
    return await work()
  } catch (error) {
    if (!(error instanceof Error && excused.some((kind) => error instanceof kind))) throw error
    report.warn('estimator-unavailable', `${label} is not shown. ${error.message}`, { severity: 'note' })
    return undefined
  }
}

/** The estimators to show beside the main one. One that cannot be fitted is left out, with its reason. */
export async function comparatorsOf<Name extends string>(
  report: Report,
  names: readonly Name[],
  labels: Record<Name, string>,
  estimate: (name: Name) => Omit<Estimates, 'label'> | Promise<Omit<Estimates, 'label'>>,
): Promise<(Estimates & { prefix: Name })[]> {
  const comparators = []
  for (const name of new Set(names)) {
    const estimates = await ifAvailable(report, labels[name], () => estimate(name))
    if (estimates) comparators.push({ ...estimates, label: labels[name], prefix: name })
  }
  return comparators
}
