import { options } from '@shared/methods/common'
import { type Condition, declareMethod } from '@shared/methods/declaration'
import {
  checkGeneticInput,
  checkKinshipSource,
  componentsOption,
  filterOptions,
  geneticFiles,
  geneticReferences,
  geneticRoles,
  hasKinshipFile,
  scanOptions,
  sharedHelp,
  tailsOption,
} from './fields'

const isLiability: Condition = (form) => form.option('model') === 'liability'

export const extremePhenotype = declareMethod({
  id: 'extreme-phenotype',
  name: "Scan of a trait's extremes",
  questions: ['genetics', 'sampling'],
  summary:
    'Which common variants tell the highest values of a trait from the lowest, or cases from controls, allowing for ancestry and relatedness.',
  keywords: [
    'GWAS',
    'extreme phenotype sampling',
    'mixed model',
    'GMMAT',
    'GEMMA',
    'LEAP',
    'CARAT',
    'kinship',
    'SNP',
    'PLINK',
    'VCF',
  ],
  slow: true,
  roles: {
    outcome: geneticRoles.trait,
    covariates: geneticRoles.covariates,
    variants: geneticRoles.variants,
    id: geneticRoles.id,
  },
  files: {
    ...geneticFiles,
    markers: { ...geneticFiles.markers, help: `${geneticFiles.markers.help} If left out, the genotype file serves.` },
  },
  options: {
    tails: tailsOption,
    model: {
      kind: 'choice',
      label: 'Model',
      help: 'The logistic mixed model suits two groups. Choose the linear one for a measured trait in a whole cohort.',
      choices: {
        'logistic-mixed': 'Logistic mixed model',
        'linear-mixed': 'Linear mixed model',
        logistic: 'Logistic regression (unrelated people)',
        liability: 'Liability threshold model',
        retrospective: 'Retrospective score test',
      },
      default: 'logistic-mixed',
    },
    heritability: {
      kind: 'number',
      label: 'Heritability',
      help: 'Of the liability, from earlier studies. It is taken as known.',
      above: 0,
      below: 1,
      when: isLiability,
      required: true,
    },
    prevalence: {
      kind: 'number',
      label: 'Prevalence',
      help: 'The share of the population who are cases, or in the upper tail.',
      automatic: 'The share in each tail',
      above: 0,
      below: 1,
      when: isLiability,
      required: (form) => form.option('tails') === undefined,
    },
    pcs: componentsOption,
    ...filterOptions,
    ...scanOptions,
    level: options.level,
  },
  check: (form) =>
    checkGeneticInput(form) ??
    checkKinshipSource(form, form.option('model') !== 'logistic', hasKinshipFile(form) || form.hasFile('genotypes')) ??
    (form.option('model') === 'retrospective' && form.option('coding') !== 'additive'
      ? 'The retrospective test takes only the additive genetic model.'
      : undefined),
  help: {
    use: [
      'Only people with the highest and lowest values of a trait were genotyped, and you want to know which common variants differ between the two groups.',
      'Without tails, it is an ordinary mixed-model scan of a case-control study or of a measured trait.',
    ],
    avoid: [
      'For rare variants, use "Rare variants by gene".',
      'With tails it gives no effect on the trait\'s own scale: use "Variant typed in part of a cohort". Do not fit a linear model to the trait\'s values in the tails alone, which exaggerates effects.',
    ],
    assumptions: [
      'The markers capture the ancestry and relatedness of the people analysed.',
      'Missing calls are missing at random. They take the mean of the variant.',
      'The p-values are large-sample ones, and need both groups to hold a fair number of carriers.',
    ],
    reading: [
      'An odds ratio compares the upper tail with the lower (or cases with controls), for each copy of the counted allele. Tails make it larger than it would be in the whole population.',
      'The logistic mixed model gives one-step odds ratios, which are approximate for large effects. The retrospective test gives only p-values.',
      'The genetic variance of the logistic mixed model is too small in unrelated people. Do not report it as a heritability.',
      'If the two groups lie apart in the plot of principal components, ancestry is a confounder.',
      sharedHelp.inflation,
    ],
    details: [
      'The tails are cut from all rows that have the trait, genotyped or not, and ties at a cut are kept. People with a missing covariate, or absent from a genetic file, are left out afterwards.',
      'Riskset departs from Onifade (2024) in adding five principal components by default. The thesis concludes that mixed models alone control false positives in tail samples. That does not hold for a variant that differs between populations much more than the markers do: in simulations of the design that the thesis describes, such a variant with no effect is significant far too often, until components are added. The published scripts draw that variant alike in both populations, which would explain the rates in its Table 1. Ask for no components to repeat its analyses.',
      'The thesis describes the models only in words, so the formulas are those of the programs that it ran. The logistic mixed model is fitted once by penalised quasi-likelihood, with a score test of each variant (GMMAT). The linear mixed model is refitted by REML for each variant (GEMMA). Kinship is divided by the number of markers, as in GEMMA, and not by one less as the thesis prints.',
      "The liability model tests each person's most probable liability in a linear mixed model (LEAP). Unlike LEAP, it does not estimate the heritability or set close relatives aside, and its last step has not been confirmed against that program. The retrospective test follows CARAT but has not been checked against it, and gave too many false positives in the thesis.",
      sharedHelp.genotypes,
      `${sharedHelp.kinship} A tested variant that is also a marker loses a little power.`,
      sharedHelp.limit,
    ],
    output: {
      terms:
        "The variant's id: a log odds ratio, or a linear slope for `linear-mixed` and `liability`. A skipped variant has no row.",
      'frequency, missingRate, minusLog10P':
        'Fields of every row. Rows from a file also have `chromosome`, `position`, `countedAllele` and `otherAllele`.',
      'score, variance': 'Fields of a row, for `logistic-mixed` and `retrospective`.',
      'likelihoodRatioP, scoreP': 'Fields of a row, for `linear-mixed`.',
      'n, cases, controls, cutLow, cutHigh': 'People analysed; those in the upper and lower tail; the cuts.',
      'markers, variantsTested, variantsSkipped, inflation': '`markers` counts those used for kinship.',
      'geneticVariance, residualVariance, geneticShare': 'Of the model with no variant.',
      warnings:
        '`no-principal-components`, `anti-conservative`, `rows-dropped`, `ids-unmatched`, `aliased`, `variance-at-zero`, `variance-at-bound`, `few-markers`, `kinship-indefinite`, `components-arbitrary`, `separation`, `not-converged`, `variants-skipped`, `variants-not-saved`.',
    },
  },
  references: [
    geneticReferences.thesis,
    geneticReferences.gmmat,
    geneticReferences.gemma,
    'Weissbrod O, Lippert C, Geiger D, Heckerman D (2015). Accurate liability estimation improves power in ascertained case-control studies. Nature Methods 12, 332.',
    'Jiang D, Zhong S, McPeek MS (2016). Retrospective binary-trait association test elucidates genetic architecture of Crohn disease. American Journal of Human Genetics 98, 243-255.',
  ],
})
