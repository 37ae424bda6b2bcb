import { FitError } from '@shared/errors'
import type { variantSet } from '@shared/methods/genetics/variant-set'
import { counted, listed, quoted } from '@shared/text'
import type { Vector } from '@main/numerics/matrix'
import { measures } from '@main/results/measures'
import { quantityTable } from '@main/results/tables'
import type { Context } from '@main/study/context'
import type { Basis } from '@main/numerics/dense/basis'
import { adjustmentOf, withComponents } from '@main/study/genetics/cohort'
import { componentsOf, componentsPlot } from '@main/study/genetics/components'
import { describeKinship, type Kinship } from '@main/study/genetics/kinship'
import {
  linearMixedNull,
  linearNull,
  logisticMixedNull,
  logisticNull,
  type NullModel,
  reportVariances,
} from '@main/study/genetics/null-residuals'
import { reportSkipped } from '@main/study/scan/findings'
import { traitSample } from '@main/study/genetics/trait'
import {
  burdenTable,
  carriersOf,
  qqPlots,
  scoresPlot,
  setCoefficients,
  setDataset,
  setTable,
  type TestedSet,
} from './report'
import { setTests } from './set-scores'
import { membershipOf, readSets, type VariantSet } from './sets'

type SetContext = Context<typeof variantSet>

const fewAlleles = 10
const setsPlotted = 10

const modelNames = {
  'logistic-mixed': 'a logistic mixed model',
  'linear-mixed': 'a linear mixed model',
  logistic: 'logistic regression',
  linear: 'linear regression',
}

function fitWithoutVariants(
  { options: { model }, runner }: SetContext,
  y: Vector,
  basis: Basis,
  kinship?: Kinship,
): NullModel {
  if (kinship && model === 'logistic-mixed') return logisticMixedNull(y, basis, kinship, runner)
  if (kinship && model === 'linear-mixed') return linearMixedNull(y, basis, kinship)
  return model === 'linear' ? linearNull(y, basis) : logisticNull(y, basis)
}

function warnOfSets({ report, options }: SetContext, sets: readonly VariantSet[], tested: readonly TestedSet[]): void {
  const names = (some: readonly VariantSet[]): string => listed(some.map(({ name }) => name))
  const testedNames = new Set(tested.map(({ name }) => name))
  const dropped = sets.filter(({ name }) => !testedNames.has(name))
  if (dropped.length > 0)
    report.warn(
      'sets-dropped',
      `${counted(dropped.length, 'set was', 'sets were')} not tested (${names(dropped)}): no variant is left, or the weighted count of alleles is constant given the covariates.`,
      { isSummary: true },
    )
  const sparse = tested.filter(({ minorAlleles }) => minorAlleles < fewAlleles)
  if (sparse.length > 0)
    report.warn(
      'few-carriers',
      `${counted(sparse.length, 'set has', 'sets have')} fewer than ${fewAlleles} copies of minor alleles (${names(sparse)}), too few for reliable p-values.`,
      { isSummary: true },
    )
  if (options.tails !== undefined)
    report.warn(
      'rare-variants-in-tails',
      'In the tails of a trait from mixed populations, these tests gave up to twice too many false positives (Onifade 2024). Principal components may not cure that, so confirm any finding in other people.',
      { isSummary: true },
    )
  if (options.plotSet !== undefined && !testedNames.has(options.plotSet))
    report.warn('setting-ignored', `No set called ${quoted(options.plotSet)} was tested, so it is not plotted.`, {
      isSummary: true,
    })
}

export async function fit(context: SetContext): Promise<void> {
  const { options, report, runner } = context
  const { model, level, weightShape } = options
  const listing = context.table('variantSets')
  const membership = listing && membershipOf(listing)
  const pcs = options.pcs ?? ((context.path('markers') ?? context.path('kinship')) === undefined ? 0 : 5)
  report.settled.pcs = pcs
  const isLinear = model.startsWith('linear')
  const sample = await traitSample(context, isLinear, { usesKinship: model.endsWith('mixed') || pcs > 0 })
  const { y, kinship, groups, description } = sample
  const { sets, skipped } = await readSets(sample.genotypes, membership, options)
  const filled = sets.filter(({ variants }) => variants.length > 0)
  if (filled.length === 0)
    throw new FitError(`No set has a variant that can be tested${skipped.total > 0 ? `: ${skipped.reasons()}` : ''}.`)

  const basis = withComponents(sample.covariates, componentsOf(kinship, pcs, report))
  const nullModel = fitWithoutVariants(context, y, basis, kinship)
  const results = await runner.map(setTests, { sets: filled, model: nullModel }, filled.length, {
    label: 'Testing sets',
  })
  const tested = results.flatMap((result, k): TestedSet[] =>
    result ? [{ ...filled[k], ...result, ...carriersOf(filled[k], y) }] : [],
  )
  if (tested.length === 0)
    throw new FitError('No set can be tested: the weights are 0, or the covariates determine the variants.')
  report.addCoefficients(tested.flatMap((set) => setCoefficients(set, level)))
  report.addStatistics({ variantSets: tested.length })
  reportSkipped(report, skipped)
  warnOfSets(context, sets, tested)

  const analysis = `${modelNames[model]}${adjustmentOf(sample, pcs)}${kinship ? `, with ${describeKinship(kinship)}` : ''}`
  const weighting = `Minor alleles were weighted by the beta(${weightShape.join(', ')}) density of their frequency${
    [...(membership?.values() ?? [])].some((members) => [...members.values()].some((weight) => weight !== 1))
      ? ', times the supplied weights'
      : ''
  }.`
  report.notes.push(`The variants of each set are tested together for association with ${description}.`)
  report.sentences.push(
    `We tested ${counted(tested.length, 'set')} of variants in ${counted(y.length, 'person', 'people')} for association with ${description}, by the burden, SKAT, SKAT-O and hybrid score tests of Chen et al. (2019) in ${analysis}.`,
    weighting,
    `${options.maxMaf < 0.5 ? `Variants with a minor allele frequency above ${options.maxMaf} were left out. ` : ''}Missing calls were replaced by the variant's mean.`,
  )
  const ranked = [...tested].sort((a, b) => a.logP['skat-o'] - b.logP['skat-o'])
  const measure = isLinear
    ? measures.meanDifference
    : ({ name: 'Log odds ratio', abbreviation: 'Log odds ratio', scale: 'linear' } as const)
  report.tables.push(
    setTable(ranked, groups, [`Score tests in ${analysis}. ${weighting}`]),
    burdenTable(ranked, measure, level),
    quantityTable({ id: 'study', title: 'The study and the model without variants', section: 'diagnostics' }, [
      ['People', y.length, 'count'],
      ...sample.quantities,
      ['Sets tested', tested.length, 'count'],
      ['Markers used for kinship', kinship?.markers, 'count'],
      ...reportVariances(report, nullModel.variances),
    ]),
  )
  report.datasets.push(setDataset(ranked))
  const plotted = new Set([...ranked.filter(({ name }) => name === options.plotSet), ...ranked.slice(0, setsPlotted)])
  report.plots.push(
    ...[...plotted].map((set) => scoresPlot(set, groups)),
    ...(tested.length > 1 ? qqPlots(tested) : []),
    ...sample.plots,
    ...(kinship ? [componentsPlot(kinship, y, groups)] : []),
  )
}
