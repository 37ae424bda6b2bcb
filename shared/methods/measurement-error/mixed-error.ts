import { compareOption, options, outcomeKindOf, roles } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'

export const mixedErrorEstimators = {
  semiparametric: 'Semiparametric',
  'pseudo-likelihood': 'Pseudo-likelihood',
  ml: 'Joint likelihood',
  'regression-calibration': 'Regression calibration',
  simex: 'SIMEX',
  'mc-simex': 'Misclassification SIMEX',
  naive: 'Uncorrected',
} as const

export const defaultMixedEstimator = (model: unknown): 'regression-calibration' | 'semiparametric' =>
  model === 'linear' ? 'regression-calibration' : 'semiparametric'

const chosen = (form: Form): unknown[] =>
  [form.option('estimator') ?? defaultMixedEstimator(form.option('model')), form.option('compare')].flat()
const corrects = (form: Form): boolean => chosen(form).some((name) => name !== 'naive')
const usesSimex = (form: Form): boolean => chosen(form).some((name) => name === 'simex' || name === 'mc-simex')
const simulates = (form: Form): boolean => usesSimex(form) && Number(form.option('draws')) > 0
const hasReading = (form: Form): boolean => form.has('surrogate') || form.has('replicates')
const hasStudy = (form: Form): boolean => form.hasFile('validation')
const isUniform = (form: Form): boolean => form.option('distribution') === 'uniform'
const takesRates = (form: Form): boolean => form.has('binarySurrogate') && !form.has('binaryExposure')

function checkErrors(form: Form): string | undefined {
  const hasVariance = form.option('errorVariance') !== undefined
  if (!hasReading(form) && !form.has('binarySurrogate'))
    return 'Give a mismeasured exposure (surrogate or replicates), a misclassified exposure (binarySurrogate), or both.'
  if (form.has('surrogate') && form.has('replicates'))
    return 'Give one reading (surrogate) or repeated readings (replicates), not both.'
  if (form.has('exposure') && (form.has('replicates') || hasVariance))
    return 'The error is described twice. True values (exposure) go with one reading (surrogate), and with neither repeated readings (replicates) nor a known variance (errorVariance).'
  if ((form.has('exposure') && !form.has('surrogate')) || (form.has('binaryExposure') && !form.has('binarySurrogate')))
    return 'Each true exposure (exposure, binaryExposure) needs its measured one (surrogate, binarySurrogate).'
  if (hasStudy(form) !== (form.has('exposure') || form.has('binaryExposure')))
    return 'A validation study needs both its file (files.validation) and a column of true values in it (exposure or binaryExposure).'
  if (
    corrects(form) &&
    hasReading(form) &&
    !form.has('exposure') &&
    !hasVariance &&
    form.columns('replicates').length < 2
  )
    return 'Nothing says how large the error is. Give its variance (errorVariance), two or more readings (replicates), or true values in a validation study (exposure).'
  if (
    corrects(form) &&
    takesRates(form) &&
    [form.option('sensitivity'), form.option('specificity')].includes(undefined)
  )
    return 'Nothing says how large the misclassification is. Give its sensitivity and specificity, or true values in a validation study (binaryExposure).'
  return undefined
}

function checkModels(form: Form): string | undefined {
  const uses = (name: string): boolean => chosen(form).includes(name)
  const [fullError, fullReport] = [
    form.option('errorModel') === 'full',
    form.option('misclassificationModel') === 'full',
  ]
  if (fullReport && !(form.has('exposure') && form.has('binaryExposure')))
    return 'The full misclassification model (misclassificationModel) needs both true exposures (exposure and binaryExposure) in the validation study.'
  if (fullError && takesRates(form))
    return 'The full error model (errorModel) needs the true yes-or-no exposure (binaryExposure) in the validation study.'
  if (uses('semiparametric') && (form.option('model') === 'linear' || fullError || fullReport))
    return 'The semiparametric estimator allows neither a linear model nor a full error or misclassification model. Choose pseudo-likelihood as the estimator.'
  if (uses('regression-calibration') && fullReport)
    return 'Regression calibration (regression-calibration) does not allow the full misclassification model. Choose pseudo-likelihood as the estimator.'
  if (uses('ml') && (takesRates(form) || (hasReading(form) && !form.has('exposure'))))
    return 'The joint likelihood (ml) needs every true exposure in the validation study. Choose pseudo-likelihood as the estimator.'
  const lambdas = form.option('simexLambda')
  const least = form.option('extrapolant') === 'linear' ? 2 : 3
  if (Array.isArray(lambdas) && new Set(lambdas).size < least)
    return `This extrapolant needs at least ${least} different multiples of the error variance (simexLambda).`
  return undefined
}

export const mixedError = declareMethod({
  id: 'mixed-error',
  name: 'Mismeasured or misclassified exposure',
  questions: ['error'],
  summary:
    'Logistic, Poisson or linear regression corrected for error in a number, in a yes-or-no exposure, or in both.',
  keywords: [
    'measurement error',
    'misclassification',
    'sensitivity',
    'specificity',
    'regression calibration',
    'regression dilution',
    'SIMEX',
    'external validation',
    'bias analysis',
  ],
  errorGuide: { designs: ['unmatched'], sources: ['replicates', 'external', 'known'] },
  slow: simulates,
  roles: {
    outcome: {
      label: 'Outcome',
      acceptsIn: outcomeKindOf,
      help: 'Yes or no, a count or a measurement, as the model says.',
      accepts: 'column',
      required: true,
    },
    surrogate: {
      label: 'Mismeasured exposure',
      hasUnit: true,
      help: 'One reading of a continuous exposure. Describe its error by a known variance or a validation study.',
      accepts: 'number',
    },
    replicates: roles.replicates,
    binarySurrogate: {
      label: 'Misclassified yes-or-no exposure',
      help: 'As it was reported. Describe its errors by a sensitivity and specificity, or a validation study.',
      accepts: 'binary',
    },
    covariates: { ...roles.covariates, help: 'Confounders, measured without error.' },
    exposure: {
      label: 'True exposure',
      help: 'A column of the validation study.',
      accepts: 'number',
      file: 'validation',
    },
    binaryExposure: {
      label: 'True yes-or-no exposure',
      help: 'A column of the validation study.',
      accepts: 'binary',
      file: 'validation',
    },
  },
  files: {
    validation: {
      kind: 'table',
      label: 'Validation study',
      help: 'Other people, with true and measured exposures. Measured exposures and covariates have the same column names as in the main file.',
    },
  },
  options: {
    model: {
      kind: 'choice',
      label: 'Model',
      leads: true,
      help: 'Logistic also serves case-control studies, apart from its intercept.',
      choices: { logistic: 'Logistic (yes or no)', poisson: 'Poisson (a count)', linear: 'Linear (a measurement)' },
      default: 'logistic',
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'The semiparametric one holds whatever the distribution of the true exposure. The likelihoods rely on it. Calibration and SIMEX are approximate.',
      choices: mixedErrorEstimators,
      automatic: 'Semiparametric, or regression calibration for a linear model',
    },
    errorVariance: {
      kind: 'number',
      label: 'Known error variance',
      help: "The variance (not the SD) of one reading's error. Leave it empty to estimate it from true values or repeated readings.",
      min: 0,
      when: hasReading,
    },
    sensitivity: {
      kind: 'number',
      label: 'Known sensitivity',
      help: 'The proportion of the truly exposed who are reported as exposed.',
      min: 0,
      max: 1,
      when: takesRates,
    },
    specificity: {
      kind: 'number',
      label: 'Known specificity',
      help: 'The proportion of the truly unexposed who are reported as unexposed.',
      min: 0,
      max: 1,
      when: takesRates,
    },
    errorModel: {
      kind: 'choice',
      label: 'Error model',
      help: 'What the reading depends on. Without true values it is the truth plus noise.',
      choices: {
        classical: 'The truth plus noise',
        linear: 'A line in the truth',
        adjusted: 'The truth and the covariates',
        full: 'Both true exposures and the covariates',
      },
      automatic: 'The truth and the covariates',
      when: (form) => form.has('exposure') || form.option('errorModel') === 'classical',
    },
    misclassificationModel: {
      kind: 'choice',
      label: 'Misclassification model',
      help: 'What the sensitivity and specificity depend on.',
      choices: {
        constant: 'Nothing',
        adjusted: 'The covariates',
        full: 'The covariates and the true continuous exposure',
      },
      default: 'constant',
      // A full model that lacks its true exposures is refused, and not ignored.
      when: (form) => form.has('binaryExposure') || form.option('misclassificationModel') === 'full',
    },
    compare: compareOption(mixedErrorEstimators),
    distribution: {
      kind: 'choice',
      label: 'Distribution of the true exposure',
      help: 'A working model for the semiparametric estimator; an assumption for calibration and the likelihoods.',
      choices: { normal: 'Normal', uniform: 'Uniform' },
      default: 'normal',
      when: hasReading,
      advanced: true,
    },
    exposureRange: {
      kind: 'numbers',
      label: 'Range of the true exposure',
      help: 'It is taken as known.',
      parts: ['Lowest', 'Highest'],
      automatic: 'Its range in the validation study',
      when: isUniform,
      required: (form) => !form.has('exposure'),
      advanced: true,
    },
    exposureAdjusted: {
      kind: 'boolean',
      label: 'True exposures depend on the covariates',
      help: 'Turn it off only if they are unrelated to the covariates and to each other.',
      default: true,
      advanced: true,
    },
    level: options.level,
    simexLambda: {
      kind: 'numbers',
      label: 'Error to add',
      help: 'As multiples of the error variance.',
      default: [0, 0.5, 1, 1.5, 2],
      min: 0,
      when: usesSimex,
      advanced: 'SIMEX',
    },
    extrapolant: {
      kind: 'choice',
      label: 'Extrapolation',
      help: 'A straight line is steadier, but corrects less.',
      choices: { quadratic: 'Quadratic', linear: 'Linear' },
      default: 'quadratic',
      when: usesSimex,
      advanced: 'SIMEX',
    },
    draws: {
      kind: 'number',
      label: 'Simulations',
      help: '0 integrates the added error exactly, which is faster and has no Monte Carlo error.',
      default: 0,
      integer: true,
      min: 0,
      max: 100_000,
      when: usesSimex,
      advanced: 'SIMEX',
    },
    seed: { ...options.seed, when: simulates, advanced: 'SIMEX' },
  },
  check: (form) => checkErrors(form) ?? checkModels(form),
  help: {
    use: [
      'One continuous exposure was measured with error, one yes-or-no exposure was misclassified, or both.',
      'An external validation study, repeated readings or known error rates describe the errors.',
    ],
    avoid: [
      'It cannot correct errors that depend on the outcome, such as recall bias.',
      'For several mismeasured numbers, or true values in part of the study itself, use "Case-control study with a validation sample".',
    ],
    assumptions: [
      'Given the true exposures and the covariates, the errors are independent of the outcome and of each other.',
      'The error in a reading is normal, with a constant variance.',
      'The errors in a validation study are those of the main study. Calibration and the likelihoods also carry over the distribution of the true exposures.',
    ],
    reading: [
      'A corrected effect is that of the true exposure. It is usually larger than the uncorrected one, with wider limits.',
      'The limits allow for the uncertainty in estimated errors, but take a given variance, sensitivity or specificity as exact.',
      'If the semiparametric estimate and the pseudo-likelihood differ much, the assumed distribution of the exposure is probably wrong.',
      'With large errors or few rows the corrected equations may have no root. No number is then given.',
    ],
    details: [
      'If a validation study shows no false positive or no false negative, that rate is taken as exactly 0, with a warning.',
      'Stage 1 fits the error, misclassification and exposure models: in the validation study where it holds the true values, and otherwise from corrected moments of the main one. One sandwich variance covers both stages.',
      'The semiparametric estimator solves the integral equation of Yi et al. exactly, by conditioning on a sufficient statistic for the true exposure. That statistic does not exist under the full models.',
      'Regression calibration predicts the continuous exposure separately for each value of the true yes-or-no one. The single prediction in the paper is biased when the two are related. With misclassification alone, calibration and SIMEX are both the corrected score.',
      'SIMEX adds its noise to the reading after rescaling it to the units of the truth. Its standard errors are always those of the exact version. Misclassification SIMEX extrapolates what SIMEX undoes exactly, and serves for comparison.',
    ],
    output: {
      terms:
        '`(Intercept)`; the exposures under the names of their true columns, or as `(Exposure)` and `(Binary exposure)`; the covariates. `naive/` rows are always given, and those of `compare` have its prefix.',
      'error/, false-negative/, false-positive/, exposure/, binary-exposure/':
        'The regressions of stage 1 that the main estimator uses. Under `ml` they are the joint estimates, as are the statistics below.',
      'n, validated, iterations': 'Rows used in the main and the validation table; steps of the solver.',
      'errorVariance, reliability':
        "The variance of one reading's error; the share of the readings' variance that is not error.",
      'sensitivity, specificity': 'Under the constant misclassification model.',
      residualSd: 'For likelihood fits of a linear model.',
      warnings:
        '`rows-dropped`, `aliased`, `large-error`, `poor-classification`, `known-error-rates`, `outside-range`, `separation`, `distant-root`, `biased-estimator`, `draws-failed`, `estimator-unavailable`.',
    },
  },
  references: [
    'Yi GY, Ma Y, Spiegelman D, Carroll RJ (2015). Functional and structural methods with mixed measurement error and misclassification in covariates. Journal of the American Statistical Association 110, 681-696.',
    'Cook JR, Stefanski LA (1994). Simulation-extrapolation estimation in parametric measurement error models. Journal of the American Statistical Association 89, 1314-1328.',
    'Küchenhoff H, Mwalili SM, Lesaffre E (2006). A general method for dealing with misclassification in regression: the misclassification SIMEX. Biometrics 62, 85-96.',
  ],
})
