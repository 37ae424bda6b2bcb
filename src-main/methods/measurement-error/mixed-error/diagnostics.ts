import { shortNumber } from '@shared/format'
import type { Plot } from '@shared/plot'
import { counted, listed } from '@shared/text'
import { type Matrix, plus, subvector, type Vector } from '@main/numerics/matrix'
import { extent, mean } from '@main/numerics/summaries'
import { waldCoefficients } from '@main/models/inference/coefficients'
import { thinned } from '@main/results/plots'
import { coefficientTable, quantityTable } from '@main/results/tables'
import { simexPlot, warnOfIncompleteRows } from '@main/results/correction'
import { normalPlot } from '@main/results/normal-plot'
import { forEachDifference } from '@main/models/calibration/readings'
import { regressionOf } from './coefficients'
import type { Correction } from './estimators'
import { forEachRow, onX, partOf, parts, predictor } from './model'
import { rescaledRows } from './moments'
import { errorRatesOf, errorShareOf, type StageOne } from './stage-one'
import type { MixedContext, MixedStudy } from './study'

interface Accuracy {
  reliability?: number
  sensitivity?: number
  specificity?: number
  /** Their sum less 1. */
  youden?: number
}

export function accuracyOf(stage: StageOne, { rows, continuous, binary }: MixedStudy): Accuracy {
  const { p, q } = errorRatesOf(stage, rows)
  return {
    ...(continuous && { reliability: Math.max(0, 1 - errorShareOf(stage, rows)) }),
    ...(binary && { sensitivity: 1 - mean(p), specificity: 1 - mean(q), youden: 1 - mean(p) - mean(q) }),
  }
}

function warnOfErrors({ report, options }: MixedContext, study: MixedStudy, stage: StageOne): void {
  const { rows, continuous, binary, scales } = study
  const { model, parameters, validation } = stage
  const share = continuous ? errorShareOf(stage, rows) : 0
  if (share > 0.5)
    report.warn(
      'large-error',
      `Error makes up more than half of the variance of ${continuous?.surrogateLabel}. The correction is large, and leans heavily on its assumptions.`,
      { isSummary: true, severity: share < 1 ? 'caution' : 'serious' },
    )
  const { p, q } = errorRatesOf(stage, rows)
  const highest = extent(plus(p, q))[1]
  if (highest > 0.7 + 1e-12)
    report.warn(
      'poor-classification',
      `Sensitivity and specificity add up to only ${shortNumber(2 - highest, 3)}${options.misclassificationModel === 'constant' ? '' : ' in some rows'}. ` +
        'Below 1.3 the correction is large and unsteady.',
      { isSummary: true },
    )
  const supplied = [
    ...(options.errorVariance === undefined ? [] : ['error variance']),
    ...(binary && !binary.isValidated ? ['sensitivity', 'specificity'] : []),
  ]
  if (supplied.length > 0)
    report.warn(
      'known-error-rates',
      `The limits take the given ${listed(supplied)} as exact. Try other plausible values to see how much the answer depends on them.`,
      { isSummary: true, severity: 'note' },
    )
  const rates = { sensitivity: parts.falseNegative, specificity: parts.falsePositive }
  for (const [rate, part] of Object.entries(rates))
    if (binary?.isValidated && !model.blocks.some(({ slot }) => slot === part))
      report.warn(
        'separation',
        `The validation study has no false ${rate === 'sensitivity' ? 'negatives' : 'positives'}, so the ${rate} is estimated as 1. The limits take that as exact.`,
        { isSummary: true },
      )
  if (validation) warnOfIncompleteRows(report, 'the validation study', validation.frame)
  if (!model.range) return
  const [low, high] = model.range
  const { readings, errorVariances } = rescaledRows(model, parameters, rows)
  const isBeyond = (z: number, row: number): boolean =>
    Math.max(low - readings[z][row], readings[z][row] - high) > 4 * Math.sqrt(errorVariances[row])
  const beyond = rows.reported.filter(isBeyond).length
  const limits = model.range.map((value) => shortNumber(scales.exposure.center + value * scales.exposure.scale))
  if (beyond > 0)
    report.warn(
      'outside-range',
      `${counted(beyond, 'reading lies', 'readings lie')} more than 4 error SDs outside the range of the uniform exposure, ${limits.join(' to ')}. ` +
        'Widen the range, or use the normal distribution.',
    )
}

/** The size of the errors, and with a covariance the regressions behind them. */
export function reportStageOne(context: MixedContext, study: MixedStudy, stage: StageOne, covariance?: Matrix): void {
  const { report, options } = context
  const { continuous, binary } = study
  const { model, parameters, validation } = stage
  const { reliability, sensitivity, specificity } = accuracyOf(stage, study)
  const isConstant = options.misclassificationModel === 'constant'
  const errorVariance = continuous && regressionOf(study, model, parts.error).variance(parameters)
  const validated = validation?.rows.n
  report.addStatistics({ validated, errorVariance, reliability, ...(isConstant && { sensitivity, specificity }) })
  const average = isConstant ? '' : ', on average'
  report.tables.push(
    quantityTable({ id: 'error', title: 'Size of the error' }, [
      ['Rows of the validation study', validated, 'count'],
      [`Error variance of one reading of ${continuous?.surrogateLabel}`, errorVariance],
      [`Reliability of ${continuous?.surrogateLabel}`, reliability, 'ratio'],
      [`Sensitivity of ${binary?.surrogateLabel}${average}`, sensitivity, 'percent'],
      [`Specificity of ${binary?.surrogateLabel}${average}`, specificity, 'percent'],
    ]),
  )
  warnOfErrors(context, study, stage)
  if (!covariance) return
  const regressions = [
    [parts.error, 'error', `Error model: mean of ${continuous?.surrogateLabel}`],
    [parts.falseNegative, 'false-negative', 'Misclassification: log odds of a false negative'],
    [parts.falsePositive, 'false-positive', 'Misclassification: log odds of a false positive'],
    [parts.prevalence, 'binary-exposure', `Exposure model: log odds of ${binary?.label}`],
    [parts.exposure, 'exposure', `Exposure model: mean of ${continuous?.label}`],
  ] as const
  for (const [part, id, title] of regressions) {
    if (!model.blocks.some(({ slot, source }) => slot === part && source !== 'exact')) continue
    const regression = regressionOf(study, model, part)
    const { terms } = regression
    const coefficients = waldCoefficients(
      terms,
      regression.estimate(parameters),
      regression.covariance(covariance),
      options.level,
    )
    report.addCoefficients(coefficients, id)
    const labelOf = (term: string): string => terms.find(({ name }) => name === term)?.label ?? term
    const variance = regression.variance(parameters)
    const footnotes = variance === undefined ? undefined : [`Residual variance ${shortNumber(variance)}.`]
    report.tables.push(
      coefficientTable({ id: `model/${id}`, title, coefficients, labelOf, level: options.level, footnotes }),
    )
  }
}

/** The reading against the truth, and the normal plots of Yi et al.'s Figure 5. */
export function errorPlots({ continuous, scales }: MixedStudy, { model, parameters, validation }: StageOne): Plot[] {
  if (!continuous) return []
  if (!continuous.isValidated || !validation) {
    const differences: number[] = []
    forEachDifference(continuous.readings, (difference) => differences.push(difference))
    return differences.length > 2 ? [normalPlot('normal/differences', 'Differences between readings', differences)] : []
  }
  const { rows } = validation
  const [errors, deviations] = [new Float64Array(rows.n), new Float64Array(rows.n)]
  let slope = 1
  forEachRow(model, parameters, rows, (row, slots) => {
    errors[row] = (rows.reading[row] - predictor(slots, parts.error, rows.x[row], rows.z[row])) * scales.reading.scale
    deviations[row] = (rows.x[row] - predictor(slots, parts.exposure, 0, rows.z[row])) * scales.exposure.scale
    slope = (slots[parts.error + onX] * scales.reading.scale) / scales.exposure.scale
  })
  const x = rows.x.map((value) => scales.exposure.center + value * scales.exposure.scale)
  const y = rows.reading.map((value) => scales.reading.center + value * scales.reading.scale)
  const shown = thinned(rows.n, 2000, errors.map(Math.abs))
  const isAdjusted = model.blocks.some(({ slot, width }) => partOf(slot) === parts.exposure && width > 1)
  return [
    {
      kind: 'xy',
      id: 'validation',
      title: 'Readings against true values',
      caption:
        'The validation study. The line is the error model, with its other predictors at their means. The scatter about it should be even.',
      x: { label: continuous.label },
      y: { label: continuous.surrogateLabel },
      series: [
        { kind: 'points', x: [...subvector(x, shown)], y: [...subvector(y, shown)], color: 0 },
        {
          kind: 'curve',
          x: extent(x),
          y: extent(x).map((at) => mean(y) - mean(errors) + slope * (at - mean(x))),
          color: 1,
        },
      ],
    },
    normalPlot('normal/error', 'Error of the reading', errors),
    {
      ...normalPlot(
        'normal/exposure',
        `${continuous.label}${isAdjusted ? ', about its fitted mean' : ''}`,
        isAdjusted ? deviations : x,
      ),
      caption:
        'Regression calibration and the likelihoods need these near the line, unless the exposure is set to uniform. The semiparametric estimator and SIMEX do not.',
    },
  ]
}

export function simexPlots(study: MixedStudy, { model, path }: Correction): Plot[] {
  if (!path) return []
  const { terms, estimate } = regressionOf(study, model, parts.outcome)
  const estimates: Vector[] = path.points.map(estimate)
  const plots = terms.map(({ name, label }, j) =>
    simexPlot(
      name,
      label,
      path.extrapolant,
      estimates.map((each) => each[j]),
    ),
  )
  const finite = plots.filter((_, j) => j > 0 && !study.naive.separation?.limits.has(j))
  const exposures = terms.length - study.design.p
  return [...finite.slice(-exposures), ...finite.slice(0, -exposures)]
}
