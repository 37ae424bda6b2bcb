import { compareOption, options, roles } from '@shared/methods/common'
import { declareMethod, type Form } from '@shared/methods/declaration'

export const phenotypeEstimators = {
  mglreg: 'Multigroup regression',
  slee: 'Locally efficient',
  ipw: 'Inverse probability weighting',
  naive: 'Ignoring the sampling',
  'group-adjusted': 'Adjusted for the group',
} as const

const usesPrevalence = (form: Form): boolean => !['naive', 'group-adjusted'].includes(String(form.option('estimator')))

export const secondaryPhenotype = declareMethod({
  id: 'secondary-phenotype',
  name: 'Secondary outcome in a case-control study',
  questions: ['sampling'],
  summary: 'How another trait depends on exposures in the population, when people were recruited by disease group.',
  keywords: ['secondary phenotype', 'secondary trait', 'multigroup', 'MGLREG', 'ascertainment', 'prevalence', 'IPW'],
  regression: true,
  subgroupCaution:
    'Every subgroup was analysed with the prevalences of the whole population. If they differ between the subgroups, analyse each with a filter and its own prevalences.',
  roles: {
    outcome: {
      label: 'Secondary outcome',
      help: 'A number or, for the logistic model, a yes/no column.',
      accepts: 'column',
      required: true,
    },
    group: {
      label: 'Disease group',
      help: 'The groups by which people were recruited, such as controls, mild and severe cases.',
      accepts: 'category',
      required: true,
    },
    covariates: roles.covariates,
    phase: {
      label: 'Recruitment phase',
      help: "Needed where the groups' shares of the sample differed by phase. To adjust for it, list it as a covariate too.",
      accepts: 'label',
      advanced: true,
    },
  },
  options: {
    prevalence: {
      kind: 'named-numbers',
      label: 'Prevalence of each group',
      help: 'Shares of the population, which add up to 1. Rough values will do.',
      role: 'group',
      above: 0,
      below: 1,
      required: usesPrevalence,
    },
    model: {
      kind: 'choice',
      label: 'Model',
      leads: true,
      help: 'Differences in the mean of a number, or odds ratios of a yes/no trait.',
      choices: { linear: 'Linear', logistic: 'Logistic' },
      default: 'linear',
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'Weighting needs no model of the groups, so it is the check on multigroup regression.',
      choices: phenotypeEstimators,
      default: 'mglreg',
    },
    variance: {
      kind: 'choice',
      label: 'Standard errors',
      help: 'The stratified sandwich recognises that the group sizes were fixed. Ordinary regressions keep their usual errors.',
      choices: { sandwich: 'Robust (sandwich)', stratified: 'Sandwich, stratified by group' },
      default: 'sandwich',
      advanced: true,
    },
    compare: { ...compareOption(phenotypeEstimators), default: ['ipw', 'naive'] },
    refits: {
      kind: 'boolean',
      label: 'Vary the prevalences',
      help: 'Refits the model with prevalences from half to twice those given, and plots each term.',
      automatic: 'Yes, unless the study is large',
      when: usesPrevalence,
      advanced: true,
    },
    level: options.level,
  },
  check: (form) =>
    form.option('estimator') === 'slee' && form.option('model') === 'logistic'
      ? 'The locally efficient estimator (slee) is for a linear model. With a logistic model, choose multigroup regression (mglreg) or weighting (ipw).'
      : undefined,
  help: {
    use: [
      'You recruited by disease group, measured another trait, and want to know how that trait depends on an exposure or a genotype in the population.',
      'There may be two groups or more, and several phases of recruitment.',
    ],
    avoid: [
      'It does not apply when sampling was also matched on covariates, or depended on the trait itself.',
      'For a median or another quantile, use "Quantiles of a secondary outcome".',
    ],
    assumptions: [
      'Each group is a random sample of its members, and every group of the population was sampled.',
      'The prevalences are about right for the population that is analysed. After a filter, give those of the people who pass it.',
      'Multigroup regression also assumes a multinomial logistic model for the groups, and differences between the groups that are linear in the covariates.',
    ],
    reading: [
      'An effect is the one that a regression in the whole population would give, without adjustment for the disease.',
      'If multigroup regression and weighting disagree by much, doubt the model of the groups and prefer weighting.',
      'A small p-value under "Does the sampling matter?" means that ordinary regression may be biased.',
      'The sensitivity plots show whether a conclusion survives an error in the prevalences.',
    ],
    details: [
      'Stage 1 is a multinomial logistic regression of the group, with offsets for the sampling. Stage 2 regresses the trait on the covariates and on their products with each group indicator less its population risk. The variance stacks both stages. For a binary trait, stage 1 uses the people without the trait.',
      'The locally efficient estimator fits both stages together. The paper has no model for its residual variance; Riskset takes one value a group, from the two-stage fit.',
      "Three formulas of the paper are corrected: equations 17 and 19 need the logarithm of the mean odds, equation 18 needs the sampling offset, and equations 22 and 23 exchange the sample's and the population's shares.",
      'The paper reports a large gain in precision over weighting. Its design is not given in full, and in our version of it only the locally efficient estimator gained.',
    ],
    output: {
      terms:
        'Population coefficients under their plain names; those of `compare` have a prefix, such as `ipw/age`. `mglreg` and `slee` add `GROUP=LEVEL/difference/TERM` and `GROUP=LEVEL/risk/TERM`; `group-adjusted` adds `GROUP=LEVEL`.',
      'differenceChiSquare, differenceDf, differenceP':
        'The Wald test that the trait does not differ between the groups.',
      warnings: '`rows-dropped`, `aliased`, `small-group`, `ignores-sampling`, `estimator-unavailable`.',
    },
  },
  references: [
    'Zhou F, Zhou H, Li T, Zhu H (2019). Analysis of secondary phenotypes in multigroup association studies. Biometrics, doi:10.1111/biom.13157.',
  ],
})
