import { magnitudeOf } from '@shared/format'
import { codedNames, codedValue, type Coding } from '@main/data/coding'
import { codingIn, type Design, termsOfCovariate } from '@main/data/design'
import { quantilesOfPeople } from '@main/data/frequencies'
import { pickColumns } from '@main/numerics/matrix'
import { evenlySpaced } from '@main/numerics/summaries'
import type { Contrast } from './modifiers'

/** A spline as a reader sees it: by the effect of a value against the median. */
export interface Spline {
  coding: Coding & { kind: 'spline' }
  /** For a whole per cent. Rounded, so that a label shows exactly the value that was used. */
  percentile: (probability: number) => number
  /** The values that tables show, the median among them. */
  shown: number[]
  /** The weights of the terms that compare a value with the median. */
  againstMedian: (value: number) => Contrast
}

/** Undefined unless the covariate is a spline with all its terms. */
export function splineOf(design: Design, { name, columns }: Design['covariates'][number]): Spline | undefined {
  const coding = codingIn(design, columns[0])
  const positions = termsOfCovariate(design, name)
  if (columns.length > 1 || coding.kind !== 'spline' || positions.length < coding.knots.length - 1) return undefined
  const everyPercent = quantilesOfPeople(
    pickColumns(design.x, design.p, [positions[0]]),
    evenlySpaced(0, 1, 101),
    design.columnFrequencies?.get(columns[0]),
  )
  // A few far values widen the range, so two digits of the distance between the quartiles are kept as well.
  const [range, middle] = [everyPercent[100] - everyPercent[0], everyPercent[75] - everyPercent[25]]
  const decimals = Math.min(20, Math.max(0, 2 - magnitudeOf(range), middle > 0 ? 1 - magnitudeOf(middle) : 0))
  const percentile = (probability: number): number =>
    Number(everyPercent[Math.round(100 * probability)].toFixed(decimals))
  const weight = (index: number, value: number): number =>
    codedValue(coding, index, value) - codedValue(coding, index, percentile(0.5))
  const againstMedian = (value: number): Contrast =>
    Object.fromEntries(codedNames(coding).map((term, index) => [term, weight(index, value)]))
  return { coding, percentile, shown: [...new Set([0.1, 0.25, 0.5, 0.75, 0.9].map(percentile))], againstMedian }
}
