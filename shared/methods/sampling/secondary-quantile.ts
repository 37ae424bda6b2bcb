import { compareOption, options, roles } from '@shared/methods/common'
import { type Condition, declareMethod } from '@shared/methods/declaration'

export const quantileEstimators = {
  sico: 'Simulated counterfactuals',
  kernel: 'Kernel weights',
  ipw: 'Inverse probability weighting',
  naive: 'Ordinary quantile regression',
  'controls-only': 'Controls only',
  'cases-only': 'Cases only',
} as const

export const needsPrevalence = (estimator: unknown): boolean => ['sico', 'kernel', 'ipw'].includes(String(estimator))

/** As the main estimator, or beside it. */
const uses =
  (...names: string[]): Condition =>
  (form) =>
    [form.option('estimator'), form.option('compare')].flat().some((name) => names.includes(String(name)))

export const secondaryQuantile = declareMethod({
  id: 'secondary-quantile',
  name: 'Quantiles of a secondary outcome',
  questions: ['sampling'],
  summary: 'How exposures move the median or the tails of a trait that was measured in a case-control study.',
  keywords: [
    'quantile regression',
    'median regression',
    'percentile',
    'secondary phenotype',
    'SICO',
    'rq',
    'qreg',
    'IPW',
  ],
  slow: true,
  subgroupCaution:
    'Any prevalence given was used for every subgroup. If it differs between them, analyse each with a filter and its own prevalence.',
  roles: {
    outcome: { label: 'Secondary outcome', help: 'A continuous trait.', accepts: 'number', required: true },
    group: { ...roles.caseStatus, required: (form) => form.option('estimator') !== 'naive' },
    covariates: roles.covariates,
    exact: {
      label: 'Match exactly on',
      help: 'Covariates that are numbers, such as a genotype, but in which neighbours must agree. Categories always must.',
      accepts: 'column',
      many: true,
      when: uses('kernel'),
    },
  },
  options: {
    prevalence: {
      kind: 'number',
      label: 'Prevalence of the disease',
      help: 'The share of cases in the population, as a proportion. A rough value will do.',
      above: 0,
      below: 1,
      required: (form) => needsPrevalence(form.option('estimator')),
    },
    quantiles: {
      kind: 'numbers',
      label: 'Quantiles',
      help: 'As proportions: 0.5 is the median.',
      default: [0.25, 0.5, 0.75],
      above: 0,
      below: 1,
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'The first three allow for the sampling. Ordinary quantile regression suits any data that were not sampled by disease.',
      choices: quantileEstimators,
      default: 'sico',
    },
    bootstrap: {
      kind: 'number',
      label: 'Bootstrap resamples',
      help: 'For the standard errors. With 0 there are estimates only.',
      default: 200,
      min: 0,
      max: 100_000,
      integer: true,
    },
    compare: { ...compareOption(quantileEstimators), default: ['ipw', 'naive'], when: (form) => form.has('group') },
    riskCalibration: {
      kind: 'choice',
      label: 'Calibration of the risk',
      help: "Over whom the fitted risks average to the prevalence. The paper's unweighted version is biased when covariates affect the risk.",
      choices: { weighted: 'The sample, weighted to the population', sample: 'The sample as it stands' },
      default: 'weighted',
      when: uses('sico', 'kernel'),
      advanced: true,
    },
    draws: {
      kind: 'number',
      label: 'Draws',
      help: 'How many sets of counterfactual outcomes are simulated and averaged over.',
      default: 10,
      min: 1,
      max: 100_000,
      integer: true,
      when: uses('sico'),
      advanced: true,
    },
    gridPoints: {
      kind: 'number',
      label: 'Grid points',
      help: "At how many quantiles each group's distribution is fitted.",
      default: 99,
      min: 2,
      max: 9999,
      integer: true,
      when: uses('sico'),
      advanced: true,
    },
    bandwidth: {
      kind: 'number',
      label: 'Bandwidth',
      help: "A neighbour's weight is exp(−squared distance / bandwidth), with distances in standard deviations.",
      automatic: 'By cross-validation',
      above: 0,
      when: uses('kernel'),
      advanced: true,
    },
    folds: {
      kind: 'number',
      label: 'Folds',
      help: 'For the cross-validation of the bandwidth.',
      default: 5,
      min: 2,
      integer: true,
      when: (form) => uses('kernel')(form) && form.option('bandwidth') === undefined,
      advanced: true,
    },
    plotAt: {
      kind: 'numbers',
      label: 'Plot the quantiles at',
      help: 'Values of the first covariate, if it is a number.',
      automatic: 'Its levels, or its 10th, 50th and 90th percentiles',
      advanced: true,
    },
    seed: options.seed,
    level: options.level,
  },
  check: (form) => {
    if ([form.option('quantiles')].flat().length === 0)
      return '"Quantiles" (options.quantiles) needs at least one value.'
    return form.option('bootstrap') === 1
      ? '"Bootstrap resamples" (options.bootstrap) must be 0, or at least 2.'
      : undefined
  },
  help: {
    use: [
      'You sampled cases and controls, also measured a continuous trait, and want to know how an exposure moves its median or its tails in the population.',
      'With the ordinary estimator and no case column, it is plain quantile regression for any data.',
    ],
    avoid: [
      'It is not for matched sets, a trait with few distinct values, or quantiles so extreme that few controls lie beyond them.',
      'For the mean, use "Secondary outcome in a case-control study".',
    ],
    assumptions: [
      'Each quantile is linear in the covariates, and the prevalence is about right for the population that is analysed.',
      'Cases and controls are random samples of their groups.',
      'Simulated counterfactuals and kernel weights also assume a logistic model of the disease. The former needs quantiles that are linear within cases and within controls too.',
    ],
    reading: [
      'A difference is the change in that quantile of the outcome, for one unit or against the reference level.',
      'An effect that grows with the quantile widens the distribution. A Wald test says whether the effects differ by more than chance.',
      'The sensitivity table repeats the estimates at half and at twice the prevalence.',
    ],
    details: [
      'Every estimator minimises a weighted check loss exactly, by the simplex method.',
      "A person's own outcome counts with the probability of their own group. The rest of the weight goes to an outcome from the other group: one simulated from that group's fitted quantiles, or those of its members with similar covariates.",
      'Cases and controls are resampled separately, and everything but the bandwidth is estimated anew in each resample. Limits and p-values are normal.',
      "Riskset departs from the paper in three places. Its inverse probability weights are printed upside down. Its equation 14 treats the sample as the population, so the weighted calibration is the default. Bandwidths are scored with the inverse probability weights, since the kernel's own change with the bandwidth.",
      'Folds follow the order of the rows, so a cross-validated bandwidth can change when they are sorted. Simulated counterfactuals gained little over weighting in the design of the paper.',
    ],
    output: {
      terms:
        '`quantile=0.5/age` and so on; those of `compare` as `ipw/quantile=0.5/age`. `sico` and `kernel` add `risk/TERM`. For `sico` a coefficient also has `monteCarloSe`.',
      'n, cases, controls': 'All complete rows, also where an estimator uses one group.',
      'quantile=0.5/objective, quantile=0.5/bandwidth':
        'The least check loss (not for `sico`), and the bandwidth of `kernel`.',
      'equalityChiSquare/TERM, equalityDf/TERM, equalityP/TERM': 'The test that a slope is the same at all quantiles.',
      bootstrapFailures: 'Resamples of the main estimator that could not be fitted.',
      warnings:
        '`rows-dropped`, `aliased`, `no-counterpart`, `non-unique`, `sparse-quantile`, `bootstrap-failed`, `few-draws`, `tied-outcome`, `ignores-sampling`, `estimator-unavailable`.',
    },
  },
  references: [
    'Wei Y, Song X, Liu M, Ionita-Laza I, Reibman J (2016). Quantile regression in the secondary analysis of case-control data. Journal of the American Statistical Association 111, 344-354.',
    'Koenker R, Bassett G (1978). Regression quantiles. Econometrica 46, 33-50.',
  ],
})
