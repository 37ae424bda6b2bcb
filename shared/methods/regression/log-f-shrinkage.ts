import { intervalChoices, options, roles } from '@shared/methods/common'
import { type Condition, declareMethod } from '@shared/methods/declaration'

export const integrationNames = {
  quadrature: 'Quadrature (exact)',
  laplace: "Laplace's approximation",
  mcem: 'Monte Carlo EM',
} as const

const isMonteCarlo: Condition = (form) => form.option('integration') === 'mcem'

export const logFShrinkage = declareMethod({
  id: 'log-f-shrinkage',
  name: 'Shrink many odds ratios',
  questions: ['regression', 'genetics'],
  summary: 'Odds ratios for many variants, each tested alone, shrunk by an amount that the data choose.',
  keywords: ['empirical Bayes', 'log-F prior', 'penalised', 'SNP', 'rare variant', 'multiple testing', 'FDR'],
  roles: {
    outcome: roles.caseStatus,
    variants: {
      label: 'Variants',
      help: 'Allele counts, or other exposures on one scale. A missing value drops the row for that variant alone.',
      accepts: 'number',
      many: true,
      required: true,
    },
    covariates: { ...roles.covariates, help: "Confounders. They are in every variant's model, and are not shrunk." },
  },
  options: {
    center: {
      kind: 'boolean',
      label: 'Centre the variants',
      help: 'The amount of shrinkage then does not depend on which allele is counted. Otherwise, count the minor allele.',
      default: false,
    },
    interval: {
      kind: 'choice',
      label: 'Confidence limits',
      help: 'For the odds ratios. Profile limits are more accurate for rare variants.',
      choices: intervalChoices,
      default: 'profile',
      advanced: true,
    },
    mMin: {
      kind: 'number',
      label: 'Smallest m',
      help: 'The weakest shrinkage to consider.',
      default: 1,
      above: 0,
      advanced: true,
    },
    mMax: {
      kind: 'number',
      label: 'Largest m',
      help: 'The strongest shrinkage to consider.',
      default: 20,
      above: 0,
      max: 10000,
      advanced: true,
    },
    integration: {
      kind: 'choice',
      label: 'Integration',
      help: "The other two are the source paper's. Laplace's approximation is the fastest, but less accurate for rare variants.",
      choices: integrationNames,
      default: 'quadrature',
      advanced: true,
    },
    draws: {
      kind: 'number',
      label: 'Draws from the prior',
      help: 'A larger study needs more.',
      default: 1000,
      integer: true,
      min: 10,
      max: 100000,
      when: isMonteCarlo,
      advanced: true,
    },
    seed: { ...options.seed, when: isMonteCarlo },
    level: options.level,
  },
  check: (form) => {
    if (form.columns('variants').length < 2) return 'Choose at least two variants.'
    return Number(form.option('mMin')) < Number(form.option('mMax'))
      ? undefined
      : 'The smallest m (mMin) must be below the largest (mMax).'
  },
  slow: (form) => form.has('covariates') || form.columns('variants').length > 50 || isMonteCarlo(form),
  help: {
    use: [
      'A case-control study has ten or more variants from one region, or exposures on one scale, and some estimates are too noisy to take at face value.',
    ],
    avoid: [
      'With few variants, or only rare ones, the data say little about the shrinkage. Fix it yourself, in logistic regression with a log-F prior.',
      'Exposures in different units do not share a distribution of effects.',
    ],
    assumptions: [
      'The variants are roughly independent.',
      'Their log odds ratios come from one log-F(m, m) distribution, which is symmetric about no effect.',
    ],
    reading: [
      'A larger m means smaller effects, and so more shrinkage. The result gives the range of odds ratios that it implies.',
      'An m at the top of its range is no failure: the variants differ little, or not at all.',
      'A variant that the data say little about is pulled furthest towards 1. Its unshrunk and Firth estimates are shown beside it.',
      'The limits and p-values treat m as known. The estimate of m tends to be somewhat too large, and more so if a confounder is left out.',
    ],
    details: [
      "Each variant's effect is integrated out of its likelihood, and the intercept and covariates are maximised afterwards. That is why m depends on where a variant has its zero.",
      'The marginal likelihood is computed at 17 or more values of m, doubled until a polynomial in log m reproduces it. The estimate, its limits and the values at whole numbers come from that polynomial; the paper stops at a grid, and gives no limits.',
      "Laplace's approximation follows the paper's equation 12, with the curvature of the logarithm of the integrand. The authors' R code adds the half log curvature where it should subtract it, and gives a larger m.",
      'Monte Carlo EM uses one stratified set of draws for all m and all variants, and climbs to the limit of the EM steps directly, from the Laplace fit. Its rougher curve is joined by local cubics, at ten or so points for each unit of log m.',
    ],
    output: {
      terms:
        "Each variant's shrunk log odds ratio, with `bonferroniP`, `fdrP` and `rows`. The unshrunk ones have the prefixes `ml/` and `firth/`.",
      'n, cases, controls, variantsTested': 'Rows with an outcome and all covariates, and the variants used.',
      'm, mLower, mUpper': 'The estimate and its profile limits, which are cut off at `mMin` and `mMax`.',
      'marginalLogLikelihood, marginalLogLikelihood@M': 'At the estimate, and at each whole number in the range.',
      warnings:
        '`rows-dropped`, `variants-skipped`, `m-at-limit`, `low-effective-size`, `not-converged`, `estimator-unavailable`.',
    },
  },
  references: [
    'Yu Y, Chen S, McNeney B. Shrinkage parameter estimation in penalized logistic regression analysis of case-control data. Simon Fraser University.',
    'Greenland S, Mansournia MA (2015). Penalization, bias reduction, and default priors in logistic and related categorical and survival regressions. Statistics in Medicine 34, 3133-3143.',
  ],
})
