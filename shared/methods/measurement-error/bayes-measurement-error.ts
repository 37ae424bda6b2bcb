import { compareOption } from '@shared/methods/common'
import { type Condition, declareMethod } from '@shared/methods/declaration'
import { chainOptions, diagnosticsReference } from '@shared/methods/mcmc'

export const curveEstimators = {
  semiparametric: 'Corrected',
  normal: 'Corrected, all normal',
  naive: 'Uncorrected',
} as const

const fewestDraws = 20
const isSpline: Condition = (form) => form.option('curve') === 'spline'

export const bayesMeasurementError = declareMethod({
  id: 'bayes-measurement-error',
  name: 'Dose-response curve from repeated readings',
  questions: ['error'],
  summary:
    'How a measured outcome changes with the true exposure, when its readings are noisy and their error may be skewed or uneven.',
  keywords: [
    'Bayesian',
    'MCMC',
    'spline',
    'Sarkar',
    'heteroscedastic',
    'usual intake',
    'regression dilution',
    'Dirichlet process',
  ],
  errorGuide: { designs: ['unmatched'], sources: ['replicates', 'known'] },
  slow: true,
  roles: {
    outcome: { label: 'Outcome', help: 'A measurement, such as blood pressure.', accepts: 'number', required: true },
    replicates: {
      label: 'Repeated readings',
      help: 'One column for each reading. A person needs at least one, and some people two or more.',
      accepts: 'number',
      many: true,
      required: (form) => !form.has('surrogate'),
    },
    surrogate: {
      label: 'Mismeasured exposure',
      help: 'In place of repeated readings, when the variance of its error is known.',
      accepts: 'number',
      advanced: 'Known error variance',
    },
  },
  options: {
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'The usual correction learns the shape of the errors. "All normal" is quicker, but if the exposure or the errors are not normal it can be far worse than no correction.',
      choices: curveEstimators,
      default: 'semiparametric',
    },
    curve: {
      kind: 'choice',
      label: 'Shape of the curve',
      help: 'A smooth curve lets the data choose the shape.',
      choices: { spline: 'Smooth curve', linear: 'Straight line', quadratic: 'Parabola' },
      default: 'spline',
    },
    at: {
      kind: 'numbers',
      label: 'Exposures to report',
      help: 'The table gives the mean outcome at each of these true values.',
      automatic: 'Five percentiles of the mean readings',
    },
    errorVariance: {
      kind: 'number',
      label: 'Error variance of one reading',
      help: 'In squared units of the reading. The error is then taken to be normal, with this variance for everybody.',
      automatic: 'Estimated from the repeated readings',
      above: 0,
      required: (form) => form.has('surrogate'),
      advanced: 'Known error variance',
    },
    splineIntervals: {
      kind: 'number',
      label: 'Pieces of the smooth curve',
      help: 'More pieces allow sharper bends. A prior on the bends, whose strength is learnt from the data, keeps the curve smooth.',
      default: 20,
      integer: true,
      min: 2,
      max: 100,
      when: isSpline,
      advanced: 'Priors',
    },
    smoothingShape: {
      kind: 'number',
      label: 'Bending of the curve: shape',
      help: 'The variance of the bends has an inverse gamma prior. A small shape leaves it to the data.',
      default: 0.01,
      above: 0,
      when: isSpline,
      advanced: 'Priors',
    },
    smoothingScale: {
      kind: 'number',
      label: 'Bending of the curve: scale',
      help: 'The scale of that prior, in squared SDs of the outcome. A smaller one allows a straighter curve.',
      default: 0.01,
      above: 0,
      when: isSpline,
      advanced: 'Priors',
    },
    concentration: {
      kind: 'number',
      label: 'Concentration of the mixtures',
      help: 'A larger value expects the exposure and the errors to be further from normal.',
      default: 1,
      min: 0.1,
      max: 10,
      advanced: 'Priors',
    },
    compare: compareOption(curveEstimators),
    chains: chainOptions.chains,
    totalIterations: {
      kind: 'number',
      label: 'Iterations',
      help: 'Of each chain, the warm-up included.',
      default: 10_000,
      integer: true,
      min: fewestDraws,
      max: 10_000_000,
      advanced: 'Sampler',
    },
    warmup: { ...chainOptions.warmup, default: 5000 },
    thin: {
      kind: 'number',
      label: 'Keep one draw in',
      help: 'Neighbouring draws are much alike.',
      default: 5,
      integer: true,
      min: 1,
      advanced: 'Sampler',
    },
    seed: chainOptions.seed,
    level: chainOptions.level,
  },
  check: (form) => {
    if (form.has('surrogate') && form.has('replicates'))
      return 'Give either repeated readings or a single reading, not both.'
    const [total, warmup, thin] = ['totalIterations', 'warmup', 'thin'].map((name) => Number(form.option(name)))
    if (total - warmup >= 4 * thin) return undefined
    return `The iterations (${total}) include the warm-up (${warmup}), and must leave some draws to keep. Raise them, or shorten the warm-up.`
  },
  help: {
    use: [
      'The exposure, such as usual sodium intake, is seen only through noisy readings, and you want the shape of its relation with a measured outcome.',
      'You have a few hundred people or more, and at least 50 of them have two or more readings. Or the variance of the error is known.',
    ],
    avoid: [
      'The outcome is yes or no, or a censored time.',
      'You need to adjust for other covariates. The model has none.',
      'The readings are biased, as food frequency questionnaires often are. Use a method with a validation study.',
    ],
    assumptions: [
      'Each reading is the true value plus an error of mean zero. Given the true value, the errors are independent of each other and of the outcome.',
      'The errors may be skewed or heavy-tailed, and their variance may change smoothly with the true value.',
      'People are independent, and whether a reading is missing does not depend on its value.',
    ],
    reading: [
      'Look first for a warning that the chains have not converged. R-hat should be at most 1.05, and the effective sample size at least 100. The chains move most slowly at the ends of the curve, and where the outcome has little noise.',
      'The corrected curve is the mean outcome at each true exposure. The uncorrected one uses the mean readings, and is flatter the lower their reliability.',
      "Beyond the bulk of the data the curve is only the prior's straight-line extension.",
    ],
    details: [
      "The model is that of Sarkar, Mallick and Carroll (2014). Its prior constants and its sampler are Riskset's own. The priors apply to the standardised outcome and to readings standardised by the mean and SD of people's means, so they suit any units. True values lie within the range of those means, widened by a tenth at each end.",
      'The curve is a quadratic B-spline whose second differences are normal, with an inverse gamma prior on their variance; a line or a parabola has a flat prior. Each variance function is such a spline on 10 intervals, with coefficients kept above 10⁻¹⁰ of their starting value and an inverse gamma (0.1, 0.1) prior.',
      'The true exposure is a mixture of 10 normals, each with an inverse gamma (3, 0.5) variance and a normal mean of five times that variance. Each error is a mixture of 5 pairs of normals with mean zero: a uniform share, a normal separation of variance 4, and inverse gamma (2, 1) variances. The weights follow a truncated Dirichlet process.',
      '"All normal" has one normal for the exposure, and normal errors whose constant variances have inverse gamma (0.01, 0.01) priors.',
      'Each person\'s true value is proposed from tables of the mixtures, and a second Metropolis test makes the posterior exact. The error of the readings is redrawn at every second iteration. With mixtures, further Metropolis steps change a coefficient of the curve, or of the outcome\'s variance, and carry the true values under it along, since a precise outcome would otherwise pin each to the other. Unless it is listed under "Show beside it", the uncorrected curve comes from a shorter run.',
    ],
    output: {
      'curve@X, errorSd@X, outcomeSd@X, density@X':
        "At each exposure: the mean outcome, the SD of one reading, the SD of the outcome, and the exposure's density. They are posterior means, SDs and equal-tailed limits, with `rHat`, `essBulk`, `essTail` and `mcse`.",
      '(Intercept), (Exposure), (Exposure)^2': 'The coefficients of a line or a parabola.',
      'naive/TERM': 'The uncorrected fit. Those of `compare` have such a prefix too.',
      'n, readings, errorVariance': 'People; their readings; the pooled variance within people, or the known one.',
      'reliability, reliabilityOfMean':
        "Of one reading and of a person's mean, from the variances within and between people.",
      'maxRHat, minEssBulk, minEssTail': 'The worst among the `curve` terms.',
      draws: 'A dataset of all kept draws.',
      warnings:
        '`rows-dropped`, `not-converged`, `low-effective-size`, `comparator-not-converged`, `spread-not-converged`, `few-replicates`, `extrapolation`, `no-signal`.',
    },
  },
  references: [
    'Sarkar A, Mallick BK, Carroll RJ (2014). Bayesian semiparametric regression in the presence of conditionally heteroscedastic measurement and regression errors. Biometrics.',
    diagnosticsReference,
  ],
})
