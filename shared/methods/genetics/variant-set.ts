import { options } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'
import {
  checkGeneticInput,
  checkKinshipSource,
  componentsOption,
  filterOptions,
  geneticFiles,
  geneticReferences,
  geneticRoles,
  hasKinshipFile,
  sharedHelp,
  tailsOption,
} from './fields'

export const variantSet = declareMethod({
  id: 'variant-set',
  name: 'Rare variants by gene (burden, SKAT)',
  questions: ['genetics'],
  summary: 'Tests the rare variants of each gene together, against a trait, its extremes or case status.',
  keywords: ['SKAT-O', 'SMMAT', 'burden', 'gene-based', 'sequencing', 'exome', 'mixed model', 'PLINK', 'VCF'],
  slow: true,
  roles: {
    outcome: geneticRoles.trait,
    covariates: geneticRoles.covariates,
    variants: geneticRoles.variants,
    id: geneticRoles.id,
  },
  files: {
    genotypes: geneticFiles.genotypes,
    variantSets: {
      kind: 'table',
      label: 'Variants of each gene',
      help: 'A table with the columns "set" and "variant" and, if you wish, "weight". Without it, all variants form one set.',
    },
    markers: geneticFiles.markers,
    kinship: geneticFiles.kinship,
  },
  options: {
    model: {
      kind: 'choice',
      label: 'Model',
      help: 'Logistic for two groups, linear for a measured trait. The mixed models allow for relatives, and need markers or a kinship matrix.',
      choices: {
        'logistic-mixed': 'Logistic mixed model',
        'linear-mixed': 'Linear mixed model',
        logistic: 'Logistic regression (unrelated people)',
        linear: 'Linear regression (unrelated people)',
      },
      default: 'logistic-mixed',
    },
    tails: tailsOption,
    pcs: componentsOption,
    weightShape: {
      kind: 'numbers',
      label: 'Weights by frequency',
      help: 'The shapes of a beta density of the minor allele frequency. 1 and 25 favour rare variants; 1 and 1 weight all alike.',
      parts: ['First shape', 'Second shape'],
      default: [1, 25],
      above: 0,
      advanced: 'Variants',
    },
    maxMaf: {
      kind: 'number',
      label: 'Highest minor allele frequency',
      help: 'Commoner variants are left out.',
      default: 0.5,
      above: 0,
      max: 0.5,
      advanced: 'Variants',
    },
    maxMissing: { ...filterOptions.maxMissing, default: 1 },
    plotSet: {
      kind: 'text',
      label: 'Set to plot',
      help: 'The name of a set whose variants are drawn, beside the ten sets with the smallest p-values.',
      advanced: true,
    },
    level: options.level,
  },
  check: (form) =>
    checkGeneticInput(form) ??
    checkKinshipSource(form, String(form.option('model')).endsWith('mixed'), hasKinshipFile(form)),
  help: {
    use: [
      'Each variant is too rare to test alone, and you want to know whether those of a gene or region are associated with the trait when taken together.',
    ],
    avoid: [
      'With few carriers or very unequal groups, the p-values can be wrong in either direction.',
      'For an effect on the trait\'s own scale from a tail sample, merge the variants in "Variant typed in part of a cohort".',
    ],
    assumptions: [
      'The sets, the weights and the test to report were chosen before the results were seen.',
      'Missing calls are missing at random. They take the mean of the variant.',
      'Kinship and components from common markers also capture the geography of rare variants, which they may not.',
    ],
    reading: [
      'The burden test is strongest when the minor alleles act in one direction, and SKAT when they act in both. SKAT-O and the hybrid test combine the two, and suit when you do not know which to expect.',
      'No p-value is corrected for the number of sets.',
      'The burden estimate is for one unit of weighted allele count. With the default weights, one copy of a very rare allele is nearly 25 units. It is a one-step value, and so approximate.',
      'The plot of a set shows which variants drive its result: a score above 0 means that the minor allele goes with higher values, or with being a case.',
    ],
    details: [
      'These are the four SMMAT tests of Chen et al. (2019). Onifade (2024) found all four too liberal in tail samples from two populations: between 6% and 10% were significant at 0.05. Riskset departs from the thesis by adding five principal components by default, but it is not known whether they cure the excess, so an analysis of tails always warns.',
      'The minor allele is always the one counted. The GMMAT package by default counts the alternative allele even when it is the commoner, which reverses that variant in the burden.',
      'SKAT p-values above 0.00001 are exact tails of a weighted sum of chi-squares, and smaller ones are saddlepoint values. SKAT-O searches eight mixtures of SKAT and burden, and is never more than eight times the smallest of their p-values. Its integral is split where the integrand jumps, so it can give 0.92 to 0.995 where GMMAT gives exactly 1.',
      'A set may have up to 2,000 variants.',
      sharedHelp.genotypes,
      sharedHelp.kinship,
      `${sharedHelp.limit} Without either there is no limit.`,
    ],
    output: {
      terms:
        '`SET/burden`, `SET/skat`, `SET/skat-o` and `SET/hybrid`. Each has `p` and `variants`; only the burden row has an estimate.',
      'score, variance, carriers, minorAlleles': 'Fields of the burden row.',
      rho: 'On the `skat-o` row: the share of burden in the mixture with the smallest p.',
      'n, cases, controls, cutLow, cutHigh, markers':
        'People analysed; those in each group; the cuts; the markers used for kinship.',
      'variantSets, variantsSkipped': 'The sets tested, and the variants left out.',
      'geneticVariance, residualVariance': 'Of the model with no variant.',
      warnings:
        '`rare-variants-in-tails`, `few-carriers`, `variants-skipped`, `sets-dropped`, `ids-unmatched`, `rows-dropped`, `aliased`, `variance-at-zero`, `variance-at-bound`, `few-markers`, `kinship-indefinite`, `components-arbitrary`, `setting-ignored`.',
    },
  },
  references: [
    geneticReferences.thesis,
    'Chen H, Huffman JE, Brody JA, et al. (2019). Efficient variant set mixed model association tests for continuous and binary traits in large-scale whole-genome sequencing studies. American Journal of Human Genetics 104, 260-274.',
  ],
})
