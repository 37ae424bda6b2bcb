import { options, roles } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'
import { automaticCompare } from './common'

export const missingEstimators = {
  arr: 'Approximate relative risk',
  'simple-arr': 'Simplified approximate relative risk',
  'risk-set-calibration': 'Risk-set calibration',
  'regression-calibration': 'Regression calibration',
  'approximate-partial-likelihood': 'Approximate partial likelihood',
  'complete-case': 'Complete cases only',
} as const

const isSimplified = (form: Form): boolean =>
  [form.option('estimator'), form.option('compare')].flat().includes('simple-arr')
const resamples = (form: Form): boolean => form.option('variance') === 'bootstrap' || isSimplified(form)

export const coxMissingCovariate = declareMethod({
  id: 'cox-missing-covariate',
  name: 'Cox regression, exposure partly missing',
  questions: ['missing', 'survival', 'error'],
  summary:
    'Hazard ratios when continuous exposures were measured on only some people, or at only some visits, using everyone’s follow-up.',
  keywords: [
    'missing covariate',
    'surrogate',
    'auxiliary',
    'regression calibration',
    'risk-set calibration',
    'approximate relative risk',
    'biomarker',
    'time-varying',
  ],
  errorGuide: { designs: ['cohort'], sources: ['subset'] },
  slow: true,
  pieces: { roles: { entry: 'start', time: 'stop', event: 'event' } },
  roles: {
    time: roles.time,
    event: roles.event,
    exposure: {
      label: 'Partly missing exposure',
      hasUnit: true,
      help: 'A number, empty where it was not measured; or several that were measured together.',
      accepts: 'number',
      many: true,
      required: true,
    },
    covariates: { ...roles.covariates, help: 'Confounders that everyone has. They also help to predict the exposure.' },
    surrogate: {
      label: 'Stand-in measures',
      help: 'Columns that everyone has, which predict the exposure but are left out of the hazard model.',
      accepts: 'column',
      many: true,
    },
    entry: roles.entry,
    id: roles.id,
    strata: roles.strata,
  },
  options: {
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'The approximate relative risk is the least biased when the effect is strong.',
      choices: missingEstimators,
      default: 'arr',
    },
    variance: {
      kind: 'choice',
      label: 'Standard errors',
      help: 'For the main estimator. Prefer the bootstrap in a small study. The simplified estimator always uses it.',
      choices: { sandwich: 'Sandwich', bootstrap: 'Bootstrap' },
      default: 'sandwich',
      advanced: true,
    },
    bootstrap: {
      kind: 'number',
      label: 'Resamples',
      help: 'The number of bootstrap samples.',
      default: 200,
      min: 2,
      integer: true,
      when: resamples,
      advanced: true,
    },
    varianceModel: {
      kind: 'choice',
      label: 'Spread of the exposure about its prediction',
      help: 'Try a constant spread if the approximate relative risk is much nearer 1 than risk-set calibration.',
      choices: { quadratic: 'Quadratic in the predictors', constant: 'Constant' },
      default: 'quadratic',
      advanced: true,
    },
    minValidation: {
      kind: 'number',
      label: 'Fewest measured people in a risk set',
      help: 'An event time with fewer is left out by the estimators that calibrate in each risk set.',
      automatic: 'Twice the terms of the calibration, and at least 6',
      min: 1,
      integer: true,
      advanced: true,
    },
    compare: automaticCompare(missingEstimators, 'The simpler calibrations and complete cases'),
    level: options.level,
    seed: { ...options.seed, when: resamples },
  },
  check: (form) => {
    if (!form.has('surrogate') && !form.has('covariates'))
      return 'Give at least one covariate or stand-in measure (surrogate) to predict the exposure from.'
    if (isSimplified(form) && form.columns('exposure').length > 1)
      return 'The simplified approximate relative risk ("simple-arr") takes one exposure. Choose another estimator, or keep one exposure.'
    return undefined
  },
  help: {
    use: [
      'A continuous exposure, such as a biomarker, or several from one sample, were measured on part of a cohort, and you want to keep everyone’s follow-up.',
      'For an exposure that changes, give each person one row for each period, with its start as the entry time, and name the person column; or split follow-up under Data. A person may be measured in some periods and not in others. Nothing is carried forward.',
      'Who was measured may depend on the covariates and the stand-in measures.',
    ],
    avoid: [
      'Who was measured depended on the outcome, as in a case-cohort or nested case-control study.',
      'The measured sample is small: use Cox regression with a validation sample.',
      'Different columns are missing in different people: a row counts as measured only if it has all the exposures. Impute the missing values in ordinary Cox regression.',
      'Tests were skipped, or added, at the last visit before the event. Being measured then depends on the outcome.',
      'The method is approximate, and its bias shows above a hazard ratio of about 6 per standard deviation.',
    ],
    assumptions: [
      'Given the predictors, being measured depends neither on the outcome nor on the exposure itself.',
      'In each risk set the mean exposure is linear in the predictors.',
      'The stand-in measures say nothing about risk once the exposure is known, and hazards are proportional.',
    ],
    reading: [
      'The hazard ratios are those that a fully measured cohort would estimate. Most of the gain over complete cases is for the covariates.',
      'In the table of who was measured, the terms for the follow-up time and the event should be near 0. With a person column, only that for the event need be.',
      'If the approximate relative risk is much nearer 1 than risk-set calibration, an outlying row in a thin risk set may have a huge fitted variance. Try a constant spread, or require more measured people in a risk set.',
      'Sandwich limits of the approximate relative risk cover a little too seldom in small studies. Use the bootstrap there.',
    ],
    details: [
      "At each event time the exposure, and then its squared residual, are regressed on the predictors among the measured people at risk. A negative fitted variance counts as 0. Ties are Breslow's.",
      'The approximate relative risk gives an unmeasured person the mean risk under a normal exposure, rescaled so that the same formula would be right in total for the measured people. The likelihood is differentiated through that factor, and the variance includes its error, which the paper drops.',
      'Where equations 9 and 14 of the paper subtract a squared residual, Riskset subtracts the fitted variance, which is the least-squares residual. The information is that of its equation 15.',
      'With several exposures, each is regressed on the same predictors, and so is each product of their residuals. A fitted covariance matrix counts as 0 where it gives the log risk a negative variance, a rule that does not depend on the units. That leaves corners in the likelihood, which are sharp if the exposures are skewed. Where Newton’s method stalls on one, a bundle method follows the ridge to its top.',
      'A person column changes no estimate. The sandwich adds up each person’s rows, and the bootstrap resamples people; complete cases keep their model-based errors. A person’s rows must not overlap, and may hold one event. Regression calibration fits one regression to all measured rows, so a person with more rows weighs more in it; the estimators that calibrate in each risk set do not depend on how follow-up is split.',
      'The approximate partial likelihood of Lin and Ying is badly biased unless the exposure is missing completely at random.',
      'The time taken grows as the rows times the event times.',
    ],
    output: {
      terms:
        'Log hazard ratios of the exposures, then the covariates. The other estimators have a prefix, such as `complete-case/age`.',
      'n, events, validated, validatedEvents':
        'Rows and events, in all and with the exposure, before any event is dropped.',
      people: 'With `id`, or after follow-up was split.',
      'logLikelihood, eventsDropped, minValidation': 'For `arr`, `simple-arr` and `risk-set-calibration`.',
      explainedVariance:
        'The share of the variance of the exposure that its predictors explain. With several exposures, `explainedVariance/NAME`.',
      'selectionChiSquare, selectionDf, selectionP':
        'The Wald test that being measured does not depend on the time and the event; with `id`, on the event alone.',
      warnings:
        '`rows-dropped`, `calendar-time-scale`, `events-dropped`, `exposures-partly-measured`, `aliased`, `bootstrap-failed`, `estimator-unavailable`, `selection-on-outcome`, `selection-unchecked`, `strong-effect`, `calibration-biased`, `needs-random-missingness`.',
    },
  },
  references: [
    'Wang CY, Xie SX, Prentice RL (2001). Recalibration based on an approximate relative risk estimator in Cox regression with missing covariates.',
    'Lin DY, Ying Z (1993). Cox regression with incomplete covariate measurements. Journal of the American Statistical Association 88, 1341-1349.',
  ],
})
