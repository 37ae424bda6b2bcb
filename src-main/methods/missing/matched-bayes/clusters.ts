import type { Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { order } from '@main/numerics/summaries'
import { kindsOfSets } from '@main/models/matched-exposure/data'
import { type ExposureLikelihood, leastFactor } from '@main/models/matched-exposure/likelihood'
import type { Priors } from './priors'

const spares = 3
const mostStepsOut = 100

/** The slots that a likelihood needs: a cluster for every set, and the spare values. */
export const slotsFor = (sets: number): number => sets + spares

/**
 * The Dirichlet process: which sets share an effect, the shared values, and the concentration α. With several
 * levels a value is a vector, and sets share the whole of it.
 */
export class Clusters {
  readonly slotOfSet: Int32Array
  /** A permutation of the likelihood's slots: the clusters, then the spare values, then the unused. */
  readonly slots: Int32Array
  /** By slot. */
  readonly sizes: Int32Array
  count: number
  private readonly width: number
  private readonly baseSd: number
  private readonly weights: Vector
  /** Sets are visited kind by kind, so that a likelihood serves again for the sets that follow. */
  private readonly kinds: Int32Array
  private readonly visitingOrder: Int32Array
  /** By slot: the kind of set whose likelihood is at hand, and that likelihood. */
  private readonly knownKind: Int32Array
  private readonly factors: Vector
  private readonly exponents: Vector
  /** The members of each cluster, as linked lists. */
  private readonly firstMember: Int32Array
  private readonly nextMember: Int32Array

  /** Sets that start with the same effect start in one cluster. */
  constructor(
    private readonly likelihood: ExposureLikelihood,
    private readonly priors: Priors,
    private readonly random: Random,
    setEffects: readonly (readonly number[])[],
    public concentration: number,
  ) {
    const keys = setEffects.map((effect) => effect.join())
    const distinct = [...new Set(keys)]
    const slots = slotsFor(setEffects.length)
    this.width = likelihood.data.xWidth
    this.count = distinct.length
    this.slotOfSet = Int32Array.from(keys, (key) => distinct.indexOf(key))
    setEffects.forEach((effect, set) =>
      effect.forEach((value, level) => likelihood.setEffect(this.slotOfSet[set] * this.width + level, value)),
    )
    this.slots = Int32Array.from({ length: slots }, (_, slot) => slot)
    this.sizes = new Int32Array(slots)
    for (const slot of this.slotOfSet) this.sizes[slot]++
    this.baseSd = Math.sqrt(priors.baseVariance)
    this.weights = new Float64Array(slots)
    this.kinds = kindsOfSets(likelihood.data)
    this.visitingOrder = order(this.kinds)
    this.knownKind = new Int32Array(slots)
    this.factors = new Float64Array(slots)
    this.exponents = new Float64Array(slots)
    this.firstMember = new Int32Array(slots)
    this.nextMember = new Int32Array(setEffects.length)
  }

  /** Cluster after cluster. */
  values(): number[] {
    const { width, slots } = this
    const values = []
    for (let k = 0; k < this.count; k++)
      for (let level = 0; level < width; level++) values.push(this.likelihood.effects[slots[k] * width + level])
    return values
  }

  shift(level: number, by: number): void {
    for (let k = 0; k < this.count; k++) {
      const at = this.slots[k] * this.width + level
      this.likelihood.setEffect(at, this.likelihood.effects[at] + by)
    }
  }

  /** Neal's (2000) algorithm 8, with the spare values reused as in Favaro and Teh (2013). */
  drawLabels(): void {
    const { slots, sizes, slotOfSet } = this
    for (let k = 0; k < spares; k++) this.drawSpare(this.count + k)
    this.knownKind.fill(-1)
    for (let visit = 0; visit < slotOfSet.length; visit++) {
      const set = this.visitingOrder[visit]
      if (--sizes[slotOfSet[set]] === 0) {
        // The emptied cluster becomes a spare, in the place of one chosen at random.
        this.swap(slots.indexOf(slotOfSet[set]), --this.count)
        this.swap(this.count + 1 + this.random.integer(spares), this.count + spares)
      }
      const chosen = this.choose(set)
      slotOfSet[set] = slots[chosen]
      sizes[slots[chosen]]++
      if (chosen < this.count) continue
      this.swap(chosen, this.count++)
      this.drawSpare(this.count + spares - 1)
    }
  }

  /** Updates each cluster's value, one level at a time. */
  drawValues(): void {
    const { slotOfSet, firstMember, nextMember } = this
    for (let k = 0; k < this.count; k++) firstMember[this.slots[k]] = -1
    for (let visit = 0; visit < slotOfSet.length; visit++) {
      const set = this.visitingOrder[visit]
      nextMember[set] = firstMember[slotOfSet[set]]
      firstMember[slotOfSet[set]] = set
    }
    for (let k = 0; k < this.count; k++)
      for (let level = 0; level < this.width; level++) this.drawValue(this.slots[k], level)
  }

  /** Escobar and West (1995). Both gammas have `rate` as a rate: as a scale it gives Table 3 of Sinha et al. (2005). */
  drawConcentration(): void {
    const { random, priors } = this
    const sets = this.slotOfSet.length
    const rate = priors.concentrationRate - Math.log(random.beta(this.concentration + 1, sets))
    const shape = priors.concentrationShape + this.count - 1
    const odds = shape / (sets * rate)
    this.concentration = random.gamma(shape + random.bernoulli(odds / (1 + odds)), rate)
  }

  /** A slice update, by stepping out and shrinking (Neal 2003). */
  private drawValue(slot: number, level: number): void {
    const { random } = this
    const at = slot * this.width + level
    const current = this.likelihood.effects[at]
    const height = this.logDensityAt(slot, at, current) - random.exponential()
    const width = (2 * this.baseSd) / Math.sqrt(this.sizes[slot])
    let low = current - width * random.uniform()
    let high = low + width
    const stepsDown = random.integer(mostStepsOut)
    for (let left = stepsDown; left > 0 && this.logDensityAt(slot, at, low) > height; left--) low -= width
    for (let left = mostStepsOut - 1 - stepsDown; left > 0 && this.logDensityAt(slot, at, high) > height; left--)
      high += width
    for (;;) {
      const proposal = low + (high - low) * random.uniform()
      if (this.logDensityAt(slot, at, proposal) > height || proposal === current) break
      if (proposal < current) low = proposal
      else high = proposal
    }
  }

  private swap(a: number, b: number): void {
    const held = this.slots[a]
    this.slots[a] = this.slots[b]
    this.slots[b] = held
  }

  private drawSpare(position: number): void {
    const slot = this.slots[position]
    this.knownKind[slot] = -1
    for (let level = 0; level < this.width; level++)
      this.likelihood.setEffect(slot * this.width + level, this.random.normal(this.priors.baseMean, this.baseSd))
  }

  /** The position in `slots` of the cluster or spare that a set joins. */
  private choose(set: number): number {
    const { likelihood, slots, sizes, weights, knownKind, factors, exponents, count } = this
    const choices = count + spares
    const kind = this.kinds[set]
    let largest = -Infinity
    for (let k = 0; k < choices; k++) {
      const slot = slots[k]
      if (knownKind[slot] !== kind) {
        likelihood.reset()
        likelihood.multiply(set, slot, false)
        knownKind[slot] = kind
        factors[slot] = likelihood.factor
        exponents[slot] = likelihood.exponent
      }
      if (exponents[slot] > largest) largest = exponents[slot]
    }
    const spareWeight = this.concentration / spares
    for (let k = 0; k < choices; k++) {
      const slot = slots[k]
      weights[k] = factors[slot] * (k < count ? sizes[slot] : spareWeight)
      // A value so wild that the likelihood overflows gets no weight.
      if (exponents[slot] !== largest) weights[k] *= Math.exp(exponents[slot] - largest) || 0
    }
    return this.random.categorical(weights, choices)
  }

  /** Moves one of a cluster's effects to a value, and returns its log density there. */
  private logDensityAt(slot: number, at: number, value: number): number {
    const { likelihood, nextMember, kinds } = this
    const deviation = (value - this.priors.baseMean) / this.baseSd
    let exponent = (-deviation * deviation) / 2
    let factor = 1
    likelihood.setEffect(at, value)
    for (let set = this.firstMember[slot], kind = -1; set >= 0; set = nextMember[set]) {
      if (kinds[set] !== kind) {
        kind = kinds[set]
        likelihood.reset()
        likelihood.multiply(set, slot, false)
      }
      exponent += likelihood.exponent
      factor *= likelihood.factor
      if (factor > leastFactor && factor < 1 / leastFactor) continue
      exponent += Math.log(factor)
      factor = 1
    }
    return exponent + Math.log(factor)
  }
}
