import { changepointEstimators } from '@shared/methods/survival/cox-changepoint'
import { remembered } from '@main/numerics/remembered'
import { ifAvailable } from '@main/results/comparators'
import { shapePlots } from '@main/results/threshold/plots'
import { reportRatios } from '@main/results/threshold/ratios'
import { searchStatistics, thresholdTables } from '@main/results/threshold/tables'
import { warnOfShape } from '@main/results/threshold/warnings'
import { cohortCounts, cohortSize } from '@main/study/follow-up'
import type { ChangepointContext } from './error-source'
import { type Answer, answerOf, canUse, chosenEstimator, type EstimatorName } from './estimators'
import { simexPlots, survivalBeside } from './plots'
import { reportErrorModel, reportFit } from './report'
import { type Study, studyOf } from './study'
import { warnOfClusters, warnOfCorrection, warnOfNonNormalReadings } from './warnings'
import { describe, reportWording } from './wording'

export { restate } from './imputation'

/** The main estimator's answer, and those of the estimators beside it. A correction always has the uncorrected fit. */
async function answersOf(study: Study, estimator: EstimatorName): Promise<{ main: Answer; beside: Answer[] }> {
  const { options, report } = study.context
  const answerBy = remembered((name: EstimatorName) => answerOf(study, name))
  const main = await answerBy(estimator)
  const beside: Answer[] = []
  for (const name of new Set([...options.compare, ...(estimator === 'naive' ? [] : ['naive' as const])])) {
    const answer = await ifAvailable(report, changepointEstimators[name], () => answerBy(name))
    if (answer) beside.push(answer)
  }
  return { main, beside }
}

function offerOtherEstimators(study: Study, main: Answer, shown: number): void {
  const names = Object.keys(changepointEstimators) as EstimatorName[]
  const compare = names.filter((name) => name !== main.name && canUse(study, name))
  if (study.source && compare.length > shown)
    study.context.report.actions.push({ label: 'Show all estimators side by side', options: { compare } })
}

export async function fit(context: ChangepointContext): Promise<void> {
  const { report, variables } = context
  const study = studyOf(context)
  const estimator = chosenEstimator(study)
  report.settled.estimator = estimator
  const { main, beside } = await answersOf(study, estimator)
  const { subject } = main
  const others = beside.filter(({ name }) => name !== estimator)
  const isExact = variables.exposure !== undefined

  warnOfCorrection(study, main)
  warnOfShape(report, subject, main, 'monotone-likelihood')
  warnOfClusters(study, main)
  warnOfNonNormalReadings(study, main)
  const comparison = isExact ? await study.plain.compare(main) : { tables: [], plots: [] }

  const uncorrected = others.find(({ name }) => name === 'naive')
  report.plots.push(...shapePlots(subject, main, uncorrected), ...survivalBeside(study, main), ...comparison.plots)
  const isCorrected = [main, ...others].some(({ name }) => name !== 'naive')
  reportRatios(report, subject, {
    main,
    beside,
    listsAdjusters: context.options.adjusters === 'listed',
    // With error, nobody is known to lie on one side.
    counts: isExact ? cohortCounts(study.cohort) : undefined,
    footnote: `${describe(study, main)}; ${cohortSize(study.cohort)}.`,
    following: [
      ...(isExact && others.length === 0
        ? thresholdTables(subject, [{ ...main, label: subject.label }], { heading: 'Exposure', isCorrected })
        : thresholdTables(subject, [main, ...others], { heading: 'Estimator', isCorrected })),
      ...comparison.tables,
    ],
  })
  if (main.search) report.addStatistics(searchStatistics(main.search))
  reportWording(study, main)
  reportErrorModel(study)
  reportFit(study, main)
  report.plots.push(...[main, ...others].flatMap((answer) => simexPlots(study, answer)))
  offerOtherEstimators(study, main, others.length)
}
