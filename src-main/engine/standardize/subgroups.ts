import type { Outcome } from '@main/engine/fit'
import type { Addition } from '@main/engine/refit'
import { Report } from '@main/results/report'
import { standardizedId } from './table'

/** Each subgroup has worked out its own averages. This shows their tables. */
export function standardizedSubgroups(
  subgroups: readonly { label: string; prefix: string; outcome: Outcome }[],
): Addition | undefined {
  const report = new Report()
  for (const { label, prefix, outcome } of subgroups) {
    const own = outcome.report.tables.find(({ id }) => id === standardizedId)
    if (!own) continue
    const footnotes = [...(own.footnotes ?? []), `The model and the averages are of this subgroup alone (${label}).`]
    report.tables.push({ ...own, id: `${prefix}/${own.id}`, title: `${own.title} (${label})`, footnotes })
  }
  if (report.tables.length === 0) return undefined
  report.sentences.push(report.about([standardizedId], 'Each subgroup was standardised to its own people.'))
  return { report, settings: [] }
}
