import { FitError } from '@shared/errors'
import type { Estimate } from '@shared/result'
import { pickColumns, range, subvector, type Vector } from '@main/numerics/matrix'
import { inverseInformation, toWorking } from '@main/models/inference/model'
import { estimateAt, solutionOf } from '@main/models/inference/solution'
import { type CoxData, coxData } from '@main/models/cox/data'
import { fitCox, fitFirth, type PartialLikelihood, partialLikelihood } from '@main/models/cox/model'
import { coxLikelihood, type CoxModel } from '@main/models/cox/sweep'

/** A Cox model of the covariates, and the estimates for its columns. Plain data. */
export interface NullCox {
  model: Pick<CoxModel, 'sets' | 'ties' | 'x' | 'p'>
  estimate: Vector
}

/** Without the columns that a limiting model does not need. */
export function nullCoxOf({ sets, ties, x, p }: CoxModel, theta: Vector, redundant: readonly number[] = []): NullCox {
  const kept = range(p).filter((j) => !redundant.includes(j))
  return { model: { sets, ties, x: pickColumns(x, p, kept), p: kept.length }, estimate: subvector(theta, kept) }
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

function startedAtNull({ estimate }: NullCox, data: CoxData): PartialLikelihood {
  const model = partialLikelihood(data)
  return { ...model, start: toWorking(model)(Float64Array.of(...estimate, 0)) }
}

/** An infinite estimate has a profile limit and a likelihood ratio p in place of Wald's. */
export function waldFit(nullCox: NullCox, g: Vector, level: number): Estimate | 'failed' | null {
  return fitWith(withVariant(nullCox, g), (data) => {
    const model = startedAtNull(nullCox, data)
    const fit = fitCox(model)
    const isProfiled = (j: number): boolean => fit.separation?.infinite.has(j) ?? false
    return estimateAt(solutionOf(model, fit, { level, isProfiled }), data.p - 1)
  })
}

/** With penalised profile limits and the penalised likelihood ratio test. */
export function firthFit(nullCox: NullCox, g: Vector, level: number): Estimate | 'failed' | null {
  return fitWith(withVariant(nullCox, g, 'breslow'), (data) => {
    const model = startedAtNull(nullCox, data)
    const estimate = estimateAt(solutionOf(model, fitFirth(model), { level, interval: 'profile' }), data.p - 1)
    if (Object.values(estimate).includes(null)) throw new FitError('A profile fit did not converge.')
    return estimate
  })
}
