import { InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import { counted, listed, quoted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import type { Report } from '@main/results/report'

/** The frame without the rows where a column of weights or trials is 0: they stand for nobody. */
export function withoutZeros(report: Report, frame: Frame, column: string | undefined): Frame {
  if (column === undefined) return frame
  const values = frame.checkedNumbers(column, (value) => value >= 0, '0 or more')
  const kept = frame.keep((row) => values[row] > 0, `With 0 in ${frame.label(column)}`)
  if (kept.n === 0) throw new InputError(`Column ${quoted(column)} is 0 in every row. Choose another column.`)
  report.useRows(kept)
  return kept
}

/** Warns if a column that should count things holds a fraction. `risk` says what would then be wrong. */
export function warnOfFractions(report: Report, frame: Frame, column: string, risk: string): void {
  const values = frame.numbers(column)
  const row = values.findIndex((value) => !Number.isInteger(value))
  if (row < 0) return
  report.warn(
    'fractional-counts',
    `Column ${quoted(column)} is read as a count, but row ${frame.rowNumber(row)} has ${typedNumber(values[row])}. ${risk}`,
  )
}

export function frequencyWeights(report: Report, frame: Frame, column: string | undefined): Vector {
  if (column === undefined) return new Float64Array(frame.n).fill(1)
  warnOfFractions(report, frame, column, 'If these are sampling weights, limits that count them as people are wrong.')
  return frame.numbers(column)
}

/** A design in which every term can be estimated. Dropping one unasked would change what the others mean. */
export function fullRankDesign(
  report: Report,
  frame: Frame,
  covariates: readonly string[],
  intercept: boolean,
): Design {
  const design = frame.design(covariates, { intercept })
  const kept = withoutAliased(design)
  const categories = [...design.codings.values()].filter((coding) => coding.kind === 'category')
  const aliased = [
    ...design.terms.filter((term) => !kept.terms.includes(term)).map(({ name }) => name),
    ...categories.filter(({ levels }) => levels.length < 2).map(({ column }) => column),
  ]
  if (aliased.length > 0)
    throw new InputError(
      `${listed(aliased.map(quoted))} cannot be estimated (aliased): in the ${counted(frame.n, 'row')} used, ` +
        `${aliased.length === 1 ? 'it' : 'each'} is constant or is determined by the terms before it. ` +
        `Remove a covariate or an interaction, or merge levels.`,
    )
  if (design.p === 0) throw new InputError('A model with no intercept needs at least one covariate.')
  if (!intercept && categories.length > 0)
    report.warn(
      'no-intercept',
      `With no intercept, the linear predictor is fixed at 0 for the reference level of ` +
        `${listed(categories.map(({ label }) => label))}, so the other levels are not compared with its data.`,
      { fix: { label: 'Include an intercept', options: { intercept: true } } },
    )
  return design
}
