import { InputError } from '@shared/errors'
import { levelText } from '@shared/format'
import { defaultErrorDraws, matchedErrorEstimators } from '@shared/methods/measurement-error/matched-measurement-error'
import { counted, listed } from '@shared/text'
import type { Matrix, Vector } from '@main/numerics/matrix'
import { remembered } from '@main/numerics/remembered'
import { unscaledCovariance, waldCoefficients } from '@main/models/inference/coefficients'
import { measures } from '@main/results/measures'
import { plainLine } from '@main/results/effect-lines'
import type { Estimates } from '@main/results/effects'
import { covariateLabel } from '@main/results/term-labels'
import { setShapesTable } from '@main/study/matched-sets'
import { comparatorsOf } from '@main/results/comparators'
import { reportCorrection } from '@main/results/correction'
import { warnIfDistant } from '@main/results/roots'
import { warnOfFailedRefits } from '@main/results/failed-refits'
import type { Solution } from './conditional-score'
import { reliabilitiesOf, reportError, sensitivityPlots } from './diagnostics'
import { type ErrorSource, errorSourceOf, type ErrorUncertainty, uncertaintyOf } from './error-source'
import { type EstimatorName, estimators, suitsDifferences } from './estimators'
import { type MatchedContext, type MatchedStudy, matchedStudyOf } from './study'
import { jackknife, varianceOverDraws } from './variance'

interface Setting {
  context: MatchedContext
  study: MatchedStudy
  source: ErrorSource
  draws: number
  uncertainty?: ErrorUncertainty
}

interface Correction extends Solution {
  covariance: Matrix
  variance: 'jackknife' | 'sandwich'
  drawsUsed: number
}

/** Above this many sets the jackknife takes minutes, and hardly differs from the sandwich. */
const manySets = 5000

async function correct(setting: Setting, name: EstimatorName): Promise<Correction> {
  const { context, study, source, draws, uncertainty } = setting
  const { options, report, runner } = context
  const { matched, naive, sets } = study
  const { error, replicates } = source
  const label = matchedErrorEstimators[name]
  const { solve, sandwich } = estimators[name](matched)
  const { estimate, iterations } = solve(error, naive.estimate)

  const refitted =
    sandwich && options.variance === 'sandwich'
      ? undefined
      : await jackknife({ matched, name, error, replicates, estimate }, runner)
  const failed = refitted?.failedSets.map((set) => sets.labels[set]) ?? []
  if (failed.length > 0)
    report.warn(
      'jackknife-failed',
      `${label}: there is no finite estimate without ${failed.length === 1 ? 'set' : 'any one of the sets'} ${listed(failed, 8, 'or')}. ` +
        (sandwich
          ? 'The sandwich variance is used in place of the jackknife, and may be too small.'
          : 'The terms affected have no standard error. Merge rare levels, and check the error variance.'),
      { severity: sandwich || name !== options.estimator ? 'caution' : 'serious' },
    )
  const useSandwich = sandwich !== undefined && (!refitted || failed.length > 0)
  const fit = { estimate, iterations, variance: useSandwich ? ('sandwich' as const) : ('jackknife' as const) }
  if (!uncertainty) {
    const covariance = useSandwich || !refitted ? sandwich?.(error, estimate) : refitted.covariance
    if (!covariance) throw new Error('The estimator has no variance.')
    return { ...fit, covariance, drawsUsed: 0 }
  }

  const settings = { matched, name, uncertainty, naive: naive.estimate, useSandwich, seed: options.seed }
  const { covariance, used } = await varianceOverDraws(settings, draws, runner)
  // A few draws from the far tail of the error variance are impossible in any study.
  if (used < 0.95 * draws)
    warnOfFailedRefits(report, {
      code: 'draws-failed',
      failed: draws - used,
      total: draws,
      noun: 'draw',
      fate: `of the error variance ${draws - used === 1 ? 'was' : 'were'} discarded, as impossible or for having no root`,
      estimator: label,
      isComparator: name !== options.estimator,
      consequence: 'the limits may be too narrow',
    })
  return { ...fit, covariance, drawsUsed: used }
}

function describeVariance({ source, draws }: Setting, { variance }: Correction): string {
  const allowance =
    draws > 0
      ? `with ${counted(draws, 'draw')} for the uncertainty in the error variance`
      : source.replicates && variance === 'jackknife'
        ? 'which estimates the error variance anew without each set'
        : 'which takes the error variance as known'
  return `the ${variance} variance, ${allowance}`
}

function checkDifferenceCalibration({ options, report }: MatchedContext, { matched }: MatchedStudy): void {
  if (![options.estimator, ...options.compare].includes('difference-calibration')) return
  if (!suitsDifferences(matched))
    throw new InputError(
      'Calibration of differences (difference-calibration) needs one case and the same number of controls in every set, ' +
        'and one reading for each person. Use another estimator.',
    )
  report.warn(
    'biased-estimator',
    'Calibration of differences overcorrects, by 60 to 70% in the simulations of McShane et al. (2001). Use it only for comparison.',
    { isSummary: true, severity: options.estimator === 'difference-calibration' ? 'serious' : 'caution' },
  )
}

const assumptions: Record<EstimatorName, string> = {
  'conditional-score': 'It assumes nothing about the distribution of the true values.',
  'regression-calibration':
    'Regression calibration also takes the true values as roughly normal, and as varying no more between sets than within them.',
  'difference-calibration': 'Calibration of differences also takes the true differences as roughly normal.',
}

export async function fit(context: MatchedContext): Promise<void> {
  const { options, report, runner } = context
  const { estimator, level } = options
  const study = matchedStudyOf(context)
  const { matched, markers, design, naive, sets } = study
  const source = errorSourceOf(context, study)
  checkDifferenceCalibration(context, study)
  const draws = options.draws ?? (source.standardErrors ? defaultErrorDraws : 0)
  const setting = {
    context,
    study,
    source,
    draws,
    uncertainty: draws > 0 ? await uncertaintyOf(source, runner) : undefined,
  }

  const terms = [...markers, ...design.terms]
  const inOwnUnits = (fitted: { estimate: Vector; covariance: Matrix }): Omit<Estimates, 'label'> => {
    const covariance = unscaledCovariance(fitted.covariance, matched.data.scales)
    const estimate = fitted.estimate.map((value, j) => value / matched.data.scales[j])
    const coefficients = waldCoefficients(terms, estimate, covariance, level)
    return { coefficients, covariance: covariance.includes(NaN) ? undefined : covariance }
  }
  const corrected = remembered((name: EstimatorName) => correct(setting, name))
  const main = await corrected(estimator)
  const others = await comparatorsOf(report, options.compare, matchedErrorEstimators, async (name) =>
    inOwnUnits(await corrected(name)),
  )

  const { cases } = report.statistics
  const size = `${counted(cases, 'case')} and ${counted(sets.frame.n - cases, 'control')} in ${counted(sets.labels.length, 'matched set')}`
  const markerLabels = listed(markers.map(({ label }) => label))
  const how =
    `corrected for error in ${markerLabels} by ${matchedErrorEstimators[estimator].toLowerCase()} (McShane et al. 2001), with ${source.description}. ` +
    `The ${levelText(level)} Wald limits come from ${describeVariance(setting, main)}`
  const reliabilities = reliabilitiesOf(study, source.error)
  reportCorrection(report, {
    measure: measures.oddsRatio,
    level,
    design,
    exposures: markers.map(({ name, labelWithUnit }, j) => ({
      ...plainLine(name, labelWithUnit),
      reliability: reliabilities[j],
    })),
    main: { ...inOwnUnits(main), label: matchedErrorEstimators[estimator], prefix: estimator },
    comparators: [{ ...inOwnUnits(naive), label: 'Uncorrected', prefix: 'naive' }, ...others],
    footnotes: [
      `Conditional logistic regression of ${size}, ${how}.`,
      "Reliability is the share of a marker's variance within sets that is not error.",
    ],
  })
  report.notes.push(
    report.summary(
      `The correction assumes that the error in ${markerLabels} is additive, normal, and the same for cases and controls. ${assumptions[estimator]}`,
    ),
  )
  const adjusted = design.covariates.map(({ name }) => covariateLabel(design, name))
  report.sentences.unshift(
    `We estimated odds ratios in ${size} by conditional logistic regression${adjusted.length > 0 ? `, adjusted for ${listed(adjusted, 30)} and` : ','} ${how}.`,
  )
  report.addStatistics({ iterations: main.iterations, drawsUsed: main.drawsUsed })
  Object.assign(report.settled, { draws, variance: main.variance })
  warnIfDistant(
    report,
    markers.map(({ label }, j) => ({ label, shift: (main.estimate[j] - naive.estimate[j]) * matched.withinSetSd[j] })),
  )
  report.plots.push(...sensitivityPlots(study, estimators[estimator](matched), source.error, level, runner))
  reportError(report, study, source)
  report.tables.push(setShapesTable(sets))
  if (source.variability && draws === 0)
    report.actions.push({ label: 'Allow for uncertainty in the error variance', options: { draws: defaultErrorDraws } })
  if (sets.labels.length > manySets && estimator === 'conditional-score' && main.variance === 'jackknife')
    report.actions.push({ label: 'Use the faster sandwich variance', options: { variance: 'sandwich' } })
}
