import { sizeText } from '@shared/flow'
import { formatNumber, levelText } from '@shared/format'
import type { Effects, Estimate } from '@shared/result'
import { counted, listed } from '@shared/text'
import { measures } from '@main/results/measures'
import type { Report } from '@main/results/report'
import { warnOfAgeAtEntry } from './attained-age'
import { type Comparison, comparisonsOf, warnOfComparisons } from './comparisons'
import { reportGroupTests } from './group-tests'
import { perText, timeFormat } from './headings'
import { rateOf } from './intervals'
import type { RatesContext } from './person-time'
import { comparisonsTable, hasTooManyStrata, ratesPlot, ratesTable, strataPlots, strataTable } from './rate-display'
import { type Smrs, smrsOf } from './smr'
import { ageSpecificPlot, ageSpecificTable, smrPlot, smrTable, standardizedTable } from './standard-display'
import { type Standardized, standardizedOf } from './standardized'
import { type Group, groupsAndEveryone, type Study, studyOf } from './study'

interface Findings {
  comparisons: Comparison[]
  standardized?: Standardized
  smrs?: Smrs
}

function recordNumbers(report: Report, study: Study, { comparisons, standardized, smrs }: Findings): void {
  const addTerms = ({ prefix }: Group, terms: Record<string, Estimate | undefined>): void =>
    report.addCoefficients(
      Object.entries(terms).flatMap(([term, value]) => (value ? { term: prefix + term, ...value } : [])),
    )
  for (const group of groupsAndEveryone(study)) {
    addTerms(group, { rate: rateOf(group, study.per, study.level) })
    report.addStatistics({ [`${group.prefix}events`]: group.events, [`${group.prefix}personTime`]: group.time })
  }
  for (const each of comparisons)
    addTerms(each.group, {
      'crude/rateRatio': each.waldRatio,
      'exact/rateRatio': each.exactRatio,
      'crude/rateDifference': each.difference,
      'mantel-haenszel/rateRatio': each.adjustedRatio,
      'mantel-haenszel/rateDifference': each.adjustedDifference,
    })
  for (const { group, rate, ratio } of standardized?.lines ?? [])
    addTerms(group, { standardizedRate: rate, 'standardized/rateRatio': ratio })
  for (const { group, expected, smr } of smrs?.lines ?? []) {
    addTerms(group, { smr })
    report.addStatistics({ [`${group.prefix}expected`]: expected })
  }
}

/** The most adjusted ratio that was asked for. `crude` stands in where none was. */
function headlineRatio(
  { stratifiedBy }: Study,
  { standardized }: Findings,
  { code, adjustedRatio }: Comparison,
  crude?: Estimate,
): Estimate | undefined {
  return stratifiedBy !== undefined ? adjustedRatio : standardized ? standardized.lines[code].ratio : crude
}

const keyOf = ({ group }: Comparison): string => group.prefix.slice(0, -1)

/** A subgroup that lacks the reference group compares with another, which the label tells. */
function offerForComparison(report: Report, study: Study, findings: Findings): void {
  for (const each of findings.comparisons) {
    const { estimate, se } = headlineRatio(study, findings, each, each.waldRatio) ?? {}
    report.comparable.set(keyOf(each), {
      label: each.label,
      levelOf: study.grouping?.label,
      meaning: each.label,
      estimate: Float64Array.of(estimate ?? NaN),
      covariance: typeof se === 'number' ? Float64Array.of(se ** 2) : undefined,
    })
  }
}

/** The ratios that stand for the analysis among subgroups and beside other models. */
function headlineEffects(study: Study, findings: Findings): Effects | undefined {
  const [{ stratifiedBy, level }, { comparisons, standardized }] = [study, findings]
  if (comparisons.length === 0) return undefined
  const byAge = stratifiedBy === undefined ? standardized : undefined
  return {
    measure: byAge ? { name: 'Standardised rate ratio', abbreviation: 'SRR', scale: 'ratio' } : measures.rateRatio,
    intervalLabel: `${levelText(level)} CI`,
    ...(stratifiedBy !== undefined && { adjustment: `Adjusted for ${stratifiedBy} (Mantel-Haenszel).` }),
    ...(byAge && { adjustment: `Standardised by ${byAge.ageLabel} to ${byAge.standard}.` }),
    lines: comparisons.map((each) => ({
      key: keyOf(each),
      covariate: keyOf(each),
      label: each.label,
      fullLabel: each.label,
      value: headlineRatio(study, findings, each, each.exactRatio),
    })),
  }
}

function describe(study: Study, { comparisons, standardized, smrs }: Findings, report: Report): string[] {
  const { everyone, grouping, groups, stratifiedBy, source, unit, level } = study
  const among =
    everyone.people === undefined
      ? ''
      : ` of follow-up of ${sizeText({ people: everyone.people, rows: everyone.rows })}`
  const isAdjusted = comparisons.some(({ adjustedDifference }) => adjustedDifference)
  const tested = Object.entries({ scoreP: 'equal rates', trendP: 'a trend in rates', smrTrendP: 'a trend in SMRs' })
    .filter(([name]) => name in report.statistics)
    .map(([, what]) => what)
  const sentences = [
    `We estimated rates ${perText(study)}${grouping && source ? ` by ${grouping.label}` : ''}, with exact Poisson ${levelText(level)} confidence limits, ` +
      `from ${counted(everyone.events, 'event')} in ${formatNumber(everyone.time, timeFormat(study))} person-${unit}${among}.`,
    ...(grouping && comparisons.length > 0
      ? [
          `Groups were compared with the reference (${groups[grouping.reference].label}) by rate ratios, with exact limits.`,
          report.about(['comparisons'], 'Rate differences had Wald limits.'),
        ]
      : []),
    isAdjusted &&
      `We adjusted the comparisons for ${stratifiedBy} by the Mantel-Haenszel method, with the variances of Greenland and Robins.`,
    comparisons.some(({ homogeneity }) => homogeneity) &&
      report.about(
        ['tests'],
        "Homogeneity of the rate ratios across strata was assessed by Pearson's chi-square test.",
      ),
    standardized &&
      `Rates were directly standardised by ${standardized.ageLabel} to ${standardized.standard}, with the gamma limits of Fay and Feuer.`,
    smrs &&
      `Expected events were calculated from population rates (${smrs.basis}), and ratios of observed to expected events (SMRs) were given exact Poisson limits.`,
    tested.length > 0 &&
      report.about(
        ['tests'],
        `We tested for ${listed(tested)} by ${tested.length > 1 ? 'score tests' : 'a score test'}.`,
      ),
  ]
  return sentences.filter((sentence) => typeof sentence === 'string')
}

export function fit(context: RatesContext): void {
  const { report, options } = context
  const study = studyOf(context)
  const comparisons = comparisonsOf(study)
  const [standardized, smrs] = [standardizedOf(context, study), smrsOf(context, study)]
  const findings = { comparisons, standardized, smrs }
  warnOfComparisons(report, study, comparisons)
  warnOfAgeAtEntry(report, study, smrs?.links ?? [], options.standard)
  recordNumbers(report, study, findings)
  report.effects = headlineEffects(study, findings)
  offerForComparison(report, study, findings)
  report.subgroupTables.push('rates', 'standardized', 'smr')
  if (study.stratifiedBy !== undefined && hasTooManyStrata(study))
    report.notes.push(
      report.summary(`The ${counted(study.strata.length, 'stratum is', 'strata are')} too many to list.`),
    )

  report.tables.push(
    ratesTable(study, comparisons),
    ...(standardized ? [standardizedTable(study, standardized)] : []),
    ...(smrs ? [smrTable(study, smrs)] : []),
    ...comparisonsTable(study, comparisons),
  )
  reportGroupTests(report, study, comparisons, { hasTrend: options.trend, smrs })
  report.tables.push(...strataTable(study), ...(standardized ? [ageSpecificTable(study, standardized)] : []))
  report.plots.push(
    ...(smrs ? smrPlot(study, smrs) : []),
    ...strataPlots(study, comparisons),
    ...(standardized ? ageSpecificPlot(study, standardized) : []),
    ...ratesPlot(study),
  )
  report.sentences.push(...describe(study, findings, report))
}
