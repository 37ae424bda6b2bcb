import { conditionalEstimators, type conditionalLogistic } from '@shared/methods/matched/conditional-logistic'
import { counted } from '@shared/text'
import { sum } from '@main/numerics/summaries'
import { budgets, noticeableWork, workOfRefits, workOfResiduals } from '@main/models/budget'
import { type ConditionalData, isConcordant } from '@main/models/conditional/data'
import type { EffectsSpec } from '@main/results/effects'
import { isWanted } from '@main/results/extras'
import { estimatesOf } from '@main/results/findings'
import { reportModelTests, reportRefits } from '@main/results/likelihood-tests'
import { measures } from '@main/results/measures'
import type { RegressionWords } from '@main/results/regression-words'
import type { Report } from '@main/results/report'
import { quantityTable } from '@main/results/tables'
import { offersOfThreshold } from '@main/results/threshold/offer'
import { setShapesTable, sizeOfSet } from '@main/study/matched-sets'
import { fitOfferToModel } from '@main/study/matched-exposure/offer'
import type { Regression } from '@main/study/regression'
import { type ConditionalContext, estimate, fittedBy, type FittedConditional } from './estimate'
import { imputation } from './imputation'
import { reportMantelHaenszel } from './mantel-haenszel'
import { reportSets, wantsInfluence } from './influential-sets'

function describe(_: ConditionalContext, { estimator, frame, study: { sets } }: FittedConditional): RegressionWords {
  const how = {
    ml: 'by exact maximum likelihood',
    firth: "with Firth's bias correction of the exact likelihood",
    jackknife: 'with the jackknife bias correction',
    greenland: "with Greenland's bias correction",
  }[estimator]
  const cases = sum(sets.cases)
  return {
    measure: measures.oddsRatio,
    estimator: conditionalEstimators[estimator],
    method: `conditional logistic regression ${how}`,
    size: `${counted(cases, 'case')} and ${counted(frame.n - cases, 'control')} in ${counted(sets.labels.length, 'matched set')}`,
    counts: [
      { kind: 'events', label: 'Cases', byRow: sets.isCase },
      { kind: 'others', label: 'Controls', byRow: sets.isCase.map((isCase) => 1 - isCase) },
    ],
    isPenalized: estimator === 'firth',
    separation: {
      code: 'separation',
      cause: 'The data separate cases from controls',
      consequence: 'Only a finite limit can be reported.',
    },
  }
}

async function compare(
  context: ConditionalContext,
  model: FittedConditional,
): Promise<Pick<EffectsSpec, 'comparators'>> {
  const { options, report, runner } = context
  const comparators = []
  for (const name of new Set(options.compare)) {
    const other = name === model.estimator ? model : await fittedBy(context, model.study, name)
    if ('reason' in other)
      report.warn('estimator-unavailable', `${conditionalEstimators[name]} is not shown: ${other.reason}.`)
    else comparators.push({ ...estimatesOf(other, conditionalEstimators[name], runner), prefix: name })
  }
  return { comparators }
}

function reportFit(report: Report, model: FittedConditional, words: RegressionWords): void {
  const { fit, theta } = model
  const { sets, conditional, ml } = model.study
  const { working, p } = conditional
  const likelihood = conditional.likelihood()
  const atZero = likelihood(new Float64Array(p))
  const logLikelihood = (theta && theta !== ml.theta ? likelihood(theta) : ml.maximized.maximum).value
  const penalizedLogLikelihood = fit === ml ? undefined : fit.maximized.maximum.value
  const aic = 2 * p - 2 * logLikelihood
  const concordant = working.leading.map((_, set) => Number(isConcordant(working, set)))
  const concordantSets = sum(concordant)
  const [nullLogLikelihood, iterations] = [atZero.value, fit.iterations]
  report.addStatistics({ concordantSets, logLikelihood, nullLogLikelihood, penalizedLogLikelihood, aic, iterations })
  reportModelTests(report, model, words, atZero)
  report.tables.push(
    setShapesTable(sets, (set) => concordant[set] === 1),
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Log likelihood', logLikelihood, 'statistic'],
      ['Log likelihood with no covariates', nullLogLikelihood, 'statistic'],
      ['Penalised log likelihood', penalizedLogLikelihood, 'statistic'],
      ['AIC', aic, 'statistic'],
    ]),
  )
}

/** The exact likelihood visits a set's rows once for each of its cases. */
const rowsVisited = (data: ConditionalData): number =>
  data.leading.reduce((total, cases, set) => total + cases * sizeOfSet(data, set), 0)

function addChecks(context: ConditionalContext, model: FittedConditional, words: RegressionWords): void {
  const { options, report, runner } = context
  const { design } = model
  const { sets, conditional, ml } = model.study
  const { working } = conditional
  reportFit(report, model, words)
  fitOfferToModel(report, { sets, design, isSparse: ml.separation !== undefined || model.estimator === 'firth' })
  if (design.p === 1 && !working.offset && design.x.every((value) => value === 0 || value === 1))
    reportMantelHaenszel(report, sets, design.x)

  if (!model.clusters && !working.offset)
    report.actions.push(...offersOfThreshold(design, context.variables.covariates))
  if (!ml.separation) report.actions.push({ label: "Check this model's fit", method: 'matched-goodness-of-fit' })
  const influence = wantsInfluence(context, model)
  const refits = isWanted(report, {
    option: 'refits',
    asked: options.refits,
    isAffordable: workOfRefits(rowsVisited(working), design.p) <= budgets.numbers,
    name: 'The likelihood ratio test and the profile curve of each covariate',
    offer: 'Test and profile each covariate',
  })
  if (workOfResiduals(design.n, design.p) > noticeableWork && (influence || refits)) context.showEarly()
  if (influence) reportSets(report, model)
  if (refits) reportRefits(report, runner, model, words)
}

export const regression: Regression<typeof conditionalLogistic, FittedConditional> = {
  estimate,
  describe,
  compare,
  addChecks,
  imputation,
}
