import { counted, listed } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Report } from './report'
import { termLabel } from './term-labels'

/** Warns of the terms of `full` that `kept` lacks, and of categories that have one level. `why` completes the sentence. */
export function reportAliased(
  report: Report,
  full: Design,
  kept: Design,
  why: string = 'constant, or determined by the terms before it',
): void {
  const dropped = full.terms.filter((term) => !kept.terms.includes(term))
  const singleLevels = [...full.codings.values()].filter(
    (coding) => coding.kind === 'category' && coding.levels.length < 2,
  )
  const labels = [...dropped.map((term) => termLabel(full, term)), ...singleLevels.map(({ label }) => label)]
  if (labels.length === 0) return
  const isPartial = dropped.some(({ covariate }) => kept.terms.some((term) => term.covariate === covariate))
  report.warn(
    'aliased',
    `${counted(labels.length, 'term was', 'terms were')} left out (${listed(labels)}): ` +
      `${labels.length === 1 ? 'it' : 'each'} is ${why}.` +
      (isPartial
        ? ' A level that was left out is in effect merged with the reference, so read the other levels with care.'
        : ''),
    { isSummary: true },
  )
}
