import { options, outcomeKindOf, roles } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'

export const missingCovariateEm = declareMethod({
  id: 'missing-covariate-em',
  name: 'Regression with missing covariates (EM)',
  questions: ['missing', 'regression'],
  summary: 'Logistic, linear or Poisson regression that keeps the people who lack a covariate.',
  keywords: [
    'missing at random',
    'maximum likelihood',
    'Ibrahim',
    'Louis',
    'method of weights',
    'imputation',
    'incomplete',
  ],
  roles: {
    outcome: {
      label: 'Outcome',
      acceptsIn: outcomeKindOf,
      help: 'Yes or no, a measurement or a count, as the model says. Rows that lack it are left out.',
      accepts: 'column',
      required: true,
    },
    covariates: {
      ...roles.covariates,
      help: 'Any number of categories may have missing values, and one continuous covariate.',
      required: true,
    },
    offset: {
      ...roles.offset,
      help: 'Added to the linear predictor as it stands: for rates, the logarithm of person-time.',
    },
  },
  options: {
    model: {
      kind: 'choice',
      label: 'Model',
      leads: true,
      help: 'Choose by the kind of outcome.',
      choices: {
        logistic: 'Logistic (yes or no)',
        linear: 'Linear (a measurement)',
        poisson: 'Poisson (a count or a rate)',
      },
      default: 'logistic',
    },
    quadraturePoints: {
      kind: 'number',
      label: 'Integration points',
      help: 'How many values stand in for a missing continuous one. The result warns if they are too few.',
      default: 25,
      integer: true,
      min: 5,
      max: 100,
      advanced: true,
    },
    maxIterations: {
      kind: 'number',
      label: 'Most iterations',
      help: 'A fit that has not converged by then gives no result.',
      default: 1000,
      integer: true,
      min: 1,
      advanced: true,
    },
    level: options.level,
  },
  help: {
    use: [
      'Some people lack a covariate, and you do not want to lose what is known of them.',
      'It answers the same question as multiple imputation, but with no random numbers.',
    ],
    avoid: [
      'Being missing depends on the missing value itself. The complete-case analysis may then be the safer one.',
      'Two or more continuous covariates are incomplete. Group all but one into categories.',
      'Cases and controls are matched: use the matched analysis of a partly missing exposure.',
    ],
    assumptions: [
      'Covariates are missing at random: the chance may depend on the outcome and on known values, but not on the missing one.',
      'An incomplete category follows a multinomial logistic regression on the other covariates, without interactions.',
      'An incomplete continuous covariate is normal, given the others. Take the logarithm of a skewed one first.',
      'Rows are independent, and a count has the variance of a Poisson distribution.',
    ],
    reading: [
      'The effects mean what they do in an ordinary regression. The complete-case ones stand beside them.',
      'Missing information is the share of the variance of an estimate that is due to the missing values. Above one half, the estimate leans heavily on the models of the covariates.',
      'The gain in precision is mostly for the covariates that are complete, and less for the incomplete ones.',
      'The log likelihood includes the covariate models, so it cannot be compared with that of an ordinary regression, or of a fit with other columns.',
    ],
    details: [
      'Each incomplete column is regressed on the complete ones and on the incomplete ones before it: first the categories, in the order in which they are listed, then the continuous one. Another order changes the result slightly.',
      "Each incomplete row is split over its possible levels, and over adaptive Gauss-Hermite points for a continuous value (Ibrahim's method of weights). After five EM steps, Newton's method finishes the fit wherever the likelihood is concave.",
      "Standard errors come from Louis's observed information of all the parameters together. Limits and p-values are Wald and normal, for the linear model too, whose residual SD is the maximum likelihood one.",
      'An empty cell can make a coefficient of a covariate model infinite. It is shown as such, and the other estimates stand. One row may have at most 10,000 combinations of missing levels.',
    ],
    output: {
      terms:
        "The outcome model's, with `logResidualSd` if it is linear. A covariate model has the prefix `COLUMN/` or, for a category, `COLUMN=LEVEL/`. The ordinary regression on complete rows has the prefix `complete-case/`.",
      missingInformation: 'A further field of each coefficient.',
      'n, completeCases, missing/COLUMN': 'Rows used; those with no missing value; those that lack a column.',
      'logLikelihood, iterations': 'Of the outcome and the incomplete covariates together, with all constants.',
      'expected-values': "A dataset of each row's level probabilities and expected continuous value.",
      warnings:
        '`rows-dropped`, `aliased`, `nothing-missing`, `separation`, `covariate-model-separation`, `estimator-unavailable`, `high-missing-information`, `coarse-quadrature`.',
    },
  },
  references: [
    'Ibrahim JG (1990). Incomplete data in generalized linear models. Journal of the American Statistical Association 85, 765-769.',
    'Louis TA (1982). Finding the observed information matrix when using the EM algorithm. Journal of the Royal Statistical Society B 44, 226-233.',
    'Lipsitz SR, Ibrahim JG (1996). A conditional model for incomplete covariates in parametric regression models. Biometrika 83, 916-922.',
  ],
})
