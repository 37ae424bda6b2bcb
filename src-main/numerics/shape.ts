import { chiSquareP } from './chi-square'
import type { Vector } from './matrix'
import { mean } from './summaries'

export interface Shape {
  skewness: number
  /** 0 for a normal distribution. */
  excessKurtosis: number
  /** Of the test of normality of Jarque and Bera (1987). It is too small in a small sample, so judge the two figures too. */
  p: number
}

export function shapeOf(values: Vector): Shape {
  const center = mean(values)
  const [second, third, fourth] = [2, 3, 4].map((power) => mean(values.map((value) => (value - center) ** power)))
  const [skewness, excessKurtosis] = [third / second ** 1.5, fourth / second ** 2 - 3]
  return { skewness, excessKurtosis, p: chiSquareP((values.length / 6) * (skewness ** 2 + excessKurtosis ** 2 / 4), 2) }
}
