import type { Action } from '@shared/result'
import { capitalized, counted, listed, quoted } from '@shared/text'
import { warnOfFewUnits } from '@main/results/robust-errors'
import { warnOfSparseTerms } from '@main/results/sparse-terms'
import { warnOfMissingParts } from '@main/results/model-warnings'
import { termLabel } from '@main/results/term-labels'
import { type Change, changeTimeText, type Searched } from './change'
import type { Ratios } from './ratios'
import { periodLabels } from './report'
import type { ChangeContext, Study } from './study'

const fewestBeside = 10

function warnOfTest({ report, options, variables }: ChangeContext, { p }: Change): void {
  if (p < 1 - options.level)
    return report.warn(
      'change-optimistic',
      'The time was chosen to make the two hazard ratios differ, so the change is overstated. The limits and the p-value allow for the search; the estimates do not.',
      { severity: 'note', isSummary: true },
    )
  const covariates = [variables.exposure, ...variables.covariates]
  report.warn(
    'change-not-shown',
    'These data do not show that the hazard ratio changes. Some time always fits best, even when nothing changes, so report the constant hazard ratio and not the two periods.',
    { isSummary: true, fix: { label: 'Use ordinary Cox regression', method: 'cox', variables: { covariates } } },
  )
}

function widerSearch({ options }: ChangeContext, { times, edge }: Searched): Action | undefined {
  if (edge?.furthest === undefined) return undefined
  const [low, high] = options.timeRange ?? [times[0], times[times.length - 1]]
  // Twelve digits shed the rounding error of a time worked out from dates, and stay tied with it.
  const timeRange = (edge.end === 'first' ? [edge.furthest, high] : [low, edge.furthest]).map((time) =>
    Number(time.toPrecision(12)),
  )
  return { label: 'Widen the search', options: { timeRange } }
}

function warnOfRange(context: ChangeContext, study: Study, searched: Searched): void {
  const { times, edge, isOpen } = searched
  const span = [times[0], times[times.length - 1]].map((time) => changeTimeText(study, time)).join(' to ')
  const fix = widerSearch(context, searched)
  if (edge)
    context.report.warn(
      'threshold-at-edge',
      `The likelihood is highest at the ${edge.end} of the times searched (${span}), so the time of the change and the hazard ratios on each side of it are not estimates. ` +
        (fix
          ? 'Widen the search.'
          : `The search can go no further: the change may be gradual, or too ${edge.end === 'first' ? 'early' : 'late'} to locate.`),
      { severity: 'serious', isSummary: true, fix },
    )
  if (isOpen)
    context.report.warn(
      'threshold-interval-open',
      `The interval for the time of the change reaches an end of the times searched (${span}), so that limit is not a real one. Report it as open.`,
      { isSummary: true },
    )
}

function warnOfFewEvents({ report }: ChangeContext, { eventsBefore, eventsAfter }: Change): void {
  const few = Object.entries({ 'up to': eventsBefore, after: eventsAfter }).filter(([, count]) => count < fewestBeside)
  if (few.length === 0) return
  const findings = few.map(
    ([side, count]) => `only ${counted(count, 'event falls', 'events fall')} ${side} the time of the change`,
  )
  report.warn(
    'few-events-beside-threshold',
    `${capitalized(listed(findings))}, so ${few.length === 1 ? 'the hazard ratio there is' : 'both hazard ratios are'} poorly estimated.`,
    { isSummary: true },
  )
}

function warnOfInfinite({ report }: ChangeContext, study: Study, change: Change, ratios: Ratios): void {
  const { design, exposureLabel } = study
  const labels = [
    ...periodLabels(study, change).map((period) => `${exposureLabel}, ${period}`),
    ...design.terms.slice(1).map((term) => termLabel(design, term)),
  ]
  const estimates = [ratios.before, ratios.after, ...ratios.covariates]
  const infinite = labels.filter((_, j) => !Number.isFinite(estimates[j].estimate))
  if (infinite.length === 0) return
  report.warn(
    'monotone-likelihood',
    `The likelihood keeps rising, as when a group has no events in a period, so there is no finite hazard ratio for ${listed(infinite.map(quoted))}. ` +
      `Only a finite limit, from the profile likelihood, can be reported${study.variance === 'sandwich' ? ', and that limit is not robust' : ''}. The test of no change${change.searched ? ' and the time of the change still stand' : ' still stands'}.`,
    { severity: 'serious', isSummary: true },
  )
}

function warnOfUnits({ report, variables }: ChangeContext, study: Study, { searched }: Change): void {
  const { frame, design, units, unitsWithRepeats, variance } = study
  const isRobust = variance === 'sandwich'
  if (unitsWithRepeats > 0) {
    const who =
      variables.cluster === undefined
        ? counted(unitsWithRepeats, 'person has', 'people have')
        : counted(unitsWithRepeats, 'cluster has', 'clusters have')
    const affected = searched
      ? 'The test of no change, with the p-value of the change, and the interval for the time take'
      : 'The score test of no change takes'
    report.warn(
      'search-ignores-clusters',
      `${who} more than one event. ${affected} all events as independent, so a change is found too readily${isRobust ? '; only the standard errors are robust' : ''}.`,
      { isSummary: true },
    )
  }
  if (isRobust) {
    warnOfFewUnits(report, { frame, clusters: units, terms: design.terms })
    warnOfSparseTerms(report, design, { clusters: units?.codes })
  } else if (unitsWithRepeats > 0)
    report.warn('setting-ignored', 'These standard errors take all events as independent, and are usually too small.', {
      isSummary: true,
      fix: { label: 'Use robust standard errors', options: { variance: 'sandwich' } },
    })
  else if (variables.cluster !== undefined)
    report.notes.push(
      report.summary(
        'No cluster has more than one event, so the standard errors are model-based: robust ones are too small when a period has few events.',
      ),
    )
}

export function warnOfChange(context: ChangeContext, study: Study, change: Change, ratios: Ratios): void {
  warnOfInfinite(context, study, change, ratios)
  if (change.searched) {
    warnOfTest(context, change)
    warnOfRange(context, study, change.searched)
  }
  warnOfFewEvents(context, change)
  warnOfUnits(context, study, change)
  const {
    frame,
    design,
    model: {
      sets: { strata },
    },
  } = study
  warnOfMissingParts(
    context.report,
    { frame, design, groups: strata && { kind: 'strata', codes: strata } },
    context.variables.covariates,
  )
}
