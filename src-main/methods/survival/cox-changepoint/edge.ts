import { shortNumber } from '@shared/format'
import type { Action } from '@shared/result'
import { subvector } from '@main/numerics/matrix'
import { sorted } from '@main/numerics/summaries'
import type { Estimation } from './estimators'
import { distinctValues, type Search, widestRange } from './search'
import type { Study } from './study'

type End = 'lower' | 'upper'

/** An estimate within this share of the range from an end is that end. */
const edgeShare = 0.01
/** A wider search still leaves this many events at or beyond its end. */
const eventsBeyond = 10
/** Ends are written with these digits, which sheds the rounding error of a percentile. */
const endDigits = 12

export const edgeMark = '(end of range)'

export function rangeSearched({ grid }: Search): [number, number] {
  return [grid[0].threshold, grid[grid.length - 1].threshold]
}

/** The end of the range at which the search stopped with the likelihood still rising, if it did. */
export function edgeOf(search: Search | undefined): End | undefined {
  if (!search) return undefined
  const [low, high] = rangeSearched(search)
  const share = (search.best.threshold - low) / (high - low)
  return share <= edgeShare ? 'lower' : share >= 1 - edgeShare ? 'upper' : undefined
}

function widerSearch({ sets, scale }: Study, { problem }: Estimation, search: Search, end: End): Action | undefined {
  const atEvents = sorted(subvector(problem.exposure.mean, Array.from(sets.eventRows)))
  if (atEvents.length < eventsBeyond) return undefined
  const [low, high] = rangeSearched(search)
  const [least, most] = widestRange(distinctValues(sorted(problem.exposure.mean)))
  const wider =
    end === 'lower'
      ? [Math.max(least, atEvents[eventsBeyond - 1]), high]
      : [low, Math.min(most, atEvents[atEvents.length - eventsBeyond])]
  if (wider[1] - wider[0] <= (high - low) * (1 + 1e-6)) return undefined
  const thresholdRange = wider.map((value) => Number((value * scale).toPrecision(endDigits)))
  return { label: 'Widen the search', options: { thresholdRange } }
}

export function warnOfEdge(study: Study, main: Estimation): void {
  const { search } = main
  const end = edgeOf(search)
  if (!search || !end) return
  const [low, high] = rangeSearched(search).map((value) => shortNumber(value * study.scale))
  const fix = widerSearch(study, main, search, end)
  study.context.report.warn(
    'threshold-at-edge',
    `The likelihood is highest where the search stopped, at the ${end} end of its range (${low} to ${high}). ` +
      'So the threshold, both its limits and the hazard ratios on each side of it are not estimates. ' +
      (fix
        ? 'Widen the search.'
        : 'Too few events lie beyond to search further, so these data do not locate a threshold. Show the shape with a spline in Cox regression instead.'),
    { isSummary: true, severity: 'serious', fix },
  )
}
