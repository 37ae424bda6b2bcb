import { compareOption, options, roles } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'

export const matchedErrorEstimators = {
  'conditional-score': 'Conditional scores',
  'regression-calibration': 'Regression calibration',
  'difference-calibration': 'Calibration of differences',
} as const

export const defaultErrorDraws = 500

const isTyped = (form: Form): boolean => form.option('errorVariance') !== undefined
const hasStudy = (form: Form): boolean => form.hasFile('reliability')
const hasSe = (form: Form): boolean => form.option('errorVarianceSe') !== undefined
const canDraw = (form: Form): boolean => hasSe(form) || hasStudy(form)
const draws = (form: Form): boolean => canDraw(form) && Number(form.option('draws') ?? hasSe(form)) > 0

function check(form: Form): string | undefined {
  if ([isTyped(form), hasStudy(form), form.has('furtherReplicates')].filter(Boolean).length !== 1)
    return 'Describe the error in exactly one way: a known variance (errorVariance), a variability study (reliability), or further readings (furtherReplicates).'
  if (![0, 1, form.columns('surrogate').length].includes(form.columns('batch').length))
    return 'Give one batch column (batch) for all markers, or one for each in the same order.'
  if (form.option('draws') === 1) return 'One draw has no variance. Set the draws (draws) to 0, or to some hundreds.'
  return undefined
}

export const matchedMeasurementError = declareMethod({
  id: 'matched-measurement-error',
  name: 'Matched study, mismeasured exposure',
  questions: ['error', 'matched'],
  summary: 'Odds ratios for the true long-run level of biomarkers that were measured with error in matched sets.',
  keywords: [
    'measurement error',
    'biomarker',
    'regression dilution',
    'conditional score',
    'regression calibration',
    'reliability',
    'assay',
  ],
  errorGuide: { designs: ['matched'], sources: ['replicates', 'external', 'known'] },
  slow: draws,
  roles: {
    outcome: roles.caseStatus,
    set: roles.set,
    surrogate: {
      label: 'Mismeasured exposures',
      hasUnit: true,
      help: 'One column for each marker. With repeated readings, those of the first occasion.',
      accepts: 'number',
      many: true,
      required: true,
    },
    furtherReplicates: {
      label: 'Further readings',
      help: 'All markers of the second occasion in the same order, then those of the third, and so on. Some may be missing.',
      accepts: 'number',
      many: true,
    },
    covariates: { ...roles.covariates, help: 'Confounders, measured without error.' },
    id: {
      label: 'Person in the variability study',
      help: 'The label shared by the measurements of one person.',
      accepts: 'label',
      file: 'reliability',
      when: hasStudy,
      required: true,
    },
    occasion: {
      label: 'Occasion in the variability study',
      help: 'The visit or blood draw. Without it, each row is an occasion of its own.',
      accepts: 'label',
      file: 'reliability',
      when: hasStudy,
    },
    batch: {
      label: 'Assay batch in the variability study',
      help: 'One column for all markers, or one for each.',
      accepts: 'label',
      many: true,
      file: 'reliability',
      when: hasStudy,
    },
  },
  files: {
    reliability: {
      kind: 'table',
      label: 'Variability study',
      help: 'Repeated measurements of other people, one a row, with the markers under the same column names.',
    },
  },
  options: {
    errorVariance: {
      kind: 'matrix',
      role: 'surrogate',
      label: 'Known error variance',
      help: "The variance (not the SD) of one reading's error, without batch effects, and the covariances between markers.",
    },
    errorVarianceSe: {
      kind: 'matrix',
      role: 'surrogate',
      label: 'Its standard error',
      help: 'If given, the limits allow for the uncertainty in the error variance.',
      min: 0,
      when: isTyped,
    },
    batchVariance: {
      kind: 'matrix',
      role: 'surrogate',
      diagonal: true,
      label: 'Variance between batches',
      help: 'One for each marker. Only regression calibration uses it.',
      automatic: '0',
      min: 0,
      when: isTyped,
      advanced: true,
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'Conditional scores assume least. Regression calibration is steadier when the error is large. Calibration of differences is biased.',
      choices: matchedErrorEstimators,
      default: 'conditional-score',
    },
    compare: compareOption(matchedErrorEstimators),
    variance: {
      kind: 'choice',
      label: 'Standard errors',
      help: 'For conditional scores; calibration always uses the jackknife. Choose the sandwich above about 5,000 sets.',
      choices: { jackknife: 'Jackknife', sandwich: 'Sandwich' },
      default: 'jackknife',
      advanced: true,
    },
    draws: {
      kind: 'number',
      label: 'Draws of the error variance',
      help: 'They carry its uncertainty into the limits. 0 takes it as known.',
      automatic: `${defaultErrorDraws} if its standard error is given, otherwise 0`,
      integer: true,
      min: 0,
      max: 100_000,
      when: canDraw,
      advanced: true,
    },
    seed: { ...options.seed, when: canDraw },
    level: options.level,
  },
  check,
  help: {
    use: [
      'A continuous marker was measured with error in a matched study, and you want the odds ratio for its true long-run level.',
      'You know the error variance, or have repeated readings in the study itself or in a separate variability study.',
    ],
    avoid: [
      'It does not correct misclassified categories, or interactions with a marker.',
      'Members of a set must have been assayed in one batch, unless batches differ little.',
    ],
    assumptions: [
      'A reading is the true level plus a roughly normal error, whose size is the same for cases and controls and at every level. Taking logarithms often helps.',
      'The errors in a variability study are as large as those in the main study.',
      'Regression calibration also needs roughly normal true levels. It corrects too little when they vary between sets, and too much when batches differ greatly.',
    ],
    reading: [
      'The corrected odds ratio is for one unit of the true level. It is usually further from 1 than the uncorrected one, with wider limits.',
      "Reliability is the share of a marker's variance within sets that is not error. Below 0.5 the correction is unsteady.",
      'The plot of the estimate against the error variance shows how much the answer depends on it.',
      'With a large error the conditional score equations often have no root. No number is then given; try regression calibration.',
    ],
    details: [
      "Conditional scores are solved by Newton's method from the uncorrected estimate, for sets of any shape. If that fails, or ends where the equations rise, the repeated refitting of McShane et al. (Appendix B) decides. A coefficient beyond 20 per SD within sets is no root.",
      "A variability study is split into occasion, assay and batch variances by Henderson's third method. The error within a set is the occasion plus the assay variance; section 3 of the paper misprints the second as the batch variance.",
      'With further readings, a marker is the mean over the occasions on which all markers were read, and the jackknife estimates the error anew without each set.',
      'If a jackknife refit fails, conditional scores use the sandwich variance. Calibration then gives no standard error for the terms affected.',
      "Draws add the variance between estimates to the mean of their variances (the paper's equation 7). In a large study each draw leaves out only some of the sets, in rotation, so that every set is left out in at least ten draws. This estimates the same mean with far fewer refits.",
    ],
    output: {
      terms:
        'Log odds ratios of the markers, then the covariates. `naive/` rows are always given, and those of `compare` have its prefix.',
      'n, cases, sets, droppedSets': 'Counted over the sets used; sets that were not used.',
      'iterations, drawsUsed': 'Of the main estimator.',
      'errorVariance/W, errorCovariance/W1:W2, reliability/W':
        "Of one reading's error within a set, in the units of the readings.",
      'occasionVariance/W, assayVariance/W, batchVariance/W': 'From a variability study.',
      warnings:
        '`rows-dropped`, `sets-dropped`, `aliased`, `biased-estimator`, `jackknife-failed`, `draws-failed`, `estimator-unavailable`, `large-error`, `distant-root`.',
    },
  },
  references: [
    'McShane LM, Midthune DN, Dorgan JF, Freedman LS, Carroll RJ (2001). Covariate measurement error adjustment for matched case-control studies. Biometrics.',
    'Henderson CR (1953). Estimation of variance and covariance components. Biometrics 9, 226-252.',
  ],
})
