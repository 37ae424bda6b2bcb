import type { MethodsAccount } from '@shared/methods-section/account'
import type { Result } from '@shared/result'
import { listed } from '@shared/text'
import type { Part } from './lines'

/** The tables and plots that give an analysis's answer, by their ids up to any "/". */
const answers = new Set(
  `effects forest crude models estimators subgroups standardized standardized-risk standardized-survival rates
  comparisons groups survival cumulative-risk dose-response joint joint-complete-cases trend`.split(/\s+/),
)

/** Those of them that have a line or a curve for each level of the exposure. */
const byExposure = ['effects', 'forest', 'crude', 'models', 'groups', 'survival', 'cumulative-risk']

const measureFirst = /^(\p{Lu}[\p{Ll} -]* (?:ratios|risks|rates|differences|means)|Rates)(?= by | for | in |$)/u

interface Subject {
  outcome?: string
  exposures?: string
}

/** Of models side by side, only what is true of them all. */
function subjectOf({ outcome, group, model, compared }: MethodsAccount): Subject {
  if (model) return { outcome: model.outcome, exposures: model.adjusters && listed(model.exposures) }
  if (!compared) return { outcome, exposures: group }
  const subjects = compared.map(({ account }) => subjectOf(account))
  const agreed = (key: keyof Subject): string | undefined =>
    subjects.every((each) => each[key] === subjects[0][key]) ? subjects[0][key] : undefined
  return { outcome: agreed('outcome'), exposures: agreed('exposures') }
}

/**
 * A result says "Hazard ratios" beside its form. In a paper the title stands alone, so it names the outcome and the
 * exposure. A change of either then shows as a change of title, under any title of her own.
 */
export function paperTitleOf({ id, title }: Part, { account, plots }: Pick<Result, 'account' | 'plots'>): string {
  if (!account || !answers.has(id.split('/')[0])) return title
  const { outcome, exposures } = subjectOf(account)
  // Models side by side share a plot, named for their measure, if they share that.
  const own = id === 'models' ? (plots.at(0)?.title ?? 'Estimates') : title
  const unnamed = exposures && !own.includes(exposures) ? exposures : undefined
  const by = unnamed && byExposure.includes(id) ? ` by ${unnamed}` : ''
  const [measure] = measureFirst.exec(own) ?? []
  if (measure === undefined) return own + by + (outcome ? `, with ${outcome} as the outcome` : '')
  const of = outcome ? ` ${measure.endsWith('differences') ? 'in' : 'of'} ${outcome}` : ''
  return measure + of + (unnamed && id === 'subgroups' ? ` for ${unnamed},` : by) + own.slice(measure.length)
}
