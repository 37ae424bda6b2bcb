import { shortNumber, typedNumber } from '@shared/format'
import type { Axis } from '@shared/plot'
import type { Measure } from '@shared/result'
import type { Design } from '@main/data/design'
import { dateText } from '@main/data/labels'
import type { Vector } from '@main/numerics/matrix'
import type { ShapeFit } from '@main/models/threshold/shape-fit'

/** Rows of one kind, such as the cases, of which each side of a threshold needs enough. */
export interface Group {
  /** "case", "event". */
  noun: string
  /** 1 for a row of this kind. */
  byRow: ArrayLike<number>
}

/** What a threshold was sought in. */
export interface Subject {
  measure: Measure
  level: number
  label: string
  /** The increase that a slope is stated for, and the label with it. */
  unit: number
  labelWithUnit: string
  axis: Axis
  /** The exposure by row or, where it has error, its expectation. */
  values: Vector
  /** The first are those who had the outcome. */
  groups: readonly Group[]
  /** Of the covariates. */
  design: Design
  /** The method in which she could fit a spline instead. */
  regressionName: string
}

export const valuesIn = ({ values }: Subject, { byRow }: Group): Vector => values.filter((_, row) => byRow[row] === 1)

export const exposureText = ({ axis }: Subject, value: number): string =>
  axis.isDate ? dateText(Math.floor(value)) : shortNumber(value)

/** A threshold that she gave keeps her digits. A cut-point has the fewest that still divide the rows as it does. */
export function thresholdText(subject: Subject, { shape, thresholds, search }: ShapeFit, k: number = 0): string {
  const threshold = thresholds[k]
  if (subject.axis.isDate || (search && shape !== 'step')) return exposureText(subject, threshold)
  if (!search) return typedNumber(threshold)
  const next = subject.values.reduce((least, value) => (value > threshold && value < least ? value : least), Infinity)
  const divides = (text: string): boolean => Number(text) >= threshold && Number(text) < next
  return [4, 5, 6, 7, 8].map((digits) => shortNumber(threshold, digits)).find(divides) ?? typedNumber(threshold)
}

export const ratiosOf = ({ measure }: Subject): string => `${measure.name.toLowerCase()}s`
