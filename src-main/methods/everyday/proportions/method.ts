import { levelText, typedNumber } from '@shared/format'
import { counted, grouped, listed } from '@shared/text'
import type { Report } from '@main/results/report'
import { testStatistics } from '@main/results/tables'
import { limitsNames, sharesTable, testNames, testTables } from './display'
import { dotPlots, trendPlots } from './plots'
import { studyOfRows } from './rows'
import type { Block, ProportionsContext, Share, Study } from './study'
import { typedStudy } from './typed'
import { warnOfShares } from './warnings'

function recordNumbers(report: Report, { grouping }: Study, block: Block): void {
  const start = block.subgroup?.prefix ?? ''
  const end = block.outcome.name === undefined ? '' : `/${block.outcome.name}`
  const record = (prefix: string, numbers: Record<string, number | undefined>): void =>
    report.addStatistics(
      Object.fromEntries(Object.entries(numbers).map(([name, value]) => [prefix + name + end, value])),
    )
  const recordShare = (prefix: string, { value, total, cases, missing, designDf }: Share): void => {
    if (value) report.addCoefficients([{ term: `${prefix}proportion${end}`, ...value }])
    record(prefix, { n: total, cases, missing, designDf })
    report.addStatistics({ [`${prefix}n`]: total + missing })
  }
  recordShare(start, block.all)
  grouping?.levels.forEach((level, group) => recordShare(`${start}${grouping.name}=${level}/`, block.byGroup[group]))
  if (block.difference) record(start, testStatistics(block.difference))
  if (block.trend) record(start, { ...testStatistics(block.trend.test), trendSlope: block.trend.slope })
}

function describe(report: Report, study: Study): void {
  const { blocks, grouping, subgroupLabels, interval, level } = study
  const overall = blocks.filter(({ subgroup }) => !subgroup)
  const isTyped = overall[0].outcome.name === undefined
  const subject = isTyped
    ? `of cases among ${counted(overall[0].all.total, 'person', 'people')}`
    : `of people with ${listed(
        overall.map(({ outcome }) => outcome.label),
        30,
      )}`
  const by = grouping ? `, overall and by ${isTyped ? 'group' : grouping.label}` : ''
  const { difference, trend } = testNames(study)
  report.sentences.push(
    `We estimated the ${interval === 'logit' ? 'weighted ' : ''}proportion${overall.length > 1 ? 's' : ''} ${subject}${by}, ` +
      `with ${levelText(level)} ${limitsNames[interval]}.`,
    ...(difference ? [report.about(['#differenceP'], `Groups were compared by ${difference}.`)] : []),
    ...(trend
      ? [
          report.about(
            ['#trendP', '#slope'],
            `We tested for a trend by ${trend}, with scores of ${listed(grouping?.scores?.map(typedNumber) ?? [], 12)}.`,
          ),
        ]
      : []),
  )
  const dfs = overall.flatMap(({ all }) => all.designDf ?? [])
  if (dfs.length > 0) {
    const [fewest, most] = [Math.min(...dfs), Math.max(...dfs)]
    report.sentences.push(
      `The design had ${fewest < most ? `${grouped(fewest)} to ` : ''}${counted(most, 'degree')} of freedom for these participants` +
        `${grouping ? ', counted afresh for each group' : ''}.`,
    )
  }
  const gaps = overall
    .filter(({ all }) => all.missing > 0)
    .map(({ outcome, all }) => `${counted(all.missing, 'person', 'people')} for ${outcome.label}`)
  if (gaps.length > 0) report.say('missing', `Each proportion left out those with no answer (${gaps.join(', ')}).`)
  if (subgroupLabels.length > 0)
    report.say(
      'further',
      `The analysis was repeated within each level of ${listed(subgroupLabels, 30)}${subgroupLabels.length > 1 ? ' in turn' : ''}.`,
    )
}

/** The subgroups share the table and the plot of everyone. */
export function fitInPanels(context: ProportionsContext, subgroups: readonly string[]): void {
  const { report, options } = context
  const study = options.counts ? typedStudy(context, options.counts) : studyOfRows(context, [...new Set(subgroups)])
  for (const block of study.blocks) recordNumbers(report, study, block)
  warnOfShares(report, study)
  report.settled.scores = study.grouping?.scores
  report.tables.push(sharesTable(study), ...testTables(study))
  report.plots.push(...dotPlots(study), ...trendPlots(study))
  describe(report, study)
}

export const fit = (context: ProportionsContext): void => fitInPanels(context, [])
