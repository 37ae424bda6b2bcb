import { FitError } from '@shared/errors'
import { counted, grouped } from '@shared/text'
import type { Report } from './report'

/** Resamples, simulated draws or refits of a jackknife, some of which may have no estimate. */
export interface Refits {
  code: 'bootstrap-failed' | 'draws-failed' | 'jackknife-failed'
  failed: number
  total: number
  /** One of them, and what befell it: "resample", "had no finite estimate". */
  noun: string
  fate: string
  /** The estimator, in a result that may have several. */
  estimator?: string
  /** It only stands beside the main one. */
  isComparator?: boolean
  /** It completes "left out, so": what that does to the answer. */
  consequence?: string
  advice?: string
  /** Where the answer is not given at all once most have failed: the advice for that. */
  refusal?: string
}

/** The failures are the extreme refits, so beyond this share their absence shows in the limits. */
const seriousShare = 0.1

/** The one policy on failed refits. A jackknife needs every one of its own, so there any failure is serious. */
export function warnOfFailedRefits(report: Report, refits: Refits): void {
  const { code, failed, total, noun, fate, estimator, isComparator, consequence, advice, refusal } = refits
  if (failed === 0) return
  const finding = `${estimator ? `${estimator}: ` : ''}${grouped(failed)} of ${counted(total, noun)} ${fate}.`
  if (refusal && (2 * failed > total || total - failed < Math.min(2, total)))
    throw new FitError(`${finding} ${refusal}`)
  const outcome = `${failed === 1 ? 'It was' : 'They were'} left out${consequence ? `, so ${consequence}` : ''}.`
  const isSerious = !isComparator && (code === 'jackknife-failed' || failed > seriousShare * total)
  report.warn(code, [finding, outcome, advice].filter(Boolean).join(' '), {
    severity: isSerious ? 'serious' : 'caution',
    isSummary: true,
  })
}
