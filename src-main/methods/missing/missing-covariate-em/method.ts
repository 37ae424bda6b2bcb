import { FitError } from '@shared/errors'
import type { Coefficient } from '@shared/result'
import { counted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { rowsWhere } from '@main/data/table'
import { type Matrix, quadraticForm, range, submatrix } from '@main/numerics/matrix'
import { blocksOf } from '@main/models/cox/risk-sets'
import { curvatureOf, estimatesAtTop, hasNoFiniteEstimate } from '@main/models/inference/supremum'
import { reportEffects } from '@main/results/effects'
import { reportAliased } from '@main/results/aliased'
import { anchorsOf } from '@main/study/regression'
import { blindSpotsOf, warnOfBlindSpots } from './blind-spots'
import { fitCompleteCases } from './complete-case'
import { covariateModelsTable } from './covariate-models'
import {
  integrationErrorOf,
  reportConvergence,
  reportIntegration,
  warnOfSeveralPeaks,
  warnOfWeakTerms,
} from './diagnostics'
import { planExpansion } from './expansion'
import { incompleteColumns, type IncompleteColumns } from './incomplete-columns'
import type { EmFit } from './maximize'
import { expectedValuesDataset, patternsTable, seenValuesPlot } from './missingness'
import { jointModel, type JointModel, type Outcome } from './model'
import { withoutAliasedTerms } from './open-design'
import { type EmContext, outcomeColumn, readOutcome } from './outcome'
import { highestPeak } from './peaks'
import { reportShapes, warnOfSmallSample } from './shapes'
import { describe, outcomeModels } from './wording'

function coefficientsOf(
  { parameters, units }: JointModel,
  { at, curvature, information }: EmFit,
  level: number,
): { coefficients: Coefficient[]; covariance: Matrix } {
  const size = parameters.length
  const { estimates, covariance } = estimatesAtTop(at.point.slice(0, size), curvature, units, level)
  const ifComplete = curvatureOf({
    value: at.value,
    gradient: new Float64Array(size),
    information: information.complete.matrix,
  })
  const coefficients = estimates.map((estimate, j) => {
    const variance = quadraticForm(ifComplete.inverse, units.map.subarray(j * size, (j + 1) * size))
    const missingInformation = estimate.se ? Math.max(0, 1 - variance / estimate.se ** 2) : null
    return { term: parameters[j].term, ...estimate, missingInformation }
  })
  return { coefficients, covariance }
}

function sizeOfStudy({ n }: Frame, { followUp }: Outcome, completeRows: number): string {
  const rows = `Maximum likelihood on ${counted(n, 'row')}, of which ${counted(completeRows, 'is', 'are')} complete`
  return followUp
    ? `${rows}; ${counted(followUp.sets.eventRows.length, 'event')}, with Breslow's method for ties.`
    : `${rows}.`
}

function offerTestOfHazards({ report }: EmContext, { all }: IncompleteColumns): void {
  const label = `Test proportional hazards${all.length > 0 ? ' in the complete rows' : ''}`
  report.actions.push({ label, method: 'cox', options: { ties: 'breslow' } })
}

export async function fit(context: EmContext): Promise<void> {
  const { variables, options, report, runner } = context
  const { level, maxIterations } = options
  const frame = context.frame({ keepMissing: ['covariates'] })
  const outcome = readOutcome(context, frame)
  const sets = outcome.followUp?.sets
  const full = frame.design(variables.covariates, { intercept: !sets })
  const incomplete = incompleteColumns(frame, full)
  const design = withoutAliasedTerms(frame, full, incomplete, sets && blocksOf(sets))
  if (design.p === 0)
    throw new FitError(
      'No covariate varies among the people who are at risk together, so there is nothing to estimate.',
    )
  reportAliased(report, full, design)
  const model = jointModel(frame, design, incomplete, outcome)
  const completeRows = rowsWhere(frame.n, (row) => !incomplete.all.some(({ values }) => Number.isNaN(values[row])))
  const comparator = await fitCompleteCases(frame, design, outcome, completeRows, level)
  const isAvailable = typeof comparator !== 'string'
  if (!isAvailable)
    report.warn('estimator-unavailable', `The complete-case analysis is not shown: ${comparator}.`, {
      isSummary: true,
      severity: 'note',
    })

  const plan = planExpansion(model, options)
  const effects =
    isAvailable && comparator.coefficients.length === design.p
      ? Float64Array.from(comparator.coefficients, ({ estimate }) => estimate ?? 0)
      : undefined
  const blindSpots = blindSpotsOf(frame, design, variables.strata, incomplete)
  const em = await highestPeak(
    model,
    plan,
    { maxIterations, effects, completeRows: completeRows.length, hasBlindSpots: blindSpots.length > 0 },
    runner,
  )
  if (em.hasSeveralPeaks) warnOfSeveralPeaks(report)
  warnOfBlindSpots(report, blindSpots)
  runner.progress('Checking the result', 0.3)
  const { coefficients, covariance } = coefficientsOf(model, em, level)
  warnOfWeakTerms(report, model, coefficients)
  runner.progress('Checking the result', 0.5)
  const accuracy = reportIntegration(report, plan, integrationErrorOf(model, plan, em, coefficients))
  runner.progress('Checking the result', 0.75)

  const own = coefficients.slice(0, design.p)
  const isSampled = plan.sampledRows > 0
  reportEffects(report, {
    measure: outcomeModels[options.model].measure,
    level,
    design,
    anchors: anchorsOf({ design, frame }),
    main: {
      label: 'Everybody',
      coefficients: own,
      covariance: own.some(hasNoFiniteEstimate) ? undefined : submatrix(covariance, range(design.p)),
    },
    comparators: isAvailable ? [{ ...comparator, prefix: 'complete-case' }] : [],
    further: [{ key: 'missingInformation', label: 'Missing information', format: 'percent' }],
    footnotes: [
      `${sizeOfStudy(frame, outcome, completeRows.length)} Missing information is the share of the variance that is due to the missing values.`,
      ...(isSampled ? accuracy : []),
    ],
  })
  report.addCoefficients(coefficients.slice(design.p))
  report.addStatistics({
    completeCases: completeRows.length,
    ...Object.fromEntries(incomplete.all.map(({ name, missing }) => [`missing/${name}`, missing])),
  })
  if (incomplete.all.length === 0)
    report.warn('nothing-missing', 'No covariate has a missing value, so this is the ordinary regression.', {
      isSummary: true,
      severity: 'note',
    })
  else {
    const first = model.parameters.findIndex(({ equation }) => equation)
    report.tables.push(
      patternsTable(incomplete, outcome, frame.label(outcomeColumn(context))),
      covariateModelsTable(model.parameters.slice(first), coefficients.slice(first), level),
    )
    report.datasets.push(expectedValuesDataset(frame, incomplete, model, em))
  }
  report.plots.push(...incomplete.continuous.map(seenValuesPlot))
  reportConvergence(report, model, incomplete, plan, em, isSampled ? [] : accuracy)
  describe(context, frame, design, incomplete, plan)
  reportShapes(report, incomplete.continuous)
  warnOfSmallSample(report, design, incomplete, sets !== undefined)
  if (sets) offerTestOfHazards(context, incomplete)
}
