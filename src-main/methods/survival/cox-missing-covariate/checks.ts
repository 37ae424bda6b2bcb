import { independentColumns, invertSymmetric } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import { pickColumns } from '@main/numerics/matrix'
import { unscaled, waldCoefficients } from '@main/models/inference/coefficients'
import { waldTest } from '@main/results/contrasts'
import type { Report } from '@main/results/report'
import { coefficientTable } from '@main/results/tables'
import { fitLogistic } from '@main/models/glm/plain'
import { joined } from '@main/numerics/columns'
import { centeredAndScaled } from '@main/models/inference/coordinates'
import { byEventTimePlot } from '@main/study/validated-at-risk-plot'
import type { ValidatedCohort } from '@main/study/validated-cohort'
import { warnOfSelectionOnOutcome } from '@main/study/validated-selection'
import type { Calibration } from './calibration'

/** A logistic regression of being measured on the predictors, the follow-up time and the event. */
export function reportSelection(
  report: Report,
  whole: ValidatedCohort,
  outcomeLabels: [string, string],
  level: number,
): void {
  const { sets, isValidated, predictors, predictorCount } = whole.study
  if (isValidated.every((is) => is === 1)) return
  const outcome = centeredAndScaled(joined(sets.n, sets.time, sets.event), 2)
  const all = joined(sets.n, predictors, outcome.x)
  const kept = independentColumns(crossProducts(all, predictorCount + 2))
  const [x, p] = [pickColumns(all, predictorCount + 2, kept), kept.length]
  const fit = fitLogistic({ x, p, y: isValidated })
  const maximum = 'separatedAlong' in fit || !fit.converged ? undefined : fit
  const covariance = maximum && invertSymmetric(maximum.information)
  const assumption = 'The method assumes that who was measured does not depend on the outcome.'
  warnOfSelectionOnOutcome(report, whole)
  if (!maximum || !covariance) return
  const labels = ['Intercept', ...whole.predictorLabels, ...outcomeLabels]
  const scales = [1, ...whole.predictorScales, ...outcome.scales]
  const coefficients = waldCoefficients(kept.map(String), maximum.estimate, covariance, level)
  const test = waldTest({ coefficients, covariance }, kept.filter((j) => j >= predictorCount).map(String), '')
  report.addStatistics({ selectionChiSquare: test?.chiSquare, selectionDf: test?.df, selectionP: test?.p })
  report.tables.push(
    coefficientTable({
      id: 'selection',
      title: 'Who was measured (log odds ratios)',
      coefficients: coefficients.map((each, k) => unscaled(each, scales[kept[k]])).slice(1),
      labelOf: (term) => labels[Number(term)],
      level,
      footnotes: [
        `${assumption} So the terms for the follow-up time and the event should be near 0; the others need not be.`,
      ],
    }),
  )
}

export function reportCalibrationPlots(
  report: Report,
  whole: ValidatedCohort,
  calibration: Calibration,
  minValidation: number,
): void {
  const { cohort, scales, predictorLabels, predictorScales, study } = whole
  const add = (id: string, label: string, caption: string, values: Float64Array, rule?: number): void => {
    const rules = rule === undefined ? [] : [{ axis: 'y', value: rule } as const]
    const group = { title: 'Calibration in each risk set', label }
    report.plots.push(
      byEventTimePlot(cohort, values, {
        id,
        title: label,
        caption,
        group,
        rules,
        y: { label },
      }),
    )
  }
  add(
    'validated-at-risk',
    'Measured people at risk',
    'Event times below the dashed line are left out.',
    calibration.validatedAtRisk,
    minValidation,
  )
  const caption = `From the regression of ${study.labels[0]} on its predictors, among the measured people at risk. It grows noisy as they become few.`
  add(
    'residual-sd',
    'Residual standard deviation',
    caption,
    calibration.residualVariances.map((value) => scales[0] * Math.sqrt(value)),
  )
  predictorLabels.forEach((label, j) => {
    const slopes = study.sets.times.map(
      (_, k) => ((calibration.meanCoefficients[k]?.[j + 1] ?? NaN) * scales[0]) / predictorScales[j],
    )
    add(`calibration-slope/${j + 1}`, `Slope on ${label}`, caption, slopes)
  })
}
