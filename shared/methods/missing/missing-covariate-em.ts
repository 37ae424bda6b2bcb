import { options, outcomeKindOf, roles } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'

const isCox = (form: Form): boolean => form.option('model') === 'cox'
const coxOnly = { when: isCox, refusedBy: 'model' }

export const missingCovariateEm = declareMethod({
  id: 'missing-covariate-em',
  name: 'Regression with missing covariates (EM)',
  questions: ['missing', 'regression', 'survival'],
  summary: 'Logistic, linear, Poisson or Cox regression that keeps the people who lack a covariate.',
  keywords: [
    'missing at random',
    'maximum likelihood',
    'Ibrahim',
    'Louis',
    'method of weights',
    'imputation',
    'incomplete',
    'hazard ratio',
  ],
  roles: {
    outcome: {
      label: 'Outcome',
      acceptsIn: outcomeKindOf,
      help: 'Yes or no, a measurement or a count, as the model says. Rows that lack it are left out.',
      accepts: 'column',
      required: true,
      when: (form) => !isCox(form),
      refusedBy: 'model',
    },
    time: { ...roles.time, ...coxOnly },
    event: { ...roles.event, ...coxOnly },
    covariates: {
      ...roles.covariates,
      help: 'Numbers, categories, splines and interactions, as you would use on complete data. Any may have missing values.',
      required: true,
    },
    entry: { ...roles.entry, ...coxOnly },
    strata: { ...roles.strata, ...coxOnly },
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
        cox: 'Cox (time to an event)',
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
    draws: {
      kind: 'number',
      label: 'Draws',
      help: 'A row that lacks too much to be summed over exactly gets this many random points. The result warns if they are too few.',
      automatic: 'If any row needs them, 64 to 1,024 a row',
      integer: true,
      min: 16,
      max: 100_000,
      advanced: true,
    },
    seed: options.seed,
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
      'Build the model that you would build on complete data. Any number of categories and of roughly normal numbers may be incomplete, and a row may lack a whole block of them.',
      'It answers the same question as multiple imputation, and needs random numbers only for rows that lack very many categories.',
    ],
    avoid: [
      'Being missing depends on the missing value itself. The complete-case analysis may then be the safer one.',
      'A person has several rows, as with covariates that change in time. Each row is taken to be another person.',
      'Cases and controls are matched: use the matched analysis of a partly missing exposure.',
    ],
    assumptions: [
      'Covariates are missing at random: the chance may depend on the outcome and on known values, but not on the missing one.',
      'An incomplete category, or a number with two values, follows a multinomial logistic regression on the other covariates, without interactions.',
      'Incomplete numbers are jointly normal, given the other covariates. Take the logarithm of a skewed one first. A derived column is modelled as it stands, and not through its source.',
      'Rows are independent, and a count has the variance of a Poisson distribution.',
      'In a Cox model, hazards are proportional and censoring does not depend on the missing values. The result offers ordinary Cox regression of the complete rows, which tests the first.',
    ],
    reading: [
      'The effects mean what they do in an ordinary regression. The complete-case ones stand beside them.',
      'Missing information is the share of the variance of an estimate that is due to the missing values. Above one half, the estimate leans heavily on the models of the covariates.',
      'The limits are for large samples. In simulations of 300 rows some were a little too narrow. With a skewed covariate that was often missing and not logged, they missed the truth far too often.',
      'The gain in precision is mostly for the covariates that are complete, and less for the incomplete ones.',
      'The log likelihood includes the covariate models, so it cannot be compared with that of an ordinary regression, or of a fit with other columns.',
    ],
    details: [
      'Each incomplete column is regressed on the complete ones and on the incomplete ones before it: first the categories, in the order in which they are listed, and then the numbers, as straight lines. Another order of the categories changes the result slightly. In a Cox model the strata and the entry time are among the predictors.',
      "Each incomplete row is split over its possible levels (Ibrahim's method of weights). Its missing numbers reach the outcome only through the linear predictor, so one adaptive Gauss-Hermite integral serves them all. A missing number in a spline, a power or a product with another missing number is summed over a grid within six conditional SDs, of twice the integration points plus one.",
      'A row that would need two such grids, or over 512 parts, gets a fixed set of random points instead, by importance sampling from a Latin hypercube. By default such rows share 100,000 draws, at 64 to 1,024 each. Outside Cox regression, up to 10,000 parts are summed if at most one number is incomplete and it needs no grid. The score is then found again with fresh points and twice the integration points, and the result says how far that would move the estimates.',
      'The baseline hazard of a Cox model has a free step at each event time, so ties are handled as by Breslow. The steps are profiled out of the information exactly.',
      "Five EM steps are followed by the BFGS method and then by Newton's. Standard errors come from Louis's observed information of all the parameters together. Limits and p-values are Wald and normal, for the linear model too, whose residual SD is the maximum likelihood one.",
      'An empty cell can make a coefficient of a covariate model infinite. It is shown as such, and the other estimates stand.',
      'If a covariate is never known in some group, as at a centre that did not record it, the data cannot tell the effect of the group from that of its missing values. The result warns of it. The likelihood can then have several peaks, as it can with empty cells and fewer complete rows than parameters. Such a fit is made from two starts; if they end apart, the higher is shown with a warning.',
      'Two incomplete numbers must be known together in some row. The limits are 2,000 parameters in all the models together, and 100 levels in a column of strata.',
    ],
    output: {
      terms:
        "The outcome model's, with `logResidualSd` if it is linear and no intercept if it is a Cox model. A covariate model has the prefix `COLUMN/` or, for a category, `COLUMN=LEVEL/`. The ordinary regression on complete rows has the prefix `complete-case/`.",
      missingInformation: 'A further field of each coefficient.',
      'n, completeCases, missing/COLUMN': 'Rows used; those with no missing value; those that lack a column.',
      'logLikelihood, iterations': 'Of the outcome and the incomplete covariates together, with all constants.',
      'sampledRows, integrationError':
        'Rows that got random points; the most that more points would move an estimate, in its standard errors.',
      events: 'In a Cox model.',
      'expected-values': "A dataset of each row's level probabilities and expected numbers.",
      warnings:
        '`rows-dropped`, `aliased`, `nothing-missing`, `separation` (for a Cox model, `monotone-likelihood`), `covariate-model-separation`, `never-known-in-group`, `several-peaks`, `skewed-covariate`, `estimator-unavailable`, `high-missing-information`, `coarse-quadrature`.',
    },
  },
  references: [
    'Ibrahim JG (1990). Incomplete data in generalized linear models. Journal of the American Statistical Association 85, 765-769.',
    'Louis TA (1982). Finding the observed information matrix when using the EM algorithm. Journal of the Royal Statistical Society B 44, 226-233.',
    'Lipsitz SR, Ibrahim JG (1996). A conditional model for incomplete covariates in parametric regression models. Biometrika 83, 916-922.',
    'Chen HY, Little RJA (1999). Proportional hazards regression with missing covariates. Journal of the American Statistical Association 94, 896-908.',
  ],
})
