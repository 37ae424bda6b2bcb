import { options, roles } from '@shared/methods/common'
import { type Condition, declareMethod } from '@shared/methods/declaration'

const usesPedigree: Condition = (form) => !form.has('carrierProbability')
const hasProband: Condition = (form) => form.option('ascertainment') === 'proband'
const parentHelp = 'An id in the same family; empty or 0 if unknown. A parent who has no row is added, untyped.'

export const familyEm = declareMethod({
  id: 'family-em',
  name: 'Risk in gene carriers, from families',
  questions: ['genetics', 'sampling'],
  summary:
    'Hazard ratio and penetrance of a mutation, from families found through a patient, with many relatives untyped.',
  keywords: [
    'penetrance',
    'pedigree',
    'proband',
    'ascertainment',
    'kin-cohort',
    'two-stage',
    'Weibull',
    'missing genotype',
    'EM',
  ],
  roles: {
    family: {
      label: 'Family',
      help: 'One row for each person, including those who only link the pedigree.',
      accepts: 'label',
      required: true,
    },
    id: {
      label: 'Person id',
      help: 'An id that is unique within the family.',
      accepts: 'label',
      required: usesPedigree,
    },
    father: { label: 'Father', help: parentHelp, accepts: 'label', required: usesPedigree },
    mother: { label: 'Mother', help: parentHelp, accepts: 'label', required: usesPedigree },
    proband: {
      label: 'Proband',
      help: 'Marks the one person through whom the family was found.',
      accepts: 'binary',
      required: hasProband,
    },
    time: {
      ...roles.time,
      label: 'Age at onset or last seen',
      help: 'Age at onset for the affected, and age when last seen for the others.',
    },
    event: { ...roles.event, label: 'Affected', help: 'Whether the person has had the disease.' },
    currentAge: {
      label: 'Age at examination',
      help: 'The age at which the proband was found. It is read for probands only.',
      accepts: 'number',
      required: hasProband,
      sharesWith: ['time'],
    },
    carrier: {
      label: 'Carrier',
      help: 'Whether the person carries the mutation; empty for the untyped.',
      accepts: 'binary',
      required: true,
    },
    covariates: {
      ...roles.covariates,
      help: 'Other risk factors, such as sex. They may not involve the carrier column.',
    },
    weights: {
      label: 'Sampling weight',
      help: "1 divided by the family's probability of being sampled, the same in all its rows.",
      accepts: 'number',
      advanced: 'Sampling design',
    },
    strata: {
      label: 'Sampling stratum',
      help: "The family's stratum, such as high or low risk. It adds advice on sampling, and changes no estimate.",
      accepts: 'label',
      advanced: 'Sampling design',
    },
    onsetUnknown: {
      label: 'Age at onset unknown',
      help: 'Marks those who were affected at some unknown age before the one given.',
      accepts: 'binary',
      advanced: true,
    },
    carrierProbability: {
      label: 'Your own carrier probabilities',
      help: "Each untyped person's probability of being a carrier, given the relatives' genotypes alone. The pedigree is then not used.",
      accepts: 'number',
      advanced: true,
    },
  },
  options: {
    minimumAge: {
      kind: 'number',
      label: 'Earliest possible onset',
      help: 'The age at which risk begins.',
      default: 0,
      min: 0,
    },
    alleleFrequency: {
      kind: 'number',
      label: 'Allele frequency',
      help: 'How common the mutation is in the population, as a proportion of alleles.',
      default: 0.001,
      above: 0,
      below: 1,
      when: usesPedigree,
    },
    inheritance: {
      kind: 'choice',
      label: 'Inheritance',
      help: 'How many copies make somebody a carrier.',
      choices: { dominant: 'Dominant (one copy)', recessive: 'Recessive (two copies)' },
      default: 'dominant',
      when: usesPedigree,
    },
    ages: {
      kind: 'numbers',
      label: 'Ages for the table of risks',
      help: 'The risk is given by each of these ages.',
      default: [50, 60, 70, 80],
      min: 0,
      advanced: true,
    },
    penetranceAt: {
      kind: 'named-numbers',
      label: 'Covariate values for the risks',
      help: 'A value for each term, such as 1 for a level of a category. Those left out are 0.',
      automatic: 'All 0, or the reference level',
      when: (form) => form.has('covariates'),
      advanced: true,
    },
    eStep: {
      kind: 'choice',
      label: 'Untyped relatives',
      help: 'Take the whole family together if affected relatives were more likely to be typed.',
      choices: { individual: 'One by one', family: 'The whole family together' },
      default: 'individual',
      advanced: true,
    },
    baseline: {
      kind: 'choice',
      label: 'Baseline risk from',
      help: "Carriers' families may share other risks. Leaving them out of the baseline guards against that, at some cost in precision.",
      choices: { 'all-families': 'All families', 'non-carrier-families': 'Families with no typed carrier' },
      default: 'all-families',
      advanced: true,
    },
    ascertainment: {
      kind: 'choice',
      label: 'Families were found',
      help: 'Ignoring that a family was found through a patient overstates the risk.',
      choices: { proband: 'Through an affected proband', none: 'Without regard to disease' },
      default: 'proband',
      advanced: 'Sampling design',
    },
    designFamilies: {
      kind: 'number',
      label: 'Families in the planned study',
      help: 'The size of study that the recommended sampling probabilities are for.',
      automatic: 'As many as in this one',
      integer: true,
      min: 1,
      when: (form) => form.has('strata'),
      advanced: 'Sampling design',
    },
    level: options.level,
  },
  check: (form) =>
    form.has('carrierProbability') && form.option('eStep') === 'family'
      ? 'Taking the whole family together needs the pedigree, so it cannot be used with your own carrier probabilities.'
      : undefined,
  help: {
    use: [
      'Families were found through one affected, typed person, and you want to know how much a mutation raises the hazard, and the risk by each age.',
      'Many relatives are untyped, or high-risk families were oversampled with known probabilities.',
      'You are planning such a study, and want to know which families to sample.',
    ],
    avoid: [
      'Clinic families that were chosen because several members were affected, unless weights undo that choice. The method corrects for the proband alone.',
      'Genes on the X chromosome, or several genes at once.',
    ],
    assumptions: [
      'Age at onset follows a Weibull distribution, and the mutation multiplies the hazard by the same factor at every age.',
      "The allele passes by Mendel's laws, with no new mutations and no typing errors. Founders carry it at the allele frequency given.",
      'Families are independent. Given their genotypes and covariates so are relatives, though the standard errors do not rely on that.',
    ],
    reading: [
      'The hazard ratio compares carriers with non-carriers of the same age. The fits on typed people alone and without weights stand beside it.',
      'Penetrance is the risk of onset by an age if nobody died of other causes. With covariates it is for the values stated under the table.',
      'An efficiency of 1.3 means that the other design needs 1.3 times as many families for the same precision.',
    ],
    details: [
      'Carrier probabilities are exact sums over the pedigree, marriages of relatives included. A broken pedigree is refused, naming the family and the person. People with no usable age, status or covariate stay in it with their genotypes.',
      "The variance is a sandwich over families, with all parameters estimated. It departs from section 5.1 of Choi and Briollais (2011), whose information drops a term of Louis's formula. Their version that holds the baseline fixed is listed too, but can be several times too small.",
      "The recommended sampling probabilities are Neyman's allocation, which minimises the variance of the carriers' log hazard ratio. The paper's variance-ratio rule is shown beside them, but is not an optimum.",
    ],
    output: {
      terms:
        '`baseline/logScale`, `baseline/logShape`, the carrier column and the covariates, with robust standard errors. Comparators have the prefixes `complete-case/` and `unweighted/`.',
      'n, missingGenotypes, families': 'People whose disease history is used; the untyped among them; families used.',
      'logLikelihood, iterations': 'With the weights as given.',
      'fixedBaselineSe, modelSe': "Other standard errors of the carriers' log hazard ratio.",
      'GROUP/penetrance@AGE': 'With `penetranceLower` and `penetranceUpper`; GROUP is `carrier` or `non-carrier`.',
      'COLUMN=LEVEL/optimalProbability':
        'For each stratum, with `stratumVariance` and `varianceRatioProbability`. Under the warning `stratum-not-estimable` those two are limits at an infinite estimate, and should not be used.',
      'efficiencyOptimal, efficiencyVersusSingleStage':
        'The optimal design against this one, and this one against a simple random sample.',
      'carrier-probabilities': "A dataset of each person's probability of being a carrier.",
      warnings:
        '`phenotypes-unused`, `families-dropped`, `few-families`, `few-carrier-families`, `onset-after-examination`, `aliased`, `stratum-not-estimable`, `estimator-unavailable`.',
    },
  },
  references: [
    'Choi YH, Briollais L (2011). An EM composite likelihood approach for multistage sampling of family data. Statistica Sinica 21, 231-253.',
  ],
})
