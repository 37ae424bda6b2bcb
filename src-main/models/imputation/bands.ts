import { normalCdf, normalDensity } from '@main/numerics/normal'
import { type LinkName, links, LinkValues } from '@main/models/glm/links'

/** The chance G(high) − G(low), which is `chance` × exp(`logScale`), and what its derivatives need. */
export interface Band {
  chance: number
  logScale: number
  /** The density at each limit, over the chance. */
  upper: number
  lower: number
  /** g′/g at each limit. */
  upperBend: number
  lowerBend: number
}

/** Either limit may be infinite. It runs once a row, so it fills in `out`. */
export type BandReader = (low: number, high: number, out: Band) => void

/** Works in logarithms, so it keeps its digits however far out the band lies. */
export function exactBands(name: LinkName): BandReader {
  const link = links[name]
  const [from, to] = [new LinkValues(), new LinkValues()]
  return (low, high, out) => {
    const hasLow = low > -Infinity
    const hasHigh = high < Infinity
    if (hasLow) link(low, from)
    if (hasHigh) link(high, to)
    const isUpperTail = hasLow && (!hasHigh || low > 0)
    const logOuter = isUpperTail ? from.logQ : to.logP
    const logInner = !hasLow || !hasHigh ? -Infinity : isUpperTail ? to.logQ : from.logP
    const ratio = Math.exp(logInner - logOuter)
    const share = -Math.expm1(logInner - logOuter)
    out.chance = 1
    out.logScale = logOuter + Math.log(share)
    out.upper = hasHigh ? (isUpperTail ? to.overQ * ratio : to.overP) / share : 0
    out.lower = hasLow ? (isUpperTail ? from.overQ : from.overP * ratio) / share : 0
    out.upperBend = hasHigh ? to.bend : 0
    out.lowerBend = hasLow ? from.bend : 0
  }
}

const reach = 5
const knotsPerUnit = 128
/** Φ and φ at each knot. */
const knots = new Float64Array(2 * (2 * reach * knotsPerUnit + 1)).map((_, at) =>
  (at % 2 === 0 ? normalCdf : normalDensity)((at >> 1) / knotsPerUnit - reach),
)
const exactProbit = exactBands('probit')

/**
 * The probit, by Taylor series about the nearest knot, to about seven digits. The sampler spends most of its time here,
 * and the error function would take five times as long.
 */
export const probitBands: BandReader = (low, high, out) => {
  if (!(low > -reach && high < reach && high - low > 1e-4)) return exactProbit(low, high, out)
  const i = ((low + reach) * knotsPerUnit + 0.5) | 0
  const j = ((high + reach) * knotsPerUnit + 0.5) | 0
  const a = i / knotsPerUnit - reach
  const b = j / knotsPerUnit - reach
  const s = low - a
  const t = high - b
  const curveA = (a * a - 1) * s * s
  const curveB = (b * b - 1) * t * t
  const chance =
    knots[2 * j] -
    knots[2 * i] +
    knots[2 * j + 1] * t * (1 - 0.5 * b * t + curveB * (1 / 6)) -
    knots[2 * i + 1] * s * (1 - 0.5 * a * s + curveA * (1 / 6))
  const inverse = 1 / chance
  out.chance = chance
  out.logScale = 0
  out.upper = knots[2 * j + 1] * (1 - b * t + 0.5 * curveB) * inverse
  out.lower = knots[2 * i + 1] * (1 - a * s + 0.5 * curveA) * inverse
  out.upperBend = -high
  out.lowerBend = -low
}
