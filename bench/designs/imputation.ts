import type { Analysis } from '@shared/analysis'
import type { ColumnValues } from '@main/data/table-of'
import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'

// In every design the values are missing at random, in a way that depends on the outcome and so biases the complete rows.

type Row = Record<string, number | string | null>

export function columnsOf(rows: readonly Row[]): ColumnValues {
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]))
}

export const chance = (random: Random, logOdds: number): number => random.bernoulli(expit(logOdds))

/** The value, or a gap with the given log odds. */
export const orGap = <Value>(random: Random, logOdds: number, value: Value): Value | null =>
  chance(random, logOdds) ? null : value

export interface Person {
  z: number
  g: number
  x: number
}

export function person(random: Random): Person {
  const z = random.normal()
  const g = chance(random, -0.3 + 0.4 * z)
  return { z, g, x: random.normal(0.3 * z + 0.4 * g) }
}

/** A third of x is missing, by z and by `signal`, a centred function of the outcome; and a sixth of g, by z. */
export function withGaps(random: Random, { z, g, x }: Person, signal: number): Row {
  return { z, x: orGap(random, -0.8 + signal - 0.4 * z, x), g: orGap(random, -1.6 + 0.4 * z, g) }
}

export const curvedAnalysis: Analysis = {
  method: 'glm',
  derive: [
    { name: 'x', formula: 'log(level)' },
    { name: 'square', formula: 'x ^ 2' },
  ],
  variables: { outcome: 'y', covariates: ['x', 'square', 'g', 'z', 'x:g'] },
}

export function curvedRows(count: number, random: Random): ColumnValues {
  return columnsOf(
    range(count).map(() => {
      const { z, g, x } = person(random)
      const y = random.normal(x + 0.5 * x * x + 0.5 * g + 0.5 * z + x * g, 2)
      return { y, z, level: orGap(random, -0.7 + 0.2 * y - 0.4 * z, Math.exp(x)), g: orGap(random, -1.6 + 0.4 * z, g) }
    }),
  )
}

/** `count` sets of each shape, which is its numbers of cases and controls. The log odds ratios are 0.7, 0.6 and 0.3. */
export function matchedRows(shapes: readonly [number, number][], count: number, random: Random): ColumnValues {
  const sets = shapes.flatMap((shape) => range(count).map(() => shape))
  return columnsOf(
    sets.flatMap(([cases, controls], set) => {
      const u = random.normal()
      return range(cases + controls).map((member) => {
        const y = Number(member < cases)
        const [x, s, z] = [random.normal(1.5 * u + 0.7 * y), chance(random, u - 0.5 + 0.6 * y), random.normal(0.3 * y)]
        return {
          set,
          y,
          z,
          x: orGap(random, -0.9 - 0.5 * y + (1.2 * y - 0.4) * z, x),
          s: random.bernoulli(0.15) ? null : s,
        }
      })
    }),
  )
}

/** Twelve correlated covariates, of which six numbers, three yes/no and one of four levels are each 15% missing. */
export function manyGaps(count: number, random: Random): { covariates: string[]; columns: ColumnValues } {
  const rows = range(count).map((): Row => {
    const common = random.normal()
    const numbers = range(8).map(() => random.normal(0.5 * common))
    const answers = range(3).map(() => (chance(random, common) ? 'yes' : 'no'))
    const latent = random.normal(common)
    const grade = 'abcd'[[-1, 0, 1].filter((cut) => latent > cut).length]
    const y = chance(random, -1 + 0.5 * numbers[0] - 0.3 * numbers[2] + 0.4 * Number(answers[0] === 'yes'))
    const cells = [...numbers, ...answers, grade].map((value, k) => [
      `x${k + 1}`,
      k > 1 && random.bernoulli(0.15) ? null : value,
    ])
    return { y, ...Object.fromEntries(cells) }
  })
  return { covariates: range(12).map((k) => `x${k + 1}`), columns: columnsOf(rows) }
}
