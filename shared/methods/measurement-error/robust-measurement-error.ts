import { compareOption, options, roles } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'

export const robustErrorEstimators = {
  robust: 'Robust calibration',
  'regression-calibration': 'Regression calibration',
  naive: 'Uncorrected',
  'complete-case': 'Validation rows only',
} as const

function check(form: Form): string | undefined {
  if (form.has('exposure') === form.has('replicates'))
    return 'Give the exposure in exactly one way: as its true values (exposure), or as repeated readings (replicates).'
  const surrogates = form.columns('surrogate').length
  const wantsNaive = [form.option('estimator'), form.option('compare')].flat().includes('naive')
  const needsSurrogates = surrogates > 0 || wantsNaive || form.has('replicates') || form.option('pooled') === true
  if (needsSurrogates && surrogates < Math.max(1, form.columns('exposure').length))
    return 'Give at least as many surrogates (surrogate) as there are exposures.'
  const bends = form.option('hampel')
  if (Array.isArray(bends) && !(bends[0] <= bends[1] && bends[1] < bends[2]))
    return "The bends of Hampel's weights (hampel) must rise from the first to the third."
  return undefined
}

export const robustMeasurementError = declareMethod({
  id: 'robust-measurement-error',
  name: 'Case-control study with a validation sample',
  questions: ['error'],
  summary: 'Odds ratios for an exposure known exactly in a subsample only, without letting one odd record decide them.',
  keywords: [
    'measurement error',
    'regression calibration',
    'internal validation',
    'surrogate',
    'outlier',
    'robust',
    'Mallows',
    'leverage',
  ],
  errorGuide: { designs: ['unmatched'], sources: ['subset', 'replicates'] },
  roles: {
    outcome: roles.caseStatus,
    surrogate: {
      label: 'Mismeasured exposures',
      help: 'The cheap measurements: at least one for each exposure. They may be in other units.',
      accepts: 'number',
      many: true,
    },
    exposure: {
      label: 'True exposures',
      hasUnit: true,
      help: 'Filled in for the validation sample, and empty elsewhere.',
      accepts: 'number',
      many: true,
    },
    replicates: {
      label: 'Repeated readings',
      hasUnit: true,
      help: 'In place of a true value: unbiased readings in a subsample, with errors independent of those of the surrogate.',
      accepts: 'number',
      many: true,
    },
    covariates: { ...roles.covariates, help: 'Confounders, measured without error.' },
  },
  options: {
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'Robust calibration gives less weight to outlying rows. All four are shown side by side.',
      choices: robustErrorEstimators,
      default: 'robust',
    },
    pooled: {
      kind: 'boolean',
      label: 'Predict the exposure in validation rows too',
      help: 'Needed if they were chosen by their surrogates or covariates. With repeated readings it is always done.',
      default: false,
    },
    jointCalibration: {
      kind: 'boolean',
      label: 'Joint calibration',
      help: 'Let the logistic model inform the calibration slopes as well.',
      default: false,
      advanced: true,
    },
    omitRows: {
      kind: 'numbers',
      label: 'Rows to leave out',
      help: 'By their numbers in the data file, to see how much the answer depends on them.',
      integer: true,
      min: 1,
      advanced: true,
    },
    compare: compareOption(robustErrorEstimators),
    level: options.level,
    leverageCutoff: {
      kind: 'number',
      label: 'Leverage cutoff',
      help: 'A row this many SDs from the centre, averaged over the columns, gets no weight in the logistic model.',
      default: 8,
      above: 0,
      advanced: 'Robust weights',
    },
    calibrationCutoff: {
      kind: 'number',
      label: 'Calibration cutoff',
      help: 'The squared distance beyond which a validation row loses weight in the calibration.',
      automatic: 'The number of predictors with more than two values',
      above: 0,
      advanced: 'Robust weights',
    },
    hampel: {
      kind: 'numbers',
      label: "Bends of Hampel's weights",
      help: 'For calibration residuals, in SDs.',
      parts: ['Full weight up to', 'Influence falls from', 'No weight from'],
      default: [1.5, 3, 8],
      above: 0,
      advanced: 'Robust weights',
    },
  },
  check,
  help: {
    use: [
      'In an unmatched case-control study everyone has a cheap surrogate, and some cases and controls also have the true exposure or repeated readings of it.',
      'With the true exposure in every row, it gives a logistic regression that resists rows with extreme values.',
    ],
    avoid: [
      'For matched sets, use "Matched study, mismeasured exposure".',
      'For a misclassified yes-or-no exposure, or an external validation study, use "Mismeasured or misclassified exposure".',
    ],
    assumptions: [
      'Given the true exposure and the covariates, the surrogate says nothing more about being a case.',
      'The true exposure is linear in the surrogates and covariates, with a constant spread.',
      'The disease is rare and the effect moderate. The correction is approximate even in large samples.',
      'Validation rows are a random sample of the cases and of the controls. If their choice depended on the surrogates or covariates, predict the exposure in them too.',
    ],
    reading: [
      'The corrected odds ratio is for one unit of the true exposure, and the uncorrected one for one unit of the surrogate.',
      'If robust and plain calibration differ much, a few rows decide the plain one. Check the rows with the lowest weights, and refit without them.',
      'Reliability is how much of the true exposure the surrogates explain. When it is low, the corrected limits are wide.',
    ],
    details: [
      "The calibration regresses the exposure on case status, the covariates and the surrogates, with leverage weights and Hampel's residual weights. Predictions leave out the case term. The logistic model has one intercept for measured and one for predicted rows, and Mallows weights.",
      "Wang and Carroll's printed variance omits the derivative of the logistic equations in the calibration slopes, and so the calibration's uncertainty. Riskset includes it. Intercepts have smaller standard errors than in ordinary logistic regression, since the numbers of cases and controls are fixed.",
      'Their joint equations would change with the units of the exposure; Riskset divides the calibration equations by the residual variance. Their robust distances are corrected so as to estimate a normal covariance, and ignore columns with two values. With few rows or a heavily tied column they may not exist, and the robust estimator then gives no number.',
    ],
    output: {
      terms:
        '`(Intercept)` and `predicted/(Intercept)`, for rows with a measured and a predicted exposure; the covariates; each exposure (`(Exposure)` with `replicates`). Under `naive`, the surrogates. The other estimators are always given, with their prefixes.',
      'X/(Intercept), X/(Case), X/NAME': 'The calibration of exposure X.',
      'n, cases, validated': 'Rows used, and the cases and validation rows among them.',
      'residualSd/X, reliability/X': 'Of the calibration.',
      warnings:
        '`rows-dropped`, `aliased`, `downweighted`, `weak-surrogate`, `small-validation`, `separation`, `estimator-unavailable`, `distant-root`.',
    },
  },
  references: [
    'Wang CY, Carroll RJ (1996). On robust estimation in case-control studies with errors in covariates. Manuscript, Department of Statistics, Texas A&M University.',
    'Hampel FR, Ronchetti EM, Rousseeuw PJ, Stahel WA (1986). Robust Statistics: The Approach Based on Influence Functions. Wiley.',
  ],
})
