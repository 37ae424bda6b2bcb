import { levelText } from '@shared/format'
import { counted, listed } from '@shared/text'
import { grayTests } from '@main/models/competing/gray'
import { riskSetsOf } from '@main/models/cox/risk-sets'
import { chiSquareTest, reportTests } from '@main/results/tables'
import { timeWords } from '@main/study/follow-up'
import { warnOfThinStart } from '@main/study/thin-start'
import { type Grouping, groupingOf } from './groups'
import { reportCounts, reportIncidence } from './incidence-tables'
import type { CompetingContext } from './kinds'
import { type GrayP, incidencePlots, reportCurveData } from './plots'
import { reportRatios } from './ratios'
import { type Study, studyOf } from './study'

function reportGray(
  { variables, options, report }: CompetingContext,
  study: Study,
  { label, labels }: Grouping,
): GrayP {
  const { group, entry, covariates } = variables
  if (group === undefined) return {}
  const unavailable = (reason: string, mayModel: boolean = true): GrayP => {
    const isModelled = covariates.includes(group)
    const columns =
      study.frame.column(group).type === 'category' || labels.levels.length < 3
        ? undefined
        : { [group]: { type: 'category' as const } }
    const fix = {
      label: `Fit the Fine-Gray model of ${label}`,
      variables: { covariates: [...covariates, group] },
      columns,
    }
    const instead = isModelled
      ? ` The Fine-Gray model of ${label} compares the groups instead.`
      : ` To compare the groups, add ${label} to the covariates, and read its Fine-Gray ratio.`
    report.warn('test-unavailable', `Gray's test ${reason}.${mayModel ? instead : ''}`, {
      isSummary: true,
      severity: isModelled ? 'note' : 'caution',
      fix: isModelled || !mayModel ? undefined : fix,
    })
    return {}
  }
  if (labels.levels.length < 2) return unavailable(`needs two groups, and everybody has the same ${label}`, false)
  if (entry !== undefined) return unavailable('is not defined with delayed entry')
  const sets = options.startAt === undefined ? study.sets() : riskSetsOf({ ...study.followUp, entry: undefined })
  const { interest, competing } = grayTests(sets, study.isOfInterest, labels)
  const strata =
    variables.strata.length > 0
      ? `, stratified by ${listed(variables.strata.map((name) => study.frame.label(name)))}`
      : ''
  const df = labels.levels.length - 1
  const tests = [
    chiSquareTest('gray', `Event of interest${strata}`, interest, df),
    chiSquareTest('competingGray', `Competing events${strata}`, competing, df),
  ]
  reportTests(report, { id: 'gray', title: "Gray's test that the groups have the same cumulative incidence" }, tests)
  const [own, other] = tests.map(({ chiSquare, p }) => (Number.isNaN(chiSquare) ? undefined : p))
  if (own === undefined)
    unavailable('does not exist here: some group is never at risk beside another when an event of interest occurs')
  else if (other === undefined && study.counts.competingEvents > 0)
    unavailable(
      'of the competing events does not exist here: some group is never at risk beside another when one occurs',
      false,
    )
  if (own !== undefined) {
    report.sentences.push(report.about(['gray', '#test'], `Groups were compared by the test of Gray (1988)${strata}.`))
    report.references.push(
      'Gray RJ (1988). A class of K-sample tests for comparing the cumulative incidence of a competing risk. Annals of Statistics 16, 1141-1154.',
    )
  }
  return { interest: own, competing: other }
}

function describeCurves(
  { variables, options, report }: CompetingContext,
  study: Study,
  { label, groups }: Grouping,
): void {
  const { frame, counts, words, timeAxis } = study
  const { interval, level, startAt } = options
  const competing =
    counts.competingEvents > 0
      ? `, taking ${words.competing} (${counted(counts.competingEvents, 'event')}) as competing`
      : ''
  report.sentences.push(
    `We estimated the cumulative incidence of ${words.name} (${counted(counts.events, 'event')} in ${counted(frame.n, 'person', 'people')})` +
      `${groups.length > 1 ? ` by ${label}` : ''}${competing}, by the method of Aalen and Johansen (1978)` +
      `${variables.entry === undefined ? '' : ', allowing for delayed entry'}, with ${levelText(level)} limits on the ${interval} scale.`,
  )
  if (timeAxis.isDate) report.sentences.push('The time scale was the calendar.')
  if (startAt !== undefined)
    report.sentences.push(
      `The analysis began at a landmark of ${timeWords(study, startAt)}, and describes those still event-free then.`,
    )
}

export function fit(context: CompetingContext): void {
  const { variables, report } = context
  const study = studyOf(context)
  const grouping = groupingOf(context, study)
  if (study.counts.competingEvents === 0)
    report.warn(
      'no-competing-events',
      'Nobody had a competing event, so the cumulative incidence is one minus the Kaplan-Meier curve, and both kinds of hazard ratio are those of Cox regression. Use "Survival curves" (kaplan-meier) and "Cox regression" (cox), or check which values are censored.',
      { isSummary: true },
    )
  warnOfThinStart(report, study, grouping.groups, 'It has a large effect on the whole curve after it.')
  describeCurves(context, study, grouping)
  reportIncidence(context, study, grouping)
  const tests = reportGray(context, study, grouping)
  reportCounts(context, grouping)
  report.plots.push(...incidencePlots(context, study, grouping, tests))
  reportCurveData(context, study, grouping)
  if (variables.covariates.length > 0) reportRatios(context, study)
  if (variables.group !== undefined && !variables.covariates.includes(variables.group))
    report.interactionNote = `Gray's tests do not say whether the subgroups differ. For a test of interaction, add ${grouping.label} to the covariates.`
  report.subgroupTables.push('effects', 'incidence', 'gray')
}
