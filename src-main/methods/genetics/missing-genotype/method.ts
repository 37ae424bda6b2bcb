import { genotypeEstimators, type missingGenotype } from '@shared/methods/genetics/missing-genotype'
import type { TableColumn } from '@shared/result'
import { counted, grouped, listed } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { countVariants, type GenotypeSource } from '@main/import/genotypes/source'
import { scaled } from '@main/numerics/matrix'
import { criticalZ } from '@main/numerics/normal'
import { standardDeviation, sum } from '@main/numerics/summaries'
import { measures } from '@main/results/measures'
import { quantityTable } from '@main/results/tables'
import type { Context } from '@main/study/context'
import { basisOf } from '@main/numerics/dense/basis'
import { adjustmentOf, type Cohort, cohortOf, withComponents } from '@main/study/genetics/cohort'
import { componentsOf } from '@main/study/genetics/components'
import { describeKinship } from '@main/study/genetics/kinship'
import { adjustedTrait } from '@main/models/genetics/linear-mixed'
import { boundMessages } from '@main/study/genetics/null-residuals'
import { notConverged, type NoteWarnings, reportScan, variantsShown, variantTable } from '@main/study/scan/report'
import { runScan } from '@main/study/scan/scan'
import { Spotlight } from '@main/study/scan/spotlight'
import { fittedTrait } from './comparators'
import { type EstimatorName, genotypeScan, type Study } from './estimators'
import { collapsed } from './genotypes'
import { comparisonTable, effectsPlot, fitsTable, typedPlot } from './report'

type EmContext = Context<typeof missingGenotype>

/** Up to this many are taken to be candidates, each of interest in itself, and not a scan. */
const fewVariants = 20

const isEm = (name: EstimatorName): boolean => name === 'joint' || name === 'marginal'

const noteWarnings: NoteWarnings = {
  ...notConverged,
  'variance-at-zero': (variants) => ({
    message: `For ${variants}: ${boundMessages['variance-at-zero']}`,
    severity: 'note',
  }),
  'variance-at-bound': (variants) => ({ message: `For ${variants}: ${boundMessages['variance-at-bound']}` }),
  'no-residual-variance': (variants) => ({
    message: `For ${variants}, kinship explains all of the trait, as can happen with few people. The missing genotypes cannot then be filled in, so no estimate is given. Leave out the markers and kinship, and give principal components as covariates.`,
    severity: 'serious',
  }),
  'frequency-separated': (variants) => ({
    message: `For ${variants}, the principal components tell the typed carriers from everybody else, so the allele's frequency cannot be modelled and no estimate is given. Use fewer components, or merge rare variants.`,
  }),
  'estimator-unavailable': (variants) => ({
    message: `For ${variants}, an estimator is left out: it did not converge, or too few people were typed for it.`,
  }),
}

const howFitted: Record<EstimatorName, string> = {
  joint:
    'fitted by maximum likelihood with an EM algorithm over the missing genotypes (a corrected form of that of Onifade 2024)',
  marginal: "fitted by an EM algorithm that weights each missing genotype by that person's own trait (Onifade 2024)",
  'complete-case': 'fitted by maximum likelihood to the typed people only',
  'mean-imputation': 'fitted by maximum likelihood, with the mean in place of each missing genotype',
}

/** The typed people's kinship may need a decomposition for each variant, so that fit is made unasked only while it is quick. */
async function usualComparators(
  main: EstimatorName,
  source: GenotypeSource,
  { kinship, frame }: Cohort,
): Promise<EstimatorName[]> {
  const count = await countVariants(source)
  const isAffordable = !kinship || count * frame.n ** 3 <= 1e10 || count === 1
  const usual: EstimatorName[] =
    count > fewVariants ? [] : isAffordable ? ['complete-case', 'mean-imputation'] : ['mean-imputation']
  return usual.filter((name) => name !== main)
}

function knownProbabilities({ frequencies, collapse }: EmContext['options']): number[] | undefined {
  const shares = frequencies?.map((share) => share / sum(frequencies))
  return shares && collapse ? [shares[0], shares[1] + shares[2], 0] : shares
}

function savedFields({ draws, compare }: Study): string[] {
  const own = [
    'typed',
    'geneticVariance',
    'residualVariance',
    'frequency0',
    'frequency1',
    'frequency2',
    'observed0',
    'observed1',
    'observed2',
  ]
  const tests = [
    'logLikelihood',
    'likelihoodRatioChiSquare',
    'likelihoodRatioP',
    ...(draws > 0 ? ['logLikelihoodSampled', 'sampledP'] : []),
  ]
  return [
    ...own,
    ...tests,
    ...compare.flatMap((name) => ['estimate', 'se', 'lower', 'upper', 'p'].map((field) => `${name}/${field}`)),
  ]
}

function frequencySentence({ known, ancestry }: Study, given?: number[]): string {
  if (known) return `The probabilities of 0, 1 and 2 copies were fixed at ${listed(given ?? known)}.`
  if (!ancestry) return 'One set of genotype frequencies was estimated for everybody.'
  return `The frequency followed a logistic model in ${counted(ancestry.length - 1, 'principal component')} of ancestry.`
}

function warnOfModel({ report }: EmContext, { estimator, kinship, ancestry, known }: Study, hasGaps: boolean): void {
  if (kinship && !ancestry && !known)
    report.warn(
      'pooled-frequencies',
      'One set of genotype frequencies serves everybody. If ancestry shifts both the trait and the allele, a tail sample then gives false positives, and kinship does not prevent them.',
      { isSummary: true, fix: { label: 'Let the frequency follow ancestry', options: { pcs: 2 } } },
    )
  if (hasGaps && (!isEm(estimator) || (estimator === 'marginal' && kinship)))
    report.warn(
      'biased-estimator',
      `If people were typed for their extreme values, this estimator ${isEm(estimator) ? 'shrinks' : 'exaggerates'} the effect.`,
      {
        isSummary: true,
        fix: { label: 'Use the joint weights', options: { estimator: 'joint' } },
      },
    )
}

export async function fit(context: EmContext): Promise<void> {
  const { options, variables, report } = context
  const { estimator, collapse, draws, seed, level } = options
  const check = (frame: Frame): void => {
    for (const name of variables.variants) frame.checkedNumbers(name, Number.isInteger, '0, 1, 2 or empty')
  }
  const cohort = await cohortOf(context, context.frame({ keepMissing: ['variants'] }), {
    usesKinship: true,
    keepsUntyped: true,
    check,
  })
  const { frame, kinship } = cohort
  const merging = collapse ? await collapsed(cohort.genotypes, frame.n) : undefined
  const source = merging?.source ?? cohort.genotypes
  const known = knownProbabilities(options)
  const pcs = known ? 0 : (options.pcs ?? (kinship ? 2 : 0))
  const compare = options.compare ? [...new Set(options.compare)] : await usualComparators(estimator, source, cohort)
  Object.assign(report.settled, { pcs, compare })

  const [y, label] = [frame.numbers(variables.outcome), frame.label(variables.outcome)]
  const basis = withComponents(cohort.covariates, [])
  const adjusted = adjustedTrait(y, basis)
  const scale = standardDeviation(adjusted)
  const study: Study = {
    trait: fittedTrait(scaled(adjusted, 1 / scale), basis, kinship?.spectrum),
    scale,
    kinship: kinship?.matrix,
    ancestry: pcs > 0 ? basisOf(frame.n, componentsOf(kinship, pcs, report)) : undefined,
    known,
    size: collapse ? 1 : 2,
    estimator,
    compare,
    draws,
    seed,
    critical: criticalZ(level),
  }
  const spotlight = new Spotlight(8)
  const scan = await runScan(context, {
    source,
    task: genotypeScan,
    model: study,
    blockSize: 1,
    fields: savedFields(study),
    watch: (tested, batch) => spotlight.watch(tested, batch),
  })
  if (merging) scan.skipped = merging.skipped
  warnOfModel(
    context,
    study,
    scan.top.some(({ row }) => row.missingRate > 0),
  )

  const contrast = merging
    ? `for carriers of any of ${counted(merging.merged, 'variant')} against the rest`
    : 'for each copy of the counted allele'
  const analysis = `a linear ${kinship ? `mixed model with ${describeKinship(kinship)}` : 'model'}${adjustmentOf(cohort)}, ${howFitted[estimator]}`
  report.notes.push(
    report.summary(
      `The effect is the difference in mean ${label} ${contrast}. Being typed must depend only on the trait and the covariates.`,
    ),
  )
  report.sentences.push(
    `In a cohort of ${grouped(frame.n)}, we estimated the difference in mean ${label} ${contrast}${merging ? '' : ` of ${counted(scan.tested, 'variant')}`} by ${analysis}.`,
    ...(isEm(estimator) ? [frequencySentence(study, options.frequencies)] : []),
    'Intervals and p-values are from Wald tests.',
  )
  const shown = scan.top.slice(0, variantsShown)
  if (shown.length > 0) report.plots.push(effectsPlot(scan.top, estimator, compare, label, level))
  const scanLines = reportScan(report, scan, noteWarnings, scan.tested > fewVariants)
  const further: TableColumn[] = [
    { key: 'likelihoodRatioP', label: 'Likelihood ratio p', format: 'small-p' },
    { key: 'sampledP', label: 'The same, by sampling', format: 'small-p' },
  ]
  const footnotes = [
    `${genotypeEstimators[estimator]}: ${analysis}. CI, confidence interval. The frequency is among the typed.`,
  ]
  report.tables.push(
    variantTable(scan, { measure: measures.meanDifference, level, further, footnotes }),
    ...(compare.some((name) => name !== estimator) ? [comparisonTable(shown, estimator, compare, level)] : []),
    fitsTable(shown, collapse, kinship !== undefined),
    quantityTable({ id: 'study', title: 'The study', section: 'diagnostics' }, [
      ['People', frame.n, 'count'],
      ...scanLines,
      ['Markers used for kinship', kinship?.markers, 'count'],
    ]),
  )
  report.plots.push(...spotlight.variants().map((variant) => typedPlot(variant, y, label)))
}
