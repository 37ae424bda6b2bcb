import { InputError, FitError } from '@shared/errors'
import { quoted, counted, listed } from '@shared/text'
import type { Design } from '@main/data/design'
import { codingOf } from '@main/data/coding'
import type { Frame } from '@main/data/frame'
import type { Report } from '@main/results/report'

/** No correction here allows a reading among the error-free covariates, alone or in an interaction. */
export function refuseAsCovariates(design: Design, readings: readonly string[]): void {
  const name = readings.find((each) => design.codings.has(each))
  if (name !== undefined)
    throw new InputError(
      `Column ${quoted(name)} is measured with error, so it cannot also be a covariate or part of an interaction. Take it out of the covariates.`,
    )
}

/** Reads from a second table, and says so in any refusal. */
export function inFile<Value>(label: string, read: () => Value): Value {
  try {
    return read()
  } catch (error) {
    if (error instanceof InputError) error.message = `In the file for ${quoted(label)}: ${error.message}`
    throw error
  }
}

/** The rows with at least one reading. Get the frame with the role in `keepMissing`. */
export function rowsWithReading(frame: Frame, names: readonly string[]): Frame {
  const columns = names.map((name) => frame.numbers(name))
  const labels = listed(
    names.map((name) => frame.label(name)),
    8,
    'or',
  )
  return frame.keep((row) => columns.some((values) => !Number.isNaN(values[row])), `No reading in ${labels}`)
}

/** The same for the main table, recording who was left out and adding them to the warning `rows-dropped`. */
export function keepRowsWithReading(report: Report, frame: Frame, names: readonly string[]): Frame {
  const kept = rowsWithReading(frame, names)
  if (kept.n === frame.n) return frame
  if (kept.n === 0) throw new FitError(`No row has a reading in ${listed(names.map(quoted), 8, 'or')}.`)
  report.useRows(kept)
  const message = `${counted(frame.n - kept.n, 'row was', 'rows were')} left out for having no reading of the exposure.`
  report.warnOfDroppedRows(message, kept.n < 0.95 * frame.n)
  return kept
}

export interface ExposureName {
  /** What the readings' labels share, such as "Pressure" for "Pressure 1" and "Pressure 2". */
  label: string
  /** The increase that an effect is stated for, from the first column that sets one; and the label with it. */
  unit: number
  labelWithUnit: string
}

export function exposureNameOf(frame: Frame, names: readonly string[], { ignoresSpline = false } = {}): ExposureName {
  const codings = names.map((name) => codingOf({ ...frame.column(name), ...(ignoresSpline && { spline: undefined }) }))
  const spline = codings.find(({ kind }) => kind === 'spline')
  if (spline)
    throw new InputError(
      `The exposure ${quoted(spline.column)} cannot be a spline in this method. Enter it as a number.`,
    )
  const stems = new Set(codings.map(({ label }) => label.replace(/[\s_.,-]*\d+$/, '')))
  const label = names.length === 1 ? codings[0].label : (stems.size === 1 && [...stems][0]) || 'Exposure'
  const [scaled] = codings.flatMap((coding) => (coding.kind === 'number' && coding.unitLabel ? [coding] : []))
  return { label, unit: scaled?.unit ?? 1, labelWithUnit: scaled ? `${label} (${scaled.unitLabel})` : label }
}
