import { options, roles } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'
import { automaticCompare } from './common'

export const validationEstimators = {
  'modified-score': 'Modified score',
  'regression-calibration': 'Regression calibration',
  chen: "Chen's method",
  'complete-case': 'Validated rows only',
  naive: 'Uncorrected',
} as const

export const coxValidation = declareMethod({
  id: 'cox-validation',
  name: 'Cox regression with a validation sample',
  questions: ['error', 'survival'],
  summary:
    'Hazard ratios for the true exposure, when everyone has a mismeasured exposure and a random subsample the accurate one.',
  keywords: [
    'measurement error',
    'misclassification',
    'internal validation',
    'surrogate',
    'modified score',
    'regression calibration',
    'gold standard',
  ],
  errorGuide: { designs: ['cohort'], sources: ['subset'] },
  roles: {
    time: roles.time,
    event: roles.event,
    exposure: {
      label: 'True exposures',
      hasUnit: true,
      help: 'The accurate measure, a number or 0/1, empty outside the validation sample. There may be several.',
      accepts: 'number',
      many: true,
      required: true,
    },
    surrogate: {
      label: 'Mismeasured exposures',
      help: 'The measure that everyone has: one column for each true exposure, in the same order.',
      accepts: 'number',
      many: true,
      required: true,
    },
    covariates: { ...roles.covariates, help: 'Confounders, measured without error.' },
    entry: roles.entry,
    strata: roles.strata,
  },
  options: {
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: "The modified score works even with very few validated events. With 30 or more, Chen's method is often more precise.",
      choices: validationEstimators,
      default: 'modified-score',
    },
    calibrationPredictors: {
      kind: 'choice',
      label: 'Predict each exposure from',
      help: 'For the modified score this affects only the precision. Regression calibration needs all the predictors to be unbiased.',
      choices: { all: 'All mismeasured exposures and covariates', 'own-surrogate': 'Its own mismeasured exposure' },
      default: 'all',
      advanced: true,
    },
    compare: automaticCompare(validationEstimators, 'All the others'),
    level: options.level,
  },
  check: (form) =>
    form.columns('exposure').length === form.columns('surrogate').length
      ? undefined
      : 'Give one mismeasured exposure (surrogate) for each true exposure, in the same order.',
  help: {
    use: [
      'Everyone in a cohort has a mismeasured exposure, such as a questionnaire, and a random subsample also has an accurate one.',
      'The error may have any form, and the subsample may hold very few events. Each person has one row.',
    ],
    avoid: [
      'If who was validated depended on the covariates, use Cox regression with a partly missing exposure.',
      'If cases were validated more often than others, none of these estimators is valid.',
      'Fine strata leave few validated people in a risk set, and the estimate is then noisy.',
    ],
    assumptions: [
      'The validated people are a simple random sample of the cohort.',
      'The mismeasured exposure says nothing about risk once the true value is known.',
      'Hazards are proportional in the true exposure and the covariates.',
    ],
    reading: [
      'The hazard ratio is for the true exposure. The uncorrected one beside it is usually nearer 1.',
      'The reliability is the share of the variance of the true exposure that its mismeasured exposure explains. The lower it is, the larger the correction and the wider the limits.',
      "Regression calibration is precise, but falls short when both the effect and the error are large. Chen's method and the validated rows alone need about 30 validated events.",
    ],
    details: [
      "A row is validated when it has all its true exposures. Each is regressed on its predictors in those rows, with the strata pooled. Ties are Breslow's.",
      'The modified score corrects each risk set of the regression calibration score by comparing true and fitted risks among the validated people in it. Where there are none, about which the paper is silent, the calibration term is kept, and those events are counted.',
      "The root is sought by Newton's method from the calibration estimate. If there is none the analysis says so; it never puts another estimate in its place.",
      "The variance is a sandwich of the derivatives of the score in each person's weight, and includes the uncertainty of the regression. It was derived for Riskset, since the paper leaves its own to an appendix.",
      'Who was validated is checked by score tests in a logistic regression, at the 1% level: first for the event and the follow-up time, given the predictors, and then for the predictors.',
      'The uncorrected fit uses the true value where it is known and the rough one elsewhere, so the two must be in the same units.',
    ],
    output: {
      terms:
        'Log hazard ratios of the exposures, then the covariates. The other estimators have a prefix, such as `naive/diet`.',
      'n, events, validated, validatedEvents': 'Rows and events, in all and in the validation sample.',
      eventsUncorrected: 'Events with no validated person at risk.',
      reliability:
        'The squared correlation of the true and the mismeasured exposure; `reliability/NAME` with several exposures.',
      warnings:
        '`rows-dropped`, `aliased`, `calendar-time-scale`, `selection-on-outcome`, `selection-on-covariates`, `selection-unchecked`, `empty-validation-risk-set`, `few-validated-events`, `unstable-correction`, `distant-root`, `calibration-biased`, `estimator-unavailable`.',
    },
  },
  references: [
    'Zucker DM, Zhou X, Liao X, Li Y, Spiegelman D. A modified partial likelihood score method for Cox regression with covariate error under the internal validation design.',
    'Chen YH (2002). Cox regression in cohort studies with validation sampling. Journal of the Royal Statistical Society B 64, 51-62.',
  ],
})
