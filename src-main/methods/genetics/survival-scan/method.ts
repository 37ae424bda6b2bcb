import { FitError } from '@shared/errors'
import type { survivalScan } from '@shared/methods/genetics/survival-scan'
import type { TableColumn } from '@shared/result'
import { counted, grouped, listed, quoted } from '@shared/text'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { type GenotypeFile, openGenotypes } from '@main/import/genotypes/source'
import { columnsOf } from '@main/numerics/columns'
import { dot } from '@main/numerics/matrix'
import { measures } from '@main/results/measures'
import { quantityTable } from '@main/results/tables'
import { termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { estimableTerms } from '@main/study/estimable'
import { cohortOf, requireEvents } from '@main/study/follow-up'
import { coxData } from '@main/models/cox/data'
import { fitCox, partialLikelihood } from '@main/models/cox/model'
import { martingaleResiduals } from '@main/models/cox/residuals'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { basisOf } from '@main/numerics/dense/basis'
import { contrastOf, filterSentence } from '@main/models/genetics/coding'
import { adjustmentOf, labelsOfCovariates } from '@main/study/genetics/cohort'
import { genotypesOf, matchPeople, type People, peopleOf } from '@main/study/genetics/people'
import { notConverged, type NoteWarnings, reportScan, variantsShown, variantTable } from '@main/study/scan/report'
import type { VariantRow } from '@main/study/scan/rows'
import { runScan, type Scan } from '@main/study/scan/scan'
import { Spotlight } from '@main/study/scan/spotlight'
import { nullCoxOf } from './cox-fits'
import { cumulantsOf } from './cumulants'
import { BandedPValues, survivalPlot } from './plots'
import { type SurvivalModel, survivalTests } from './tests'

type ScanContext = Context<typeof survivalScan>

const testWords = {
  saddlepoint: {
    name: 'Saddlepoint',
    how: 'a score test on martingale residuals with saddlepoint p-values (Bi et al. 2020)',
  },
  score: { name: 'Score test', how: 'the ordinary score test' },
  wald: { name: 'Wald test', how: 'a Wald test' },
  firth: { name: "Firth's test", how: "Firth's penalised likelihood ratio test, with penalised profile limits" },
}

const fitLabels: Record<string, string> = { 'one-step': 'One-step', ml: 'Cox fit', firth: 'Firth fit' }

const noteWarnings: NoteWarnings = {
  ...notConverged,
  'no-saddlepoint': (variants) => ({
    message: `The score of ${variants} is the most extreme that is possible, so it has no saddlepoint p-value. Use Firth's test.`,
  }),
  'refit-failed': (variants) => ({
    message: `The Firth fit failed for ${variants}, so the hazard ratio is only the one-step approximation.`,
  }),
  'monotone-likelihood': (variants) => ({
    message: `There is no finite hazard ratio for ${variants}, as when no carrier has an event. The limit and p-value shown are from the profile likelihood.`,
    fix: { label: "Use Firth's correction", options: { test: 'firth' } },
  }),
}

function matchedRows(context: ScanContext, file?: GenotypeFile): Frame {
  const { report, variables } = context
  const complete = context.frame({ keepMissing: ['variants'] })
  if (!file || variables.id === undefined) return complete
  const frame = matchPeople(report, complete, context.allRows(), variables.id, [{ ...file, label: 'genotype file' }])
  report.useRows(frame)
  return frame
}

/** Fits the model without any variant. The design that it returns has only the terms that could be estimated. */
function fitWithoutVariants(
  { report, options, variables }: ScanContext,
  frame: Frame,
  sets: RiskSets,
  people: People,
): [SurvivalModel, Design] {
  const full = frame.design(variables.covariates)
  const data = coxData({ sets, x: full.x, p: full.p, ties: options.ties })
  const design = estimableTerms(report, full, data.columns)
  const likelihood = partialLikelihood(data)
  const { theta, maximized, separation } = fitCox(likelihood)
  if (separation) {
    const terms = listed([...separation.infinite.keys()].map((j) => termLabel(design, design.terms[j])))
    report.warn(
      'monotone-likelihood',
      `The model without variants has no finite hazard ratio for ${terms}. The scan uses its limit, in which the rows concerned are compared only with each other.`,
      { isSummary: true },
    )
  }
  const residuals = martingaleResiduals(maximized.maximum)
  const martingaleVariance = dot(residuals, residuals) / (frame.n - 1)
  if (!(martingaleVariance > 1e-14))
    throw new FitError('The covariates and strata leave nothing for a variant to explain. Use fewer of them.')
  const nullCox = nullCoxOf(maximized.maximum.model, theta, separation?.redundant)
  const model: SurvivalModel = {
    options,
    residuals,
    personOfRow: people.ofRow,
    people: people.count,
    martingaleVariance,
    cumulants: options.test === 'saddlepoint' ? cumulantsOf(residuals) : undefined,
    basis: basisOf(frame.n, columnsOf(full.x, full.p)),
    nullCox,
    firthCox: separation ? nullCoxOf(likelihood.working, likelihood.start) : nullCox,
  }
  return [model, design]
}

/** One Newton step overshoots a large effect many times over, so such a hazard ratio is kept out of the table. */
const isTooRough = ({ fit, estimate }: VariantRow): boolean =>
  fit === 'one-step' && Math.abs(Number(estimate)) > Math.log(5)

function warnOfRoughEstimates({ report, options }: ScanContext, { top }: Scan): void {
  const rough = top.slice(0, variantsShown).filter(({ row }) => isTooRough(row))
  if (rough.length === 0) return
  const reach = Math.min(1, Number((1.1 * Number(rough.slice(0, 10).at(-1)?.row.p)).toPrecision(2)))
  report.warn(
    'rough-estimates',
    `No hazard ratio is shown for ${listed(
      rough.map(({ variant }) => variant.name),
      5,
    )}: the one-step value is above 5 or below 0.2, where it can be wrong many times over. The p-values are not affected.`,
    {
      isSummary: true,
      severity: 'note',
      fix: {
        label: "Fit them with Firth's correction",
        options: options.test === 'score' ? { test: 'firth' } : { refitBelow: reach },
      },
    },
  )
}

/** Such as 5 × 10⁻⁸. */
function thresholdText(p: number): string {
  if (p >= 1e-4 || p === 0) return String(p)
  const [digits, power] = p.toExponential().split('e-')
  return `${digits} × 10⁻${[...power].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]).join('')}`
}

export async function fit(context: ScanContext): Promise<void> {
  const { options, variables, report } = context
  const { test, level, coding, plotVariant } = options
  const path = context.path('genotypes')
  const file = path === undefined ? undefined : await openGenotypes(path)
  const frame = matchedRows(context, file)
  const people = peopleOf(frame, variables.id)
  const cohort = cohortOf(report, frame, variables)
  requireEvents(cohort, variables)
  if (people.count < frame.n && variables.entry === undefined)
    report.warn(
      'repeated-ids',
      `The ${grouped(frame.n)} rows belong to ${counted(people.count, 'person', 'people')}, but have no entry time, so some people are at risk twice at once. Give an entry time, or remove duplicated rows.`,
      { isSummary: true, severity: 'serious' },
    )
  const source = genotypesOf(frame, people, variables.variants, file)
  const [model, design] = fitWithoutVariants(context, frame, cohort.sets, people)
  report.addStatistics({ people: people.count, martingaleVariance: model.martingaleVariance })

  const [spotlight, banded] = [new Spotlight(3, plotVariant), new BandedPValues()]
  const scan = await runScan(context, {
    source,
    task: survivalTests,
    model,
    blockSize: test === 'saddlepoint' ? 64 : 1,
    fields: ['fit', 'score', 'variance', 'z', 'normalP', ...(test === 'score' || test === 'wald' ? ['scoreP'] : [])],
    watch: (tested, batch) => {
      spotlight.watch(tested, batch)
      banded.add(tested)
    },
  })
  const scanLines = reportScan(report, scan, noteWarnings)
  warnOfRoughEstimates(context, scan)
  const plotted = spotlight.variants()
  if (plotVariant !== undefined && plotted[0]?.variant.name !== plotVariant)
    report.warn('setting-ignored', `No variant called ${quoted(plotVariant)} was tested, so it is not plotted.`, {
      isSummary: true,
    })
  report.plots.push(
    ...plotted.map((variant) => survivalPlot(variant, cohort.sets, people.ofRow, cohort.timeAxis)),
    ...banded.plots(testWords[test].name),
  )

  const events = cohort.sets.eventRows.length
  const strata =
    variables.strata.length > 0 ? ` stratified by ${listed(variables.strata.map((name) => frame.label(name)))}` : ''
  const ties = test === 'firth' || options.ties === 'breslow' ? "Breslow's" : "Efron's"
  const analysis = `${testWords[test].how} in a Cox model${strata}${adjustmentOf({ covariateLabels: labelsOfCovariates(design) })}, with ${ties} rule for ties`
  const refits = `Variants with p below ${thresholdText(options.refitBelow)} were refitted with Firth's correction, for their hazard ratios and penalised profile limits.`
  report.sentences.push(
    `We tested ${counted(scan.tested, 'variant')} in ${counted(people.count, 'person', 'people')} with ${counted(events, 'event')}, by ${analysis}.`,
    filterSentence(options),
    ...(test === 'saddlepoint' ? [refits] : []),
  )
  const further: TableColumn[] = [
    { key: 'fit', label: 'HR from', format: 'text' },
    test === 'wald'
      ? { key: 'scoreP', label: 'Score p', format: 'small-p' }
      : { key: 'normalP', label: 'Normal p', format: 'small-p' },
  ]
  const footnotes = [
    `By ${analysis}.`,
    `HR, hazard ratio ${contrastOf[coding]}; CI, confidence interval.${test === 'wald' ? '' : ' The normal p takes the score as normal, and is too small for rare variants.'}`,
    ...(scan.top.some(({ row }) => row.fit === 'one-step')
      ? [
          'A one-step hazard ratio is approximate: it exaggerates the effect of a rare variant, and its interval can disagree with p.',
        ]
      : []),
  ]
  report.tables.push(
    variantTable(scan, {
      measure: measures.hazardRatio,
      level,
      further,
      footnotes,
      cellsOf: (row) =>
        isTooRough(row) ? { effect: 'Needs a full fit', fit: null } : { fit: fitLabels[String(row.fit)] },
    }),
    quantityTable({ id: 'study', title: 'The study', section: 'diagnostics' }, [
      ['People', people.count, 'count'],
      ['Rows', frame.n === people.count ? undefined : frame.n, 'count'],
      ['Events', events, 'count'],
      ...scanLines,
    ]),
  )
}
