import { FitError } from '@shared/errors'
import { cholesky, solveFactored } from '@main/numerics/cholesky'
import { dot, type Matrix, plus, times, type Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'

/** Returns a log likelihood, and adds its gradient and, if asked, the lower triangle of its information to zeros. */
export type LogLikelihood = (theta: Vector, gradient: Vector, information?: Matrix) => number

/** The precision of the normal prior of a slope: SD 2.5 for a 0/1 column, and otherwise 10 for each SD of the column. */
export const slopePrecision = (isIndicator: boolean): number => (isIndicator ? 1 / 2.5 ** 2 : 1 / 10 ** 2)
/** In effect no prior. */
export const flatPrecision = 1e-8

const tolerance = 0.01
const mostSteps = 300
/** The information changes by about 1/√rows from cycle to cycle, so from this many rows it serves for several. */
const rowsForReuse = 1000
const cyclesOfReuse = 4

const notFound = (): FitError =>
  new FitError('A model that fills in the missing values did not converge. Merge rare levels, or remove a covariate.')

/**
 * The posterior mode of a model whose data change a little in each cycle. `maximize` would work out the information at
 * every step of every cycle, which is most of the cost; this keeps the last mode and its factor.
 */
export class Mode {
  center: Vector
  private factor?: Matrix
  private age: number = 0
  private readonly information: Matrix

  constructor(
    private readonly start: Vector,
    readonly precision: Vector,
    private readonly rows: number,
  ) {
    this.center = start
    this.information = new Float64Array(start.length ** 2)
  }

  private evaluate(likelihood: LogLikelihood, theta: Vector, gradient: Vector, renews: boolean): number {
    const { precision, information } = this
    let value = likelihood(theta, gradient.fill(0), renews ? information.fill(0) : undefined)
    for (let j = 0; j < theta.length; j++) {
      value -= (precision[j] * theta[j] ** 2) / 2
      gradient[j] -= precision[j] * theta[j]
      if (renews) information[j * (theta.length + 1)] += precision[j]
    }
    return value
  }

  /** Where a likelihood is not concave, a ridge makes the information positive definite. */
  private renew(): Matrix {
    const { information, start } = this
    this.age = 0
    for (let ridge = 1e-6; ridge < 1e9; ridge *= 10) {
      const factor = cholesky(information)
      if (factor) return (this.factor = factor)
      for (let j = 0; j < start.length; j++) information[j * (start.length + 1)] += ridge
    }
    throw notFound()
  }

  seek(likelihood: LogLikelihood): void {
    const gradient = new Float64Array(this.start.length)
    let theta = this.center
    let value = this.evaluate(likelihood, theta, gradient, !this.factor)
    const isCold = !this.factor || !Number.isFinite(value)
    if (!Number.isFinite(value)) value = this.evaluate(likelihood, (theta = this.start), gradient, true)
    let factor = this.factor && !isCold ? this.factor : this.renew()
    let isDue = !isCold && (++this.age >= cyclesOfReuse || this.rows < rowsForReuse)
    for (let steps = 0, previous = Infinity; steps < mostSteps; steps++) {
      const step = solveFactored(factor, gradient)
      const decrement = dot(step, gradient)
      // What U'I⁻¹U will be after this step, at the rate at which it has been falling.
      const left = steps === 0 || decrement > 1 ? decrement : decrement * Math.min(1, decrement / previous)
      if (left < tolerance && !isDue) {
        this.center = plus(theta, step)
        return
      }
      const renews = isCold || isDue || decrement > 0.1 * previous
      let share = 1
      for (; ; share /= 2) {
        const next = this.evaluate(likelihood, plus(theta, step, share), gradient, renews)
        if (next >= value - 1e-9 * (1 + Math.abs(value))) {
          value = next
          break
        }
        if (share < 1e-15) throw notFound()
      }
      theta = plus(theta, step, share)
      if (renews) factor = this.renew()
      isDue = share < 1 && !renews
      previous = decrement
    }
    throw notFound()
  }

  /** From the normal approximation. With `scoreFactor`, the Cholesky factor of the score's variance, from the sandwich. */
  draw(random: Random, spread: number = 1, scoreFactor?: Matrix): Vector {
    if (!this.factor) throw new Error('The mode has not been sought.')
    return normalDraw(random, this.center, this.factor, spread, scoreFactor)
  }
}

/** Normal about `center`, with covariance spread² I⁻¹JI⁻¹. The factors are those of I and J. */
export function normalDraw(
  random: Random,
  center: Vector,
  factor: Matrix,
  spread: number,
  scoreFactor: Matrix = factor,
): Vector {
  const noise = center.map(() => random.normal())
  return plus(center, solveFactored(factor, times(scoreFactor, noise)), spread)
}
