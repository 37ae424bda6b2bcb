import { FitError, InputError } from '@shared/errors'
import { levelText } from '@shared/format'
import { clusteredEstimators, estimatorFault } from '@shared/methods/clustered/pairwise-likelihood'
import type { Measure, TableRow } from '@shared/result'
import { counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { measures } from '@main/results/measures'
import { plainLine } from '@main/results/effect-lines'
import { reportAliased } from '@main/results/aliased'
import { quantityTable } from '@main/results/tables'
import { normalPlot } from '@main/results/normal-plot'
import { reportCompared } from '@main/results/compared-effects'
import { forHolding } from './centering'
import { clusterCount, pairCount, residualsOf } from './data'
import { estimate, type Estimation } from './estimation'
import { nullOf, reportHypothesis } from './hypothesis'
import type { Inference } from './inference'
import { invertedLimits, type InvertedTest, testCurve } from './intervals'
import { pairsKept } from './mcd'
import { lostPairsTable, pairPlot, profilePlot } from './plots'
import { type EstimatorName, lagTerm, type PairwiseContext, type Study, studyOf } from './study'
import { reportWarnings } from './warnings'

const probitMeasure: Measure = { name: 'Probit coefficient', abbreviation: 'Coefficient', scale: 'linear' }
/** Rows or pairs times squared parameters, up to which the profiles take about a second. */
const mostProfileWork = 5e5
const mostPlottedPairs = 1e6

const usesPairs = ({ estimator }: Study): boolean => estimator === 'pairwise' || estimator === 'mcd'

function describe({ options }: PairwiseContext, { estimator, data }: Study, { mcd, inference }: Estimation): string {
  const pairs = `${data.isAdjacent ? 'consecutive' : 'all'} pairs`
  const fitted = {
    pairwise: `pairwise likelihood (${pairs}${options.weighting === 'cluster-size' ? ', weighted by cluster size' : ''})`,
    huber: `Huber's bounded estimating equations (tuning constants ${data.huber?.tuning} and ${data.huber?.scaleTuning})`,
    mcd: `the ${options.reweight ? 'reweighted ' : ''}pairwise minimum covariance determinant (${levelText(options.keep)} of ${pairs})`,
    ml: 'maximum likelihood with equal correlations',
  }[estimator]
  if (mcd)
    return mcd.resamples > 1
      ? `${fitted}, with standard errors from ${counted(mcd.resamples, 'bootstrap resample')}`
      : fitted
  const errors =
    options.variance === 'jackknife'
      ? 'jackknife'
      : estimator === 'ml'
        ? 'model-based'
        : data.isSeries
          ? 'window sandwich'
          : 'sandwich'
  const isWald = options.interval === 'wald' || inference?.fit.isAtBoundary
  const inverted = options.interval === 'invariant' ? 'invariant likelihood ratio' : 'empirical likelihood'
  return `${fitted}, with ${errors} standard errors${isWald ? '' : `, and limits and p-values from the ${inverted} test`}`
}

function invertTests(
  { options, runner, report }: PairwiseContext,
  { parameters, uncentered }: Study,
  main: Estimation,
  inference: Inference,
): void {
  const { interval, level } = options
  if (interval === 'wald') return
  const lacking = parameters.filter((parameter, j) => {
    runner.progress('Finding confidence limits', j / parameters.length)
    const own = forHolding(inference, uncentered, [j])
    const limits = own
      ? invertedLimits(testCurve(own, parameter, j, interval), parameter, level)
      : { lower: null, upper: null, p: null }
    Object.assign(main.coefficients[j], limits)
    return (
      limits.lower === null || limits.upper === null || (limits.p === null && parameter.scale !== 'variance' && j > 0)
    )
  })
  if (lacking.length > 0)
    report.warn(
      'limit-unavailable',
      `A limit or the p-value of ${listed(lacking.map(({ label }) => quoted(label)))} is not shown: the test could not be computed that far from the estimate.`,
      { isSummary: true },
    )
}

function reportProfiles(
  { options, runner, report }: PairwiseContext,
  { data, parameters }: Study,
  inference: Inference,
): void {
  const { interval, level } = options
  const work = (data.kind === 'probit' ? 10 * pairCount(data) : data.y.length) * parameters.length ** 2
  const refits = options.refits ?? work * (interval === 'empirical' || data.kind === 'huber' ? 5 : 1) <= mostProfileWork
  report.settled.refits = refits
  if (!refits) {
    report.actions.push({ label: 'Profile each term', options: { refits: true } })
    return
  }
  const usual: InvertedTest = data.kind === 'ml' ? 'likelihoodRatio' : data.kind === 'huber' ? 'score' : 'invariant'
  const test = interval === 'wald' ? usual : interval
  parameters.forEach((parameter, j) => {
    runner.progress('Profiling each term', j / parameters.length)
    if (j > 0 || data.p === 1)
      report.plots.push(profilePlot(parameter, testCurve(inference, parameter, j, test), test, level))
  })
}

function reportComponents({ report, options, variables }: PairwiseContext, study: Study, main: Estimation): void {
  const { data, parameters } = study
  const { theta, coefficients, inference, mcd } = main
  const hasComponents = data.kind === 'normal' || data.kind === 'ml'
  const [betweenVariance, withinVariance] = hasComponents
    ? [theta[data.p] * theta[data.p + 1], theta[data.p] * (1 - theta[data.p + 1])]
    : []
  const statistics = {
    clusters: clusterCount(data),
    pairs: usesPairs(study) ? pairCount(data) : undefined,
    logLikelihood: inference?.fit.logLikelihood,
    pairsKept: mcd && pairsKept(mcd),
    determinant: mcd?.determinant,
  }
  report.addStatistics({ ...statistics, betweenVariance, withinVariance })
  const rows = coefficients.slice(data.p).map(({ estimate, lower, upper, se }, k): TableRow => ({
    cells: { label: parameters[data.p + k].label, interval: { estimate, lower, upper }, se },
  }))
  if (hasComponents && !data.isAdjacent)
    rows.push(
      { cells: { label: 'Variance between clusters', interval: betweenVariance } },
      { cells: { label: 'Variance within clusters', interval: withinVariance } },
    )
  const isTooNarrow =
    study.estimator === 'pairwise' && options.interval === 'wald' && !data.isSeries && statistics.clusters < 100
  report.tables.push(
    {
      id: 'components',
      isSummary: true,
      title: data.kind === 'probit' ? 'Correlation' : data.kind === 'huber' ? 'Variance' : 'Variance and correlation',
      columns: [
        { key: 'label', label: 'Quantity', format: 'text' },
        { key: 'interval', label: `Estimate (${levelText(options.level)} CI)`, format: 'number' },
        { key: 'se', label: 'SE', format: 'number' },
      ],
      rows,
      footnotes: isTooNarrow
        ? [
            'With fewer than 100 clusters these Wald limits are somewhat too narrow. Those from the invariant test cover better.',
          ]
        : undefined,
    },
    quantityTable({ id: 'fit', title: 'Model fit', section: 'diagnostics' }, [
      ['Clusters', variables.cluster === undefined ? undefined : statistics.clusters, 'count'],
      ['Pairs', statistics.pairs, 'count'],
      ['Pairs kept', statistics.pairsKept, 'count'],
      ['Least determinant', statistics.determinant],
      [data.kind === 'ml' ? 'Log likelihood' : 'Pairwise log likelihood', statistics.logLikelihood, 'statistic'],
    ]),
  )
}

function reportResiduals({ report, variables }: PairwiseContext, study: Study, { theta, mcd }: Estimation): void {
  const { data } = study
  if (data.kind === 'probit') return
  if (mcd || (usesPairs(study) && pairCount(data) <= mostPlottedPairs))
    report.plots.push(pairPlot(study, theta, mcd?.isKept))
  else
    report.plots.push({
      ...normalPlot('residuals', 'Residuals', residualsOf(data, theta)),
      group: undefined,
      caption: 'Normal residuals lie near the line. Points far from it are outliers.',
    })
  if (mcd && variables.cluster !== undefined) report.tables.push(...lostPairsTable(study, mcd, variables.cluster))
}

async function comparator(
  context: PairwiseContext,
  complete: Frame,
  main: Study,
  name: EstimatorName,
): Promise<Estimation> {
  const { options, variables } = context
  const fault = estimatorFault(name, { ...options, hasCluster: variables.cluster !== undefined })
  if (fault) throw new InputError(fault)
  if (options.lag) throw new InputError('It has no lagged outcome, so its coefficients would mean something else.')
  const study = studyOf(context, complete, name, main.design)
  const namesOf = ({ design }: Study): string => design.terms.map((term) => term.name).join()
  if (namesOf(study) !== namesOf(main)) throw new FitError('In the rows that it uses, the model has other terms.')
  const estimation = await estimate(context, study)
  if (study.frame.n !== main.frame.n) estimation.label += ` (${counted(study.frame.n, 'row')})`
  return estimation
}

export async function fit(context: PairwiseContext): Promise<void> {
  const { variables, options, report } = context
  const complete = context.frame()
  const study = studyOf(context, complete, options.estimator)
  const { frame, design, data, parameters } = study
  report.useRows(frame)
  reportAliased(report, study.full, design)
  const hypothesis = nullOf(context, study)
  const main = await estimate(context, study)
  const { inference } = main
  const regular = inference?.fit.isAtBoundary ? undefined : inference
  if (regular) invertTests(context, study, main, regular)

  const isProbit = data.kind === 'probit'
  const outcome = frame.label(variables.outcome)
  const how = describe(context, study, main)
  const size =
    counted(frame.n, 'row') + (variables.cluster === undefined ? '' : ` in ${counted(clusterCount(data), 'cluster')}`)
  report.notes.unshift(
    isProbit
      ? `Modelled: the probability that ${outcome} is ${frame.binary(variables.outcome).eventLevel}, on the probit scale.`
      : `Modelled: the mean of ${outcome}.`,
    ...(variables.cluster === undefined || options.lag
      ? []
      : ['The effects are averages over the population, and not effects within one cluster.']),
  )
  report.sentences.push(`We fitted a ${options.model} regression of ${outcome} to ${size}, by ${how}.`)
  await reportCompared(
    report,
    {
      measure: isProbit ? probitMeasure : measures.meanDifference,
      level: options.level,
      design,
      main,
      leadingLines: parameters.filter(({ name }) => name === lagTerm).map(({ name, label }) => plainLine(name, label)),
      footnotes: [`By ${how}; ${size}.`],
    },
    { ...options, labels: clusteredEstimators, estimate: (name) => comparator(context, complete, study, name) },
  )
  reportComponents(context, study, main)
  reportWarnings(context, study, main)
  if (inference && hypothesis) await reportHypothesis(context, study, inference, hypothesis)
  reportResiduals(context, study, main)
  if (regular) reportProfiles(context, study, regular)
  report.settled.bootstrap = options.bootstrap ?? (main.mcd ? 200 : undefined)
}
