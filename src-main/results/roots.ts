import { FitError } from '@shared/errors'
import { listed } from '@shared/text'
import { cholesky } from '@main/numerics/cholesky'
import { type Matrix, plus, scaled, transpose, type Vector } from '@main/numerics/matrix'
import type { Report } from './report'

/** Corrected scores also vanish as a coefficient grows without bound. Beyond this, per SD of a reading, nothing is a root. */
export const furthestRoot = 20

/** A correction of more than this per SD of a reading, a factor of 7 in a ratio, is reported as distant. */
const distantCorrection = 2

/** Whether the equations fall through their root, as a score does at a maximum. A spurious root lies where they rise. */
export function fallsThroughRoot(jacobian: Matrix): boolean {
  return cholesky(scaled(plus(jacobian, transpose(jacobian)), -1)) !== null
}

/** Remembers the last value, since a solver asks for the equations and their Jacobian at one point in two calls. */
export function rememberingLast<Value>(evaluate: (point: Vector) => Value): (point: Vector) => Value {
  let last: { point: Vector; value: Value } | undefined
  return (point) => {
    if (last?.point !== point) last = { point, value: evaluate(point) }
    return last.value
  }
}

/** The value, or null where the fit fails: for refits, of which some may. */
export function unlessFailed<Value>(fit: () => Value): Value | null {
  try {
    return fit()
  } catch (error) {
    if (error instanceof FitError) return null
    throw error
  }
}

/** `shift` is the corrected less the uncorrected coefficient, per SD of the reading. */
export function warnIfDistant(report: Report, exposures: readonly { label: string; shift: number }[]): void {
  const distant = exposures.filter(({ shift }) => Math.abs(shift) > distantCorrection && Number.isFinite(shift))
  if (distant.length > 0)
    report.warn(
      'distant-root',
      `The corrected estimate for ${listed(distant.map(({ label }) => label))} is a root far from the uncorrected one. ` +
        'It rests on the stated error more than on the data, and its limits cannot be trusted. Check the size of the error, and compare another estimator.',
      { isSummary: true, severity: 'serious' },
    )
}
