import { powersOfTen } from '@main/import/text/decimal'

/**
 * A float holds 25.1 as 25.100000381, which no missing code, cut point or filter would match. This gives back the
 * number of up to seven digits that was typed, where there is one.
 */
export function asTyped(single: number): number {
  if (Number.isInteger(single)) return single
  const scale = powersOfTen[6 - Math.floor(Math.log10(Math.abs(single)))]
  const typed = Math.round(single * scale) / scale
  return Math.fround(typed) === single ? typed : single
}
