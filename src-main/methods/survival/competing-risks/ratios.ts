import { asList } from '@shared/as-list'
import {
  effectCells,
  effectColumns,
  effectsForest,
  shownLines,
  withAdjustment,
  withoutEmptyColumns,
} from '@shared/effects'
import { levelText } from '@shared/format'
import type { Effects, Measure, ResultTable, TableRow } from '@shared/result'
import { capitalized, counted, listed } from '@shared/text'
import { onesOf } from '@main/numerics/columns'
import { plus } from '@main/numerics/matrix'
import { riskBeforeTimes, trendScoreOf } from '@main/models/cox/trend-test'
import { effectTermsOf } from '@main/models/fitted/heterogeneity'
import { showEffects } from '@main/results/effects'
import { type Division, divisionOf } from '@main/results/exposure'
import { forCovariates, termsOfDesign } from '@main/results/findings'
import { warnOfMissingParts } from '@main/results/model-warnings'
import type { Report } from '@main/results/report'
import { reportTests } from '@main/results/tables'
import { covariateLabel, termLabel } from '@main/results/term-labels'
import { trendTests } from '@main/results/trend-tests'
import { anchorsOf } from '@main/study/regression'
import { fitModels, type HazardFit, type ModelName, modelNames } from './fits'
import type { CompetingContext } from './kinds'
import type { Study } from './study'

const shown: Record<ModelName, { measure: Measure; heading: string; legend: string }> = {
  'cause-specific': {
    measure: { name: 'Cause-specific hazard ratio', abbreviation: 'HR', scale: 'ratio' },
    heading: 'Rate among those still event-free (cause-specific HR)',
    legend: 'Cause-specific',
  },
  'fine-gray': {
    measure: { name: 'Subdistribution hazard ratio', abbreviation: 'SHR', scale: 'ratio' },
    heading: 'Effect on cumulative incidence (subdistribution HR)',
    legend: 'Subdistribution (Fine-Gray)',
  },
  competing: {
    measure: { name: 'Competing hazard ratio', abbreviation: 'HR', scale: 'ratio' },
    heading: 'Rate of the competing events (cause-specific HR)',
    legend: 'Competing events',
  },
}

const fewEventsPerTerm = 5

function warnOfFits(
  { variables, report }: CompetingContext,
  { frame, followUp, counts }: Study,
  fits: HazardFit[],
): void {
  const aliased = fits.flatMap(({ name, report: own }) => own.warnings.map((warning) => ({ name, warning })))
  for (const message of new Set(aliased.map(({ warning }) => warning.message))) {
    const found = aliased.filter(({ warning }) => warning.message === message)
    const where = found.length < fits.length ? `In the ${listed(found.map(({ name }) => modelNames[name]))}: ` : ''
    report.warnings.push({ ...found[0].warning, message: where + message })
  }
  for (const { name, design, fit } of fits) {
    if (!fit.separation) continue
    const labels = [...fit.separation.infinite.keys()].map((j) => termLabel(design, design.terms[j]))
    report.warn(
      'monotone-likelihood',
      `The ${modelNames[name]} has no finite estimate for ${listed(labels)}, as when a group has no such events. Any other terms are shown at their limits. Merge rare levels, or remove the term.`,
      { severity: name === 'competing' ? 'caution' : 'serious', isSummary: true },
    )
  }
  const [{ design }] = fits
  if (counts.events < fewEventsPerTerm * design.p)
    report.warn(
      'few-events',
      `There ${counts.events === 1 ? 'is' : 'are'} ${counted(counts.events, 'event')} of interest for ${counted(design.p, 'term')}, fewer than ${fewEventsPerTerm} each. The ratios then overstate effects, and their limits may miss them too often.`,
      { isSummary: true },
    )
  const groups = followUp.strata && { kind: 'strata' as const, codes: followUp.strata }
  warnOfMissingParts(report, { frame, design, groups }, variables.covariates)
}

type ShownFit = HazardFit & { effects: Effects; division?: Division }

/** Each model is shown in its own report as any regression is, so that splines and interactions get their parts. */
function showAlone(
  { options, exposures = [] }: CompetingContext,
  { frame, followUp, isOfInterest, counts }: Study,
  fit: HazardFit,
): ShownFit[] {
  const { name, design, estimates, report } = fit
  const byKind = [
    { label: 'People', byRow: onesOf(frame.n) },
    { label: 'Events', byRow: isOfInterest },
    ...(counts.competingEvents > 0 ? [{ label: 'Other events', byRow: plus(followUp.event, isOfInterest, -1) }] : []),
  ]
  const division = divisionOf({ design, terms: design.terms }, exposures)
  showEffects(report, {
    division,
    measure: shown[name].measure,
    level: options.level,
    design,
    anchors: anchorsOf({ design, frame }),
    main: estimates,
    counts: byKind,
  })
  return report.effects ? [{ ...fit, effects: report.effects, division }] : []
}

function ratiosTable({ variables, options }: CompetingContext, study: Study, fits: ShownFit[]): ResultTable {
  const { counts, words, frame } = study
  const widest = fits.reduce((best, each) => (each.design.p > best.design.p ? each : best))
  const [own] = widest.report.tables
  const countColumns = own.columns.filter(({ key }) => key === 'label' || key.startsWith('count'))
  const lines = shownLines(widest.effects)
  const rows = own.rows.map((row, k): TableRow => {
    const { effect: _, p: __, ...kept } = row.cells
    const cells = fits.map(({ name, effects }) =>
      effectCells(
        effects.lines.find(({ key }) => key === lines[k].key),
        effects.measure,
        `/${name}`,
      ),
    )
    return { ...row, cells: Object.assign(kept, ...cells) }
  })
  const strata =
    variables.strata.length > 0 ? `; strata of ${listed(variables.strata.map((name) => frame.label(name)))}` : ''
  // After its abbreviations, the model's own footnote says how numbers and interactions are to be read.
  const { adjustment } = widest.effects
  const reading = own.footnotes?.[adjustment ? 1 : 0].replace(/^.*?confidence interval\./, '') ?? ''
  return withoutEmptyColumns({
    id: 'effects',
    title: `Cause-specific and subdistribution hazard ratios${options.eventName ? ` of ${words.name}` : ''}`,
    isSummary: true,
    columns: [
      ...countColumns,
      ...fits.flatMap(({ name, effects }) => effectColumns(effects, `/${name}`, shown[name].heading)),
    ],
    rows,
    footnotes: [
      ...asList(adjustment),
      `HR, hazard ratio; SHR, subdistribution hazard ratio; CI, confidence interval.${countColumns.length > 3 ? ' Events are those of interest, and other events the competing ones.' : ''}${reading}`,
      `${counted(counts.events, 'event')} of interest (${words.interest}) and ${counted(counts.competingEvents, 'competing event')} in ${counted(frame.n, 'person', 'people')}${strata}. ` +
        `${capitalized(options.ties)}'s method for ties; Wald limits, with robust errors for the subdistribution ratios.` +
        (!adjustment && widest.design.covariates.length > 1 ? ' Each variable is adjusted for the others.' : ''),
    ],
  })
}

/** What a model has beside its main table and its forest plot. */
function addExtras(report: Report, { name, report: own }: ShownFit): void {
  const renamed = <Part extends { id: string; title: string }>(part: Part): Part => ({
    ...part,
    id: `${name}/${part.id}`,
    title: part.id === 'coefficients' ? part.title : `${part.title} (${modelNames[name]})`,
  })
  report.tables.push(...own.tables.slice(1).map(renamed))
  report.plots.push(...own.plots.slice(1).map((plot) => ({ ...renamed(plot), group: undefined })))
  report.addCoefficients(own.coefficients, name)
  for (const [statistic, value] of Object.entries(own.statistics))
    report.statistics[statistic.startsWith('unitSd/') ? statistic : `${name}/${statistic}`] = value
}

function reportProportionalHazards(report: Report, fit: HazardFit): void {
  const trend = trendScoreOf(fit, riskBeforeTimes(fit.fit.maximized.maximum.model.sets))
  reportTests(
    report,
    {
      id: 'proportional-hazards',
      title: 'Tests of proportional hazards (cause-specific model)',
      section: 'diagnostics',
      footnotes: [
        'A small p-value means that the cause-specific ratio changes with time. The subdistribution ratios are not tested; where they change, each is an average over this follow-up.',
      ],
    },
    trendTests(fit.design, trend, trend.variance, 'cause-specific/ph'),
  )
}

function describe({ variables, options, report }: CompetingContext, { frame }: Study, fits: ShownFit[]): void {
  const has = (wanted: ModelName): boolean => fits.some(({ name }) => name === wanted)
  const models = [
    has('cause-specific') &&
      `cause-specific hazard ratios${has('competing') ? ' of each kind of event' : ''} by Cox regression, with any other event censored`,
    has('fine-gray') &&
      'subdistribution hazard ratios by the model of Fine and Gray (1999), with the weights of Geskus (2011) and robust standard errors',
  ].filter(Boolean)
  if (models.length === 0) return
  const strata =
    variables.strata.length > 0
      ? `, and were stratified by ${listed(variables.strata.map((name) => frame.label(name)))}`
      : ''
  const [{ design, division }] = fits
  const own = { ...design, covariates: design.covariates.filter(({ name }) => division?.own.has(name) ?? true) }
  const adjusted = division?.adjusterLabels.length ? `, adjusted for ${listed(division.adjusterLabels, 30)}` : ''
  report.sentences.push(
    `${capitalized(forCovariates(own).trim())}${adjusted}, we estimated ${models.join(', and ')}. ` +
      `The models used ${capitalized(options.ties)}'s method for ties and ${levelText(options.level)} Wald limits${strata}.`,
  )
  if (has('fine-gray'))
    report.references.push(
      'Fine JP, Gray RJ (1999). A proportional hazards model for the subdistribution of a competing risk. Journal of the American Statistical Association 94, 496-509.',
      'Geskus RB (2011). Cause-specific cumulative incidence estimation and the Fine and Gray model under both left truncation and right censoring. Biometrics 67, 39-49.',
    )
}

/** A column in a product has no single effect to compare. */
function offerForComparison(report: Report, { design, estimate, estimates }: HazardFit): void {
  const model = { design, terms: termsOfDesign(design), estimate, covariance: estimates.covariance }
  const inProducts = new Set(design.covariates.flatMap(({ columns }) => (columns.length > 1 ? columns : [])))
  for (const { name, columns } of design.covariates)
    if (!columns.some((column) => inProducts.has(column)))
      report.comparable.set(name, {
        ...effectTermsOf(model, name),
        label: covariateLabel(design, name),
        prefix: 'fine-gray/',
      })
}

/** The table of ratios becomes the main one. */
export function reportRatios(context: CompetingContext, study: Study): void {
  const { report } = context
  const fitted = fitModels(context, study)
  if (fitted.length === 0) return
  warnOfFits(context, study, fitted)
  const fits = fitted.flatMap((fit) => showAlone(context, study, fit))
  for (const { name, estimates } of fits) report.addCoefficients(estimates.coefficients, name)
  report.tables.unshift(ratiosTable(context, study, fits))
  report.notes.push(
    report.summary(
      'The cause-specific ratio compares rates, and suits questions of cause. The subdistribution ratio shows which way the cumulative incidence moves, and suits questions of prognosis; it is no ratio of rates or of risks.',
    ),
  )
  const forest = effectsForest(
    'forest',
    'Hazard ratios',
    fits.map(({ name, effects }) => ({ name: shown[name].legend, effects })),
  )
  const axis = { ...forest.axis, label: `Hazard ratio (${fits[0].effects.intervalLabel})` }
  report.plots.push(withAdjustment({ ...forest, axis }, fits[0].effects))
  const prognostic = fits.find(({ name }) => name === 'fine-gray')?.effects
  report.effects = prognostic && {
    ...prognostic,
    lines: prognostic.lines.map((line) => ({ ...line, term: line.term && `fine-gray/${line.term}` })),
  }
  for (const fit of fits) addExtras(report, fit)
  for (const fit of fits) if (fit.name === 'fine-gray') offerForComparison(report, fit)
  if (fits[0].name === 'cause-specific') reportProportionalHazards(report, fits[0])
  describe(context, study, fits)
}
