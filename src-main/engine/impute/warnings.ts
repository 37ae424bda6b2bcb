import { asList } from '@shared/analysis'
import { shortNumber } from '@shared/format'
import { imputationDefaults, imputeLabels } from '@shared/impute'
import type { Action } from '@shared/result'
import { listed, quoted } from '@shared/text'
import { codingIn } from '@main/data/design'
import { labelsOf } from '@main/data/labels'
import { cellsOf, plainName, sourcesOf } from '@main/data/lineage/derivation'
import type { Vector } from '@main/numerics/matrix'
import { mean, observed, standardDeviation } from '@main/numerics/summaries'
import { percentText } from '@main/results/imputation/gaps'
import type { Report } from '@main/results/report'
import { termLabel } from '@main/results/term-labels'
import type { Imputable } from '@main/study/imputable'
import type { CheckedAnalysis } from '@main/engine/check'
import type { Filled } from './copies'
import { type Imputed, imputationsFor, maxFmiOf } from './impute'

export function warnOfUnpooled({ method, analysis }: CheckedAnalysis, report: Report, imputable: Imputable): void {
  const { options = {} } = analysis
  const isGiven = (name: string): boolean => Boolean(options[name]) && [options[name]].flat().length > 0
  const labels = [
    ...(options.interval === 'profile' ? ['Profile likelihood limits'] : []),
    ...asList(imputable.unpooledOptions).flatMap((name) => (isGiven(name) ? method.options[name].label : [])),
  ]
  if (labels.length > 0)
    report.warn(
      'setting-ignored',
      `${listed(labels.map(quoted))} had no effect: only coefficients and their standard errors are combined over imputations.`,
      { isSummary: true },
    )
}

/** Shifts of half and of one SD each way or, for two values, odds from a quarter to four times. */
function offerOfShift(
  { model, settings }: Imputed,
  { column: name, pair }: Filled,
  isOrdered: boolean,
): Action | undefined {
  const column = model.frame.column(name)
  if (settings.delta || (!pair && (isOrdered || column.type === 'category')) || labelsOf(column).levels.length < 2)
    return undefined
  const step = pair ? 0.7 : Number((standardDeviation(observed(cellsOf(column))) / 2).toPrecision(1))
  const delta = { column: plainName(name), values: [-2, -1, 1, 2].map((multiple) => multiple * step) }
  return { label: imputeLabels.delta, impute: { ...settings, delta } }
}

function warnOfMuchMissing(report: Report, imputed: Imputed): void {
  const { model, copies, sampled } = imputed
  const { frame, terms, pooling } = model
  const ofModel =
    copies.kind === 'made' ? copies.filled.filter(({ column }) => !sampled?.plan.auxiliaries.includes(column)) : []
  const byGaps = [...ofModel].sort((a, b) => b.gaps.length - a.gaps.length)
  const columns = byGaps.filter(({ gaps }) => 2 * gaps.length > frame.n)
  const hit = terms.filter(({ covariate }, j) => covariate && (pooling.byTerm[j]?.fmi ?? 0) > 0.5)
  if (columns.length + hit.length === 0) return
  const shares = columns.map(({ column, gaps }) => `${frame.label(column)} (${percentText(gaps.length / frame.n)})`)
  const findings = [
    ...(columns.length > 0 ? [`Over half of the values of ${listed(shares)} were missing.`] : []),
    ...(hit.length > 0
      ? [
          `Over half of the information about ${listed(hit.map(({ label }) => label))} is missing (up to ${percentText(maxFmiOf(model))}).`,
        ]
      : []),
  ]
  const isOrdered = ({ column }: Filled): boolean =>
    column === sampled?.plan.outcome && sampled.plan.problem.outcome.kind === 'ordered'
  report.warn(
    'much-missing',
    `${findings.join(' ')} The result then leans heavily on the model of the missing values, and on their being missing at random.`,
    { isSummary: true, fix: byGaps.map((each) => offerOfShift(imputed, each, isOrdered(each))).find(Boolean) },
  )
}

/** From this share of gaps, a curve's limits are warned of. The simulation that shows them short has about 40%. */
const manyGapsInCurve = 0.2

/** Nothing is imputed beyond the observed range, which matters where a number has several terms: a square or a spline. */
function warnOfCurves(report: Report, { sampled, copies, model: { frame } }: Imputed): void {
  if (!sampled || copies.kind !== 'made') return
  const { table, design } = sampled.plan
  const plain = design.terms.flatMap(({ parts }) => (parts.length === 1 ? parts[0].column : []))
  const ofNumbers = plain.filter((name) => codingIn(design, name).kind !== 'category')
  const curved = copies.filled.filter(
    ({ column, gaps }) =>
      gaps.length >= manyGapsInCurve * frame.n &&
      ofNumbers.filter((name) => sourcesOf(table, name).includes(column)).length > 1,
  )
  if (curved.length > 0)
    report.warn(
      'imputed-curve',
      `No value of ${listed(curved.map(({ column }) => frame.label(column)))} was filled in beyond those observed. If the gaps ` +
        `lie at an end of the range, the curve may bend a little too much there, and its limits be slightly too narrow.`,
      { severity: 'note', isSummary: true },
    )
}

const largestMonteCarloShare = 0.15

function warnOfFewImputations(report: Report, { model, settings }: Imputed): void {
  const { terms, covariance, pooling } = model
  const shares = terms.map(({ covariate }, j) => {
    const error = covariate ? (pooling.byTerm[j]?.monteCarloError ?? 0) : 0
    return error && error / Math.sqrt(covariance?.[j * (terms.length + 1)] ?? NaN)
  })
  const worst = shares.indexOf(Math.max(...shares))
  const wanted = imputationsFor(maxFmiOf(model))
  if (!(shares[worst] > largestMonteCarloShare) || wanted <= pooling.imputations) return
  if (settings.imputations === undefined && settings.column === undefined) return
  report.warn(
    'few-imputations',
    `With ${pooling.imputations} imputations, another set of them would move the estimate of ${terms[worst].label} by about ` +
      `${shortNumber(shares[worst], 2)} of its standard error. Use ${wanted}.`,
    {
      isSummary: true,
      fix:
        settings.column === undefined
          ? { label: `Make ${wanted} imputations`, impute: { ...settings, imputations: wanted } }
          : undefined,
    },
  )
}

const fewestChainsJudged = 10

/** Whether, over the chains, the mean change from the middle cycle to the last is beyond 5 of its standard errors. */
function drifts(traces: readonly Vector[]): boolean {
  const changes = traces.map((trace) => trace[trace.length - 1] - trace[Math.ceil(trace.length / 2) - 1])
  return Math.abs(mean(changes)) > (5 * standardDeviation(changes)) / Math.sqrt(changes.length)
}

function warnOfDrift(report: Report, { sampled, settings, model }: Imputed): void {
  if (!sampled || sampled.chains.length < fewestChainsJudged) return
  const { plan, chains } = sampled
  const labels = [
    ...plan.columns.flatMap((name, k) =>
      drifts(chains.map(({ means }) => means[k])) ? `the imputed ${model.frame.label(name)}` : [],
    ),
    ...plan.design.terms.flatMap((term, j) =>
      drifts(chains.map(({ slopes }) => slopes[j])) ? `the effect of ${termLabel(model.design, term)}` : [],
    ),
  ]
  if (labels.length === 0) return
  const { cycles } = plan.problem
  const iterations = Math.min(1000, Math.max(imputationDefaults.iterations, 4 * cycles))
  report.warn(
    'not-converged',
    `After ${cycles} cycles the imputations were still drifting, in ${listed(labels, 4)}. The estimates may be biased. Use more cycles.`,
    {
      severity: 'serious',
      isSummary: true,
      fix: { label: `Use ${iterations} cycles`, impute: { ...settings, iterations } },
    },
  )
}

export function warnOfImputation(report: Report, imputed: Imputed): void {
  if (!imputed.sampled)
    report.warn(
      'imputed-elsewhere',
      'The imputations came with the file. The result is valid only if the program that made them knew the outcome and every ' +
        'term of this model, with its interactions and curves.',
      { severity: 'note', isSummary: true },
    )
  warnOfMuchMissing(report, imputed)
  warnOfCurves(report, imputed)
  warnOfFewImputations(report, imputed)
  warnOfDrift(report, imputed)
}
