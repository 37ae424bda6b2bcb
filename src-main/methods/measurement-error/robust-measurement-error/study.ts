import { FitError, InputError } from '@shared/errors'
import type { robustMeasurementError } from '@shared/methods/measurement-error/robust-measurement-error'
import { counted, listed, quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { independentColumns } from '@main/numerics/cholesky'
import { columnsOf, matrixOf, onesOf } from '@main/numerics/columns'
import { crossProducts } from '@main/numerics/cross-products'
import { range, subvector, type Vector } from '@main/numerics/matrix'
import { reportAliased } from '@main/results/aliased'
import { termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { exposureNameOf, refuseAsCovariates } from '@main/study/mismeasured'
import { standardizedColumn } from '@main/numerics/scaling'
import { readingsOf } from '@main/models/calibration/readings'

export type RobustContext = Context<typeof robustMeasurementError>

/** A column of the model, in the unit that its effect is stated for. */
export interface Variable {
  name: string
  label: string
  labelWithUnit: string
  unit: number
  values: Vector
}

export interface RobustStudy {
  frame: Frame
  isCase: Vector
  /** With an intercept; `covariates` are its other columns. */
  design: Design
  covariates: Variable[]
  surrogates: Variable[]
  /** Their values count only in the validation rows. */
  exposures: Variable[]
  validated: number[]
  /** The rows that enter the logistic model with their own exposure, and those that enter with a predicted one. */
  measured: number[]
  predicted: number[]
}

function variableOf(frame: Frame, name: string, columns: string[] = [name]): Variable {
  const named = exposureNameOf(frame, columns)
  const { means } = readingsOf(columns.map((column) => frame.numbers(column)))
  return { name, ...named, values: means.map((value) => value / named.unit) }
}

/** An intercept, case status, the covariates and the surrogates. */
export const calibrationSize = ({ covariates, surrogates }: RobustStudy): number =>
  2 + covariates.length + surrogates.length

function checkValidation(study: RobustStudy): void {
  const { validated, predicted, isCase, covariates, surrogates, exposures } = study
  const cases = validated.filter((row) => isCase[row] === 1).length
  const sample = `The validation rows (those with ${listed(exposures.map(({ label }) => label))})`
  if (cases === 0 || cases === validated.length)
    throw new InputError(
      `${sample} must include both cases and controls, but have ${counted(cases, 'case')} and ${counted(validated.length - cases, 'control')}.`,
    )
  if (predicted.length === 0) return
  const size = calibrationSize(study)
  if (validated.length <= size)
    throw new InputError(
      `${sample} are ${validated.length}, too few for the ${size} coefficients of the calibration. Use fewer covariates, or validate more rows.`,
    )
  const predictors = [...covariates, ...surrogates]
  const columns = [isCase, ...predictors.map(({ values }) => values)].map((values) =>
    standardizedColumn(subvector(values, validated)),
  )
  const kept = independentColumns(crossProducts(matrixOf([onesOf(validated.length), ...columns]), size))
  const redundant = predictors.find((_, j) => !kept.includes(j + 2))
  if (redundant)
    throw new FitError(
      `In the validation rows, ${quoted(redundant.name)} is constant or is determined by case status and the columns before it, ` +
        'so the calibration cannot be fitted. Merge rare levels, or leave it out.',
    )
}

function usedRows({ frame, options, report }: RobustContext): Frame {
  const complete = frame({ keepMissing: ['exposure', 'replicates'] })
  const omitted = new Set(options.omitRows)
  const kept = complete.keep((row) => !omitted.has(complete.rowNumber(row)), 'Left out by row number')
  const gone = complete.table.rowNumbers.filter((number) => omitted.has(number))
  const shared = gone.find((number, k) => gone.indexOf(number) < k)
  if (shared !== undefined)
    throw new InputError(
      `After the steps, several rows have the number ${shared}. Leave the row out with a filter instead.`,
    )
  report.useRows(kept)
  const unknown = [...omitted].filter((number) => !complete.table.rowNumbers.includes(number))
  if (unknown.length > 0)
    report.warn(
      'setting-ignored',
      `Of the rows to leave out, ${listed(unknown)} would not have been analysed anyway.`,
      { isSummary: true },
    )
  return kept
}

export function robustStudyOf(context: RobustContext): RobustStudy {
  const { variables, options, report } = context
  const frame = usedRows(context)
  const { values: isCase, eventLevel } = frame.binary(variables.outcome)
  report.notes.push(report.summary(`Cases are the rows where ${frame.label(variables.outcome)} is ${eventLevel}.`))
  const full = frame.design(variables.covariates, { intercept: true })
  refuseAsCovariates(full, variables.replicates)
  const design = withoutAliased(full)
  reportAliased(report, full, design)

  const hasReplicates = variables.replicates.length > 0
  const exposures = hasReplicates
    ? [variableOf(frame, '(Exposure)', variables.replicates)]
    : variables.exposure.map((name) => variableOf(frame, name))
  const isValidated = (row: number): boolean => exposures.every(({ values }) => !Number.isNaN(values[row]))
  const rows = range(frame.n)
  const pooled = hasReplicates || options.pooled === true
  report.settled.pooled = pooled
  const study = {
    frame,
    isCase,
    design,
    covariates: columnsOf(design.x, design.p)
      .map((values, j): Variable => {
        const label = termLabel(design, design.terms[j])
        return { name: design.terms[j].name, label, labelWithUnit: label, unit: 1, values }
      })
      .slice(1),
    surrogates: variables.surrogate.map((name) => variableOf(frame, name)),
    exposures,
    validated: rows.filter(isValidated),
    measured: pooled ? [] : rows.filter(isValidated),
    predicted: pooled ? rows : rows.filter((row) => !isValidated(row)),
  }
  if (study.predicted.length > 0 && study.surrogates.length < exposures.length)
    throw new InputError(
      `The exposure must be predicted in ${counted(study.predicted.length, 'row')} (the first is row ${frame.rowName(study.predicted[0])}). ` +
        'Give at least as many surrogates (surrogate) as there are exposures.',
    )
  checkValidation(study)
  return study
}
