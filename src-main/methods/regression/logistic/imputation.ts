import { InputError } from '@shared/errors'
import { type logistic, logisticEstimators } from '@shared/methods/regression/logistic'
import { quoted } from '@shared/text'
import { type Imputable, offsetOf } from '@main/study/imputable'
import type { FittedLogistic } from './estimate'
import { takesLambda } from './estimators'

export const imputation: Imputable<typeof logistic, FittedLogistic> = {
  roles: ['outcome', 'covariates', 'cluster', 'offset'],
  unpooledOptions: ['path', 'crossValidate', 'refits'],
  check: ({ options }) => {
    const shrunk = [options.estimator, ...options.compare].find(takesLambda)
    if (shrunk)
      throw new InputError(
        `${quoted(logisticEstimators[shrunk])} (${shrunk}) has no valid standard errors, so its imputations cannot be combined. ` +
          `Use Firth's correction or a log-F prior, or do not fill in missing values.`,
      )
  },
  drawsOutcome: () => true,
  outcomeModel: ({ variables: { outcome = '', offset }, options: { link, intercept } }, frame) => ({
    frame,
    outcome: {
      kind: 'binary',
      y: frame.binary(outcome).values,
      link,
      hasIntercept: intercept,
      offset: offsetOf(frame, offset),
    },
  }),
}
