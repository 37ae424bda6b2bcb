import { independentColumns } from '@main/numerics/cholesky'
import { crossProducts } from '@main/numerics/cross-products'
import { range } from '@main/numerics/matrix'
import type { ExposureRows } from './data'

/**
 * How many of β₂ and δ the seen exposures can tell apart. It is fewer than all where a level of the exposure never
 * occurs at some level of a modifier, as no dose does among those who never used the drug.
 */
export function estimableSlopes({ distribution, exposure, v, xWidth, vWidth }: ExposureRows): number {
  if (vWidth === 0) return xWidth
  const seen = range(exposure.length).filter((row) => !Number.isNaN(exposure[row]))
  const p = (1 + xWidth) * (1 + vWidth)
  const x = new Float64Array(seen.length * p)
  seen.forEach((row, k) => {
    const modifiers = [1, ...v.subarray(row * vWidth, (row + 1) * vWidth)]
    const terms = range(xWidth).map((level) =>
      distribution === 'multinomial' ? Number(exposure[row] === level + 1) : exposure[row],
    )
    x.set(
      [1, ...terms].flatMap((term) => modifiers.map((modifier) => term * modifier)),
      k * p,
    )
  })
  return independentColumns(crossProducts(x, p)).filter((j) => j > vWidth).length
}
