import { levelText, shortNumber } from '@shared/format'
import type { matchedBayes } from '@shared/methods/missing/matched-bayes'
import { counted, listed } from '@shared/text'
import { diagonal, type Vector } from '@main/numerics/matrix'
import { measures } from '@main/results/measures'
import { reportEffects } from '@main/results/effects'
import type { Report } from '@main/results/report'
import type { Context } from '@main/study/context'
import { setShapesTable } from '@main/study/matched-sets'
import { runChains } from '@main/models/mcmc/chains'
import {
  densityPlot,
  describeRun,
  diagnosticColumns,
  diagnosticsFootnote,
  drawsDataset,
  reportConvergence,
  roundEffectiveSizes,
  summarize,
  type Summarized,
  tracePlot,
} from '@main/results/posterior'
import { condensed, layoutOf } from '@main/models/matched-exposure/data'
import {
  caseCounts,
  completeCaseComparison,
  describeExposureModel,
  describeSize,
  exposureModelTable,
  missingCountsTable,
} from '@main/study/matched-exposure/reporting'
import { heterogeneityZ } from '@main/models/matched-exposure/residuals'
import {
  checkDispersion,
  warnIfFarFromCompleteCase,
  warnIfNotAdjusted,
  warnIfSetsDiffer,
} from '@main/study/matched-exposure/checks'
import { startingValues } from '@main/models/matched-exposure/objective'
import { exposureStudy, type ExposureStudy } from '@main/study/matched-exposure/study'
import { approximate, chainTask } from './chain'
import type { Priors } from './priors'
import { reportSetEffects } from './set-effects'

function warnOfPriorWeight(report: Report, study: ExposureStudy, priors: Priors, disease: Summarized[]): void {
  const priorSds = diagonal(study.units.map).map((unit) => unit * Math.sqrt(priors.priorVariance))
  const labels = study.terms
    .filter(({ term }, j) => disease.some((each) => each.term === term && each.posterior.se > priorSds[j] / 2))
    .map(({ label }) => label)
  if (labels.length > 0)
    report.warn(
      'prior-sensitive',
      `The data say little about ${listed(labels)}: the posterior is over half as wide as the prior. Report the prior ` +
        `with the result, and see how another prior variance changes it.`,
      { isSummary: true },
    )
}

/** `overall` is the intercept that the seen exposures suggest. A prior far from it drags the odds ratio along. */
function warnOfPriorConflict(report: Report, study: ExposureStudy, priors: Priors, overall: number): void {
  const distance = Math.abs(overall - priors.baseMean) / Math.sqrt(priors.baseVariance)
  if (distance > 3)
    report.warn(
      'prior-conflict',
      `The level of ${study.exposureLabel} in the data is ${distance.toFixed(1)} prior SDs from the prior mean of a set's intercept, which can ` +
        `distort the odds ratios. Move that mean towards ${shortNumber(overall, 3)}, or raise its variance.`,
      { isSummary: true, severity: distance > 5 ? 'serious' : 'caution' },
    )
}

function checkConstantModel(report: Report, study: ExposureStudy, mode: Vector): void {
  const z = heterogeneityZ(study.rows, mode)
  const fix = { label: 'Let sets differ', options: { setEffect: 'dirichlet-process' } }
  report.addStatistics({ heterogeneityZ: z })
  warnIfSetsDiffer(report, study.exposureLabel, z, fix)
  report.notes.push(
    report.summary(
      `If sets do differ in ${study.exposureLabel}, this model pulls the odds ratio towards the unmatched one. In a small ` +
        `study the check for that often misses it, so compare the result with the model in which sets may differ.`,
    ),
  )
}

function describePriors(priors: Priors, study: ExposureStudy, standardize: boolean): string {
  const base = `normal (mean ${priors.baseMean}, variance ${priors.baseVariance})`
  const concentration =
    priors.concentration === undefined
      ? `a gamma prior (shape ${priors.concentrationShape}, rate ${priors.concentrationRate}) on its concentration`
      : `concentration ${priors.concentration}`
  const parts = [
    `Coefficients had normal priors (mean 0, variance ${priors.priorVariance})`,
    priors.setEffect === 'constant'
      ? `the exposure model's intercept, common to all sets, a ${base} prior`
      : `the sets' intercepts in the exposure model a Dirichlet process prior with a ${base} base and ${concentration}`,
    ...(study.rows.distribution === 'normal'
      ? [`the residual variance an inverse gamma prior (shape ${priors.varianceShape}, scale ${priors.varianceScale})`]
      : []),
  ]
  return `${parts.join('; ')}${standardize ? '; continuous columns were standardised for these priors' : ''}.`
}

export async function fit(context: Context<typeof matchedBayes>): Promise<void> {
  const { options, report, runner } = context
  const { level, interval, standardize, seed } = options
  const priors: Priors = options
  const study = exposureStudy(context, options.distribution, standardize)
  const data = condensed(study.rows)
  const { exposure, intercept, size } = layoutOf(data)
  const schedule = { chains: options.chains, warmup: options.warmup, kept: options.iterations, thin: 1 }
  const labels = study.terms.map(({ label }, j) =>
    j < intercept ? `Log odds ratio, ${label}` : `Exposure model, ${label}`,
  )
  const input = { data, priors, ...approximate(data, priors), units: study.units, seed, schedule, traced: intercept }
  const draws = await runChains(runner, chainTask, input, labels)
  const byParameter = study.terms.map(({ term }, j) =>
    summarize({ term, label: labels[j], chains: draws[j] }, level, interval),
  )
  const disease = [byParameter[exposure], ...byParameter.slice(0, exposure)]
  const exposureModel = byParameter.slice(intercept)
  const sampled = [...disease, ...exposureModel]
  const longer = { warmup: Math.max(1000, 2 * options.warmup), iterations: Math.max(5000, 4 * options.iterations) }
  reportConvergence(report, sampled, { mostRHat: 1.01, leastEffectiveSize: 400, judgesTails: true, longer })
  warnOfPriorWeight(report, study, priors, disease)
  warnOfPriorConflict(report, study, priors, startingValues(data)[intercept])

  const limits = `${levelText(level)} ${interval === 'hpd' ? 'highest posterior density' : 'equal-tailed'} intervals`
  const { comparators, footnotes } = completeCaseComparison(report, study, level)
  reportEffects(report, {
    measure: measures.oddsRatio,
    level,
    intervalName: 'CrI',
    design: study.design,
    main: { label: 'Everybody', coefficients: disease.map(({ posterior }) => posterior) },
    comparators: comparators.map((each) => ({ ...each, intervalName: 'CI' })),
    counts: caseCounts(study),
    further: [{ key: 'probabilityPositive', label: 'Pr(OR > 1)', format: 'probability' }, ...diagnosticColumns],
    footnotes: [
      `Exponentials of the posterior means and ${limits} of the log odds ratios; ${describeSize(study)}.`,
      diagnosticsFootnote,
      ...footnotes,
    ],
  })
  const coefficients = exposureModel.map(({ posterior }) => posterior)
  const setsDiffer = priors.setEffect === 'dirichlet-process'
  report.addCoefficients(coefficients)
  report.tables.push(
    missingCountsTable(study),
    exposureModelTable(study, {
      coefficients,
      level,
      intervalName: 'CrI',
      further: diagnosticColumns,
      footnotes: setsDiffer ? ["The intercept is the average of the sets' own."] : undefined,
    }),
    { ...setShapesTable(study.sets), section: 'diagnostics' },
  )
  roundEffectiveSizes(report.tables)
  report.plots.push(...sampled.map((each) => tracePlot(each, schedule)), ...sampled.map(densityPlot))
  checkDispersion(report, study, input.mode)
  warnIfFarFromCompleteCase(report, study, {
    main: disease.map(({ posterior }) => posterior),
    completeCase: comparators.at(0)?.coefficients,
    otherSuspect: 'The prior is the second.',
  })
  if (!setsDiffer) checkConstantModel(report, study, input.mode)
  const process = setsDiffer ? reportSetEffects(report, study, priors, draws.slice(size)) : []
  report.datasets.push(drawsDataset([...sampled, ...process], schedule))

  const model = `${describeExposureModel(study)}, ${setsDiffer ? 'whose intercept may differ between sets' : 'the same in every set'}`
  report.notes.push(report.summary(`Among controls, ${study.exposureLabel} follows ${model}.`))
  report.sentences.push(
    `We estimated odds ratios in ${describeSize(study)} by the Bayesian method of Sinha et al. (2005), with ${limits}. ` +
      `${study.exposureLabel}, unknown for ${counted(study.missing, 'person', 'people')}, was assumed to be missing at random and to follow, among controls, ${model}.`,
    describePriors(priors, study, standardize),
    describeRun(report, schedule),
  )
  warnIfNotAdjusted(report, study)
}
