import { quoted } from '@shared/text'
import { compareOption, intervalChoices, options, roles } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'
import { linkNames, problemOfRobustErrors, varianceOption } from './common'

export const ordinalEstimators = {
  ml: 'Maximum likelihood',
  firth: "Firth's correction",
  median: 'Median bias reduction',
} as const

function check(form: Form): string | undefined {
  const repeated = form.columns('nonParallel').find((term) => form.columns('covariates').includes(term))
  if (repeated !== undefined)
    return `${quoted(repeated)} is among both the covariates and the non-parallel ones (nonParallel). Take it out of one.`
  const problem = problemOfRobustErrors(form)
  if (problem) return problem
  const estimator = String(form.option('estimator'))
  if (estimator === 'ml') return undefined
  if (form.option('interval') === 'profile')
    return `The estimator ${quoted(estimator)} has no profile limits. Set the interval to "wald", or use "ml".`
  if (form.option('information') === 'observed')
    return `The estimator ${quoted(estimator)} cannot use the observed information. Set it to "expected", or use "ml".`
  return undefined
}

export const ordinal = declareMethod({
  id: 'ordinal',
  name: 'Ordinal regression',
  questions: ['regression'],
  summary: 'Whether an exposure shifts people towards higher grades of an ordered outcome, such as stage or severity.',
  keywords: ['proportional odds', 'cumulative logit', 'ordered probit', 'Likert', 'shift analysis', 'Firth', 'polr'],
  regression: true,
  takesExposure: true,
  imputes: true,
  roles: {
    outcome: {
      label: 'Ordered outcome',
      help: 'A number, or a category whose levels have an order.',
      accepts: 'column',
      acceptsIn: () => 'label',
      required: true,
    },
    covariates: roles.covariates,
    nonParallel: {
      ...roles.covariates,
      label: 'Non-parallel covariates',
      help: 'These get an effect of their own at each threshold. Do not list them among the covariates too.',
      advanced: true,
    },
    cluster: roles.cluster,
    weights: roles.frequencyWeights,
  },
  options: {
    order: {
      kind: 'level-order',
      role: 'outcome',
      label: 'Order, from low to high',
      help: 'Needed when the levels are words.',
      automatic: 'Ascending',
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'Choose one of the corrections when the study is small or some cells are empty.',
      choices: ordinalEstimators,
      default: 'ml',
    },
    interval: {
      kind: 'choice',
      label: 'Confidence limits',
      help: 'Profile limits are for the slopes of a maximum likelihood fit. All else keeps Wald limits.',
      choices: intervalChoices,
      default: 'wald',
      advanced: true,
    },
    variance: varianceOption,
    link: {
      kind: 'choice',
      label: 'Link',
      help: 'Only the logit gives odds ratios.',
      choices: { logit: linkNames.logit, probit: linkNames.probit, cloglog: linkNames.cloglog },
      default: 'logit',
      advanced: true,
    },
    information: {
      kind: 'choice',
      label: 'Information behind the standard errors',
      help: "For maximum likelihood. The observed one matches R's clm and polr.",
      choices: { expected: 'Expected', observed: 'Observed' },
      automatic: 'Observed for robust errors, otherwise expected',
      usually: 'expected',
      advanced: true,
    },
    compare: compareOption(ordinalEstimators),
    level: options.level,
  },
  check,
  takes: ['repeat', 'contrasts', 'survey'],
  help: {
    use: [
      'The outcome has ordered levels, and you want one odds ratio that uses them all.',
      "In a small or sparse study, choose Firth's correction or median bias reduction: both are finite where maximum likelihood is not.",
    ],
    avoid: [
      'The levels have no order.',
      'An exposure raises both the lowest and the highest levels. One shift cannot describe that.',
    ],
    assumptions: [
      'Rows are independent, or clusters if they are given.',
      'Each effect is the same wherever the outcome is split into high and low (parallel effects, or proportional odds). A non-parallel covariate is free of this.',
    ],
    reading: [
      'An odds ratio of 2 doubles the odds of lying above any given level, with the other covariates equal.',
      'Ordinal superiority is the chance that an exposed person lies above a like unexposed one, on the continuous scale behind the levels.',
      'Judge parallel effects by the plot of each split as well as by the test, which rejects too often in sparse data and finds trivial departures in large studies.',
      'An infinite estimate means separation. The finite ones then come from what the data leave uncertain.',
    ],
    details: [
      "The model is link P(Y ≤ j) = threshold − slopes × covariates, as in R's clm. Gioia (2019) adds the slopes, so his have the opposite sign. His equation 2.11 defines superiority the other way round from his formulas; Riskset follows the formulas.",
      'A level in the order that has no rows is left out, unless it is the first or last and the estimator is a corrected one.',
      "Median bias reduction stays median-unbiased on the odds ratio scale, but changes slightly with the choice of reference level, and with where a number has its zero. Its test of parallel effects is that of Firth's fit.",
      'The test of parallel effects is left out for two levels, with non-parallel covariates, and for separated maximum likelihood fits. Non-parallel curves that cross within the data give no result.',
      'Robust standard errors have no small-sample correction (HC0). With G clusters the sandwich is multiplied by G/(G − 1). The test of parallel effects stays model-based.',
      'The outcome may have up to 200 levels. The bars and the splits are drawn for up to 12.',
    ],
    output: {
      terms:
        'Thresholds such as `threshold/low|medium`, slopes, and non-parallel slopes such as `low|medium/age`. Those of `compare` have a further prefix.',
      'n, categories, df, clusters':
        'Rows used (not those of weight 0), levels of the outcome in the model, parameters, and clusters.',
      'logLikelihood, aic, iterations': 'Of the main fit.',
      'parallelChiSquare, parallelDf, parallelP': 'The score test of parallel effects.',
      'superiority/TERM, superiorityLower/TERM, superiorityUpper/TERM': 'For each level or 0/1 column of `covariates`.',
      warnings:
        '`rows-dropped`, `separation`, `empty-category`, `assumed-order`, `estimator-unavailable`, `not-converged`, `fractional-counts`, `aliased`, `main-effect-missing`, `few-clusters`, `sandwich-unreliable`, `sparse-term`, `limits-not-robust`, `setting-ignored`.',
    },
  },
  references: [
    "Gioia V (2019). Riduzione della distorsione in mediana in modelli di regressione per risposte ordinali. Master's thesis, University of Padua.",
    'McCullagh P (1980). Regression models for ordinal data. Journal of the Royal Statistical Society B 42, 109-142.',
    'Kosmidis I (2014). Improved estimation in cumulative link models. Journal of the Royal Statistical Society B 76, 169-196.',
  ],
})
