import type { Action } from '@shared/result'
import { codingIn } from '@main/data/design'
import type { CoxContext, FittedCox } from './estimate'

/** Opens the search for a time of change in one covariate's effect, where that method can fit the same model. */
export function changingEffectAction(
  { variables }: CoxContext,
  model: FittedCox,
  covariate: string,
): Action | undefined {
  const { design, weights, estimator } = model
  if (weights || variables.offset !== undefined || estimator !== 'ml') return undefined
  const uses = design.covariates.filter(({ columns }) => columns.includes(covariate))
  if (uses.length !== 1 || uses[0].columns.length > 1) return undefined
  const coding = codingIn(design, covariate)
  if (coding.kind === 'spline' || (coding.kind === 'category' && coding.levels.length !== 2)) return undefined
  return {
    label: `Let the effect of ${coding.label} change at some time`,
    method: 'cox-time-changepoint',
    variables: { exposure: covariate, covariates: variables.covariates.filter((name) => name !== covariate) },
  }
}
