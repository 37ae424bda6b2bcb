import { FitError } from '@shared/errors'
import { identity, type Matrix, maxAbs, plus, scaled, times, type Vector } from '@main/numerics/matrix'
import { selectPosition } from '@main/numerics/selection'

/** Columns and outcomes should be of order 1. Weights may be 0. */
export interface WeightedRows {
  x: Matrix
  p: number
  y: Vector
  weights: Vector
}

/** Ties would let the simplex cycle, so the outcomes are parted by this much. Estimates use them as they were given. */
const perturbation = 1e-9
/** A row whose fitted value changes by less than this, along an edge of length 1, lies parallel to it. */
const parallel = 1e-10
const placeholder = -1
const sampledResiduals = 128

/** From 0 to 1, and unrelated to any covariate. */
function jitter(row: number): number {
  const mixed = Math.imul(row + 1, 0x9e3779b1)
  const again = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)
  return (Math.imul(again ^ (again >>> 13), 0xc2b2ae35) >>> 0) / 2 ** 32
}

export function checkLoss({ x, y, weights }: WeightedRows, beta: Vector, tau: number): number {
  const fitted = times(x, beta)
  return y.reduce((loss, value, i) => loss + weights[i] * (value - fitted[i]) * (tau - Number(value < fitted[i])), 0)
}

/**
 * Weighted quantile regression by the simplex method of Barrodale and Roberts (1973). A vertex is a plane through p
 * rows, the basis; a step frees one of them, and passes as many other rows as lower the loss. Each solution starts from
 * the last, and pivots only among the rows near the plane (Portnoy and Koenker 1997) until all others prove to have
 * stayed on their side.
 */
export class QuantileSimplex {
  private readonly outcomes: Vector
  private readonly residuals: Vector
  /** A row's length: how far the plane can move there. */
  private readonly reach: Vector
  /** Rows of the basis count as above the plane. */
  private readonly isBelow: Uint8Array
  private readonly weightedSum: Vector
  private readonly sumBelow: Vector
  private readonly totalWeight: number = 0
  /** Until rows take their places, placeholders of no weight hold each coefficient at its start. */
  private readonly basis: Int32Array
  /** Edge k changes the fitted value of basis row k by 1, and those of the other basis rows not at all. */
  private edges: Vector[]
  private readonly near: Int32Array
  private nearCount: number = 0
  private readonly moves: Vector
  private readonly steps: Vector
  private readonly crossing: { weights: Vector; items: Int32Array }
  private lastTau?: number

  constructor(
    private readonly rows: WeightedRows,
    private beta: Vector = new Float64Array(rows.p),
  ) {
    const { x, p, y, weights } = rows
    const n = y.length
    const column = (): Vector => new Float64Array(n)
    ;[this.outcomes, this.residuals, this.reach] = [column(), column(), column()]
    ;[this.moves, this.steps] = [column(), column()]
    this.crossing = { weights: column(), items: new Int32Array(n) }
    this.near = new Int32Array(n)
    this.isBelow = new Uint8Array(n)
    this.weightedSum = new Float64Array(p)
    this.sumBelow = new Float64Array(p)
    this.basis = new Int32Array(p).fill(placeholder)
    this.edges = this.axes()
    for (let i = 0; i < n; i++) {
      let squares = 0
      for (let j = 0; j < p; j++) {
        squares += x[i * p + j] ** 2
        this.weightedSum[j] += weights[i] * x[i * p + j]
      }
      this.reach[i] = Math.sqrt(squares)
      this.outcomes[i] = y[i] + perturbation * (1 + Math.abs(y[i])) * jitter(i)
      this.totalWeight += weights[i]
    }
    this.updateSides()
  }

  /** A minimiser of the check loss, plus `tilt`'β if that is given; null if the weighted rows do not determine one. */
  solve(tau: number, tilt?: Vector): Vector | null {
    const { p, y } = this.rows
    const pull = plus(scaled(this.weightedSum, tau), tilt ?? new Float64Array(p), -1)
    // A start from other data is off by their sampling error; one from the last quantile by the gap to it.
    const error = Math.sqrt(p / y.length)
    const firstShare = this.lastTau === undefined ? 4 * error : 1.5 * error + 3 * Math.abs(tau - this.lastTau)
    this.lastTau = tau
    for (let share = firstShare; ; share *= 2) {
      const hasAllRows = this.chooseNearRows(share)
      const isBounded = this.descend(pull)
      if (!isBounded && hasAllRows) return null
      if (isBounded) {
        this.rebuildEdges()
        this.beta = this.planeThroughBasis(this.outcomes)
      }
      if (isBounded && hasAllRows) return this.planeThroughBasis(y)
      if (this.updateSides() === 0 && isBounded) return this.planeThroughBasis(y)
    }
  }

  /** Whether other coefficients give the same loss: a slight tilt, one way and the other, then leads to different ones. */
  hasOtherMinimizers(tau: number): boolean {
    const tilt = this.beta.map((_, j) => 1e-10 * this.totalWeight * (1 + jitter(j)))
    const [one, other] = [this.solve(tau, tilt), this.solve(tau, scaled(tilt, -1))]
    return !one || !other || maxAbs(plus(one, other, -1)) > 1e-6
  }

  private axes(): Vector[] {
    const { p } = this.rows
    const unit = identity(p)
    return Array.from(this.basis, (_, k) => unit.subarray(k * p, (k + 1) * p))
  }

  private fitted(row: number, direction: Vector): number {
    const { x, p } = this.rows
    let total = 0
    for (let j = 0; j < p; j++) total += x[row * p + j] * direction[j]
    return total
  }

  private changeSide(row: number): void {
    const { x, p, weights } = this.rows
    this.isBelow[row] ^= 1
    const weight = this.isBelow[row] ? weights[row] : -weights[row]
    for (let j = 0; j < p; j++) this.sumBelow[j] += weight * x[row * p + j]
  }

  /** Works out every residual afresh, and counts the rows that were on the wrong side. */
  private updateSides(): number {
    const { outcomes, residuals, isBelow, beta, basis } = this
    let changed = 0
    for (let i = 0; i < outcomes.length; i++) {
      const residual = (residuals[i] = outcomes[i] - this.fitted(i, beta))
      if ((isBelow[i] ? residual > 1e-13 : residual < -1e-13) && !basis.includes(i)) {
        this.changeSide(i)
        changed++
      }
    }
    return changed
  }

  /** Takes about this share of the rows, and says whether it took all. */
  private chooseNearRows(share: number): boolean {
    const { residuals, reach, near } = this
    const { weights } = this.rows
    const n = residuals.length
    let limit = Infinity
    if (share < 0.6 && n > sampledResiduals) {
      const sample = new Float64Array(sampledResiduals)
      for (let k = 0; k < sampledResiduals; k++) {
        const row = Math.floor((n * (k + jitter(k))) / sampledResiduals)
        sample[k] = Math.abs(residuals[row]) / reach[row]
      }
      limit = sample[selectPosition(sample, sampledResiduals, share * sampledResiduals + 1)] + perturbation
    }
    let count = 0
    for (let i = 0; i < n; i++) if (weights[i] > 0 && Math.abs(residuals[i]) <= limit * reach[i]) near[count++] = i
    this.nearCount = count
    return limit === Infinity
  }

  /** Pivots among the near rows until no edge leads down; false if one leads down without end. */
  private descend(pull: Vector): boolean {
    const { p, weights } = this.rows
    for (let pivots = 0; pivots < 1000 * p + 20 * this.nearCount; pivots++) {
      let best = { k: -1, sign: 0, slope: 0, length: 0 }
      let steepest = -1e-13 * this.totalWeight
      for (let k = 0; k < p; k++) {
        const edge = this.edges[k]
        let [dual, squares] = [0, 0]
        for (let j = 0; j < p; j++) {
          dual += (pull[j] - this.sumBelow[j]) * edge[j]
          squares += edge[j] * edge[j]
        }
        // The vertex is the lowest when each basis row's dual value lies between 0 and its weight.
        const isPlaceholder = this.basis[k] === placeholder
        const upward = (isPlaceholder ? 0 : weights[this.basis[k]]) - dual
        const [slope, length] = [Math.min(upward, dual), Math.sqrt(squares)]
        const steepness = isPlaceholder ? slope / length - 2 * this.totalWeight * p : slope / length
        if (steepness >= steepest) continue
        steepest = steepness
        best = { k, sign: upward < dual ? 1 : -1, slope, length }
      }
      if (best.k < 0) return true
      if (!this.follow(best)) return false
    }
    throw new FitError('The quantile regression did not converge. Remove covariates that almost determine each other.')
  }

  /** Goes along an edge to its lowest point, where a new row enters the basis; false if there is none. */
  private follow({ k, sign, slope, length }: { k: number; sign: number; slope: number; length: number }): boolean {
    const { near, nearCount, moves, steps, crossing, residuals, isBelow, reach } = this
    const { weights } = this.rows
    const [edge, leaving] = [this.edges[k], this.basis[k]]
    let count = 0
    for (let at = 0; at < nearCount; at++) {
      const row = near[at]
      const move = (moves[at] = sign * this.fitted(row, edge))
      const approach = isBelow[row] ? -move : move
      if (approach <= parallel * length * reach[row] || row === leaving) continue
      steps[count] = Math.max(0, residuals[row] / move)
      crossing.weights[count] = weights[row] * approach
      crossing.items[count++] = row
    }
    // Each row that the plane passes raises the slope, and the lowest point is where that reaches 0.
    const position = selectPosition(steps, count, -slope - 1e-14 * this.totalWeight * length, crossing)
    if (position < 0) return false
    const [entering, step] = [crossing.items[position], steps[position]]
    for (let at = 0; at < position; at++) this.changeSide(crossing.items[at])
    if (isBelow[entering]) this.changeSide(entering)
    if (leaving !== placeholder && sign > 0) this.changeSide(leaving)
    for (let at = 0; at < nearCount; at++) residuals[near[at]] -= step * moves[at]
    this.beta = plus(this.beta, edge, sign * step)
    this.exchange(k, entering)
    return true
  }

  private exchange(k: number, row: number): void {
    const edge = this.edges[k]
    const pivot = this.fitted(row, edge)
    for (let j = 0; j < edge.length; j++) edge[j] /= pivot
    for (const other of this.edges) {
      const move = other === edge ? 0 : this.fitted(row, other)
      for (let j = 0; j < edge.length; j++) other[j] -= move * edge[j]
    }
    this.basis[k] = row
  }

  /** Inverts the basis anew, with partial pivoting, so that rounding does not build up over the steps. */
  private rebuildEdges(): void {
    const rows = [...this.basis]
    this.basis.fill(placeholder)
    this.edges = this.axes()
    for (const row of rows) {
      const sizes = this.edges.map((edge, k) => (this.basis[k] === placeholder ? Math.abs(this.fitted(row, edge)) : -1))
      this.exchange(sizes.indexOf(Math.max(...sizes)), row)
    }
  }

  private planeThroughBasis(outcomes: Vector): Vector {
    const beta = new Float64Array(this.rows.p)
    this.edges.forEach((edge, k) => {
      for (let j = 0; j < beta.length; j++) beta[j] += edge[j] * outcomes[this.basis[k]]
    })
    return beta
  }
}
