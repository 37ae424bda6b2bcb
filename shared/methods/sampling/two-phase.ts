import { compareOption, options, roles } from '@shared/methods/common'
import { type Condition, declareMethod } from '@shared/methods/declaration'

export const twoPhaseEstimators = {
  'empirical-likelihood': 'Empirical likelihood',
  ipw: 'Inverse probability weighting',
  'random-only': 'Random sample only',
  naive: 'Ignoring the selection',
} as const

const selects: Condition = (form) => form.option('task') === 'select'
const analyzes: Condition = (form) => !selects(form)
const predicts: Condition = (form) => form.option('design') === 'probability'
const tails = ['Low tail', 'High tail'] as const

export const twoPhase = declareMethod({
  id: 'two-phase',
  name: 'Two-phase sampling of a costly exposure',
  questions: ['sampling', 'planning'],
  summary: 'Choose whom to measure so that an expensive exposure tells the most, and analyse that sample afterwards.',
  keywords: [
    'two-stage',
    'outcome-dependent sampling',
    'probability-dependent sampling',
    'ODS',
    'PDS',
    'biomarker',
    'assay',
  ],
  keepsAllColumns: selects,
  subgroupCaution:
    'The selection rule was worked out afresh within each subgroup. The subgroup estimates hold only if that is the rule that was used; otherwise use an interaction.',
  roles: {
    outcome: {
      label: 'Outcome',
      help: 'A continuous outcome that is known for everyone.',
      accepts: 'number',
      required: true,
    },
    exposure: {
      label: 'Costly exposure',
      hasUnit: true,
      help: 'A number, empty where it was not measured.',
      accepts: 'number',
      required: true,
    },
    sample: {
      label: 'Sample',
      help: '"random" for the first phase, "low" or "high" for the second, and empty for people who were not sampled.',
      accepts: 'label',
      required: true,
    },
    covariates: { ...roles.covariates, help: 'Known for everyone. They may not involve the exposure.' },
    id: { label: 'Person id', help: 'Shown in the list of people to measure.', accepts: 'label', advanced: true },
  },
  options: {
    task: {
      kind: 'choice',
      label: 'Task',
      leads: true,
      help: 'Choose once the random sample has been measured; analyse once the second phase has been too.',
      choices: { analyze: 'Analyse the sample', select: 'Choose whom to measure' },
      default: 'analyze',
    },
    sizes: {
      kind: 'numbers',
      label: 'People to add',
      help: 'How many to draw for each tail.',
      parts: tails,
      min: 0,
      integer: true,
      when: selects,
      required: true,
    },
    design: {
      kind: 'choice',
      label: 'Second phase drawn from',
      help: 'People likely to have an extreme exposure, or people with an extreme outcome.',
      choices: { probability: 'Predicted tails of the exposure', outcome: 'Tails of the outcome' },
      default: 'probability',
    },
    tailModel: {
      kind: 'choice',
      label: 'Tail model',
      help: 'How the tails are predicted from the outcome and the covariates. Linear suits a small random sample.',
      choices: { logistic: 'Logistic', linear: 'Linear', kernel: 'Kernel' },
      default: 'logistic',
      when: predicts,
    },
    cutSd: {
      kind: 'number',
      label: 'Tails begin at (SD)',
      help: "This many standard deviations from the random sample's mean.",
      default: 1,
      min: 0,
      when: (form) => form.option('cuts') === undefined,
    },
    percentile: {
      kind: 'number',
      label: 'Eligible above the percentile',
      help: 'At 0.85, the 15% most likely to be in a tail are eligible for it.',
      default: 0.85,
      min: 0,
      max: 1,
      when: (form) => predicts(form) && form.option('cutoffs') === undefined,
    },
    cuts: {
      kind: 'numbers',
      label: 'Cuts',
      help: 'Where the tails begin, in the units of the exposure or, for tails of the outcome, in its own.',
      parts: tails,
      automatic: 'From the standard deviation',
      advanced: 'Exact rule',
    },
    cutoffs: {
      kind: 'numbers',
      label: 'Cutoffs',
      help: 'The least predicted probability that is eligible. Needed when the file holds only the sampled people.',
      parts: tails,
      min: 0,
      max: 1,
      automatic: 'From the percentile',
      when: predicts,
      advanced: 'Exact rule',
    },
    bandwidth: {
      kind: 'number',
      label: 'Bandwidth',
      help: "In the covariates' standard deviations.",
      automatic: 'From the size of the random sample',
      above: 0,
      when: (form) => predicts(form) && form.option('tailModel') === 'kernel',
      advanced: 'Exact rule',
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'Weighting is less precise, but does not assume normal errors. It needs the whole cohort in the file.',
      choices: twoPhaseEstimators,
      default: 'empirical-likelihood',
      when: analyzes,
    },
    variance: {
      kind: 'choice',
      label: 'Standard errors',
      help: "Of the empirical likelihood. The paper's sandwich ignores that the sample sizes were fixed, and is too large.",
      choices: { model: 'Model-based', sandwich: 'Pooled sandwich' },
      default: 'model',
      when: analyzes,
      advanced: true,
    },
    compare: { ...compareOption(twoPhaseEstimators), default: ['ipw', 'random-only', 'naive'], when: analyzes },
    seed: { ...options.seed, when: selects },
    level: options.level,
  },
  check: (form) => {
    const cuts = form.option('cuts')
    return Array.isArray(cuts) && cuts[0] > cuts[1]
      ? 'In "Cuts" (options.cuts), the low cut must not be above the high one.'
      : undefined
  },
  help: {
    use: [
      'A cohort has a continuous outcome and cheap covariates, and you can afford to measure an exposure in only some of its members.',
      'Measure a random sample first, and mark it "random". Then choose whom to add: the Excel export lists them, and holds the cohort with "low" and "high" filled in. Enter their exposures, and analyse that table.',
      "It also analyses a second phase that was drawn from the outcome's own tails.",
    ],
    avoid: [
      'It is not for a binary outcome or a time to an event, or for a sample whose selection rule is unknown.',
      'With clearly non-normal errors, use weighting, or transform the outcome before you select.',
    ],
    assumptions: [
      'The outcome is linear in the exposure and the covariates, with normal errors of constant variance.',
      'Both phases were drawn at random, the second among the eligible.',
      'The analysis recomputes the rule, so the random sample, the outcome, the covariates and the options must be those that were used to select. Do not filter the rows afterwards.',
    ],
    reading: [
      'The coefficients are those of a linear regression in the whole cohort.',
      'Weighting and the random sample alone are unbiased but less precise. Ignoring the selection exaggerates the slope.',
      'A ratio of variances above 1 is what the design gained over random sampling.',
    ],
    details: [
      'The errors count as non-normal when the residuals of the random sample have a skewness beyond 1 or an excess kurtosis over 2, and the test of Jarque and Bera (1987) gives p < 0.01; or when their size has a correlation beyond 0.2 with the fitted mean, at the same level. The warning is serious if the weighted estimate for the exposure also lies outside the limits.',
      "The tail model gives each person's probability of a low and of a high exposure, from the random sample alone. People at or above a cutoff are eligible. The likelihood leaves the distribution of the exposure and the covariates free.",
      'Zhou et al. (2014) select where the probability is at least 85%. Almost nobody reaches that in their own design, and their tables are reproduced only if it is a percentile, as it is here. Give cutoffs for the literal rule.',
      "The kernel tail model, its scaling and its default bandwidth are Riskset's own. Neither it nor the linear one has published results.",
    ],
    output: {
      terms:
        'Those of the regression; comparators have a prefix, such as `ipw/age`. With `select`, the tail model: `low/…` and `high/…` (logistic), `exposure/…` (linear) or `outcome/…` (kernel).',
      n: 'The sampled rows; with `select`, all rows.',
      'cutLow, cutHigh, cutoffLow, cutoffHigh, bandwidth': 'The selection rule.',
      'residualSd, shareLow, shareHigh, logLikelihood, iterations':
        'Of the fit. A share is that of the population which is eligible.',
      'varianceRatio/TERM': 'The variance in the random sample alone, over that of the main estimator.',
      'eligibleLow, eligibleHigh, selectedLow, selectedHigh': 'With `select`; counted outside the random sample.',
      'selected, cohort':
        'With `select`: datasets of the people to measure, and of the whole table with the sample marked.',
      warnings:
        '`rows-dropped`, `aliased`, `too-few-eligible`, `overlapping-tails`, `weak-tail-model`, `selection-replaced`, `no-second-phase`, `exposures-unused`, `unrepresented`, `ignores-sampling`, `non-normal-errors`, `selection-on-outcome`, `estimator-unavailable`.',
    },
  },
  references: [
    'Zhou H, Xu W, Zeng D, Cai J (2014). Semiparametric inference for data with a continuous outcome from a two-phase probability-dependent sampling scheme. Journal of the Royal Statistical Society B 76, 197-215.',
    'Zhou H, Weaver MA, Qin J, Longnecker MP, Wang MC (2002). A semiparametric empirical likelihood method for data from an outcome-dependent sampling scheme with a continuous outcome. Biometrics 58, 413-421.',
  ],
})
