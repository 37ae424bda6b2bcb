import { areYears, formatNumber, levelText, typedNumber } from '@shared/format'
import type { Coefficient, Effects, NumberFormat, ResultTable, TableRow } from '@shared/result'
import { counted, listed, uncapitalized } from '@shared/text'
import { keepTerms } from '@main/data/design'
import { embedded } from '@main/numerics/columns'
import { range } from '@main/numerics/matrix'
import { headingLine, type PlannedLine } from '@main/results/effect-lines'
import { reportEffects } from '@main/results/effects'
import { forCovariates } from '@main/results/findings'
import { measures } from '@main/results/measures'
import { quantityTable } from '@main/results/tables'
import { edgeFootnote, edgeMark } from '@main/results/threshold/place'
import { cohortSize } from '@main/study/follow-up'
import { hasDelayedEntry } from '@main/study/people'
import { anchorsOf } from '@main/study/regression'
import { type Change, changeTimeText } from './change'
import type { Ratios } from './ratios'
import type { ChangeContext, Study } from './study'

const parts = ['before', 'after', 'change', 'constant'] as const

/** "Days up to 254" and "Days after 254". */
export function periodLabels(study: Study, { time }: Change): [string, string] {
  const [{ label }, text] = [study.cohort.timeAxis, changeTimeText(study, time)]
  return [`${label} up to ${text}`, `${label} after ${text}`]
}

function exposureLines({ variables }: ChangeContext, study: Study, change: Change): PlannedLine[] {
  const { exposureLabel, design } = study
  const covariate = variables.exposure
  const [before, after] = periodLabels(study, change)
  const labels = {
    before,
    after,
    change: `Change at ${changeTimeText(study, change.time)}, after vs before`,
    constant: 'If constant throughout',
  }
  const lines = parts.map((part): PlannedLine => {
    const term = `${part}/${design.terms[0].name}`
    // Periods that end at different times must not share a row when models or subgroups stand side by side.
    const key = part === 'constant' ? term : `${term}@${change.time}`
    const own = labels[part]
    return {
      key,
      term,
      covariate,
      label: own,
      fullLabel: `${exposureLabel}, ${part === 'before' || part === 'after' ? own : uncapitalized(own)}`,
      indented: true,
    }
  })
  return [headingLine(covariate, exposureLabel), ...lines]
}

/** The usual table of effects, with the events of each period and the time of the change. */
function mainTable(usual: ResultTable, { intervalLabel }: Effects, { cohort }: Study, change: Change): ResultTable {
  const { time, eventsBefore, eventsAfter, searched } = change
  const [heading, before, after, ratio, constant, ...covariates] = usual.rows
  const withEvents = (row: TableRow, events: number): TableRow => ({ ...row, cells: { ...row.cells, events } })
  const timeRow: TableRow | undefined = searched && {
    cells: {
      label: `Time of the change${searched.edge ? ` ${edgeMark}` : ''}`,
      effect: { estimate: time, lower: searched.lower, upper: searched.upper },
    },
    format: timeFormat(cohort, searched.times),
    indented: true,
  }
  const [label, effect, ...rest] = usual.columns
  return {
    ...usual,
    columns: [
      label,
      { key: 'events', label: 'Events', format: 'count' },
      searched ? { ...effect, label: `HR, or time (${intervalLabel})` } : effect,
      ...rest,
    ],
    rows: [
      heading,
      withEvents(before, eventsBefore),
      withEvents(after, eventsAfter),
      ratio,
      ...(timeRow ? [timeRow] : []),
      withEvents(constant, eventsBefore + eventsAfter),
      ...covariates,
    ],
  }
}

function timeFormat({ timeAxis }: Study['cohort'], times: number[]): NumberFormat {
  if (timeAxis.isDate) return 'date'
  if (areYears(times[0], times[times.length - 1])) return 'year'
  return times.every(Number.isInteger) ? 'count' : 'number'
}

function methodText({ variables, options }: ChangeContext, { frame, cohort, variance, units }: Study): string {
  const features = [
    `${options.ties === 'efron' ? "Efron's" : "Breslow's"} method for ties`,
    cohort.timeAxis.isDate && 'the calendar as the time scale',
    hasDelayedEntry(cohort.sets, cohort.people) && 'delayed entry',
    variables.strata.length > 0 && `strata of ${listed(variables.strata.map((name) => frame.label(name)))}`,
    variance === 'sandwich'
      ? `robust standard errors${units ? `, clustered by ${units.label}` : ''}`
      : 'model-based standard errors',
  ]
  return `Cox regression (${features.filter(Boolean).join('; ')})`
}

function limitsNote({ searched, critical }: Change, level: number): string {
  if (!searched) return `The time of the change was given. Limits are ${levelText(level)} Wald limits.`
  return (
    `The time of the change was the best of ${counted(searched.times.length, 'event time')}. The p-value of the change, and the limits of the two periods and of the change ` +
    `(${formatNumber(critical, 'statistic')} standard errors to each side), allow for that search.${searched.edge ? ` ${edgeFootnote}` : ''}`
  )
}

function searchSentence({ options }: ChangeContext, { searched }: Change): string {
  if (!searched) return `Limits are ${levelText(options.level)} Wald limits.`
  const where = options.timeRange
    ? `from ${options.timeRange.map(typedNumber).join(' to ')}`
    : 'within the middle 80% of the events'
  return (
    `The time maximised the partial likelihood over the ${counted(searched.times.length, 'event time')} ${where}, with a likelihood interval (Siegmund 1988). ` +
    `A change was tested by the maximal score test of Liang, Self and Liu, with the p-value of Siegmund and Yakir, and the ${levelText(options.level)} limits of ` +
    `the two hazard ratios were widened to the critical value of that test.`
  )
}

function reportNotes({ report, variables }: ChangeContext, { cohort, frame }: Study): void {
  if (hasDelayedEntry(cohort.sets, cohort.people))
    report.notes.push(
      report.summary(
        `The time of the change is on the scale of ${frame.label(variables.time)}, and is not counted from each person's entry. With age as the time scale, it is an age.`,
      ),
    )
  report.notes.push(
    report.summary(
      'The later hazard ratio is among those still at risk. It can move towards 1 because frail people have gone, or because a baseline measurement has grown stale, with no waning of the effect.',
    ),
  )
}

export function reportChange(context: ChangeContext, study: Study, change: Change, ratios: Ratios): void {
  const {
    report,
    options: { level },
  } = context
  const { frame, design, cohort, exposureLabel, ordinary, variance } = study
  const { time, eventsBefore, eventsAfter, chiSquare, p, critical, searched } = change
  const covariates = keepTerms(design, range(design.p).slice(1))
  const coefficients: Coefficient[] = [
    ...parts.map((part) => ({ term: `${part}/${design.terms[0].name}`, ...ratios[part] })),
    ...covariates.terms.map(({ name }, j) => ({ term: name, ...ratios.covariates[j] })),
  ]
  // Only the covariates' part is read, for their splines and interactions.
  const covariance = embedded(ratios.covariance, range(coefficients.length).slice(parts.length), coefficients.length)
  const [method, size] = [methodText(context, study), `There were ${cohortSize(cohort)}.`]
  reportEffects(report, {
    measure: measures.hazardRatio,
    level,
    title: 'Hazard ratios before and after the change',
    design: covariates,
    anchors: anchorsOf({ design, frame }),
    leadingLines: exposureLines(context, study, change),
    main: { label: 'Two periods', coefficients, covariance },
    footnotes: [limitsNote(change, level), `${method}. ${size}`],
    display: ({ tables: [usual], forest }, effects) => ({ tables: [mainTable(usual, effects, study, change)], forest }),
  })
  if (searched)
    report.addCoefficients([{ term: '(Change time)', estimate: time, lower: searched.lower, upper: searched.upper }])

  const { logLikelihood } = ratios
  const noChangeLogLikelihood = ordinary.fit.maximized.maximum.value
  const [candidates, searchCriticalValue] = searched ? [searched.times.length, critical] : []
  report.addStatistics({
    eventsBefore,
    eventsAfter,
    logLikelihood,
    noChangeLogLikelihood,
    changeTestChiSquare: chiSquare,
    changeTestP: p,
    candidates,
    searchCriticalValue,
  })
  report.tables.push(
    quantityTable({ id: 'change-test', title: 'Test of no change', footnotes: ['The test is model-based.'] }, [
      [searched ? 'Largest score chi-square' : 'Score chi-square', chiSquare, 'statistic'],
      [searched ? 'p, allowing for the search' : 'p', p, 'p'],
      ['Times tried', candidates, 'count'],
      ['Log partial likelihood with the change', logLikelihood, 'statistic'],
      ['Log partial likelihood with a constant hazard ratio', noChangeLogLikelihood, 'statistic'],
    ]),
  )
  Object.assign(report.settled, { variance })
  const adjusted = covariates.p > 0 ? `, adjusting${forCovariates(covariates)}` : ''
  const when = searched
    ? 'at a time estimated from the data'
    : `at ${changeTimeText(study, time)} on the scale of ${cohort.timeAxis.label}`
  report.sentences.unshift(
    `We used ${method}, in which the hazard ratio for ${exposureLabel} could change once, ${when}${adjusted}. ${searchSentence(context, change)} ${size}`,
  )
  reportNotes(context, study)
}
