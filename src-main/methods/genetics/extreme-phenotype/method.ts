import { InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import type { extremePhenotype } from '@shared/methods/genetics/extreme-phenotype'
import type { TableColumn } from '@shared/result'
import { counted } from '@shared/text'
import { criticalZ } from '@main/numerics/normal'
import { criticalT } from '@main/numerics/student'
import { measures } from '@main/results/measures'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import type { Context } from '@main/study/context'
import type { Basis } from '@main/numerics/dense/basis'
import { timesEach } from '@main/numerics/dense/products'
import { contrastOf, filterSentence } from '@main/models/genetics/coding'
import { adjustmentOf, withComponents } from '@main/study/genetics/cohort'
import { componentsOf, componentsPlot } from '@main/study/genetics/components'
import { describeKinship, type Kinship } from '@main/study/genetics/kinship'
import { adjustedTrait, boundOf, fitLinearMixed, rotatedModel } from '@main/models/genetics/linear-mixed'
import { boundMessages, logisticMixedNull, reportVariances, type Variances } from '@main/study/genetics/null-residuals'
import { nullCoefficients } from '@main/models/genetics/logistic'
import { notConverged, type NoteWarnings, reportScan, variantTable } from '@main/study/scan/report'
import { runScan } from '@main/study/scan/scan'
import { traitSample } from '@main/study/genetics/trait'
import { liabilitiesOf } from './liability'
import { fitRetrospective } from './retrospective'
import { type NullFit, type RotatedNull, traitScan } from './tests'

type ScanContext = Context<typeof extremePhenotype>

interface ModelWords {
  how: string
  /** What the estimate is, before "for each copy …". */
  estimate?: string
  fields: string[]
  columns?: TableColumn[]
}

const words: Record<NullFit['model'], ModelWords> = {
  'logistic-mixed': {
    how: 'a score test in a logistic mixed model fitted by penalised quasi-likelihood',
    estimate: 'OR, approximate (one-step) odds ratio',
    fields: ['score', 'variance'],
  },
  'linear-mixed': {
    how: 'a Wald test in a linear mixed model refitted by REML',
    estimate: 'Slope, change in the mean outcome',
    fields: ['likelihoodRatioP', 'scoreP'],
    columns: [
      { key: 'likelihoodRatioP', label: 'Likelihood ratio p', format: 'small-p' },
      { key: 'scoreP', label: 'Score p', format: 'small-p' },
    ],
  },
  logistic: { how: 'a Wald test in logistic regression', estimate: 'OR, odds ratio', fields: [] },
  liability: {
    how: 'a linear mixed model of estimated liabilities',
    estimate: 'Slope, change in the estimated liability',
    fields: [],
  },
  retrospective: {
    how: 'a retrospective quasi-likelihood score test',
    fields: ['score', 'variance'],
    columns: [
      { key: 'score', label: 'Score', format: 'number' },
      { key: 'variance', label: 'Variance', format: 'number' },
    ],
  },
}

const noteWarnings: NoteWarnings = {
  ...notConverged,
  'variance-at-bound': (variants) => ({ message: `For ${variants}: ${boundMessages['variance-at-bound']}` }),
  separation: (variants) => ({
    message: `The two groups are separated by ${variants}, so there is no finite odds ratio and no Wald test. The score test of the logistic mixed model still exists.`,
  }),
}

function rotatedNull(y: Float64Array, basis: Basis, { spectrum }: Kinship): RotatedNull {
  const [trait, ...columns] = timesEach(spectrum.vectors, [adjustedTrait(y, basis), ...basis])
  return { spectrum, columns, y: trait }
}

function fitWithoutVariants(
  { options, runner, report }: ScanContext,
  y: Float64Array,
  basis: Basis,
  kinship?: Kinship,
): [NullFit, Variances] {
  const { model } = options
  if (model === 'logistic' || !kinship) return [{ model: 'logistic', y, start: nullCoefficients(y, basis) }, {}]
  if (model === 'logistic-mixed') {
    const { residuals, projection, variances } = logisticMixedNull(y, basis, kinship, runner)
    return [{ model, residuals, projection }, variances]
  }
  if (model === 'retrospective') {
    const { geneticShare, ...fitted } = fitRetrospective(y, basis, kinship.spectrum)
    return [{ model, ...fitted }, { geneticShare }]
  }
  if (model === 'liability') {
    const { heritability, prevalence = options.tails } = options
    if (heritability === undefined || prevalence === undefined)
      throw new InputError('The liability model needs a heritability and a prevalence.')
    report.settled.prevalence = prevalence
    report.sentences.push(
      `Liabilities assumed a heritability of ${shortNumber(heritability)} and a prevalence of ${shortNumber(prevalence)}.`,
    )
    const liabilities = liabilitiesOf(y, kinship.matrix, heritability, prevalence)
    return [{ model, ...rotatedNull(liabilities, basis, kinship), ratio: heritability / (1 - heritability) }, {}]
  }
  const turned = rotatedNull(y, basis, kinship)
  const linear = rotatedModel(turned.columns, turned.y, kinship.spectrum.values)
  const reml = fitLinearMixed(linear, 'reml')
  const residualVariance = reml.squares / (y.length - basis.length)
  const ml = fitLinearMixed(linear, 'ml')
  if (boundOf(ml.ratio) === 'variance-at-bound' && boundOf(reml.ratio) !== 'variance-at-bound')
    report.warn(
      'variance-at-bound',
      'Maximum likelihood puts the residual variance at almost 0, which happens with few people, so the likelihood ratio and score p-values are doubtful. The estimates and the Wald p-values use REML, and are not affected.',
      { isSummary: true },
    )
  return [
    { model, ...turned, ml },
    { geneticVariance: reml.ratio * residualVariance, residualVariance },
  ]
}

function warnOfModel(report: Report, model: NullFit['model'], pcs: number, hasSource: boolean): void {
  if (pcs === 0)
    report.warn(
      'no-principal-components',
      `No principal components were added. ${model === 'logistic' ? 'Unless the covariates allow for ancestry,' : 'Even in a mixed model,'} ` +
        `a variant whose frequency differs much between populations can then seem associated when it is not.`,
      { isSummary: true, fix: hasSource ? { label: 'Add five components', options: { pcs: 5 } } : undefined },
    )
  if (model === 'retrospective')
    report.warn(
      'anti-conservative',
      'The retrospective test gave about twice too many false positives in the tail samples of Onifade (2024).',
      {
        isSummary: true,
        fix: { label: 'Use the logistic mixed model', options: { model: 'logistic-mixed' } },
      },
    )
}

export async function fit(context: ScanContext): Promise<void> {
  const { options, report } = context
  const { model, level, coding, minMaf, maxMissing } = options
  const hasSource = (context.path('markers') ?? context.path('kinship') ?? context.path('genotypes')) !== undefined
  const pcs = options.pcs ?? (hasSource ? 5 : 0)
  report.settled.pcs = pcs
  const sample = await traitSample(context, model === 'linear-mixed', {
    usesKinship: model !== 'logistic' || pcs > 0,
    genotypesAreMarkers: true,
  })
  const { y, kinship, description } = sample
  const basis = withComponents(sample.covariates, componentsOf(kinship, pcs, report))
  const [nullFit, variances] = fitWithoutVariants(context, y, basis, kinship)
  const varianceLines = reportVariances(report, variances)
  warnOfModel(report, model, pcs, hasSource)

  const isLinear = model === 'linear-mixed' || model === 'liability'
  const critical = isLinear ? criticalT(level, y.length - basis.length - 1) : criticalZ(level)
  const filters = { coding, minMaf, maxMissing }
  const { how, estimate, fields, columns } = words[model]
  const scan = await runScan(context, {
    source: sample.genotypes,
    task: traitScan,
    model: { nullFit, basis, filters, critical },
    blockSize: 16,
    fields,
  })

  const analysis = `${how}${adjustmentOf(sample, pcs)}${kinship ? `, with ${describeKinship(kinship)}` : ''}`
  report.notes.push(`Each variant is tested for association with ${description}.`)
  report.sentences.unshift(
    `We tested ${counted(scan.tested, 'variant')} in ${counted(y.length, 'person', 'people')} for association with ${description}, by ${analysis}.`,
    filterSentence(filters),
  )
  const scanLines = reportScan(report, scan, noteWarnings)
  const footnotes = [
    `By ${analysis}.`,
    ...(estimate ? [`${estimate} ${contrastOf[coding]}; CI, confidence interval.`] : []),
  ]
  const measure = isLinear ? { ...measures.coefficient, abbreviation: 'Slope' } : measures.oddsRatio
  report.tables.push(
    variantTable(scan, { measure, level, further: columns, footnotes }),
    quantityTable({ id: 'study', title: 'The study and the model without variants', section: 'diagnostics' }, [
      ['People', y.length, 'count'],
      ...sample.quantities,
      ...scanLines,
      ['Markers used for kinship', kinship?.markers, 'count'],
      ...varianceLines,
    ]),
  )
  report.plots.push(...sample.plots, ...(kinship ? [componentsPlot(kinship, y, sample.groups)] : []))
}
