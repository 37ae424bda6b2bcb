import type { Condition, FileRole, Form, Option, Role } from '@shared/methods/declaration'

/** A kinship matrix takes memory in the square of the people, and time in their cube. */
export const mostPeopleWithKinship = 5000

export const hasKinshipFile: Condition = (form) => form.hasFile('markers') || form.hasFile('kinship')

const genotypeExtensions = ['bed', 'vcf', 'gz'] as const

export const geneticRoles = {
  variants: {
    label: 'Variants',
    help: 'Columns that count an allele, from 0 to 2. Leave this empty if the genotypes are in a file.',
    accepts: 'number',
    many: true,
  },
  id: {
    label: 'Person id',
    help: 'The label that finds each person in the genetic files.',
    accepts: 'label',
    required: (form: Form) => form.hasFile('genotypes') || hasKinshipFile(form),
  },
  covariates: {
    label: 'Covariates',
    help: 'What every test is adjusted for, such as age and sex.',
    accepts: 'terms',
    many: true,
  },
  trait: {
    label: 'Trait',
    help: 'A measured trait or, for a logistic model without tails, case or control.',
    accepts: 'column',
    required: true,
  },
} as const satisfies Record<string, Role>

export const geneticFiles = {
  genotypes: {
    kind: 'path',
    label: 'Genotype file',
    help: 'The variants to test, in place of columns: a PLINK .bed with its .bim and .fam beside it, or a VCF (plain or gzipped).',
    extensions: genotypeExtensions,
  },
  markers: {
    kind: 'path',
    label: 'Genome-wide markers',
    help: 'A .bed or VCF of common variants across the genome, from which kinship and ancestry are worked out.',
    extensions: genotypeExtensions,
  },
  kinship: {
    kind: 'path',
    label: 'Kinship matrix',
    help: 'In place of markers: a CSV file with the ids in its header and first column, and about 1 on its diagonal.',
    extensions: ['csv', 'tsv', 'txt'],
    advanced: true,
  },
  results: {
    kind: 'output',
    label: 'Save every variant to',
    help: "A CSV file with a row for each variant tested. It replaces an earlier scan's results, but never any other file.",
    extensions: ['csv'],
  },
} as const satisfies Record<string, FileRole>

export const codingChoices = {
  additive: 'Additive (each copy)',
  dominant: 'Dominant (one or two copies)',
  recessive: 'Recessive (two copies)',
} as const

export const filterOptions = {
  coding: {
    kind: 'choice',
    label: 'Genetic model',
    help: 'How copies of the counted allele enter the model.',
    choices: codingChoices,
    default: 'additive',
    advanced: 'Variants',
  },
  minMaf: {
    kind: 'number',
    label: 'Lowest minor allele frequency',
    help: 'Rarer variants are skipped.',
    default: 0.0001,
    min: 0,
    max: 0.5,
    advanced: 'Variants',
  },
  maxMissing: {
    kind: 'number',
    label: 'Highest share of missing calls',
    help: 'A variant with more is skipped. Otherwise its missing calls take its mean.',
    default: 0.15,
    min: 0,
    max: 1,
    advanced: 'Variants',
  },
} as const satisfies Record<string, Option>

export const scanOptions = {
  top: {
    kind: 'number',
    label: 'Variants kept in the result',
    help: 'Those with the smallest p-values are kept. The saved file has them all.',
    automatic: '1,000 with a saved file, otherwise 10,000',
    min: 1,
    max: 100_000,
    integer: true,
    advanced: 'Large scans',
  },
  parts: {
    kind: 'number',
    label: 'Split into parts',
    help: 'Divides the variants into this many consecutive parts, so that several computers can share a scan.',
    default: 1,
    min: 1,
    integer: true,
    advanced: 'Large scans',
  },
  part: {
    kind: 'number',
    label: 'Part to run',
    help: 'From 1 to the number of parts.',
    min: 1,
    integer: true,
    required: (form: Form) => Number(form.option('parts')) > 1,
    advanced: 'Large scans',
  },
} as const satisfies Record<string, Option>

export const tailsOption = {
  kind: 'number',
  label: 'Share in each tail',
  help: 'Such as 0.1, to compare the highest tenth of the trait with the lowest. The data must list the whole cohort, genotyped or not.',
  automatic: 'No tails: everybody is analysed',
  above: 0,
  max: 0.5,
} as const satisfies Option

export const componentsOption = {
  kind: 'number',
  label: 'Principal components of ancestry',
  help: 'Added to the covariates. Without them, a variant that differs much between populations can seem associated.',
  automatic: '5, or 0 with no markers or kinship matrix',
  min: 0,
  max: 100,
  integer: true,
  advanced: true,
} as const satisfies Option

/** The rules across fields that all genetic methods share. */
export function checkGeneticInput(form: Form): string | undefined {
  if (!form.has('variants') && !form.hasFile('genotypes'))
    return 'Choose the columns of "Variants", or a "Genotype file".'
  if (form.has('variants') && form.hasFile('genotypes')) return 'Give either "Variants" or a "Genotype file", not both.'
  if (form.hasFile('markers') && form.hasFile('kinship'))
    return 'Give either "Genome-wide markers" or a "Kinship matrix", not both.'
  if (Number(form.option('part')) > Number(form.option('parts')))
    return `"Part to run" is ${form.option('part')}, but "Split into parts" is only ${form.option('parts')}.`
  return undefined
}

export function checkKinshipSource(form: Form, isNeeded: boolean, hasSource: boolean): string | undefined {
  if (hasSource) return undefined
  const remedy = 'a source of kinship: give "Genome-wide markers" or a "Kinship matrix"'
  if (isNeeded) return `This model needs ${remedy}, or choose a model that is not mixed.`
  return Number(form.option('pcs')) > 0 ? `Principal components need ${remedy}, or ask for none.` : undefined
}

export const sharedHelp = {
  genotypes:
    'The counted allele is the first allele of a .bim (its fifth column) or ALT in a VCF. A VCF gives its DS dosage if it has one, and otherwise its GT call; a haploid call is doubled, and a record with several ALT alleles is skipped. Frequencies and missing rates are those of the people analysed.',
  kinship:
    'Kinship is worked out from the markers that vary, have a minor allele frequency of at least 0.01 and lack at most 5% of their calls. Each is centred and scaled, and the products are averaged over markers. Principal components are the leading eigenvectors of that matrix.',
  limit:
    'An analysis with markers or a kinship matrix takes at most 5,000 people, and a larger one is refused before any genotype is read. Each matrix takes 8n² bytes (200 MB at the limit), and the time grows with the cube of the people: 5,000 take over a hundred times as long as 1,000, so expect many minutes.',
  inflation:
    'In a scan of the whole genome, the QQ plot should follow its diagonal until the far end, and the inflation factor should be near 1. With a handful of candidate variants, neither says anything.',
} as const

export const geneticReferences = {
  thesis:
    'Onifade MY (2024). An investigation of the use of linear mixed models under an extreme phenotype sampling (EPS) design. PhD thesis, University of Ottawa.',
  gmmat:
    'Chen H, Wang C, Conomos MP, et al. (2016). Control for population structure and relatedness for binary traits in genetic association studies via logistic mixed models. American Journal of Human Genetics 98, 653-666.',
  gemma:
    'Zhou X, Stephens M (2012). Genome-wide efficient mixed-model analysis for association studies. Nature Genetics 44, 821-824.',
} as const
