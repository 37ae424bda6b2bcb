import { compareOption, intervalChoices, options, roles } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'

export const conditionalEstimators = {
  ml: 'Maximum likelihood',
  firth: "Firth's correction",
  jackknife: 'Jackknife correction',
  greenland: "Greenland's correction",
} as const

function check(form: Form): string | undefined {
  const chosen = [form.option('estimator'), form.option('compare')].flat()
  const other = chosen.find((name) => name === 'jackknife' || name === 'greenland')
  return form.has('cluster') && other
    ? `The estimator "${other}" cannot allow for clusters. Use "ml" or "firth", or take out the cluster.`
    : undefined
}

export const conditionalLogistic = declareMethod({
  id: 'conditional-logistic',
  name: 'Conditional logistic regression',
  questions: ['matched'],
  summary: 'Adjusted odds ratios from matched sets of any size: 1:1, 1:M or N:M.',
  keywords: ['clogit', 'nested case-control', 'case-crossover', 'odds ratio', 'Firth', 'sparse', 'separation'],
  regression: true,
  takesExposure: true,
  imputes: true,
  roles: {
    outcome: roles.caseStatus,
    set: roles.set,
    covariates: { ...roles.covariates, required: true },
    cluster: {
      ...roles.cluster,
      help: 'The label shared by sets that are not independent, such as a person who is the case of several.',
    },
    offset: roles.offset,
  },
  options: {
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: "Choose Firth's correction when sets are few or an exposure is rare.",
      choices: conditionalEstimators,
      default: 'ml',
    },
    interval: {
      kind: 'choice',
      label: 'Confidence limits',
      help: 'Profile limits are more accurate in small studies. Jackknife and Greenland estimates always have Wald limits.',
      choices: intervalChoices,
      automatic: 'Profile for Firth, otherwise Wald',
    },
    variance: {
      kind: 'choice',
      label: 'Standard errors',
      help: 'Applies to maximum likelihood and Firth estimates.',
      choices: { model: 'Model-based', sandwich: 'Robust (sandwich)' },
      automatic: 'Robust with clusters, otherwise model-based',
      usually: 'model',
      advanced: true,
    },
    compare: compareOption(conditionalEstimators),
    refits: {
      kind: 'boolean',
      label: 'Test and profile each covariate',
      help: 'A likelihood ratio test and a profile curve for each covariate. They refit the model many times.',
      automatic: 'Yes, unless the study is very large',
      advanced: true,
    },
    influence: {
      kind: 'boolean',
      label: 'Find the influential sets',
      help: "Each set's deviance, leverage and Cook's distance, and each row's residual.",
      automatic: 'Yes, unless the study is very large',
      advanced: true,
    },
    level: options.level,
  },
  check,
  whenIncomplete: (form, incomplete) => {
    const [exposure] = incomplete
    const isOneCovariate = incomplete.length === 1 && form.columns('covariates').includes(exposure)
    if (!isOneCovariate || form.has('offset') || form.has('cluster')) return undefined
    const variables = { exposure, covariates: form.columns('covariates').filter((term) => term !== exposure) }
    return { label: 'Keep these rows', method: 'matched-missing-exposure', variables }
  },
  takes: ['repeat', 'contrasts', 'standardize'],
  predicts: () => 'odds',
  help: {
    use: [
      'Cases and controls were matched in sets, and you want to know how each covariate changes the odds of disease.',
      'It also serves nested case-control and case-crossover studies.',
    ],
    avoid: [
      'The effect of a variable that was matched on cannot be estimated, though its interactions can.',
      'It gives no absolute risks.',
    ],
    assumptions: [
      'Sets are independent, or clusters of them if they are given, and each odds ratio is the same in all of them.',
      'The log odds change linearly with a number, unless it enters as a spline.',
      'Whether a row was dropped for a missing value does not depend on both its exposure and its being a case.',
    ],
    reading: [
      'An odds ratio compares a level with its reference, or two people one unit apart, within a set and with the other covariates equal.',
      "An infinite (or zero) odds ratio means separation: the covariates order cases above controls in every set that is informative about them. Only the finite limit can be reported; Firth's correction gives a finite estimate.",
      'Sets whose members all have the same covariates are counted, but say nothing about the odds ratios.',
      "A set with a large Cook's distance moves the estimates more than the others. Check its data.",
    ],
    details: [
      'Sets with several cases use the exact conditional likelihood, never the Breslow or Efron approximation.',
      'Separation is proved from the geometry of the data, and not guessed from a large coefficient. Finite coefficients then come from the rows that are not separated.',
      "Firth's estimate maximises the likelihood plus half the log determinant of the information. Its default limits are penalised profile limits, since Sun (2010) found that Wald limits cover too seldom. Its sandwich variance (Sun's equation 3.3) is far too small on separated data, and the result says so.",
      'Robust standard errors have no small-sample factor. With clusters, the scores of the sets are added within each; a set must lie in one cluster.',
      "The jackknife refits the model without each set, and does not exist if any refit is separated. Greenland's correction subtracts the first-order bias. Sun prints it for pairs with the numerator (u − v)², which would keep its sign when exposure is recoded; Riskset uses the general formula, which gives u² − v².",
    ],
    output: {
      terms: 'Log odds ratios, with no intercept. Those of `compare` have a prefix, such as `firth/smoker`.',
      'n, cases, sets, clusters': 'Counted over the sets used.',
      'droppedSets, concordantSets': 'Sets that were not used; used sets whose members all have the same covariates.',
      'logLikelihood, nullLogLikelihood, penalizedLogLikelihood, aic, df, iterations': 'Of the main fit.',
      'likelihoodRatioChiSquare, scoreChiSquare, waldChiSquare':
        'Tests of all coefficients, with `likelihoodRatioP`, `scoreP` and `waldP`.',
      'likelihoodRatioChiSquare/NAME, likelihoodRatioP/NAME': 'The test of one entry of `covariates`.',
      'maxLeverage, maxCookDistance, maxSetDeviance': 'The largest values among the sets.',
      'mantelHaenszelOddsRatio, mantelHaenszelChiSquare, mantelHaenszelP': 'When the model is one 0/1 column.',
      warnings:
        '`rows-dropped`, `sets-dropped`, `aliased`, `separation`, `estimator-unavailable`, `sandwich-unreliable`, `few-clusters`, `sparse-term`, `limits-not-robust`, `setting-ignored`, `main-effect-missing`, `not-converged`.',
    },
  },
  references: [
    'Breslow NE, Day NE (1980). Statistical Methods in Cancer Research, volume I: The Analysis of Case-Control Studies. IARC.',
    'Sun X (2010). Bias reduction and goodness-of-fit tests in conditional logistic regression models. PhD thesis, Texas A&M University.',
    'Firth D (1993). Bias reduction of maximum likelihood estimates. Biometrika 80, 27-38.',
  ],
})
