import { options } from '@shared/methods/common'
import { type Condition, declareMethod } from '@shared/methods/declaration'
import {
  checkGeneticInput,
  checkKinshipSource,
  componentsOption,
  geneticFiles,
  geneticReferences,
  geneticRoles,
  hasKinshipFile,
  scanOptions,
  sharedHelp,
} from './fields'

export const genotypeEstimators = {
  joint: 'EM, joint weights',
  marginal: "EM, the thesis's weights",
  'complete-case': 'Typed people only',
  'mean-imputation': 'Mean imputation',
} as const

const usesEm: Condition = (form) =>
  [form.option('estimator'), form.option('compare')].flat().some((name) => name === 'joint' || name === 'marginal')

export const missingGenotype = declareMethod({
  id: 'missing-genotype',
  name: 'Variant typed in part of a cohort',
  questions: ['genetics', 'missing'],
  summary:
    "A variant's effect on a measured trait, when only some of the cohort (such as its extremes) were genotyped.",
  keywords: ['selective genotyping', 'extreme phenotype sampling', 'EM', 'EM-LMM', 'linear mixed model', 'QTL', 'SNP'],
  slow: (form) =>
    hasKinshipFile(form) || form.hasFile('genotypes') || form.hasFile('results') || Number(form.option('draws')) > 0,
  roles: {
    outcome: {
      label: 'Trait',
      help: 'A measured trait, known for the whole cohort.',
      accepts: 'number',
      required: true,
    },
    covariates: geneticRoles.covariates,
    variants: {
      ...geneticRoles.variants,
      help: 'Columns of 0, 1 or 2 copies, empty for people who were not typed. Leave this empty if the genotypes are in a file.',
    },
    id: geneticRoles.id,
  },
  files: geneticFiles,
  options: {
    collapse: {
      kind: 'boolean',
      label: 'Merge the variants into carrier or not',
      help: 'For rare variants of one gene: a carrier has at least one copy of the counted allele of any of them.',
      default: false,
    },
    estimator: {
      kind: 'choice',
      label: 'Estimator',
      help: 'Keep the joint weights. The others are for comparison, and are biased when only the extremes were typed.',
      choices: genotypeEstimators,
      default: 'joint',
      advanced: true,
    },
    compare: {
      kind: 'choices',
      label: 'Show beside it',
      help: 'Further estimators to set beside the main one.',
      choices: genotypeEstimators,
      automatic: 'Typed people only and mean imputation, in a small analysis',
      advanced: true,
    },
    pcs: {
      ...componentsOption,
      help: "They let the allele's frequency differ by ancestry. They do not enter the model of the trait.",
      automatic: '2, or 0 with no markers or kinship matrix',
      when: (form) => form.option('frequencies') === undefined,
    },
    frequencies: {
      kind: 'numbers',
      label: 'Known genotype probabilities',
      help: 'Where the design fixes them, as 0.5, 0.5 and 0 in a backcross. They hold for every variant.',
      parts: ['No copy', 'One copy', 'Two copies'],
      automatic: 'Estimated',
      min: 0,
      max: 1,
      advanced: true,
    },
    draws: {
      kind: 'number',
      label: 'Draws to check the likelihood',
      help: 'Above 0, the likelihood and its test are also found by importance sampling.',
      default: 0,
      min: 0,
      max: 1_000_000,
      integer: true,
      when: usesEm,
      advanced: true,
    },
    seed: { ...options.seed, when: (form) => Number(form.option('draws')) > 0 },
    ...scanOptions,
    level: options.level,
  },
  check: (form) => {
    const frequencies = form.option('frequencies')
    if (Array.isArray(frequencies) && Math.abs(frequencies.reduce((total, each) => total + each, 0) - 1) > 0.002)
      return '"Known genotype probabilities" must add up to 1.'
    if (form.option('collapse') && Number(form.option('parts')) > 1)
      return 'Merged variants cannot be split into parts.'
    return checkGeneticInput(form) ?? checkKinshipSource(form, false, hasKinshipFile(form))
  },
  help: {
    use: [
      "A trait is known for a whole cohort, but a variant was typed only in its extremes or is missing here and there, and you want the variant's effect on the trait's own scale.",
      'With genome-wide markers or a kinship matrix for everybody, it allows for ancestry and relatives. Without them, people are taken to be unrelated and of one population.',
    ],
    avoid: [
      'If the markers too exist only for the extremes, use "Scan of a trait\'s extremes".',
      'It takes whole genotypes, not imputed dosages.',
    ],
    assumptions: [
      'Whether a person was typed depends only on the trait and the covariates.',
      'Given the genotype and the covariates, the trait is normal. The untyped are filled in on that basis, so transform a skewed trait first.',
      'The genotype is unrelated to the covariates, once the principal components are allowed for. With components, genotypes are in Hardy-Weinberg proportions at each ancestry.',
    ],
    reading: [
      'The estimate is the change in the mean of the trait for each copy of the counted allele, or for carriers against the rest. Each variant has a fit of its own.',
      'When only the extremes were typed, the fit to the typed people and mean imputation both exaggerate the effect, often twofold. They are shown so that you can see by how much.',
      'Fitted genotype frequencies are for the whole cohort, and may rightly differ from those of the typed.',
      sharedHelp.inflation,
    ],
    details: [
      'With centred markers the likelihood always rises again as the residual variance nears 0, and there the EM estimate collapses to 0. So where genotypes are missing, the fit takes the highest peak short of that rise, and gives no estimate if there is none.',
      'The model is a linear mixed model fitted by maximum likelihood. The EM algorithm gives each untyped person a probability of each genotype. With kinship, the likelihood is a lower bound that is exact when the effect is 0 and very close otherwise; importance sampling checks it.',
      "Riskset corrects the method of Onifade (2024), which failed the thesis's own simulations, so its Tables 4.4 to 4.8 are not reproduced. First, the thesis weights each person by their own trait alone, though relatives and ancestry also speak to it, and that shrinks the effect in tail samples. The joint weights use everybody; the thesis's weights remain as an option for a few candidate variants.",
      'Second, the thesis uses one set of genotype frequencies for everybody. If ancestry shifts both the trait and the allele, a variant with no effect is then significant far too often in tail studies. So by default the frequency follows two principal components.',
      "Third, the thesis's variance updates (equations 3.3.15, 3.3.33, 3.3.37 and 3.3.38) invert one variance wrongly and omit a divisor, and its standard error (3.4.16) has a wrong sign and power. Riskset maximises over the variances directly, uses exact moments in place of Monte Carlo draws, and adds logarithms, which rescues the likelihood ratio test that the thesis gave up.",
      "Standard errors come from the curvature of the likelihood over all parameters or, for the thesis's weights, from Louis's formula. No other program gives them.",
      sharedHelp.genotypes,
      sharedHelp.kinship,
      `${sharedHelp.limit} Without either there is no limit.`,
    ],
    output: {
      terms:
        "The variant's id, or `carrier`: the change in the trait. Those of `compare` have a prefix, such as `complete-case/rs123`.",
      'geneticVariance, residualVariance': "Fields of a row: that variant's fit.",
      'frequency0, frequency1, frequency2':
        'Fitted genotype probabilities, averaged over people. `observed0` to `observed2` are the shares among the typed.',
      'typed, missingRate, frequency, iterations, minusLog10P':
        'Further fields. `frequency` is that of the allele among the typed.',
      'logLikelihood, likelihoodRatioChiSquare, likelihoodRatioP':
        'The likelihood ratio test. `p` is from the Wald test.',
      'logLikelihoodSampled, sampledP': 'With `draws`.',
      'n, markers, variantsTested, variantsSkipped, inflation': '`n` includes the untyped.',
      warnings:
        '`pooled-frequencies`, `biased-estimator`, `rows-dropped`, `ids-unmatched`, `aliased`, `variance-at-zero`, `variance-at-bound`, `few-markers`, `kinship-indefinite`, `components-arbitrary`, `not-converged`, `frequency-separated`, `no-residual-variance`, `estimator-unavailable`, `variants-skipped`, `variants-not-saved`.',
    },
  },
  references: [geneticReferences.thesis, geneticReferences.gemma],
})
