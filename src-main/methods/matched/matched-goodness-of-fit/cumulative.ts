import { type Matrix, maxAbs, range, times, type Vector } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { order } from '@main/numerics/summaries'
import { defineTask, type Runner } from '@main/models/task'
import type { Residuals } from './residuals'

/**
 * How to sum over the rows at or below each point t. The sum at point k is that at the earlier point `parents[k]` (-1:
 * none), plus the rows from `rows[starts[k]]` up to `rows[starts[k + 1] - 1]`.
 */
export interface Accumulation {
  parents: Int32Array
  rows: Int32Array
  starts: Int32Array
}

/** The points are the distinct values, in ascending order. */
export function alongValues(values: Vector): Accumulation {
  const rows = order(values)
  const firsts = range(rows.length).filter((k) => k === 0 || values[rows[k]] !== values[rows[k - 1]])
  return {
    parents: Int32Array.from(firsts, (_, point) => point - 1),
    rows,
    starts: Int32Array.from([...firsts, rows.length]),
  }
}

/** The points are the distinct rows of `x`, and "at or below" holds in every column. Each builds on its largest part. */
export function overAllColumns(x: Matrix, p: number): Accumulation {
  const isBelow = (row: number, point: number): boolean => {
    for (let j = 0; j < p; j++) if (x[row * p + j] > x[point * p + j]) return false
    return true
  }
  const compare = (a: number, b: number): number => {
    for (let j = 0; j < p; j++) if (x[a * p + j] !== x[b * p + j]) return x[a * p + j] - x[b * p + j]
    return 0
  }
  const ascending = range(x.length / p).sort(compare)
  const points = ascending.filter((row, k) => k === 0 || compare(row, ascending[k - 1]) !== 0)
  const [parents, sizes, rows, starts]: number[][] = [[], [], [], [0]]
  points.forEach((point, k) => {
    let parent = -1
    for (let earlier = 0; earlier < k; earlier++)
      if ((parent < 0 || sizes[earlier] > sizes[parent]) && isBelow(points[earlier], point)) parent = earlier
    const below = ascending.filter((row) => isBelow(row, point))
    for (const row of below) if (parent < 0 || !isBelow(row, points[parent])) rows.push(row)
    parents.push(parent)
    sizes.push(below.length)
    starts.push(rows.length)
  })
  return { parents: Int32Array.from(parents), rows: Int32Array.from(rows), starts: Int32Array.from(starts) }
}

export function accumulate({ parents, rows, starts }: Accumulation, terms: Vector): Vector {
  const path = new Float64Array(parents.length)
  for (let point = 0; point < path.length; point++) {
    let total = parents[point] < 0 ? 0 : path[parents[point]]
    for (let k = starts[point]; k < starts[point + 1]; k++) total += terms[rows[k]]
    path[point] = total
  }
  return path
}

/** Each row's residual times its set's multiplier, over √K. */
export function residualTerms(
  { starts, probabilities }: Residuals,
  multiplierOf: (set: number) => number = () => 1,
): Vector {
  const terms = new Float64Array(probabilities.length)
  for (let set = 0; set + 1 < starts.length; set++) {
    const multiplier = multiplierOf(set) / Math.sqrt(starts.length - 1)
    for (let k = starts[set]; k < starts[set + 1]; k++) terms[k] = -multiplier * probabilities[k]
    terms[starts[set]] += multiplier
  }
  return terms
}

/** The same with normal multipliers, less the part that estimating the coefficients would absorb. */
export function simulatedTerms(residuals: Residuals, seed: number, draw: number): Vector {
  const { p, starts, probabilities, deviations, inverse } = residuals
  const random = new Random(seed, draw)
  const score = new Float64Array(p)
  const terms = residualTerms(residuals, (set) => {
    const multiplier = random.normal()
    for (let j = 0; j < p; j++) score[j] += multiplier * deviations[starts[set] * p + j]
    return multiplier
  })
  const absorbed = times(deviations, times(inverse, score))
  const root = Math.sqrt(starts.length - 1)
  for (let k = 0; k < terms.length; k++) terms[k] -= (probabilities[k] * absorbed[k]) / root
  return terms
}

interface Simulation {
  residuals: Residuals
  accumulations: Accumulation[]
  seed: number
}

const simulatedMaxima = defineTask(
  'cumulative-residuals',
  ({ residuals, accumulations, seed }: Simulation) =>
    (draw: number) => {
      const terms = simulatedTerms(residuals, seed, draw)
      return accumulations.map((accumulation) => maxAbs(accumulate(accumulation, terms)))
    },
)

/** Where the model fits every point exactly, the paths are rounding error, and comparing them would give any p at all. */
const roundingError = 1e-7

/** One test for each accumulation; undefined where there is nothing to test. */
export async function cumulativeTests(
  simulation: Simulation,
  draws: number,
  runner: Runner,
): Promise<({ max: number; p: number } | undefined)[]> {
  const maxima = await runner.map(simulatedMaxima, simulation, draws, { label: 'Simulating residuals' })
  const terms = residualTerms(simulation.residuals)
  return simulation.accumulations.map((accumulation, k) => {
    if (maxima.every((draw) => draw[k] < roundingError)) return undefined
    const max = maxAbs(accumulate(accumulation, terms))
    return { max, p: (1 + maxima.filter((draw) => draw[k] >= max).length) / (1 + draws) }
  })
}
