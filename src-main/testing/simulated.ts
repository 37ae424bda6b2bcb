import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'

export const normals = (random: Random, n: number): number[] => range(n).map(() => random.normal())

/** The same column with gaps where `isKnown` is false of the row's index. */
export function withGaps(values: readonly number[], isKnown: (row: number) => boolean): (number | null)[] {
  return values.map((value, row) => (isKnown(row) ? value : null))
}
