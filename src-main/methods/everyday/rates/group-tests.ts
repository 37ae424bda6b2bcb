import { typedNumber } from '@shared/format'
import { listed } from '@shared/text'
import type { Report } from '@main/results/report'
import { chiSquareTest, reportTests, type Test } from '@main/results/tables'
import type { Comparison } from './comparisons'
import type { Smrs } from './smr'
import { type ChiSquare, scoreTest, trendTest } from './stratified'
import type { Study } from './study'

function scoresOf({ groups }: Study): number[] {
  const values = groups.map(({ label }) => Number(label))
  return values.every(Number.isFinite) ? values : groups.map((_, code) => code + 1)
}

function smrTrend({ groups }: Study, { lines }: Smrs, scores: number[]): ChiSquare | undefined {
  const tallies = lines.slice(0, groups.length).map(({ group, expected }) => ({ ...group, time: expected }))
  return trendTest([new Map(tallies.entries())], scores)
}

const named = (name: string, label: string, found?: ChiSquare): Test | undefined =>
  found && chiSquareTest(name, label, found.chiSquare, found.df)

/** The table of tests and their statistics. */
export function reportGroupTests(
  report: Report,
  study: Study,
  comparisons: readonly Comparison[],
  { hasTrend, smrs }: { hasTrend: boolean; smrs?: Smrs },
): void {
  const { groups, stratifiedBy } = study
  if (comparisons.length === 0) return
  const strata = study.strata.map(({ byGroup }) => byGroup)
  const within = stratifiedBy === undefined ? '' : `, adjusted for ${stratifiedBy}`
  const scores = scoresOf(study)
  const tests = [
    named('score', `Equal rates in all groups${within}`, scoreTest(strata, groups.length)),
    hasTrend ? named('trend', `Trend in rates${within}`, trendTest(strata, scores)) : undefined,
    hasTrend && smrs ? named('smrTrend', 'Trend in SMRs', smrTrend(study, smrs, scores)) : undefined,
    ...comparisons.map(({ group, label, homogeneity }) =>
      named(`${group.prefix}homogeneity`, `Equal rate ratios in all strata (${label})`, homogeneity),
    ),
  ]
  const scored = groups.map(({ label }, code) =>
    Number(label) === scores[code] ? label : `${typedNumber(scores[code])} for ${label}`,
  )
  const footnotes = [
    'These are score tests, with no continuity correction.',
    ...(hasTrend ? [`The scores of the trend are ${listed(scored, 12)}.`] : []),
    ...(comparisons.some(({ homogeneity }) => homogeneity && homogeneity.smallShare > 0.2)
      ? ['Over a fifth of the fitted counts in the strata are below 5, so a test of equal rate ratios is only rough.']
      : []),
  ]
  reportTests(report, { id: 'tests', title: 'Tests', footnotes }, tests)
}
