import { compareOption, options, roles } from '@shared/methods/common'
import { declareMethod, type Condition, type Form } from '@shared/methods/declaration'
import {
  checkThresholds,
  searches,
  thresholdHelp,
  thresholdOptions,
  thresholdSubgroupCaution,
} from '@shared/methods/threshold-fields'
import { survivalOptions } from './common'

export const changepointEstimators = {
  naive: 'Uncorrected',
  rc1: 'Simple calibration (RC1)',
  rc2: 'Full calibration (RC2)',
  rr1: 'Induced risk (RR1)',
  rr2: 'Induced risk, less bias (RR2)',
  mpple: 'For a common event (MPPLE)',
  simex: 'Simulated error (SIMEX)',
} as const

/** Why an estimator cannot be used with these settings, if it cannot. */
export function obstacleTo(
  estimator: string,
  setting: { isThresholdEstimated: boolean; hasCalibration: boolean; hasPeriods: boolean },
): string | undefined {
  if (estimator === 'mpple' && setting.hasPeriods)
    return 'MPPLE (mpple) allows neither an entry time nor a cluster. Remove them, or use RR1.'
  if (estimator === 'simex' && setting.hasCalibration)
    return 'SIMEX (simex) needs the error variance, not a calibration. Use another estimator.'
  if ((estimator === 'rr2' || estimator === 'simex') && setting.isThresholdEstimated)
    return `${estimator.toUpperCase()} (${estimator}) needs a known threshold. Give it as a number, or use RR1.`
  return undefined
}

const chosen = (form: Form): string[] => [form.option('estimator') ?? [], form.option('compare')].flat().map(String)
const uses =
  (...names: string[]) =>
  (form: Form): boolean =>
    chosen(form).some((name) => names.includes(name))

const measurements = {
  exposure: 'Without error, or ignore any error',
  surrogate: 'Once, with error',
  replicates: 'Several times, with error',
} as const
const exposureRoles = Object.keys(measurements)

// An analysis file need not say how the exposure was measured. Whatever it gives is then checked, and not ignored.
const isMeasuredAs =
  (role: keyof typeof measurements): Condition =>
  (form) =>
    form.option('measurement') === role || (!form.isGiven('measurement') && form.has(role))
const mentionsError = (form: Form): boolean =>
  form.hasFile('reliability') ||
  ['errorVariance', 'calibration', 'estimator', 'compare'].some((name) => form.isGiven(name))
const allowsError = (form: Form): boolean =>
  form.option('measurement') !== 'exposure' || (!form.isGiven('measurement') && mentionsError(form))

function checkShape(form: Form): string | undefined {
  const shape = form.option('shape')
  if (form.option('slopeBelow') === 'zero' && shape !== 'flat-below')
    return 'No effect below the threshold (slopeBelow) is the shape "flat-below", and cannot go with another shape. Remove slopeBelow.'
  if (form.has('exposure')) return undefined
  const remedy = 'To use it, say that the exposure was measured without error (the role exposure).'
  if (shape !== 'bend' && shape !== 'flat-below')
    return `This shape cannot be corrected for measurement error: only a bend, or no effect below a threshold, can. ${remedy}`
  return form.option('compareShapes')
    ? `The table of shapes (compareShapes) cannot be corrected for measurement error. ${remedy}`
    : undefined
}

function check(form: Form): string | undefined {
  if (exposureRoles.filter((role) => form.has(role)).length !== 1)
    return 'Give the exposure in exactly one way: without error (exposure), mismeasured (surrogate), or as repeated readings (replicates).'
  const hasCalibration = form.option('calibration') !== undefined
  const descriptions = [form.option('errorVariance') !== undefined, hasCalibration, form.hasFile('reliability')].filter(
    Boolean,
  ).length
  if (descriptions > 1 || (hasCalibration && form.columns('replicates').length > 1))
    return 'The error is described twice. Keep one of the known error variance (errorVariance), the calibration and the reliability study; a calibration also excludes repeated readings.'
  if (
    form.has('exposure') &&
    (descriptions > 0 || chosen(form).some((name) => name !== 'naive' && name !== 'automatic'))
  )
    return 'An exposure without error needs no correction. To correct it, give it as a mismeasured exposure (surrogate) and describe the error (such as errorVariance).'
  const setting = {
    isThresholdEstimated: searches(form),
    hasCalibration,
    hasPeriods: form.has('entry') || form.has('cluster'),
  }
  const obstacles = chosen(form).map((name) => obstacleTo(name, setting))
  return checkShape(form) ?? checkThresholds(form) ?? obstacles.find(Boolean)
}

export const coxChangepoint = declareMethod({
  id: 'cox-changepoint',
  name: 'Cox regression with a threshold',
  questions: ['survival', 'error'],
  summary:
    'Where the dose-response bends, levels off or jumps, and by how much, with or without error in the exposure.',
  keywords: [
    'change point',
    'breakpoint',
    'cut-point',
    'cut-off',
    'plateau',
    'maxstat',
    'segmented',
    'piecewise linear',
    'hockey stick',
    'measurement error',
    'regression calibration',
    'SIMEX',
    'MPPLE',
    'Berkson',
  ],
  errorGuide: { designs: ['cohort'], sources: ['replicates', 'external', 'known'] },
  slow: (form) => searches(form) || (!form.has('exposure') && uses('automatic', 'rr2', 'mpple', 'simex')(form)),
  roles: {
    time: roles.time,
    event: roles.event,
    exposure: {
      label: 'Exposure without error',
      hasUnit: true,
      help: 'The number in which to look for a threshold.',
      accepts: 'number',
      when: isMeasuredAs('exposure'),
      required: true,
    },
    surrogate: {
      label: 'Mismeasured exposure',
      hasUnit: true,
      help: 'Describe its error by a known variance, a reliability study or a calibration.',
      accepts: 'number',
      when: isMeasuredAs('surrogate'),
      required: true,
    },
    replicates: {
      ...roles.replicates,
      when: isMeasuredAs('replicates'),
      required: true,
    },
    covariates: { ...roles.covariates, help: 'Confounders, measured without error.' },
    reliabilityReplicates: {
      label: 'Readings in the reliability study',
      help: 'The columns of that file that hold each person’s repeated readings.',
      accepts: 'number',
      many: true,
      file: 'reliability',
      when: (form) => form.hasFile('reliability'),
      required: true,
    },
    entry: roles.entry,
    strata: roles.strata,
    cluster: { ...roles.cluster, help: 'With several rows for a person, the column that names the person.' },
  },
  files: {
    reliability: {
      label: 'Reliability study',
      help: 'A file of repeated readings on other people, to show the size of the error.',
      kind: 'table',
      when: allowsError,
    },
  },
  options: {
    measurement: {
      kind: 'choice',
      label: 'How the exposure was measured',
      help: 'Error smooths a threshold away. Riskset can correct a bend for it, from repeated readings or from what you know of its size.',
      choices: measurements,
      picksRole: true,
      leads: true,
      implied: (form: Form): string => exposureRoles.find((role) => form.has(role)) ?? 'exposure',
      startsAs: 'exposure',
    },
    shape: {
      ...thresholdOptions.shape,
      implied: (form: Form): string | undefined => (form.option('slopeBelow') === 'zero' ? 'flat-below' : undefined),
    },
    threshold: thresholdOptions.threshold,
    secondThreshold: thresholdOptions.secondThreshold,
    errorVariance: {
      kind: 'number',
      label: 'Known error variance',
      help: 'Of one reading. It takes the place of the variance between repeated readings.',
      min: 0,
      when: allowsError,
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'Automatic takes MPPLE if over 10% of people have the event, and otherwise the induced risk (RR1). If the error is not described, nothing is corrected.',
      choices: { automatic: 'Automatic, by the event rate', ...changepointEstimators },
      automatic: 'RR1 if the error is described',
      startsAs: 'automatic',
      when: allowsError,
    },
    transport: {
      kind: 'choice',
      label: 'Take from the reliability study',
      help: 'Take everything only if its people have the same distribution of exposure as yours.',
      choices: { 'error-variance': 'The error variance', all: 'The error variance and the exposure’s distribution' },
      default: 'error-variance',
      when: (form) => form.hasFile('reliability'),
    },
    calibration: {
      kind: 'fields',
      label: 'Known calibration',
      help: 'The regression of the true exposure on the reading, with its residual variance. Berkson error has intercept 0 and slope 1.',
      fields: { intercept: 'Intercept', slope: 'Slope', variance: 'Residual variance' },
      when: allowsError,
      advanced: true,
    },
    slopeBelow: {
      kind: 'choice',
      label: 'Below the threshold',
      help: 'With `zero`, the same as the shape `flat-below`.',
      choices: { free: 'Estimate the slope', zero: 'No effect' },
      default: 'free',
      replacedBy: 'shape',
    },
    compareShapes: thresholdOptions.compareShapes,
    thresholdRange: thresholdOptions.thresholdRange,
    gridPoints: thresholdOptions.gridPoints,
    adjusters: {
      kind: 'choice',
      label: "The covariates' hazard ratios",
      help: 'They are in the model to remove confounding, so a paper does not usually print them.',
      choices: { listed: 'Below those of the exposure', apart: 'In a table of their own' },
      default: 'listed',
      startsAs: 'apart',
      advanced: true,
    },
    variance: {
      kind: 'choice',
      label: 'Standard errors',
      help: 'Both allow for estimating the error. MPPLE and SIMEX have their own.',
      choices: { sandwich: 'Robust (sandwich)', model: 'Model-based' },
      default: 'sandwich',
      advanced: true,
    },
    ties: { ...survivalOptions.ties, help: `${survivalOptions.ties.help} MPPLE always uses Breslow's.` },
    compare: { ...compareOption(changepointEstimators), when: allowsError },
    bootstrap: {
      kind: 'number',
      label: 'Resamples',
      help: 'For the bias correction of RR2.',
      default: 500,
      min: 2,
      integer: true,
      when: uses('rr2'),
      advanced: true,
    },
    draws: {
      kind: 'number',
      label: 'Simulated data sets',
      help: 'For each amount of added error in SIMEX. They come in pairs.',
      default: 200,
      min: 2,
      integer: true,
      when: uses('simex'),
      advanced: true,
    },
    extrapolant: {
      kind: 'choice',
      label: 'SIMEX curve',
      help: 'A cubic removes more of the bias, and a quadratic is steadier.',
      choices: { cubic: 'Cubic', quadratic: 'Quadratic' },
      default: 'cubic',
      when: uses('simex'),
      advanced: true,
    },
    level: options.level,
    seed: { ...options.seed, when: uses('rr2', 'simex') },
  },
  check,
  imputes: (form) => form.has('exposure') && typeof form.option('threshold') === 'number',
  subgroupCaution: thresholdSubgroupCaution,
  help: {
    use: [
      'You expect the log hazard to be a straight line in the exposure that bends at one value, known or not. It may also be flat below that value. For an exposure without error, it may instead level off, jump, or bend twice.',
      'Measurement error smooths a bend away, so correcting for it matters more here than for a straight line. Describe the error by repeated readings, a known variance, an external reliability study or a known calibration.',
    ],
    avoid: [
      'The corrections fail under marked skewness or heavy tails. Transform the exposure first, and look at the normal plots.',
      'For a smooth curve of unknown shape, use a spline in Cox regression.',
      'For odds ratios, use “Find a threshold (odds ratios)”.',
      'SIMEX did poorly in the source paper, and is offered for comparison.',
    ],
    assumptions: [
      'Hazards are proportional, and the log hazard follows the chosen shape.',
      'The true exposure is normal given the covariates. The errors are normal, independent, of constant variance, and say nothing about risk.',
      'RC1, RC2, RR1 and RR2 need a rare event. MPPLE does not, but needs one row a person, no delayed entry, and censoring that is independent of the exposure.',
    ],
    reading: [
      'The hazard ratios below and above the threshold are for an increase of one unit on that side. The change is their ratio: 1 means a straight line.',
      ...thresholdHelp.reading,
      'The reliability is the share of one reading’s variance, given the covariates, that is true variation.',
    ],
    details: [
      'RC1 puts the expected exposure in place of the true one. RC2 also takes the expectation of the excess over the threshold. RR1 takes that of the whole relative risk, and RR2 removes its small-sample bias by a weighted bootstrap. MPPLE (Zucker 2005) also allows for high-risk people leaving the risk set first.',
      'The paper takes the threshold as known and the error from an external study. Estimating the threshold, using the study’s own repeated readings, and the variances of MPPLE and SIMEX are extensions.',
      ...thresholdHelp.details,
      'Under RC2, RR1 and MPPLE the profile is smooth. The interval takes the size of the error as known. The search, its test and the interval take events as independent, even with clusters.',
      'The variance has both cross terms between the score and the error model, of which Section 3.1 of the paper has one. MPPLE takes the cumulative hazard just before each event, and integrates on each side of the threshold, since the paper’s rule straddles the bend. It gives no estimate where the risk is too steep for accurate integrals, which can happen once it changes about tenfold over one standard deviation of the true exposure given its readings.',
      'Coefficients are not bounded. If the likelihood keeps rising they are reported as infinite.',
    ],
    output: {
      terms: `Log hazard ratios. ${thresholdHelp.terms} Other estimators have a prefix, such as \`naive/(Slope change)\`.`,
      'n, events, logLikelihood, concordance': 'Of the main fit. SIMEX has no likelihood.',
      'errorVariance, exposureVariance, reliability': 'Of one reading, unless a calibration is given.',
      ...thresholdHelp.output,
      warnings: `${thresholdHelp.warnings}, \`calendar-time-scale\`, \`non-normal-errors\`, \`common-event\`, \`calibration-biased\`, \`monotone-likelihood\`, \`search-ignores-clusters\`, \`bootstrap-failed\`, \`draws-failed\`, \`simex-unreliable\`, \`estimator-unavailable\`.`,
    },
  },
  references: [
    'Agami S, Zucker DM, Spiegelman D (2022). Estimation in the Cox survival regression model with covariate measurement error and a changepoint. Preprint of 28 February 2022.',
    'Zucker DM (2005). A pseudo partial likelihood method for semi-parametric survival regression with covariate errors. Journal of the American Statistical Association 100, 1264-1277.',
    ...thresholdHelp.references,
  ],
})
