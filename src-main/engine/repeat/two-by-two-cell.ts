import type { Analysis } from '@shared/analysis'
import { FitError } from '@shared/errors'
import { levelText } from '@shared/format'
import { findEventLevel } from '@shared/levels'
import { methodOf } from '@shared/methods/catalog'
import { formOf } from '@shared/methods/form'
import type { Estimate, Warning } from '@shared/result'
import { Frame } from '@main/data/frame'
import { measures } from '@main/results/measures'
import type { Report } from '@main/results/report'
import { exposureOf } from '@main/study/binary-exposure'
import type { FittedCell } from './cell'
import { otherExclusions } from './regression-cell'

/** The single table warns of its odds ratio and risk difference. This one shows one ratio, with one kind of limits. */
function warningsOfRatio(
  warnings: readonly Warning[],
  { estimate }: Estimate,
  { hasRisks, isStratified }: Record<'hasRisks' | 'isStratified', boolean>,
): Warning[] {
  const ofOthers = ['small-cell', 'zero-cell', ...(hasRisks ? ['separation', 'estimator-unavailable'] : [])]
  const kept = warnings.filter(({ code }) => !ofOthers.includes(code))
  if (Math.abs(estimate ?? 0) !== Infinity || (isStratified && !hasRisks)) return kept
  const isZero = estimate === -Infinity
  const finding = hasRisks
    ? `Nobody ${isZero ? '' : 'un'}exposed was ill${isStratified ? ' in the strata that have both groups' : ''}, so the risk ratio is ${isZero ? 0 : 'infinite'} and has no limits. Its p still holds.`
    : `A cell of the table is empty, so the odds ratio is ${isZero ? 0 : 'infinite'}, and its limits are exact ones.`
  const message = `${finding} Nothing was added to the cells.`
  return [...kept, { code: 'zero-cell', message, severity: 'caution', isSummary: true }]
}

/** From the report of one two-by-two table. Its one line has the ratio that suits the design. */
export function twoByTwoCell(analysis: Analysis, report: Report, exposure: string): FittedCell {
  const form = formOf(methodOf(analysis.method), analysis)
  const [hasRisks, isStratified] = [form.option('design') === 'cohort', form.has('strata')]
  const quantity = hasRisks ? 'riskRatio' : 'oddsRatio'
  const term = `${isStratified ? 'mantel-haenszel' : 'crude'}/${quantity}`
  const found = report.coefficients.find((each) => each.term === term)
  if (!found || !report.rows) throw new FitError('No stratum has both exposed and unexposed people, with cases.')

  const { statistics } = report
  const { n, exposedCases: a, exposedNoncases: b, unexposedCases: c, unexposedNoncases: d } = statistics
  const frame = new Frame(report.rows)
  const { label, exposed, unexposed } = exposureOf(frame, exposure)
  // Beside a bare name, "exposed" would be read as "yes".
  const shown =
    findEventLevel([unexposed, exposed], undefined, undefined) === 1 ? label : `${label}: ${exposed} vs ${unexposed}`
  const [outcome] = form.columns('outcome')
  const own = {
    ...statistics,
    ...(hasRisks && { exposedRisk: a / (a + b), unexposedRisk: c / (c + d) }),
    caseExposure: a / (a + c),
  }
  const prefix = `exposure=${exposure}/`
  const level = levelText(Number(form.option('level')))
  return {
    rows: n,
    people: n,
    total: { people: n, events: a + c },
    levels: [
      { level: unexposed, people: c + d, events: c },
      { level: exposed, people: a + b, events: a },
    ],
    lines: [{ key: exposure, term: prefix + term, label: shown, fullLabel: shown, value: found }],
    coefficients: report.coefficients.map((each) => ({ ...each, term: prefix + each.term })),
    statistics: Object.fromEntries(Object.entries(own).map(([name, value]) => [prefix + name, value])),
    p: statistics[isStratified ? 'mantelHaenszelP' : 'fisherP'],
    exclusions: otherExclusions(report),
    warnings: warningsOfRatio(report.warnings, found, { hasRisks, isStratified }),
    about: {
      measure: measures[quantity],
      intervalLabel: `${level} CI`,
      how: isStratified
        ? `the Mantel-Haenszel method, with ${level} Wald limits and the Mantel-Haenszel test`
        : `two-by-two tables, with ${level} Wald limits${hasRisks ? '' : ' (exact limits where a cell was empty)'} and Fisher's exact test`,
      notes: [`Cases are those for whom ${frame.label(outcome)} is ${frame.binary(outcome).eventLevel}.`],
      caveats: [],
      sentences: [],
      references: [],
      settled: {},
    },
  }
}
