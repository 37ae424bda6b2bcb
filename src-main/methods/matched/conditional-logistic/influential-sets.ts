import { budgets, workOfResiduals } from '@main/models/budget'
import type { ConditionalData } from '@main/models/conditional/data'
import { isWanted } from '@main/results/extras'
import type { Report } from '@main/results/report'
import type { ConditionalContext, FittedConditional } from './estimate'
import { influenceOf, reportInfluence, setDataset } from './influence'

export function reportSets(
  report: Report,
  { design, theta, fit, study: { sets, conditional } }: FittedConditional,
): void {
  const point = theta && (theta === fit.theta ? fit.maximized.maximum : conditional.likelihood()(theta))
  const influence = theta && point && influenceOf(sets, conditional, theta, point.information)
  report.datasets.push(setDataset(sets, conditional.working, design, influence))
  if (influence) reportInfluence(report, sets, design, influence)
}

/** The rows' residuals, which also fill two datasets, and a Cholesky factor for each set, whose tight loop is quick. */
const workOfInfluence = ({ rows, leading, p }: ConditionalData): number =>
  Math.max(2.5 * workOfResiduals(rows.length, p), (leading.length * p ** 3) / 30)

export function wantsInfluence({ options, report }: ConditionalContext, { study }: FittedConditional): boolean {
  return isWanted(report, {
    option: 'influence',
    asked: options.influence,
    isAffordable: workOfInfluence(study.conditional.working) <= budgets.numbers,
    name: 'The influential sets',
    offer: 'Find the influential sets',
  })
}
