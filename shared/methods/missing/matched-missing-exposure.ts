import { options, roles } from '@shared/methods/common'
import { declareMethod, type Option, type Role } from '@shared/methods/declaration'

export const mostExposureLevels = 20

export const matchedExposureRoles = {
  outcome: roles.caseStatus,
  set: roles.set,
  exposure: {
    label: 'Partly missing exposure',
    hasUnit: true,
    help: 'Yes or no, a category, a count, or a measurement. People who lack it stay in the analysis.',
    accepts: 'column',
    required: true,
    sharesWith: ['covariates'],
  },
  covariates: {
    ...roles.covariates,
    help: 'Other risk factors and confounders, known for everybody. They must vary within sets. An interaction with the exposure lets its odds ratio differ.',
    interactsWith: ['exposure', 'exposureCovariates'],
  },
  exposureCovariates: {
    label: 'Predictors of the exposure',
    help: 'What predicts the exposure among controls: the covariates, and matching variables such as age. The odds ratio is adjusted only for what is here. If none is chosen, the covariates and whatever interacts with the exposure are used.',
    none: 'No predictors: leave the odds ratio unadjusted',
    includes: 'covariates',
    accepts: 'terms',
    many: true,
  },
} as const satisfies Record<string, Role>

export const exposureDistribution = {
  kind: 'choice',
  label: 'Kind of exposure',
  help: 'How the exposure is distributed among controls. Take the logarithm of a skewed measurement first.',
  choices: {
    binary: 'Two values',
    multinomial: 'Several levels',
    normal: 'Measurement (normal)',
    count: 'Count (Poisson)',
  },
  automatic: 'Two values or several levels if it has them, otherwise a measurement',
} as const satisfies Option

export const sinhaReference =
  'Sinha S, Mukherjee B, Ghosh M, Mallick BK, Carroll RJ (2005). Semiparametric Bayesian analysis of matched case-control studies with missing exposure. Journal of the American Statistical Association.'

export const matchedExposureTerms =
  'Log odds ratios of the exposure, the covariates and their interactions. The exposure model has the prefix `exposure/` or, with three or more levels, `exposure=LEVEL/` for each but the reference. It has `exposure/logResidualSd` for a normal exposure. Conditional logistic regression on the rows with an exposure has the prefix `complete-case/`.'

export const matchedExposureModifiers =
  'The exposure may interact with other columns, one at a time. In the window, add the column to the covariates or, if it was matched on, to the predictors of the exposure, and choose “+ Interaction” under the covariates. In an analysis file, list `EXPOSURE:column` in `covariates`. A column that varies within sets must also be a covariate of its own. The exposure cannot be a spline.'

export const matchedExposureChecks =
  'Three checks guard the exposure model. A covariate that the predictors of the exposure do not determine leaves the odds ratio unadjusted, and such a modifier gives a false interaction. A count is overdispersed when Pearson’s chi-square within sets is over 1.2 times its degrees of freedom, with p < 0.01. The gap from the complete-case estimate is judged by Hausman’s test at the 1% level, with a standard error of at least half the complete-case one.'

export const matchedMissingExposure = declareMethod({
  id: 'matched-missing-exposure',
  name: 'Matched study, exposure partly missing',
  questions: ['missing', 'matched'],
  summary: 'Odds ratios from matched sets that keep the people, and the sets, whose exposure is unknown.',
  keywords: ['missing at random', 'Satten', 'Carroll', 'full conditional likelihood', 'incomplete', 'case-control'],
  roles: matchedExposureRoles,
  options: { distribution: exposureDistribution, level: options.level },
  help: {
    use: [
      'One exposure is unknown for some people in a matched study. Conditional logistic regression would lose them, and the whole set whenever its case lacks the exposure.',
      'The exposure is yes or no, a category of up to 20 levels, a count or a measurement. Its odds ratio may differ by other columns, matching variables included.',
      'The recorded variables explain how the exposure differs between sets.',
    ],
    avoid: [
      'The matching stands for something unrecorded that drives the exposure, such as family, neighbourhood or clinic. The odds ratio is then pulled towards the unmatched one: use the Bayesian analysis.',
      'Several variables are incomplete.',
    ],
    assumptions: [
      'The exposure is missing at random: given case status, the covariates and the set, being missing does not depend on the value itself.',
      'Among controls the exposure follows a logistic, multinomial logistic, normal or Poisson regression on its predictors, with the same intercept in every set.',
      'Sets are independent, and each odds ratio is the same in all of them, apart from the interactions that you list.',
    ],
    reading: [
      'The odds ratios mean what they do in conditional logistic regression. The complete-case ones stand beside them.',
      'The two differ even when nothing is missing, because this method also compares people across sets. With no covariates it gives the crude odds ratio of a yes-or-no exposure, or of each level.',
      'With an interaction, the main table gives each odds ratio at the values in brackets, and a further table gives it within each level of the other column.',
      'A z above 1.645 in the check of whether sets differ says that members of a set are more alike than the exposure model allows.',
    ],
    details: [
      'The likelihood is equation 8 of Sinha et al. (2005) with one intercept: the density of each known exposure given case status, times the exact conditional probability of who the cases are, with the exposure summed out. Sets may have any number of cases, and a set in which no exposure is known still informs the covariates.',
      "Standard errors come from the observed information of all parameters together. The residual SD is the maximum likelihood one. The check of whether sets differ is a score test of Riskset's own, on the products of residuals within sets.",
      'With several levels, each has its own equation against the reference among controls, and no order is assumed. The extension of the likelihood to levels and interactions is Riskset’s own, by the two steps of the paper’s equations 5 and 6.',
      matchedExposureModifiers,
      matchedExposureChecks,
      'An estimate is shown as infinite, with no limits, when the likelihood levels off in its direction.',
      'In an analysis file, `"exposureCovariates": []` asks for an exposure model with an intercept alone.',
    ],
    output: {
      terms: matchedExposureTerms,
      'n, cases, sets, droppedSets, missingExposures': 'Counted over the sets used, with or without an exposure.',
      completeCaseSets: 'Sets that hold a case and a control with a known exposure.',
      'logLikelihood, iterations': 'With every constant of the exposure density.',
      'likelihoodRatioChiSquare, likelihoodRatioDf, likelihoodRatioP':
        'The test that every term with the exposure in it is 0. A product of levels that nobody is known to have adds no degree of freedom.',
      'interactionChiSquare/a:b, interactionDf/a:b, interactionP/a:b': 'The Wald test of each interaction.',
      heterogeneityZ: 'About standard normal when sets do not differ in exposure.',
      dispersion: 'For a count: its variance within sets, over the Poisson variance.',
      warnings:
        '`rows-dropped`, `sets-dropped`, `aliased`, `separation`, `estimator-unavailable`, `set-heterogeneity`, `exposure-not-adjusted`, `overdispersion`, `far-from-complete-case`.',
    },
  },
  references: [
    'Satten GA, Carroll RJ (2000). Conditional and unconditional categorical regression models with missing covariates. Biometrics 56, 384-388.',
    sinhaReference,
  ],
})
