import { InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import { findLevel } from '@shared/levels'
import { listed, quoted } from '@shared/text'
import { extent } from '@main/numerics/summaries'
import { sdOfPeople } from './frequencies'
import { isIndicator } from './value-range'
import { labelsOf, levelValuesOf } from './labels'
import { splineBasis, splineKnots } from './spline'
import { twoCodesOf } from './suspect-codes'
import { type Column, type Labels, type NumberColumn, rowName, type Table } from './table'
import { perText, withUnit } from './units'

/** The number that stands for each level of a category, as in a test for trend. */
interface LevelScores {
  levels: string[]
  values: number[]
}

/** How one column becomes columns of a design matrix. Plain data, so that a second table can be coded alike. */
export type Coding = { column: string; label: string } & (
  | { kind: 'number'; unit: number; unitLabel?: string; sd?: number; isIndicator: boolean; scores?: LevelScores }
  | { kind: 'spline'; knots: number[] }
  /** `levels` starts with the reference; `shown` has them in the column's own order. */
  | { kind: 'category'; levels: string[]; shown: string[] }
)

export const labelOf = (column: Column): string => column.label || column.name

/** Any column read as a category, over the rows it has, with its reference level first. */
export function categoryOf(column: Column): Labels {
  const { codes, levels } = labelsOf(column)
  if (column.reference === undefined) return { codes, levels }
  const reference = findLevel(levels, column.reference, levelValuesOf(column, levels))
  if (reference < 0)
    throw new InputError(
      `The reference level ${quoted(String(column.reference))} of column ${quoted(column.name)} has no rows in this ` +
        `analysis. Choose one of ${listed(levels.map(quoted), 8, 'or')}.`,
    )
  return {
    codes: codes.map((code) => (code === reference ? 0 : code >= 0 && code < reference ? code + 1 : code)),
    levels: [levels[reference], ...levels.filter((_, level) => level !== reference)],
  }
}

/** "2 vs 1" for a column of those two codes, which would otherwise read as the effect of having what it names. */
function twoCodesLabel(column: NumberColumn): { unitLabel?: string } {
  const { type, values, wholeCodes = twoCodesOf(values) } = column
  const [low, high] = (type === 'number' && wholeCodes) || []
  if (low === undefined || high === undefined) return {}
  return { unitLabel: high - low === 1 ? `${high} vs ${low}` : `per unit, from ${low} to ${high}` }
}

function numberCoding(column: NumberColumn, frequencies?: Float64Array): Coding {
  const { name, per, spline, values } = column
  const named = { column: name, label: labelOf(column) }
  if (spline !== undefined)
    return {
      ...named,
      label: withUnit(named.label, column),
      kind: 'spline',
      knots: splineKnots(name, values, spline, frequencies),
    }
  if (per === undefined) {
    const isYesOrNo = isIndicator(values)
    const perUnit = column.unit && !isYesOrNo ? { unitLabel: perText(column, 1) } : {}
    return { ...named, kind: 'number', unit: 1, isIndicator: isYesOrNo, ...twoCodesLabel(column), ...perUnit }
  }
  const [least, most] = extent(values)
  const unit = per !== 'sd' ? per : (column.wholeSd ?? (least < most ? sdOfPeople(values, frequencies) : 1))
  const unitLabel =
    per === 'sd' ? `per SD, ${shortNumber(unit, 3)}${column.unit ? ` ${column.unit}` : ''}` : perText(column, per)
  return { ...named, kind: 'number', unit, unitLabel, isIndicator: false, ...(per === 'sd' && { sd: unit }) }
}

/** `frequencies` are the people that each row stands for. */
export function codingOf(column: Column, frequencies?: Float64Array): Coding {
  const asksForNumber = column.per !== undefined || column.spline !== undefined
  if (column.type !== 'category') {
    if (column.reference === undefined) return numberCoding(column, frequencies)
    throw new InputError(
      `Column ${quoted(column.name)} has a reference level, but is a number. Set its type to category, or remove the reference.`,
    )
  }
  if (asksForNumber)
    throw new InputError(`Column ${quoted(column.name)} is a category, so it cannot have a unit or be a spline.`)
  const { levels } = categoryOf(column)
  return {
    column: column.name,
    label: withUnit(labelOf(column), column),
    kind: 'category',
    levels,
    shown: labelsOf(column).levels,
  }
}

/** The names of a coding's design columns: `age`; `smoker=current`; `age`, `age'`, `age''` for a spline. */
export function codedNames(coding: Coding): string[] {
  if (coding.kind === 'number') return [coding.column]
  if (coding.kind === 'spline') return coding.knots.slice(1).map((_, k) => coding.column + "'".repeat(k))
  return coding.levels.slice(1).map((level) => `${coding.column}=${level}`)
}

/** Design column `index` of a coding, at a number or, for a category, at a position in its `levels`. NaN stays NaN. */
export function codedValue(coding: Coding, index: number, value: number): number {
  if (coding.kind === 'number') return value / coding.unit
  if (coding.kind === 'spline') return splineBasis(coding.knots, index, value)
  return Number.isNaN(value) ? NaN : Number(value === index + 1)
}

/** A column's values as `codedValue` takes them. */
export function codingInputs(table: Table, column: Column, coding: Coding): Float64Array {
  if (coding.kind === 'number' && coding.scores) {
    const { levels, values } = coding.scores
    const positions = codingInputs(table, column, { ...coding, kind: 'category', levels, shown: levels })
    return positions.map((position) => values[position] ?? NaN)
  }
  if (coding.kind !== 'category') {
    if (column.type !== 'category') return column.values
    throw new InputError(`Column ${quoted(column.name)} is a number in one table and a category in the other.`)
  }
  const { codes, levels } = labelsOf(column)
  const positions = levels.map((level, code) => {
    const position = findLevel(coding.levels, level)
    if (position >= 0) return position
    throw new InputError(
      `Column ${quoted(column.name)} has ${quoted(level)} in row ${rowName(table, codes.indexOf(code))}, which is ` +
        `not among the model's levels (${listed(coding.levels.map(quoted))}). Correct it, or merge levels.`,
    )
  })
  const inputs = new Float64Array(codes.length)
  for (let row = 0; row < codes.length; row++) inputs[row] = codes[row] < 0 ? NaN : positions[codes[row]]
  return inputs
}
