import { options, roles } from '@shared/methods/common'
import { type Condition, declareMethod } from '@shared/methods/declaration'
import { checkGeneticInput, filterOptions, geneticFiles, geneticRoles, scanOptions, sharedHelp } from './fields'

const isSaddlepoint: Condition = (form) => form.option('test') === 'saddlepoint'

export const survivalScan = declareMethod({
  id: 'survival-scan',
  name: 'Genome-wide scan of time to an event',
  questions: ['genetics', 'survival'],
  summary:
    'Which of very many variants are associated with the time to an event, even when variants or events are rare.',
  keywords: ['GWAS', 'SPACox', 'saddlepoint', 'Cox', 'biobank', 'Manhattan', 'SNP', 'PLINK', 'VCF'],
  slow: true,
  roles: {
    time: roles.time,
    event: roles.event,
    covariates: {
      ...geneticRoles.covariates,
      help: 'What every test is adjusted for, such as age, sex and principal components of ancestry.',
    },
    variants: geneticRoles.variants,
    id: { ...geneticRoles.id, help: 'Needed with a genotype file, or if a person has several rows.' },
    entry: roles.entry,
    strata: roles.strata,
  },
  files: { genotypes: geneticFiles.genotypes, results: geneticFiles.results },
  options: {
    test: {
      kind: 'choice',
      label: 'Test',
      help: 'The saddlepoint test is both fast and accurate. The others are far slower, and suit a few variants.',
      choices: {
        saddlepoint: 'Saddlepoint (SPACox)',
        score: 'Ordinary score test',
        wald: 'Wald test of a full Cox fit',
        firth: "Firth's correction",
      },
      default: 'saddlepoint',
    },
    ties: {
      kind: 'choice',
      label: 'Tied times',
      help: "How events at the same time are handled. Firth's fits always use Breslow's rule.",
      choices: { efron: 'Efron', breslow: 'Breslow' },
      default: 'efron',
      advanced: true,
    },
    plotVariant: {
      kind: 'text',
      label: 'Variant to plot',
      help: 'The name of a variant whose survival curves are drawn, beside the three with the smallest p-values.',
      advanced: true,
    },
    ...filterOptions,
    normalWithin: {
      kind: 'number',
      label: 'Normal approximation below this z',
      help: 'Scores within this many standard deviations of 0 need no saddlepoint.',
      default: 2,
      min: 0.1,
      when: isSaddlepoint,
      advanced: 'Saddlepoint test',
    },
    adjustBelow: {
      kind: 'number',
      label: 'Adjust the genotype at or below this p',
      help: 'The test is then repeated with the genotype adjusted for the covariates, which is slower and more accurate.',
      default: 0.001,
      min: 0,
      max: 1,
      when: isSaddlepoint,
      advanced: 'Saddlepoint test',
    },
    refitBelow: {
      kind: 'number',
      label: 'Refit below this p',
      help: "These variants get their hazard ratio and interval from a full Cox fit with Firth's correction.",
      default: 5e-8,
      min: 0,
      max: 1,
      when: isSaddlepoint,
      advanced: 'Saddlepoint test',
    },
    ...scanOptions,
    level: options.level,
  },
  check: checkGeneticInput,
  help: {
    use: [
      'You followed unrelated people until an event, and want to test from a few to many millions of variants.',
      'It matters most when variants or events are rare. There the Wald and ordinary score tests give far too many false positives.',
    ],
    avoid: [
      'It does not allow for relatives: keep one person of each family.',
      'It does not work out ancestry. Give principal components as covariates.',
    ],
    assumptions: [
      'Hazards are proportional, and censoring is independent of the event given the covariates.',
      'Missing calls are missing at random. They take the mean of the variant.',
      'The test is conservative for a variant whose frequency differs between strata.',
    ],
    reading: [
      'The p-value is the result. A hazard ratio marked one-step is only approximate: it exaggerates the effect of a rare variant, and its interval can disagree with the p-value. One above 5 or below 0.2 is left out of the table, though the saved rows have it.',
      'Report hazard ratios from a full fit. Variants below the refitting threshold get one; raise that threshold to refit more.',
      'The line in the Manhattan plot is the usual genome-wide threshold, 5 in 100 million. Hazard ratios of variants picked for their p-values tend to be too large.',
      sharedHelp.inflation,
    ],
    details: [
      "The Cox model is fitted once without any variant. A variant's score is the sum of its genotypes times the martingale residuals, and its p-value is the sum of both saddlepoint tails, from the empirical distribution of those residuals (Bi et al. 2020). With several rows a person, each row is a unit.",
      "The threshold for adjusting the genotype is the paper's 0.001, where the authors' SPACox package has 0.00005. The variance divides by n − 1, as in the package. The package interpolates more coarsely, so its p-values are up to about 1.5% larger.",
      'Unlike the package, Riskset never swaps alleles, centres a dominant or recessive genotype by its own mean, and takes frequencies from the people analysed and not from the whole file.',
      sharedHelp.genotypes,
      'Genotype files are streamed, so memory does not grow with the number of variants. Plots are thinned where points overlap. Beyond 65,536 variants, the inflation factor comes from a fine histogram and is right to about three decimals.',
    ],
    output: {
      terms:
        "The variant's id: the log hazard ratio for each copy of the counted allele. A skipped variant has no row.",
      'frequency, missingRate, minusLog10P':
        'Fields of every row. Rows from a file also have `chromosome`, `position`, `countedAllele` and `otherAllele`.',
      'score, variance, z, normalP': 'The score, its variance, their standardised ratio and its normal p.',
      scoreP: 'With `score` and `wald`: the ordinary score test.',
      fit: 'Where the estimate came from: `one-step`, `ml` or `firth`.',
      'n, people, events': 'Rows, distinct people and events.',
      'variantsTested, variantsSkipped, martingaleVariance, inflation': 'Of the variants in this part of the scan.',
      warnings:
        '`variants-skipped`, `variants-not-saved`, `ids-unmatched`, `rows-dropped`, `calendar-time-scale`, `aliased`, `monotone-likelihood`, `not-converged`, `refit-failed`, `rough-estimates`, `no-saddlepoint`, `repeated-ids`, `setting-ignored`.',
    },
  },
  references: [
    'Bi W, Fritsche LG, Mukherjee B, Kim S, Lee S (2020). A fast and accurate method for genome-wide time-to-event data analysis and its application to UK Biobank. American Journal of Human Genetics. doi:10.1016/j.ajhg.2020.06.003.',
    'Firth D (1993). Bias reduction of maximum likelihood estimates. Biometrika 80, 27-38.',
  ],
})
