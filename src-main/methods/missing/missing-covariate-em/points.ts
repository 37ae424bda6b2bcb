import { cholesky, logDeterminant } from '@main/numerics/cholesky'
import { type Matrix, range, submatrix, type Vector } from '@main/numerics/matrix'
import { logRootTwoPi, normalQuantile } from '@main/numerics/normal'
import { Random } from '@main/numerics/random'
import { LevelChain } from './level-chain'
import type { JointModel } from './model'
import { type Conditional, NormalChain } from './normal-chain'

/** The pseudo-rows of one row. */
export interface Points {
  /** The categorical columns that the row lacks. */
  categories: number[]
  /** For each point, their levels and then the curved numbers. */
  values: Matrix
  /** The logarithm of what multiplies each point's density in the row's likelihood. */
  logFactors: Vector
}

interface CurvedNumbers {
  curved: number[]
  ofAllMissing: Conditional
  /** The Cholesky factor of their covariance, given the levels and the known numbers. */
  factor: Matrix
}

/** In conditional SDs, on either side of the mean. */
const gridReach = 6

/** Places points by the covariate models alone, without the outcome. */
export class PointMaker {
  private readonly chain: LevelChain
  private readonly normals: NormalChain
  private readonly byPattern: CurvedNumbers[] = []
  private readonly numbers: Vector
  private readonly residuals: Vector

  constructor(
    private readonly model: JointModel,
    point: Vector,
  ) {
    this.chain = new LevelChain(model, point)
    this.normals = new NormalChain(model, point)
    this.numbers = new Float64Array(model.continuous.length)
    this.residuals = new Float64Array(model.continuous.length)
  }

  /** The trapezoid rule over one curved number, in each combination of levels. A spline can give two modes, so it does not adapt. */
  grid(row: number, combinations: number, stepsEachWay: number): Points {
    const { categories, curvedNumbers } = this.enter(row)
    const spacing = (gridReach * curvedNumbers.factor[0]) / stepsEachWay
    const count = combinations * (2 * stepsEachWay + 1)
    const values = new Float64Array(count * (categories.length + 1))
    for (let combination = 0, at = 0; combination < combinations; combination++) {
      this.chain.setCombination(row, combination)
      this.center(curvedNumbers)
      for (let step = -stepsEachWay; step <= stepsEachWay; step++) {
        for (const k of categories) values[at++] = this.chain.levels[k]
        values[at++] = this.numbers[curvedNumbers.curved[0]] + step * spacing
      }
    }
    return { categories, values, logFactors: new Float64Array(count).fill(Math.log(spacing)) }
  }

  /** Importance sampling: the levels in the chain's order and then the curved numbers, from a Latin hypercube. */
  sampled(row: number, draws: number, stream: [number, ...number[]]): Points {
    const { chain } = this
    const { categories, curvedNumbers } = this.enter(row)
    const { curved, factor } = curvedNumbers
    const random = new Random(...stream)
    const width = categories.length + curved.length
    const values = new Float64Array(draws * width)
    for (let column = 0; column < width; column++)
      random
        .permutation(draws)
        .forEach((slice, draw) => (values[draw * width + column] = (slice + random.uniform()) / draws))

    const logFactors = new Float64Array(draws)
    const logVolume = logDeterminant(factor) / 2 + curved.length * logRootTwoPi - Math.log(draws)
    const normals = new Float64Array(curved.length)
    for (let draw = 0, at = 0; draw < draws; draw++) {
      logFactors[draw] = logVolume
      for (const k of categories) {
        chain.update(k)
        let level = 0
        for (let left = values[at]; level + 1 < chain.chances[k].length && (left -= chain.chances[k][level]) > 0;)
          level++
        chain.setLevel(k, (values[at++] = level))
        logFactors[draw] -= chain.logChances[k][level]
      }
      if (curved.length > 0) this.center(curvedNumbers)
      for (let a = 0; a < curved.length; a++, at++) {
        normals[a] = normalQuantile(values[at])
        logFactors[draw] += (normals[a] * normals[a]) / 2
        values[at] = this.numbers[curved[a]]
        for (let b = 0; b <= a; b++) values[at] += factor[a * curved.length + b] * normals[b]
      }
    }
    return { categories, values, logFactors }
  }

  private enter(row: number): { categories: number[]; curvedNumbers: CurvedNumbers } {
    const { categorical, continuous, patternOf } = this.model
    this.chain.enter(row)
    continuous.forEach(({ values }, k) => (this.numbers[k] = values[row]))
    return {
      categories: range(categorical.length).filter((k) => Number.isNaN(categorical[k].values[row])),
      curvedNumbers: (this.byPattern[patternOf[row]] ??= this.curvedNumbersOf(patternOf[row])),
    }
  }

  private curvedNumbersOf(pattern: number): CurvedNumbers {
    const { missing, curved } = this.model.patterns[pattern]
    const ofAllMissing = this.normals.conditional(missing)
    const covariance = submatrix(
      ofAllMissing.covariance,
      curved.map((k) => missing.indexOf(k)),
    )
    return { curved, ofAllMissing, factor: cholesky(covariance) ?? covariance.fill(NaN) }
  }

  private center({ ofAllMissing }: CurvedNumbers): void {
    this.chain.update()
    this.normals.center(ofAllMissing, this.chain.means, this.numbers, this.residuals)
  }
}
