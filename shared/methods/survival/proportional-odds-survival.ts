import { options, roles } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'
import { automaticCompare, survivalOptions } from './common'

export const oddsEstimators = {
  'corrected-score': 'Corrected score',
  'regression-calibration': 'Regression calibration',
  naive: 'Uncorrected',
} as const

const hasExposure = (form: Form): boolean => form.has('replicates') || form.has('surrogate')
const correctedScore = 'Corrected score'

export const proportionalOddsSurvival = declareMethod({
  id: 'proportional-odds-survival',
  name: 'Proportional odds survival model',
  questions: ['survival', 'error'],
  summary:
    'Odds ratios of having had the event by any time, when hazards converge; the exposure may be read with error.',
  keywords: [
    'converging hazards',
    'non-proportional hazards',
    'measurement error',
    'corrected score',
    'regression calibration',
    'transformation model',
  ],
  errorGuide: { designs: ['cohort'], sources: ['replicates', 'known'] },
  roles: {
    time: { ...roles.time, zeroMeans: 'no-time' },
    event: roles.event,
    covariates: { ...roles.covariates, help: 'Exposures and confounders that are measured without error.' },
    replicates: roles.replicates,
    surrogate: {
      label: 'Mismeasured exposure',
      hasUnit: true,
      help: 'In place of repeated readings. Give its error variance too.',
      accepts: 'number',
    },
  },
  options: {
    errorVariance: {
      kind: 'number',
      label: 'Known error variance',
      help: 'Of one reading, whose error is then taken as normal. It overrides the repeated readings.',
      min: 0,
      when: hasExposure,
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'The corrected score is free of bias in large studies. Regression calibration is approximate, but steadier in small ones. Uncorrected is maximum likelihood.',
      choices: oddsEstimators,
      automatic: 'Corrected score if there is an exposure with error',
    },
    times: {
      kind: 'numbers',
      label: 'Times for the baseline odds',
      help: 'The log odds of having had the event is reported at each.',
      advanced: true,
    },
    curvesAt: survivalOptions.curvesAt,
    compare: automaticCompare(oddsEstimators, 'The simpler estimators'),
    level: options.level,
    weightPower: {
      kind: 'number',
      label: 'Weight on early events',
      help: 'A higher power gives less weight to late events, where the correction is noisy.',
      default: 2,
      min: 0,
      advanced: correctedScore,
    },
    center: {
      kind: 'boolean',
      label: 'Centre the columns',
      help: 'Without it, as in the source paper, the estimate depends on where each column has its zero.',
      default: true,
      advanced: correctedScore,
    },
    replicatePairs: {
      kind: 'choice',
      label: 'Differences between readings',
      help: 'In column order only, as in the source paper, a drift between visits biases the estimate.',
      choices: { both: 'In both directions', ordered: 'In column order only' },
      default: 'both',
      when: (form) => form.has('replicates'),
      advanced: correctedScore,
    },
  },
  check: (form) => {
    if (form.has('replicates') && form.has('surrogate'))
      return 'Give either repeated readings (replicates) or one reading (surrogate), not both.'
    return hasExposure(form) || form.has('covariates')
      ? undefined
      : 'Give at least one covariate, or an exposure with error.'
  },
  help: {
    use: [
      "Hazard ratios fade towards 1 with time, so that Cox's model fits badly.",
      'One exposure, such as a CD4 count or blood pressure, may be read with error, described by repeated readings or a known variance.',
    ],
    avoid: [
      'It allows neither delayed entry nor covariates that change with time.',
      'In a small study with a large error the corrected score may have no root, or a false one. Use regression calibration there.',
      'Coarsely grouped times bias the corrected score. Maximum likelihood is exact for them.',
    ],
    assumptions: [
      'Each covariate multiplies the odds of having had the event by the same factor at all times.',
      'The error is symmetric (normal, if its variance is given), and independent of everything else.',
      'Censoring may depend on the covariates, but says nothing further about risk.',
    ],
    reading: [
      'An odds ratio above 1 means earlier events. It is near the hazard ratio early in follow-up, and the hazard ratio then fades towards 1.',
      'The reliability is the share of one reading’s variance, given the covariates, that is true variation.',
      'In the check of proportional odds, the curves should be parallel.',
    ],
    details: [
      'The uncorrected fit is maximum likelihood with a step function for the baseline odds (Murphy, Rossini and van der Vaart 1997). Regression calibration fits it to the expected exposure, and adds the uncertainty of the calibration to the variance.',
      'The corrected score is solved from the calibration estimate. If it has no root the analysis says so, and a root over 4 standard errors away is flagged. An event that ends the longest follow-up is treated as censored.',
      "Its variance is the sum of the squared derivatives of the estimate in each row's weight, in place of the paper's deconvolution. Centring, using differences in both directions, and unequal numbers of readings are extensions.",
      'The model check splits Kaplan-Meier curves at the median of the calibrated exposure. It is a simple stand-in for the deconvolved curves of the paper.',
    ],
    output: {
      terms:
        'Log odds ratios of the covariates and of `(Exposure)`; `logOdds@T` for each T in `times`, at the column means (at zero for an uncentred corrected score). Other estimators have a prefix, such as `naive/(Exposure)`.',
      'n, events': 'Before any last event is treated as censored.',
      logLikelihood: 'For `naive`.',
      'errorVariance, reliability': 'Of one reading.',
      warnings:
        '`rows-dropped`, `aliased`, `last-event-censored`, `distant-root`, `many-ties`, `large-error`, `calibration-biased`, `separation`, `estimator-unavailable`.',
    },
  },
  references: [
    'Sinha S, Ma Y. Analysis of proportional odds models with censoring and errors-in-covariates.',
    'Murphy SA, Rossini AJ, van der Vaart AW (1997). Maximum likelihood estimation in the proportional odds model. Journal of the American Statistical Association 92, 968-976.',
  ],
})
