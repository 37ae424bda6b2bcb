import type { Labels } from '@main/data/table'
import { sandwich, sumByCluster } from '@main/numerics/sandwich'
import {
  type LikelihoodEstimation,
  type LikelihoodStudy,
  withInfinite,
  withLimits,
} from '@main/models/inference/estimation'
import { type CoxData, withHeld } from './data'
import { type CoxFit, fitCox, fitFirth, inverseInformation, type MaximumLikelihood } from './model'
import { infiniteSigns } from './constraints'
import { scoreResiduals } from './residuals'

type Settings = Pick<LikelihoodStudy, 'level' | 'interval' | 'variance' | 'runner'> & { clusters?: Labels }

export type Study = LikelihoodStudy<CoxFit> & Settings
export type Estimation = LikelihoodEstimation<CoxFit>

export function studyOf(data: CoxData, ml: MaximumLikelihood, settings: Settings): Study {
  const infinite = ml.isMonotone ? infiniteSigns(data) : new Map<number, number>()
  return { ...settings, data, ml, infinite, heldSupremum: (held) => fitCox(withHeld(data, held)).maximum.value }
}

function estimationOf(study: Study, fit: CoxFit, interval: Estimation['interval']): Estimation {
  const { clusters } = study
  const inverse = inverseInformation(fit.maximum.information)
  if (study.variance === 'model') return withLimits(study, fit, inverse, interval)
  const scores = scoreResiduals(fit.maximum)
  const byUnit = clusters ? sumByCluster(scores, fit.data.p, clusters.codes, clusters.levels.length) : scores
  return withLimits(study, fit, sandwich(inverse, byUnit), interval)
}

export const estimators = {
  ml: (study: Study): Estimation => {
    const estimation = estimationOf(study, study.ml, study.interval ?? 'wald')
    return study.ml.data === study.data ? estimation : withInfinite(study, estimation)
  },
  firth: (study: Study): Estimation => estimationOf(study, fitFirth(study.data), study.interval ?? 'profile'),
}
