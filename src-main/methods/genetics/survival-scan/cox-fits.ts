import { FitError } from '@shared/errors'
import type { Estimate } from '@shared/result'
import type { Vector } from '@main/numerics/matrix'
import { profileInterval, profileOf } from '@main/numerics/profile'
import { unscaled, wald } from '@main/models/inference/coefficients'
import { estimators, studyOf } from '@main/models/cox/estimators'
import { type CoxData, coxData } from '@main/models/cox/data'
import { fitCox, fitFirth, inverseInformation } from '@main/models/cox/model'
import { coxLikelihood, type CoxModel } from '@main/models/cox/sweep'
import { inlineRunner } from '@main/models/task'

/** A Cox model of the covariates, and the estimates for its columns. Plain data. */
export interface NullCox {
  model: Pick<CoxModel, 'sets' | 'ties' | 'x' | 'p'>
  estimate: Vector
}

/** The model with the variant as its last column. Null if the covariates or the strata determine that column. */
function withVariant({ model }: NullCox, g: Vector, ties: CoxModel['ties'] = model.ties): CoxData | null {
  const { x, p, sets } = model
  const wider = new Float64Array(sets.n * (p + 1))
  for (let row = 0, at = 0; row < sets.n; row++) {
    for (let j = 0; j < p; j++) wider[at++] = x[row * p + j]
    wider[at++] = g[row]
  }
  const data = coxData({ sets, ties, x: wider, p: p + 1 })
  return data.p === p + 1 ? data : null
}

/** The null estimates and no effect, in the columns as the wider model has scaled them. */
function nullPoint({ estimate }: NullCox, { scales }: CoxData): Vector {
  return scales.map((scale, j) => (j < estimate.length ? estimate[j] * scale : 0))
}

/** `failed` where a fit does not converge, which must not end a scan; null for a variant that cannot be estimated. */
function fitWith<Found>(data: CoxData | null, find: (data: CoxData) => Found): Found | 'failed' | null {
  try {
    return data && find(data)
  } catch (error) {
    if (error instanceof FitError) return 'failed'
    throw error
  }
}

/** I_gg - I_gx I_xx⁻¹ I_xg, at the null estimates. */
export function efficientInformation(nullCox: NullCox, g: Vector): number | 'failed' | null {
  return fitWith(withVariant(nullCox, g), (data) => {
    const { information } = coxLikelihood(data)(nullPoint(nullCox, data))
    return data.scales[data.p - 1] ** 2 / inverseInformation(information)[data.p * data.p - 1]
  })
}

/** An infinite estimate has a profile limit and a likelihood ratio p in place of Wald's. */
export function waldFit(nullCox: NullCox, g: Vector, level: number): Estimate | 'failed' | null {
  return fitWith(withVariant(nullCox, g), (data) => {
    const ml = fitCox(data, nullPoint(nullCox, data))
    return estimators.ml(studyOf(data, ml, { level, variance: 'model', runner: inlineRunner })).estimates[data.p - 1]
  })
}

/** With penalised profile limits and the penalised likelihood ratio test. */
export function firthFit(nullCox: NullCox, g: Vector, level: number): Estimate | 'failed' | null {
  return fitWith(withVariant(nullCox, g, 'breslow'), (data) => {
    const last = data.p - 1
    const { objective, maximum, control } = fitFirth(data, nullPoint(nullCox, data))
    const se = Math.sqrt(inverseInformation(maximum.information)[last * (data.p + 1)])
    const limits = profileInterval(profileOf(objective, maximum, last, control), level)
    if (Object.values(limits).includes(null)) throw new FitError('A profile fit did not converge.')
    return unscaled({ ...wald(maximum.estimate[last], se, level), ...limits }, data.scales[last])
  })
}
