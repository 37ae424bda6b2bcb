import { compareOption, options, roles } from '@shared/methods/common'
import { type Condition, declareMethod } from '@shared/methods/declaration'

export const clusteredEstimators = {
  pairwise: 'Pairwise likelihood',
  huber: "Huber's robust equations",
  mcd: 'Minimum covariance determinant',
  ml: 'Maximum likelihood',
} as const

/** Why an estimator cannot be used with these settings, if it cannot. */
export function estimatorFault(
  estimator: unknown,
  settings: { model: unknown; pairs: unknown; variance: unknown; hasCluster: boolean },
): string | undefined {
  const { model, pairs, variance, hasCluster } = settings
  if (model === 'probit' && estimator !== 'pairwise')
    return 'A probit model is fitted only by pairwise likelihood (estimator "pairwise").'
  if (hasCluster || estimator === 'huber') return undefined
  if (estimator === 'ml') return 'Maximum likelihood (ml) needs a cluster column.'
  if (pairs !== 'adjacent')
    return 'Give a cluster column or, for a single series, choose consecutive pairs (pairs "adjacent").'
  return variance === 'jackknife' && estimator === 'pairwise'
    ? 'The jackknife leaves out clusters, so a single series needs the sandwich variance.'
    : undefined
}

const is =
  (...names: string[]): Condition =>
  (form) =>
    names.includes(String(form.option('estimator')))
/** As the main estimator, or beside it. */
const uses =
  (...names: string[]): Condition =>
  (form) =>
    [form.option('estimator'), form.option('compare')].flat().some((name) => names.includes(String(name)))
const resamples: Condition = (form) => uses('mcd')(form) || form.option('null') !== undefined

export const pairwiseLikelihood = declareMethod({
  id: 'pairwise-likelihood',
  name: 'Clustered or repeated outcomes',
  questions: ['clustered'],
  summary:
    'Population-averaged effects and the correlation, for outcomes in families, clinics, visits or one long series.',
  keywords: [
    'pairwise',
    'composite likelihood',
    'GEE',
    'marginal',
    'longitudinal',
    'intraclass correlation',
    'ICC',
    'probit',
    'robust regression',
    'Huber',
    'outliers',
    'autoregression',
    'empirical likelihood',
    'saddlepoint',
  ],
  regression: true,
  slow: (form) =>
    uses('mcd')(form) ||
    Number(form.option('bootstrap')) > 0 ||
    form.option('variance') === 'jackknife' ||
    form.option('interval') === 'empirical',
  roles: {
    outcome: {
      label: 'Outcome',
      acceptsIn: (form) => (form.option('model') === 'probit' ? 'binary' : 'number'),
      help: 'A number or, for the probit model, a yes/no column.',
      accepts: 'column',
      required: true,
    },
    cluster: {
      ...roles.cluster,
      help: "The label shared by a family, a clinic or one person's visits. Leave it out for a single series, or for independent rows with Huber's equations.",
      advanced: false,
    },
    covariates: roles.covariates,
    time: {
      label: 'Time',
      help: 'Puts the rows of a cluster in order. Without it, they keep the order of the file.',
      accepts: 'number',
      sharesWith: ['covariates'],
    },
  },
  options: {
    model: {
      kind: 'choice',
      label: 'Model',
      leads: true,
      help: 'Linear for a number; probit for a yes/no outcome.',
      choices: { linear: 'Linear', probit: 'Probit' },
      default: 'linear',
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: "Huber's equations bound the pull of outliers, and the minimum covariance determinant sets them aside. A probit model has pairwise likelihood only.",
      choices: clusteredEstimators,
      default: 'pairwise',
    },
    pairs: {
      kind: 'choice',
      label: 'Pairs',
      help: 'With consecutive pairs, the correlation is that of neighbouring rows. A single series needs them.',
      choices: { all: 'All in a cluster', adjacent: 'Consecutive rows' },
      default: 'all',
      when: uses('pairwise', 'mcd'),
    },
    weighting: {
      kind: 'choice',
      label: 'Weighting of pairs',
      help: 'Without weights, large clusters count for much more. By cluster size, a pair from q rows weighs 1/(q − 1).',
      choices: { none: 'None', 'cluster-size': 'By cluster size' },
      default: 'none',
      when: (form) => uses('pairwise')(form) && form.has('cluster'),
    },
    interval: {
      kind: 'choice',
      label: 'Confidence limits',
      help: 'Inverting the invariant test is more accurate than Wald limits when clusters are few.',
      choices: { wald: 'Wald', invariant: 'Invariant likelihood ratio', empirical: 'Empirical likelihood' },
      default: 'wald',
      when: is('pairwise', 'huber'),
    },
    null: {
      kind: 'named-numbers',
      label: 'Hypothesis',
      help: 'Values of some or all terms, to be tested together. Leave the others empty.',
      when: is('pairwise', 'huber', 'ml'),
      advanced: 'Test a hypothesis',
    },
    bootstrap: {
      kind: 'number',
      label: 'Bootstrap resamples',
      help: 'For bootstrap p-values of a hypothesis, or for the standard errors of the minimum covariance determinant.',
      automatic: 'None for tests; 200 for standard errors',
      min: 0,
      max: 1_000_000,
      integer: true,
      when: resamples,
    },
    variance: {
      kind: 'choice',
      label: 'Standard errors',
      help: 'The jackknife changes the standard errors and Wald limits, but not the tests. Maximum likelihood has model-based errors in place of the sandwich.',
      choices: { sandwich: 'Robust (sandwich)', jackknife: 'Jackknife' },
      default: 'sandwich',
      when: uses('pairwise', 'huber', 'ml'),
      advanced: true,
    },
    lag: {
      kind: 'boolean',
      label: 'Add the previous outcome',
      help: 'As a covariate, which makes a robust autoregression. Each series loses its first row.',
      default: false,
      when: is('huber'),
    },
    tuning: {
      kind: 'number',
      label: 'Tuning constant',
      help: 'Residuals beyond this many standard deviations pull no harder.',
      default: 1.3,
      above: 0,
      when: uses('huber'),
    },
    scaleTuning: {
      kind: 'number',
      label: 'Tuning constant of the variance',
      help: 'The same bound, for the estimate of the variance.',
      automatic: 'As the tuning constant',
      above: 0,
      when: uses('huber'),
      advanced: true,
    },
    keep: {
      kind: 'number',
      label: 'Share of pairs kept',
      help: 'A smaller share resists more outliers, and is less precise.',
      default: 0.75,
      min: 0.5,
      max: 1,
      when: uses('mcd'),
    },
    reweight: {
      kind: 'boolean',
      label: 'Reweight',
      help: 'Refits to all pairs inside the 97.5% ellipse, which wins back precision.',
      default: true,
      when: uses('mcd'),
      advanced: true,
    },
    starts: {
      kind: 'number',
      label: 'Random starts',
      help: 'Further starts of the search, beside its two fixed ones.',
      default: 0,
      min: 0,
      max: 100_000,
      integer: true,
      when: uses('mcd'),
      advanced: true,
    },
    compare: { ...compareOption(clusteredEstimators), when: (form) => form.option('model') === 'linear' },
    refits: {
      kind: 'boolean',
      label: 'Profile each term',
      help: "Plots a test's statistic against each term's value. It refits the model many times.",
      automatic: 'Yes, unless the study is large',
      when: is('pairwise', 'huber', 'ml'),
      advanced: true,
    },
    seed: { ...options.seed, when: resamples },
    level: options.level,
  },
  check: (form) => {
    const [estimator, model, pairs, variance, interval] = ['estimator', 'model', 'pairs', 'variance', 'interval'].map(
      form.option,
    )
    const hasCluster = form.has('cluster')
    if (interval === 'invariant' && estimator === 'huber')
      return "Huber's equations have no likelihood, so choose Wald or empirical limits (options.interval)."
    if (interval === 'empirical' && estimator === 'pairwise' && !hasCluster)
      return 'Empirical limits need clusters. For a single series, choose Wald or invariant limits (options.interval).'
    return estimatorFault(estimator, { model, pairs, variance, hasCluster })
  },
  help: {
    use: [
      "Outcomes come in families, clinics or repeated visits, and you want the covariates' effects averaged over the population, with the strength of the correlation.",
      'It also serves one long series, and shows what remains when outliers are bounded or set aside.',
    ],
    avoid: [
      'Do not use it with fewer than about 15 clusters, or when dropping out depends on the outcome.',
      'It gives no effects within a cluster, as a random-effects logistic model would.',
    ],
    assumptions: [
      'Clusters are independent, and their sizes say nothing about the outcome.',
      'All pairs that are used share one correlation. For a linear model, the sandwich errors of the coefficients hold even if they do not.',
      'Consecutive rows count as equally far apart, whatever their times.',
    ],
    reading: [
      'A linear coefficient is a difference in the mean. A probit coefficient is a difference in a latent normal variable with variance 1, and the correlation is that of this variable.',
      'Of the tests, report the invariant likelihood ratio. With 15 clusters it kept its level, while the Wald, empirical and saddlepoint tests rejected far too often.',
      'If the robust estimates differ much from the pairwise ones, a few rows drive the result: look at the plot of the pairs.',
      'A negative variance between clusters means a negative correlation.',
    ],
    details: [
      "The pairwise likelihood is the product of the pairs' bivariate densities. It is not a true likelihood, so its variance is a sandwich and its ratio must be adjusted. It must not be used for an AIC. A single series takes its variance from overlapping windows, which is too small when the series is short.",
      'Wald limits of the variance and the correlation are built on the log and inverse hyperbolic tangent scales. Inverted limits are the first values at which the test rejects. Contrasts of splines and interactions, and comparators, always have Wald limits.',
      "The saddlepoint test with nuisance parameters, the bounded lag in Huber's equations and the reweighting of the minimum covariance determinant are Riskset's own. The thesis does not mention reweighting, but its Table 6.2 is reproduced only with it.",
      'The coverage that the thesis reports for the two empirical likelihood ratios was not reproduced, so do not rely on them with few clusters. Nor on the saddlepoint bootstrap: in simulations with 10 clusters it rejected a true hypothesis far too often. The bootstrap of the likelihood ratio kept its level.',
    ],
    output: {
      terms:
        'The coefficients, `lag/outcome`, `residual/variance` (not for probit) and `residual/correlation` (not for `huber`). Those of `compare` have a prefix, such as `ml/age`.',
      'n, clusters, pairs': 'Of the rows used. For `huber` with no cluster column, each row is a cluster.',
      'logLikelihood, betweenVariance, withinVariance': 'Of the main fit.',
      'pairsKept, determinant': 'Of `mcd`.',
      'df, NAMEChiSquare, NAMEP':
        'With `null`. NAME is `invariant`, `likelihoodRatio`, `meanAdjusted`, `satterthwaite` (with `satterthwaiteDf`), `chandlerBate`, `score`, `wald`, `empirical`, `empiricalPairs` or `saddlepoint`. `huber` has `wald`, `score`, `empirical`, `saddlepoint` and, for one coefficient of independent rows, `hanfeltLiang` and `adimariVentura`. `ml` has `wald` and `likelihoodRatio`. Where the model has no fit under the hypothesis, there is only `wald`.',
      'saddlepointBootstrapP, likelihoodRatioBootstrapP': 'With `null` and `bootstrap`.',
      warnings:
        '`rows-dropped`, `clusters-dropped`, `aliased`, `few-clusters`, `sparse-term`, `liberal-tests`, `outliers-remain`, `boundary`, `outside-hull`, `series-gaps`, `tied-times`, `test-unavailable`, `limit-unavailable`, `bootstrap-failed`, `jackknife-failed`, `estimator-unavailable`.',
    },
  },
  references: [
    'Lunardon N (2012). Pseudo-likelihoods from unbiased estimating functions in complex models. PhD thesis, University of Padua.',
    'Pace L, Salvan A, Sartori N (2011). Adjusting composite likelihood ratio statistics. Statistica Sinica 21, 129-148.',
    'Genz A (2004). Numerical computation of rectangular bivariate and trivariate normal and t probabilities. Statistics and Computing 14, 251-260.',
  ],
})
