import { FitError, InputError } from '@shared/errors'
import { twoPhaseEstimators } from '@shared/methods/sampling/two-phase'
import type { Series, XyPlot } from '@shared/plot'
import { counted, quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import { pickNumbers, rowsWhere } from '@main/data/table'
import { plus, times } from '@main/numerics/matrix'
import { waldCoefficients } from '@main/models/inference/coefficients'
import { measures } from '@main/results/measures'
import type { Estimates } from '@main/results/effects'
import { reportAliased } from '@main/results/aliased'
import { listedCovariates } from '@main/results/findings'
import { thinned } from '@main/results/plots'
import { quantityTable } from '@main/results/tables'
import { termLabel } from '@main/results/term-labels'
import { normalPlot } from '@main/results/normal-plot'
import { meanAndSd, standardized } from '@main/numerics/scaling'
import { reportCompared } from '@main/results/compared-effects'
import { standardDesign } from '@main/models/sampling/standardize'
import { studentPivot } from '@main/models/inference/student-pivot'
import { warnIfNotRandom, warnOfNonNormalErrors } from './checks'
import { type Cohort, tailNames, type TwoPhaseContext } from './cohort'
import { type Estimation, type EstimatorName, estimators, firstPhaseOf, type Study } from './estimators'
import { describeRule, reportRule, reportSamples, rowsIn, sampleLabels } from './report-rule'
import { isRuleKnown, type Rule, ruleOf } from './rule'

function refuseIneligible({ variables }: TwoPhaseContext, { frame, samples }: Cohort, { isEligible }: Rule): void {
  const wrong = rowsWhere(frame.n, (row) =>
    tailNames.some((name, tail) => samples[row] === name && !isEligible(tail, row)),
  )
  if (wrong.length === 0) return
  throw new InputError(
    `Row ${frame.rowName(wrong[0])} is marked ${quoted(samples[wrong[0]])} in column ${quoted(variables.sample)}, but is not eligible for that tail` +
      `${wrong.length > 1 ? ` (nor ${wrong.length > 2 ? 'are' : 'is'} ${counted(wrong.length - 1, 'other row')})` : ''}. ` +
      `The design, the tail model, the cuts, the cutoffs, the covariates and the random sample must be those that were used to select.`,
  )
}

function scatterPlot({ variables }: TwoPhaseContext, { frame, x, y, samples }: Cohort): XyPlot {
  const series = (['random', ...tailNames] as const).flatMap((name, color): Series[] => {
    const own = rowsIn(samples, name)
    const shown = thinned(own.length, 1000).map((k) => own[k])
    return own.length === 0
      ? []
      : [
          {
            kind: 'points',
            name: sampleLabels[name],
            color,
            x: shown.map((row) => x[row]),
            y: shown.map((row) => y[row]),
          },
        ]
  })
  return {
    kind: 'xy',
    id: 'samples',
    title: 'Outcome and exposure by sample',
    caption: 'The second phase adds people at the extremes. A line through all the points would therefore be biased.',
    x: { label: frame.label(variables.exposure) },
    y: { label: frame.label(variables.outcome) },
    series,
  }
}

function reportGain(
  { report }: TwoPhaseContext,
  study: Study,
  design: Design,
  main: Estimates,
  randomOnly: Estimates,
): void {
  const share = study.cohort.randomRows.length / study.rows.length
  const rows = design.terms.slice(1).map((term, k) => {
    const ratio = ((randomOnly.coefficients[k + 1].se ?? NaN) / (main.coefficients[k + 1].se ?? NaN)) ** 2
    report.addStatistics({ [`varianceRatio/${term.name}`]: ratio })
    return { cells: { label: termLabel(design, term), ratio, sameSize: ratio * share } }
  })
  report.tables.push({
    id: 'gain',
    isSummary: true,
    title: 'What the design gained',
    columns: [
      { key: 'label', label: 'Term', format: 'text' },
      { key: 'ratio', label: 'Over the first phase alone', format: 'ratio', group: 'Ratio of variances' },
      { key: 'sameSize', label: 'Over a random sample of the same size', format: 'ratio', group: 'Ratio of variances' },
    ],
    rows,
    footnotes: [
      "Above 1, this estimate is the more precise. The variance in a larger random sample is scaled down from the first phase's.",
    ],
  })
}

export async function analyze(context: TwoPhaseContext, cohort: Cohort): Promise<void> {
  const { report, options, variables } = context
  const { estimator, level } = options
  const { samples, like, randomRows } = cohort
  const rule = isRuleKnown(context, cohort) ? ruleOf(context, cohort) : undefined
  if (rule) refuseIneligible(context, cohort, rule)
  const rows = rowsWhere(samples.length, (row) => samples[row] !== '')
  const frame = cohort.frame.keep((row) => samples[row] !== '', 'Not sampled for measurement')
  report.useRows(frame)
  const full = frame.design([variables.exposure, ...variables.covariates], { intercept: true, like })
  const design = withoutAliased(full)
  reportAliased(report, full, design)
  if (frame.n <= design.p + 1) throw new FitError('There are too few sampled rows for the covariates. Remove some.')
  const outcomes = pickNumbers(cohort.y, rows)
  const response = meanAndSd(outcomes)
  const study: Study = {
    cohort,
    rows,
    design: standardDesign(design),
    y: standardized(outcomes, [response]),
    response,
    rule: () => rule ?? ruleOf(context, cohort),
    variance: options.variance,
    report,
  }
  const estimatesOf = (name: EstimatorName, { estimate, covariance, residualDf }: Estimation): Estimates => ({
    label: twoPhaseEstimators[name],
    coefficients: waldCoefficients(design.terms, estimate, covariance, studentPivot(level, residualDf)),
    covariance,
  })
  const fitted = estimators[estimator](study)
  const main = estimatesOf(estimator, fitted)

  const how = {
    'empirical-likelihood': `the semiparametric empirical likelihood of Zhou et al. (${options.design === 'outcome' ? 2002 : 2014}), with ${options.variance === 'model' ? 'model-based' : 'sandwich'} standard errors`,
    ipw: 'least squares with inverse probability weights and sandwich standard errors',
    'random-only': 'least squares in the random sample alone',
    naive: 'least squares that ignores the selection',
  }[estimator]
  const [low, high] = tailNames.map((name) => rowsIn(samples, name).length)
  const size = `a random sample of ${counted(randomRows.length, 'person', 'people')}, and ${low} from the low tail and ${high} from the high one`
  report.notes.push(report.summary(`Modelled: the mean of ${frame.label(variables.outcome)}.`))
  report.sentences.push(
    `${frame.label(variables.exposure)} was measured in ${size}${rule ? `, drawn at random from those ${describeRule(context, cohort, rule)}` : ''}.`,
    `We fitted a linear regression of ${frame.label(variables.outcome)} on ${listedCovariates(design)} by ${how}.`,
  )
  const comparators = await reportCompared(
    report,
    {
      measure: measures.meanDifference,
      level,
      pivot: studentPivot(level, fitted.residualDf),
      design,
      main,
      footnotes: [`By ${how}; ${size}.`],
    },
    { ...options, labels: twoPhaseEstimators, estimate: (name) => estimatesOf(name, estimators[name](study)) },
  )
  const randomOnly = comparators.find(({ prefix }) => prefix === 'random-only')
  if (randomOnly && estimator !== 'naive' && low + high > 0) reportGain(context, study, design, main, randomOnly)
  reportSamples(context, cohort, samples)
  report.plots.push(scatterPlot(context, cohort))
  if (rule) reportRule(context, cohort, rule)

  const { residualSd, shareLow, shareHigh, logLikelihood } = fitted.statistics
  report.addStatistics(fitted.statistics)
  if (residualSd !== undefined)
    report.tables.push(
      quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
        ['Residual SD', residualSd],
        ['Share of the population eligible for the low tail', shareLow, 'percent'],
        ['Share of the population eligible for the high tail', shareHigh, 'percent'],
        ['Log likelihood', logLikelihood, 'statistic'],
      ]),
    )
  const residuals = pickNumbers(plus(outcomes, times(design.x, fitted.estimate), -1), firstPhaseOf(study))
  report.plots.push({
    ...normalPlot('residuals', 'Residuals in the random sample', residuals),
    group: undefined,
    caption:
      'The empirical likelihood assumes normal errors, which lie near the line. If they curve away, prefer the weighted estimates.',
  })
  if (estimator === 'empirical-likelihood')
    report.notes.push(
      report.summary(
        'The estimates rest on normal errors, and on the rule below being the one that chose the second phase.',
      ),
    )
  if (estimator === 'empirical-likelihood' && low + high > 0)
    warnOfNonNormalErrors(context, study, { main, weighted: comparators.find(({ prefix }) => prefix === 'ipw') })
  warnIfNotRandom(context, cohort)
  if (estimator === 'naive' && low + high > 0)
    report.warn(
      'ignores-sampling',
      'Least squares on all sampled rows ignores that some were chosen by their outcome, and is biased.',
      { isSummary: true },
    )
  if (low + high === 0)
    report.warn(
      'no-second-phase',
      `No row is marked "low" or "high" in column ${quoted(variables.sample)}, so the estimates come from the random sample alone.`,
      { isSummary: true },
    )
  const unused = samples.filter((name, row) => name === '' && !Number.isNaN(cohort.x[row])).length
  if (unused > 0)
    report.warn(
      'exposures-unused',
      `${counted(unused, 'row has', 'rows have')} an exposure but no sample in column ${quoted(variables.sample)}. Those exposures were not used.`,
      { isSummary: true },
    )
}
