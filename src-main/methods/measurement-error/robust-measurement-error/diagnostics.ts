import { withoutEmptyColumns } from '@shared/effects'
import { shortNumber } from '@shared/format'
import type { PointSeries, XyPlot } from '@shared/plot'
import type { Action, Coefficient } from '@shared/result'
import { counted, listed } from '@shared/text'
import { inverseQuadraticForm } from '@main/numerics/cholesky'
import { dot, pickColumns, plus, range, submatrix, subvector, times, type Vector } from '@main/numerics/matrix'
import { extent, mean } from '@main/numerics/summaries'
import { largest, thinned } from '@main/results/plots'
import { coefficientTable } from '@main/results/tables'
import { fitLinear } from '@main/models/glm/plain'
import { calibrationOf, logisticSize } from './equations'
import type { CalibratedFit } from './estimate'
import { calibrationSize, type RobustContext, type RobustStudy } from './study'

const lowWeight = 0.25

/** One exposure's calibration residuals over σ, by validation row. */
function residualsOf({ system, parameters }: CalibratedFit, exposure: number): Vector {
  const { x, y, sigma } = system.calibrations[exposure]
  return plus(y, times(x, calibrationOf(system, parameters, exposure)), -1).map((value) => value / sigma)
}

const calibrationWeights = (fit: CalibratedFit, exposure: number): Vector =>
  residualsOf(fit, exposure).map((r, i) => fit.system.leverage[i] * fit.system.psi.weight(r))

/** The share of an exposure's variance, given case status and the covariates, that the surrogates explain. */
export function reliabilityOf(fit: CalibratedFit, exposure: number): number | undefined {
  if (fit.system.calibrations.length === 0) return undefined
  const { x, p, y } = fit.system.calibrations[exposure]
  // φ2 is left out: it narrows the spread of the surrogates, and would make them look weaker than they are.
  const weights = residualsOf(fit, exposure).map(fit.system.psi.weight)
  const [full, reduced] = [p, 2 + fit.system.covariates.length].map((width) => {
    const residuals = fitLinear({ x: pickColumns(x, p, range(width)), p: width, y, weights })?.residuals
    return residuals
      ? dot(
          weights,
          residuals.map((value) => value * value),
        )
      : NaN
  })
  return Number.isNaN(full / reduced) ? undefined : 1 - full / reduced
}

export function reportCalibration(
  { report, options }: RobustContext,
  study: RobustStudy,
  fit: CalibratedFit,
  coefficients: readonly Coefficient[],
): void {
  const { exposures, surrogates, covariates, validated } = study
  const size = calibrationSize(study)
  const labels = ['Intercept', 'Case', ...[...covariates, ...surrogates].map(({ labelWithUnit }) => labelWithUnit)]
  fit.system.calibrations.forEach(({ sigma }, j) => {
    const { name, label, labelWithUnit } = exposures[j]
    const positions = range(size).map((k) => logisticSize(fit.system) + j * size + k)
    const own = positions.map((position) => coefficients[position])
    const residualSd = sigma * fit.exposureScales[j].scale
    report.addStatistics({ [`residualSd/${name}`]: residualSd, [`reliability/${name}`]: reliabilityOf(fit, j) })
    report.tables.push(
      coefficientTable({
        id: `calibration/${name}`,
        title: `Calibration: ${labelWithUnit}`,
        coefficients: own,
        labelOf: (term) => labels[own.findIndex((each) => each.term === term)],
        level: options.level,
        footnotes: [`From ${counted(validated.length, 'validation row')}; residual SD ${shortNumber(residualSd, 3)}.`],
        section: 'main',
      }),
    )
    const tested = positions.slice(-surrogates.length)
    const strength =
      inverseQuadraticForm(submatrix(fit.covariance, tested), subvector(fit.estimate, tested)) / tested.length
    if (!(strength >= 10))
      report.warn(
        'weak-surrogate',
        `The surrogates predict ${label} weakly (the Wald statistic for each is ${shortNumber(strength || 0, 2)}, under 10). ` +
          'The correction divides by their slope, so it is unsteady and its limits may be wrong.',
        { isSummary: true },
      )
  })
  if (fit.system.calibrations.length > 0 && validated.length < 10 * size)
    report.warn(
      'small-validation',
      `${counted(validated.length, 'validation row')} for ${size} calibration coefficients is under 10 for each. The limits may be too narrow.`,
      { isSummary: true },
    )
}

/** The rows with the lowest weights in the robust fit, and the offer to refit without them. */
export function reportWeights({ report, options }: RobustContext, study: RobustStudy, fit: CalibratedFit): void {
  const { frame, isCase, validated } = study
  const residuals = fit.system.calibrations.map((_, j) => residualsOf(fit, j))
  const furthest = new Float64Array(frame.n).fill(NaN)
  const leverage = furthest.slice()
  if (residuals.length > 0)
    validated.forEach((row, i) => {
      furthest[row] = residuals.map((each) => each[i]).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))
      leverage[row] = fit.system.leverage[i]
    })
  const byResidual = furthest.map((r) => (Number.isNaN(r) ? NaN : fit.system.psi.weight(r)))
  const shortfall = fit.weights.map((weight, row) => 1 - (byResidual[row] < weight ? byResidual[row] : weight))
  const lowest = largest(shortfall, 10).filter((row) => shortfall[row] > 0)
  if (lowest.length === 0) return
  const known = (value: number): number | null => (Number.isNaN(value) ? null : value)
  report.tables.push(
    withoutEmptyColumns({
      id: 'lowest-weights',
      title: 'Rows with the lowest weights in the robust fit',
      showsRows: true,
      columns: [
        { key: 'row', label: 'Row', format: 'text' },
        { key: 'status', label: 'Status', format: 'text' },
        { key: 'distance', label: 'Distance', format: 'statistic', group: 'Logistic model' },
        { key: 'weight', label: 'Weight', format: 'statistic', group: 'Logistic model' },
        { key: 'residual', label: 'Residual / SD', format: 'statistic', group: 'Calibration' },
        { key: 'byResidual', label: 'Residual weight', format: 'statistic', group: 'Calibration' },
        { key: 'leverage', label: 'Leverage weight', format: 'statistic', group: 'Calibration' },
      ],
      rows: lowest.map((row) => ({
        cells: {
          row: frame.rowName(row),
          status: isCase[row] ? 'Case' : 'Control',
          distance: fit.distances[row],
          weight: fit.weights[row],
          residual: known(furthest[row]),
          byResidual: known(byResidual[row]),
          leverage: known(leverage[row]),
        },
      })),
      footnotes: [
        'Rows are numbered as in the data file. A weight of 1 is full, and 0 leaves the row out of that model.',
      ],
    }),
  )
  const numbersOf = (rows: number[]): number[] => rows.map((row) => frame.rowNumber(row))
  const without = (rows: number[], label: string): Action => ({
    label,
    options: { omitRows: [...(options.omitRows ?? []), ...numbersOf(rows)] },
  })
  report.actions.push(without(lowest.slice(0, 1), `Refit without row ${frame.rowName(lowest[0])}`))
  if (lowest.length > 1) report.actions.push(without(lowest, `Refit without the ${lowest.length} lowest-weighted rows`))
  const low = range(frame.n).filter((row) => shortfall[row] > 1 - lowWeight)
  const [noun, pronoun] = low.length === 1 ? ['Row', 'it'] : ['Rows', 'them']
  if (low.length > 0)
    report.warn(
      'downweighted',
      `${noun} ${listed(
        low.map((row) => frame.rowName(row)),
        20,
      )} of the data file ${low.length === 1 ? 'has' : 'have'} a weight under ${lowWeight} in the robust fit. Check ${pronoun} for mistakes.`,
      { fix: without(low, `Refit without ${pronoun}`) },
    )
}

function shadedPoints(x: Vector, y: Vector, weights: Vector): PointSeries[] {
  const shown = thinned(
    x.length,
    2000,
    weights.map((weight) => -weight),
  )
  const bands = [
    { name: 'Weight 0.75 or more', color: 0, holds: (weight: number) => weight >= 0.75 },
    {
      name: `Weight ${lowWeight} to 0.75`,
      color: 'muted' as const,
      holds: (weight: number) => weight >= lowWeight && weight < 0.75,
    },
    { name: `Weight under ${lowWeight}`, color: 1, holds: (weight: number) => weight < lowWeight },
  ]
  return bands.flatMap(({ holds, ...look }): PointSeries[] => {
    const own = shown.filter((i) => holds(weights[i]))
    return own.length === 0 ? [] : [{ kind: 'points', ...look, x: own.map((i) => x[i]), y: own.map((i) => y[i]) }]
  })
}

/** Figure 1 of Wang and Carroll, and the residuals against the robust distances. */
export function calibrationPlots(study: RobustStudy, fit: CalibratedFit, bend: number): XyPlot[] {
  const { validated, exposures, surrogates } = study
  const size = calibrationSize(study)
  return fit.system.calibrations.flatMap(({ sigma }, j) => {
    const exposure = exposures[j]
    const [residuals, weights] = [residualsOf(fit, j), calibrationWeights(fit, j)]
    const y = subvector(exposure.values, validated).map((value) => value * exposure.unit)
    const meanFitted = mean(y) - mean(residuals) * sigma * fit.exposureScales[j].scale * exposure.unit
    const plots = surrogates.map((surrogate, k): XyPlot => {
      const x = subvector(surrogate.values, validated).map((value) => value * surrogate.unit)
      const position = logisticSize(fit.system) + (j + 1) * size - surrogates.length + k
      const slope = (fit.estimate[position] * exposure.unit) / surrogate.unit
      const label = `${exposure.label} against ${surrogate.label}`
      return {
        kind: 'xy',
        id: `calibration/${exposure.name}/${surrogate.name}`,
        title: `Calibration: ${label}`,
        caption:
          'The validation rows, by their weight in the calibration. The line holds its other predictors at their means.',
        group: { title: 'Calibration', label },
        x: { label: surrogate.label },
        y: { label: exposure.label },
        series: [
          ...shadedPoints(x, y, weights),
          { kind: 'curve', x: extent(x), y: extent(x).map((at) => meanFitted + slope * (at - mean(x))), color: 0 },
        ],
      }
    })
    if (fit.calibrationDistances?.k)
      plots.push({
        kind: 'xy',
        id: `outliers/${exposure.name}`,
        title: `Residuals and distances: ${exposure.label}`,
        caption: 'A point far above or below the lines is an outlier. One far to the right has unusual predictors.',
        section: 'diagnostics',
        group: { title: 'Residuals and distances', label: exposure.label },
        x: { label: 'Robust distance of the predictors', min: 0 },
        y: { label: 'Calibration residual / SD' },
        series: shadedPoints(fit.calibrationDistances.squared.map(Math.sqrt), residuals, weights),
        rules: [-bend, bend].map((value) => ({ axis: 'y', value })),
      })
    return plots
  })
}
