import type { Vector } from '@main/numerics/matrix'
import type { JointModel } from './model'

/**
 * The covariate models' predictors in one row, and the chances of its levels, as those are filled in. A level bears only
 * on the models after its own, so only those are worked out again. Most predictors are 0, and are not listed.
 */
export class LevelChain {
  readonly levels: Int32Array
  /** The predictors that are not 0. The model of category k takes the first `ends[k]`, and those of the numbers all. */
  readonly positions: Int32Array
  readonly values: Vector
  readonly ends: Int32Array
  readonly chances: Vector[]
  readonly logChances: Vector[]
  /** Each number's mean, short of the part that comes from the numbers before it. */
  readonly means: Vector
  private readonly entriesByLevel: { position: number; value: number }[][][]
  private ready: number = 0

  constructor(
    private readonly model: JointModel,
    private readonly point: Vector,
  ) {
    const { categorical, continuous, predictors } = model
    this.levels = new Int32Array(categorical.length)
    this.positions = new Int32Array(predictors.p)
    this.values = new Float64Array(predictors.p)
    this.ends = new Int32Array(categorical.length + 1)
    this.chances = categorical.map(({ levels }) => new Float64Array(levels))
    this.logChances = categorical.map(({ levels }) => new Float64Array(levels))
    this.means = new Float64Array(continuous.length)
    this.entriesByLevel = categorical.map(({ levels }, k) =>
      Array.from({ length: levels }, (_, level) =>
        predictors.levelParts
          .filter(({ column }) => column === k)
          .map(({ term, byLevel }) => {
            const { center, scale } = predictors.scalings[term]
            return { position: term, value: (byLevel[level] - center) / scale }
          })
          .filter(({ value }) => value !== 0),
      ),
    )
  }

  /** Missing levels start at the reference. */
  enter(row: number): void {
    const { categorical, predictors } = this.model
    const { p, known, scalings } = predictors
    let count = 0
    for (let j = 0, complete = categorical.length > 0 ? categorical[0].width : p; j < complete; j++) {
      const value = (known[row * p + j] - scalings[j].center) / scalings[j].scale
      if (value === 0) continue
      this.positions[count] = j
      this.values[count++] = value
    }
    this.ends[0] = count
    for (let k = 0; k < categorical.length; k++) this.levels[k] = categorical[k].values[row] || 0
    this.ready = 0
  }

  setLevel(k: number, level: number): void {
    if (this.levels[k] === level) return
    this.levels[k] = level
    this.ready = Math.min(this.ready, k + 1)
  }

  /** Sets the missing levels of the row to one of their combinations. The last column varies fastest. */
  setCombination(row: number, combination: number): void {
    const { categorical } = this.model
    for (let k = categorical.length - 1, rest = combination; k >= 0; k--) {
      if (!Number.isNaN(categorical[k].values[row])) continue
      this.setLevel(k, rest % categorical[k].levels)
      rest = Math.floor(rest / categorical[k].levels)
    }
  }

  /** Brings the chances up to date as far as category `last`; by default all of them, and the means. */
  update(last: number = this.levels.length): void {
    const { continuous } = this.model
    for (; this.ready <= last; this.ready++) {
      const k = this.ready
      if (k > 0) this.appendLevel(k - 1)
      if (k < this.levels.length) this.findChances(k)
      else for (let j = 0; j < continuous.length; j++) this.means[j] = this.combine(continuous[j].first, this.ends[k])
    }
  }

  logChanceOfLevels(): number {
    let total = 0
    for (let k = 0; k < this.levels.length; k++) total += this.logChances[k][this.levels[k]]
    return total
  }

  /** Adds a multiple of the first `count` predictors to the regression that starts at `first`. */
  addPredictors(target: Vector, first: number, count: number, factor: number): void {
    const { positions, values } = this
    for (let i = 0; i < count; i++) target[first + positions[i]] += factor * values[i]
  }

  private appendLevel(k: number): void {
    let count = this.ends[k]
    for (const { position, value } of this.entriesByLevel[k][this.levels[k]]) {
      this.positions[count] = position
      this.values[count++] = value
    }
    this.ends[k + 1] = count
  }

  private combine(first: number, count: number): number {
    const { point, positions, values } = this
    let total = 0
    for (let i = 0; i < count; i++) total += point[first + positions[i]] * values[i]
    return total
  }

  private findChances(k: number): void {
    const { first, width, levels } = this.model.categorical[k]
    const chances = this.chances[k]
    const logs = this.logChances[k]
    let largest = (logs[0] = 0)
    for (let level = 1; level < levels; level++) {
      logs[level] = this.combine(first + (level - 1) * width, this.ends[k])
      if (logs[level] > largest) largest = logs[level]
    }
    let total = 0
    for (let level = 0; level < levels; level++)
      total += chances[level] = logs[level] === largest ? 1 : Math.exp(logs[level] - largest)
    const logTotal = largest + Math.log(total)
    for (let level = 0; level < levels; level++) {
      chances[level] /= total
      logs[level] -= logTotal
    }
  }
}
