import { type Condition, declareMethod } from '@shared/methods/declaration'
import { chainOptions, diagnosticsReference } from '@shared/methods/mcmc'
import {
  exposureDistribution,
  matchedExposureChecks,
  matchedExposureModifiers,
  matchedExposureRoles,
  matchedExposureTerms,
  sinhaReference,
} from './matched-missing-exposure'

const setsDiffer: Condition = (form) => form.option('setEffect') === 'dirichlet-process'
const learnsConcentration: Condition = (form) => setsDiffer(form) && form.option('concentration') === undefined
const mayBeNormal: Condition = (form) => (form.option('distribution') ?? 'normal') === 'normal'
const positivePrior = { kind: 'number', above: 0, advanced: 'Priors' } as const

export const matchedBayes = declareMethod({
  id: 'matched-bayes',
  name: 'Matched study, exposure partly missing (Bayesian)',
  questions: ['missing', 'matched'],
  summary: 'Keeps people whose exposure is unknown, when sets differ in exposure for reasons nobody recorded.',
  keywords: ['MCMC', 'Dirichlet process', 'semiparametric', 'Sinha', 'missing at random', 'posterior', 'case-control'],
  slow: true,
  roles: matchedExposureRoles,
  options: {
    distribution: exposureDistribution,
    setEffect: {
      kind: 'choice',
      label: 'Level of exposure in each set',
      help: 'Let it differ when the matching stands for something unrecorded, such as family or neighbourhood.',
      choices: { 'dirichlet-process': 'May differ (Dirichlet process)', constant: 'The same in all sets' },
      default: 'dirichlet-process',
    },
    priorVariance: {
      ...positivePrior,
      label: 'Prior variance of each coefficient',
      help: 'Coefficients are normal about 0. A variance of 10 puts 95% of odds ratios between 1/500 and 500; 0.5, between 1/4 and 4.',
      default: 10,
    },
    baseMean: {
      kind: 'number',
      label: "Prior mean of a set's intercept",
      help: 'Your guess at the log odds, mean or log mean of the exposure among controls.',
      default: 0,
      advanced: 'Priors',
    },
    baseVariance: {
      ...positivePrior,
      label: "Prior variance of a set's intercept",
      help: 'How far the intercepts may lie from that guess.',
      default: 10,
    },
    concentration: {
      ...positivePrior,
      label: 'Fixed concentration',
      help: "A large value makes every set's intercept its own draw from the prior, which can bias the odds ratio.",
      automatic: 'Learnt from the data',
      when: setsDiffer,
    },
    concentrationShape: {
      ...positivePrior,
      label: 'Concentration: shape',
      help: 'The concentration has a gamma prior with mean shape / rate. A larger mean expects more distinct kinds of set.',
      default: 2,
      when: learnsConcentration,
    },
    concentrationRate: {
      ...positivePrior,
      label: 'Concentration: rate',
      help: 'The rate, not the scale, of that gamma prior.',
      default: 2,
      when: learnsConcentration,
    },
    varianceShape: {
      ...positivePrior,
      label: 'Residual variance: shape',
      help: "A measurement's residual variance has an inverse gamma prior, worth about twice this many people.",
      default: 1,
      when: mayBeNormal,
    },
    varianceScale: {
      ...positivePrior,
      label: 'Residual variance: scale',
      help: 'Scale / shape is your guess at that variance.',
      default: 0.1,
      when: mayBeNormal,
    },
    standardize: {
      kind: 'boolean',
      label: 'Apply the priors to standardised columns',
      help: 'The priors then mean the same in any units. Columns of 0 and 1 and counts of exposure are left alone, and results are always in your units.',
      default: true,
      advanced: 'Priors',
    },
    chains: chainOptions.chains,
    warmup: { ...chainOptions.warmup, default: 1000 },
    iterations: {
      kind: 'number',
      label: 'Draws kept',
      help: 'From each chain, after the warm-up.',
      default: 5000,
      integer: true,
      min: 20,
      max: 10_000_000,
      advanced: 'Sampler',
    },
    seed: chainOptions.seed,
    interval: {
      kind: 'choice',
      label: 'Credible intervals',
      help: 'The shortest interval on the log scale, or the one that leaves as much above it as below.',
      choices: { hpd: 'Highest posterior density', 'equal-tailed': 'Equal-tailed' },
      default: 'hpd',
      advanced: true,
    },
    level: chainOptions.level,
  },
  help: {
    use: [
      'One exposure is unknown for some people in a matched study, and its level differs between sets for reasons that were not recorded.',
      'The exposure is yes or no, a category of up to 20 levels, a count or a measurement. Its odds ratio may differ by other columns.',
      'The data are so sparse that maximum likelihood gives an infinite odds ratio.',
    ],
    avoid: ['Several variables are incomplete.', 'Being missing depends on the missing value itself.'],
    assumptions: [
      'The exposure is missing at random, given case status, the covariates and the set.',
      'Among controls the exposure follows a logistic, multinomial logistic, normal or Poisson regression on its predictors. Each set has its own intercept, from a distribution whose shape is learnt from the data.',
      'Sets are independent, and each odds ratio is the same in all of them, apart from the interactions that you list.',
    ],
    reading: [
      'Look first for a warning that the chains have not converged. R-hat should be at most 1.01, and each effective sample size at least 400.',
      'Given the model and the priors, the odds ratio lies in its credible interval with the stated probability. Pr(OR > 1) is a posterior probability, not a p-value.',
      'An interaction has a credible interval and no test. Odds ratios within the levels of the other column are summarised from the same draws.',
      'Report no more digits than the Monte Carlo standard error supports.',
    ],
    details: [
      "The likelihood is equation 8 of Sinha et al. (2005). Missing exposures are summed out exactly and never imputed. The sampler is Riskset's own: Neal's algorithm 8 for the grouping of sets, slice sampling for the groups' intercepts, Escobar and West's update of the concentration, and a Hamiltonian step for the regressions.",
      "The paper's Table 3 does not follow from its gamma(2, 2) prior. Its concentration of about 120 arises when a rate is used as a scale in the update, which biases the odds ratio in simulation. Riskset uses the stated prior; fix the concentration at 120 to come close to the paper's figures for the endometrial cancer study.",
      'Standardising is an addition to the paper, since a variance of 10 is absurd for a weight in pounds. A column with values other than 0 and 1 is centred and divided by its SD, and so is a normal exposure.',
      'With several levels, a set has an intercept for each level but the reference, and the Dirichlet process groups sets by all of them at once. The priors are set against the reference level, so another reference changes the answer slightly.',
      matchedExposureModifiers,
      'A column that interacts with the exposure is standardised like a covariate. The prior of the exposure’s own coefficient is then for its odds ratio at the mean of a number, or at 0 of a 0/1 column.',
      matchedExposureChecks,
      'In an analysis file, `"exposureCovariates": []` asks for an exposure model with an intercept alone.',
    ],
    output: {
      terms: `${matchedExposureTerms} An intercept of the exposure model is the average over the sets.`,
      'estimate, se, lower, upper, median, probabilityPositive':
        'Posterior summaries. Only complete-case terms have `p`.',
      'rHat, essBulk, essTail, mcse': 'The diagnostics of Vehtari et al. (2021).',
      'n, cases, sets, droppedSets, missingExposures, completeCaseSets': 'Counted over the sets used.',
      'maxRHat, minEssBulk, minEssTail': 'The worst among the sampled terms.',
      'concentration, setEffectClusters, setVariance':
        'Posterior means of the concentration, the number of distinct intercepts and their variance over the sets (with several levels, its mean over them); with `concentrationSd` and `setEffectClustersSd`.',
      heterogeneityZ: 'With one intercept for all sets: the test of whether they differ, at the posterior mode.',
      draws: 'A dataset of all kept draws.',
      dispersion: 'For a count: its variance within sets, over the Poisson variance.',
      warnings:
        '`rows-dropped`, `sets-dropped`, `aliased`, `estimator-unavailable`, `not-converged`, `low-effective-size`, `prior-sensitive`, `prior-conflict`, `set-heterogeneity`, `exposure-not-adjusted`, `overdispersion`, `far-from-complete-case`.',
    },
  },
  references: [sinhaReference, diagnosticsReference],
})
