import { capitalized } from '@shared/text'
import { independentColumns, invertSymmetric } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import { expit } from '@main/numerics/logistic'
import { type Matrix, pickColumns, times, type Vector } from '@main/numerics/matrix'
import { sandwich } from '@main/numerics/sandwich'
import { byPerson, type ValidatedStudy } from '@main/models/validated-cox/study'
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

function covarianceByPerson(study: ValidatedStudy, x: Matrix, estimate: Vector, inverse: Matrix): Matrix {
  const residuals = times(x, estimate).map((value, i) => study.isValidated[i] - expit(value))
  const scores = x.map((value, at) => value * residuals[Math.floor(at / estimate.length)])
  return sandwich(inverse, byPerson(study, scores))
}

/**
 * A logistic regression of being measured on the predictors, the follow-up time and the event. Where rows are periods,
 * their start takes the place of the time, and only the event is tested.
 */
export function reportSelection(
  report: Report,
  whole: ValidatedCohort,
  roleLabels: { time: string; entry?: string; event: string },
  level: number,
): void {
  const { study } = whole
  const { sets, isValidated, predictors, predictorCount, people } = study
  if (isValidated.every((is) => is === 1)) return
  const timing = people ? sets.entry : sets.time
  const outcomeLabels = [people ? roleLabels.entry : roleLabels.time, roleLabels.event].filter(
    (label) => label !== undefined,
  )
  const outcome = centeredAndScaled(timing ? joined(sets.n, timing, sets.event) : sets.event, outcomeLabels.length)
  const width = predictorCount + outcomeLabels.length
  const all = joined(sets.n, predictors, outcome.x)
  const kept = independentColumns(crossProducts(all, width))
  const [x, p] = [pickColumns(all, width, kept), kept.length]
  const fit = fitLogistic({ x, p, y: isValidated })
  const maximum = 'separatedAlong' in fit || !fit.converged ? undefined : fit
  const inverse = maximum && invertSymmetric(maximum.information)
  const assumption = 'The method assumes that who was measured does not depend on the outcome.'
  warnOfSelectionOnOutcome(report, whole)
  if (!maximum || !inverse) return
  const covariance = people ? covarianceByPerson(study, x, maximum.estimate, inverse) : inverse
  const labels = ['Intercept', ...whole.predictorLabels, ...outcomeLabels]
  const scales = [1, ...whole.predictorScales, ...outcome.scales]
  const coefficients = waldCoefficients(kept.map(String), maximum.estimate, covariance, level)
  const test = waldTest(
    { coefficients, covariance },
    kept.filter((j) => j >= (people ? width - 1 : predictorCount)).map(String),
    '',
  )
  report.addStatistics({ selectionChiSquare: test?.chiSquare, selectionDf: test?.df, selectionP: test?.p })
  report.tables.push(
    coefficientTable({
      id: 'selection',
      title: 'Who was measured (log odds ratios)',
      coefficients: coefficients.map((each, k) => unscaled(each, scales[kept[k]])).slice(1),
      labelOf: (term) => labels[Number(term)],
      level,
      footnotes: [
        people
          ? `${assumption} So the term for the event should be near 0; the others need not be. The standard errors allow for a person having several rows.`
          : `${assumption} So the terms for the follow-up time and the event should be near 0; the others need not be.`,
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
  const isOne = study.exposureCount === 1
  calibration.residualVariances.forEach((variances, a) => {
    const suffix = isOne ? '' : `/${whole.design.terms[a].name}`
    const titled = (what: string): string => (isOne ? capitalized(what) : `${study.labels[a]}: ${what}`)
    const caption = `From the regression of ${study.labels[a]} on its predictors, among the measured people at risk. It grows noisy as they become few.`
    const deviations = variances.map((value) => scales[a] * Math.sqrt(value))
    add(`residual-sd${suffix}`, titled('residual standard deviation'), caption, deviations)
    predictorLabels.forEach((label, j) => {
      const slopes = study.sets.times.map(
        (_, k) => ((calibration.meanCoefficients[k]?.[a][j + 1] ?? NaN) * scales[a]) / predictorScales[j],
      )
      add(`calibration-slope/${j + 1}${suffix}`, titled(`slope on ${label}`), caption, slopes)
    })
  })
}
