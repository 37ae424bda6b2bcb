import type { Estimate } from '@shared/result'
import { counted, listed, quoted } from '@shared/text'
import type { Report } from '@main/results/report'
import { emptyTally } from './cells'
import { exactRatio, waldDifference, waldRatio } from './intervals'
import { homogeneity, mantelHaenszel, type Pair } from './stratified'
import type { Group, Study } from './study'

/** A group against the reference. What does not exist is undefined. */
export interface Comparison {
  code: number
  group: Group
  /** "Smoker: yes vs no". */
  label: string
  waldRatio?: Estimate
  exactRatio?: Estimate
  difference?: Estimate
  adjustedRatio?: Estimate
  adjustedDifference?: Estimate
  homogeneity?: ReturnType<typeof homogeneity>
  /** The strata that have events of the pair, but time in only one of its groups. */
  lostStrata: string[]
}

function withinStrata({ strata, per, level }: Study, code: number, reference: number): Partial<Comparison> {
  const pairs: Pair[] = []
  const lostStrata: string[] = []
  const none = emptyTally()
  for (const { label, byGroup } of strata) {
    const [{ events: a, time: y1 }, { events: b, time: y0 }] = [code, reference].map(
      (each) => byGroup.get(each) ?? none,
    )
    if (y1 > 0 && y0 > 0) pairs.push({ a, y1, b, y0 })
    else if (a + b > 0) lostStrata.push(label)
  }
  const { ratio, difference } = mantelHaenszel(pairs, per, level)
  return { adjustedRatio: ratio, adjustedDifference: difference, homogeneity: homogeneity(pairs), lostStrata }
}

export function comparisonsOf(study: Study): Comparison[] {
  const { groups, grouping, stratifiedBy, per, level } = study
  if (!grouping) return []
  const reference = groups[grouping.reference]
  return groups.flatMap((group, code) => {
    if (group === reference) return []
    const difference = group.events / group.time - reference.events / reference.time
    const variance = group.events / group.time ** 2 + reference.events / reference.time ** 2
    return {
      code,
      group,
      label: `${grouping.label}: ${group.label} vs ${reference.label}`,
      waldRatio: waldRatio(group, reference, level),
      exactRatio: exactRatio(group, reference, level),
      difference: Number.isNaN(difference) ? undefined : waldDifference(difference, variance, per, level),
      lostStrata: [],
      ...(stratifiedBy !== undefined && withinStrata(study, code, grouping.reference)),
    }
  })
}

const labelsOf = (some: readonly { label: string }[]): string => listed(some.map(({ label }) => quoted(label)))

function warnOfEmptyGroups(report: Report, { groups, grouping }: Study, comparisons: readonly Comparison[]): void {
  if (!grouping || comparisons.length === 0) return
  const timeless = groups.filter(({ time }) => time === 0)
  if (timeless.length > 0)
    report.warn(
      'estimator-unavailable',
      `There is no person-time in ${grouping.label} ${labelsOf(timeless)}, so it has no rate to compare.`,
      { isSummary: true },
    )
  const eventless = groups.filter(({ events, time }) => events === 0 && time > 0)
  if (eventless.length > 0)
    report.warn(
      'zero-cell',
      `There are no events in ${grouping.label} ${labelsOf(eventless)}. A rate ratio with such a group is 0 or infinite, and has only its exact limits; ` +
        `between two such groups there is none. The limits of a rate difference are too narrow. Nothing was added to the counts.`,
      { isSummary: true },
    )
}

function warnOfStrata(report: Report, { stratifiedBy }: Study, comparisons: readonly Comparison[]): void {
  if (stratifiedBy === undefined) return
  const losing = comparisons.filter(({ lostStrata }) => lostStrata.length > 0)
  const losses = losing.map(
    ({ label, lostStrata }) =>
      `${counted(lostStrata.length, 'stratum', 'strata')} for ${label} (${listed(lostStrata.map(quoted), 4)})`,
  )
  if (losing.length > 0)
    report.warn(
      'strata-dropped',
      `A stratum in which only one of two groups has person-time cannot compare them, so its events count only in the crude estimates. This leaves out ${listed(losses, 4)}.`,
    )
  const hasFiniteCrude = comparisons.filter(({ exactRatio }) => Number.isFinite(exactRatio?.estimate))
  const infinite = hasFiniteCrude.filter(
    ({ adjustedRatio }) => adjustedRatio && !Number.isFinite(adjustedRatio.estimate),
  )
  if (infinite.length > 0)
    report.warn(
      'zero-cell',
      `In the strata that have both groups, one of them has no events, so the adjusted ratio of ${labelsOf(infinite)} is 0 or infinite, and has no limits. Use wider strata.`,
      { isSummary: true },
    )
  const lacking = comparisons.filter(({ exactRatio, adjustedRatio }) => exactRatio && !adjustedRatio)
  if (lacking.length > 0)
    report.warn(
      'estimator-unavailable',
      `There is no adjusted ratio of ${labelsOf(lacking)}, since no stratum with events has person-time in both groups. Use wider strata.`,
      { isSummary: true, severity: 'serious' },
    )
}

export function warnOfComparisons(report: Report, study: Study, comparisons: readonly Comparison[]): void {
  warnOfEmptyGroups(report, study, comparisons)
  warnOfStrata(report, study, comparisons)
}
