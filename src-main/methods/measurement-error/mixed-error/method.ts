import { FitError, InputError } from '@shared/errors'
import { levelText } from '@shared/format'
import { defaultMixedEstimator, mixedErrorEstimators } from '@shared/methods/measurement-error/mixed-error'
import type { Coefficient } from '@shared/result'
import { counted, listed } from '@shared/text'
import { type Matrix, range, submatrix } from '@main/numerics/matrix'
import { remembered } from '@main/numerics/remembered'
import { standardDeviation } from '@main/numerics/summaries'
import { waldCoefficients } from '@main/models/inference/coefficients'
import { measures } from '@main/results/measures'
import { plainLine } from '@main/results/effect-lines'
import type { Estimates } from '@main/results/effects'
import { covariateLabel } from '@main/results/term-labels'
import { comparatorsOf } from '@main/results/comparators'
import { reportCorrection, warnOfSeparation } from '@main/results/correction'
import { warnIfDistant } from '@main/results/roots'
import { withLimits } from '@main/models/glm/separated-columns'
import { warnOfFailedRefits } from '@main/results/failed-refits'
import { consistentEstimator, isApproximate, type NamedFit, warnOfBias } from './approximation'
import { regressionOf } from './coefficients'
import { accuracyOf, errorPlots, reportStageOne, simexPlots } from './diagnostics'
import { correct, type Correction, type CorrectionName, type EstimatorName, needsOf } from './estimators'
import { parts } from './model'
import { fitStageOne, type StageOne } from './stage-one'
import { type Exposure, type MixedContext, type MixedStudy, mixedStudyOf } from './study'
import { assumptionOf, describeFit } from './wording'

const measureOf = { logistic: measures.oddsRatio, poisson: measures.rateRatio, linear: measures.meanDifference }

const exposuresOf = ({ continuous, binary }: MixedStudy): Exposure[] =>
  [continuous, binary].filter((each) => each !== undefined)

/** Fits have the exposures last, and the result has them after the intercept. */
function estimatesOf(study: MixedStudy, level: number, correction?: Correction): Omit<Estimates, 'label'> {
  const { design, naive } = study
  const exposures = exposuresOf(study)
  const regression = correction && regressionOf(study, correction.model, parts.outcome)
  const estimate = regression ? regression.estimate(correction.parameters) : naive.estimate
  const covariance: Matrix = regression ? regression.covariance(correction.covariance) : naive.covariance
  const all = withLimits(
    waldCoefficients([...design.terms, ...exposures], estimate, covariance, level),
    naive.separation,
  )
  const order = [0, ...exposures.map((_, j) => design.p + j), ...range(design.p).slice(1)]
  return { coefficients: order.map((j) => all[j]), covariance: submatrix(covariance, order) }
}

/** Beside an uncorrected fit the errors are only described, so trouble with them does not stop it. */
function describedErrors(context: MixedContext, study: MixedStudy): StageOne | undefined {
  const { options, report } = context
  const { continuous, binary } = study
  const hasRepeats = continuous?.readings.counts.some((count) => count > 1)
  const knowsX = !continuous || continuous.isValidated || options.errorVariance !== undefined || hasRepeats
  const knowsZ =
    !binary || binary.isValidated || (options.sensitivity !== undefined && options.specificity !== undefined)
  try {
    return knowsX && knowsZ ? fitStageOne(context, study, needsOf('naive')) : undefined
  } catch (error) {
    if (!(error instanceof FitError)) throw error
    report.warn('estimator-unavailable', `The size of the error is not shown. ${error.message}`, { severity: 'note' })
    return undefined
  }
}

function warnOfRoot(
  { report }: MixedContext,
  study: MixedStudy,
  { isStable }: Correction,
  fits: (readonly Coefficient[])[],
): void {
  const { scales, continuous } = study
  const shifts = exposuresOf(study).map((exposure) => {
    const [corrected, naive] = fits.map((fit) => fit.find(({ term }) => term === exposure.name)?.estimate ?? NaN)
    const readingSd = standardDeviation(exposure.surrogate)
    const trueSd = exposure === continuous ? scales.exposure.scale : readingSd
    // In size alone, since a reading may run the other way from the truth.
    const shift = Math.abs(corrected * trueSd) - Math.abs(naive * readingSd)
    return { label: exposure.label, shift: shift / (exposure.unit * scales.outcome.scale) }
  })
  warnIfDistant(report, shifts)
  if (!isStable)
    report.warn(
      'distant-root',
      'The equations rise through this root in some direction, as they do at a spurious one. Do not rely on it unless the pseudo-likelihood agrees.',
      {
        isSummary: true,
        severity: 'serious',
        fix: { label: 'Compare the pseudo-likelihood', options: { compare: ['pseudo-likelihood'] } },
      },
    )
}

async function checkApproximations(
  context: MixedContext,
  study: MixedStudy,
  [main, ...others]: EstimatorName[],
  corrected: (name: CorrectionName) => Promise<Correction>,
): Promise<void> {
  const fitOf = async (name: CorrectionName): Promise<NamedFit> => ({
    name,
    ...estimatesOf(study, context.options.level, await corrected(name)),
  })
  for (const name of new Set([main, ...others])) {
    if (name === 'naive' || !isApproximate(context, study, name)) continue
    try {
      const consistent = await fitOf(consistentEstimator(context, study))
      warnOfBias(context.report, exposuresOf(study), await fitOf(name), consistent, name === main)
    } catch (error) {
      // The consistent estimator asks more of the data, and the notes already call this one approximate.
      if (!(error instanceof FitError || error instanceof InputError)) throw error
    }
  }
}

export async function fit(context: MixedContext): Promise<void> {
  const { options, report } = context
  const { level } = options
  const estimator: EstimatorName = options.estimator ?? defaultMixedEstimator(options.model)
  const study = mixedStudyOf(context)
  const { continuous, binary, design, frame } = study
  const corrected = remembered(async (name: CorrectionName) => {
    const correction = await correct(context, study, name)
    if (correction.path)
      warnOfFailedRefits(report, {
        code: 'draws-failed',
        failed: correction.path.failed,
        total: correction.path.tried,
        noun: 'simulated fit',
        fate: 'had no root',
        estimator: mixedErrorEstimators[name],
        isComparator: name !== estimator,
      })
    if (!correction.isStable && name !== estimator) throw new FitError('Its equations have only a doubtful root.')
    return correction
  })
  const correction = estimator === 'naive' ? undefined : await corrected(estimator)
  const [main, naive] = [estimatesOf(study, level, correction), estimatesOf(study, level)]
  const comparators = await comparatorsOf(report, ['naive', ...options.compare], mixedErrorEstimators, async (name) =>
    name === 'naive' ? naive : estimatesOf(study, level, await corrected(name)),
  )
  const stage = correction ?? describedErrors(context, study)
  const accuracy = stage ? accuracyOf(stage, study) : {}

  const measure = measureOf[options.model]
  const how = describeFit(context, study, estimator, stage)
  reportCorrection(report, {
    measure,
    level,
    design,
    exposures: exposuresOf(study).map((exposure) => ({
      ...plainLine(exposure.name, exposure.labelWithUnit),
      reliability: exposure === continuous ? accuracy.reliability : accuracy.youden,
    })),
    main: { ...main, label: mixedErrorEstimators[estimator], prefix: estimator },
    comparators,
    footnotes: [
      `From ${counted(frame.n, 'row')}, by ${how}.`,
      [
        continuous?.isValidated && `An uncorrected effect is for the same increase in ${continuous.surrogateLabel}.`,
        continuous && stage && "The reliability of a number is the share of its readings' variance that is not error.",
        binary && stage && 'The reliability of a yes-or-no exposure is its sensitivity plus its specificity, less 1.',
      ]
        .filter(Boolean)
        .join(' '),
    ].filter(Boolean),
  })
  report.notes.push(report.summary(assumptionOf(context, study, estimator)))
  const adjusted = design.covariates.map(({ name }) => covariateLabel(design, name))
  report.sentences.unshift(
    `We estimated ${measure.name.toLowerCase()}s with ${levelText(level)} Wald limits for ${listed(exposuresOf(study).map(({ label }) => label))}` +
      `${adjusted.length > 0 ? `, adjusted for ${listed(adjusted, 30)},` : ''} by ${how}.`,
  )
  Object.assign(report.settled, { estimator, errorModel: study.errorModel })
  warnOfSeparation(report, main.coefficients)
  if (stage) {
    reportStageOne(context, study, stage, correction?.covariance)
    report.plots.push(...errorPlots(study, stage))
  }
  if (correction) {
    const residualVariance = regressionOf(study, correction.model, parts.outcome).variance(correction.parameters)
    report.addStatistics({
      iterations: correction.iterations,
      residualSd: residualVariance && Math.sqrt(residualVariance),
    })
    warnOfRoot(context, study, correction, [main.coefficients, naive.coefficients])
  }
  await checkApproximations(context, study, [estimator, ...options.compare], corrected)
  const simex = [estimator, ...comparators.map(({ prefix }) => prefix)].find(
    (name) => name === 'simex' || name === 'mc-simex',
  )
  if (simex) report.plots.push(...simexPlots(study, await corrected(simex)))
}
