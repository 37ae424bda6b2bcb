import { gammaTail } from './incomplete-gamma'

/** The upper tail, computed directly. A statistic that rounding made negative counts as 0. */
export function chiSquareP(statistic: number, df: number): number {
  if (Number.isNaN(statistic) || !(df > 0)) return NaN
  if (statistic === Infinity) return 0
  return statistic <= 0 ? 1 : gammaTail(statistic / 2, df / 2, 'upper')
}
