import type { Vector } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { order } from '@main/numerics/summaries'
import { kindsOfSets } from '@main/models/matched-exposure/data'
import type { ExposureLikelihood } from '@main/models/matched-exposure/likelihood'
import type { Priors } from './priors'

const spares = 3
const mostStepsOut = 100

/** The slots that a likelihood needs: a cluster for every set, and the spare values. */
export const slotsFor = (sets: number): number => sets + spares

/** The Dirichlet process: which sets share an effect, the shared values, and the concentration α. */
export class Clusters {
  readonly slotOfSet: Int32Array
  /** A permutation of the likelihood's slots: the clusters, then the spare values, then the unused. */
  readonly slots: Int32Array
  /** By slot. */
  readonly sizes: Int32Array
  count: number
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
    setEffects: ArrayLike<number>,
    public concentration: number,
  ) {
    const values = [...new Set(Array.from(setEffects))]
    const slots = slotsFor(setEffects.length)
    values.forEach((value, slot) => likelihood.setEffect(slot, value))
    this.count = values.length
    this.slotOfSet = Int32Array.from(setEffects, (value) => values.indexOf(value))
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

  values(): number[] {
    const values = []
    for (let k = 0; k < this.count; k++) values.push(this.likelihood.effects[this.slots[k]])
    return values
  }

  shift(by: number): void {
    for (let k = 0; k < this.count; k++)
      this.likelihood.setEffect(this.slots[k], this.likelihood.effects[this.slots[k]] + by)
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

  /** One slice update of each cluster's value, by stepping out and shrinking (Neal 2003). */
  drawValues(): void {
    const { random, slotOfSet, firstMember, nextMember } = this
    for (let k = 0; k < this.count; k++) firstMember[this.slots[k]] = -1
    for (let visit = 0; visit < slotOfSet.length; visit++) {
      const set = this.visitingOrder[visit]
      nextMember[set] = firstMember[slotOfSet[set]]
      firstMember[slotOfSet[set]] = set
    }
    for (let k = 0; k < this.count; k++) {
      const slot = this.slots[k]
      const current = this.likelihood.effects[slot]
      const height = this.logDensityAt(slot, current) - random.exponential()
      const width = (2 * this.baseSd) / Math.sqrt(this.sizes[slot])
      let low = current - width * random.uniform()
      let high = low + width
      const stepsDown = random.integer(mostStepsOut)
      for (let left = stepsDown; left > 0 && this.logDensityAt(slot, low) > height; left--) low -= width
      for (let left = mostStepsOut - 1 - stepsDown; left > 0 && this.logDensityAt(slot, high) > height; left--)
        high += width
      for (;;) {
        const proposal = low + (high - low) * random.uniform()
        if (this.logDensityAt(slot, proposal) > height || proposal === current) break
        if (proposal < current) low = proposal
        else high = proposal
      }
    }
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

  private swap(a: number, b: number): void {
    const held = this.slots[a]
    this.slots[a] = this.slots[b]
    this.slots[b] = held
  }

  private drawSpare(position: number): void {
    this.knownKind[this.slots[position]] = -1
    this.likelihood.setEffect(this.slots[position], this.random.normal(this.priors.baseMean, this.baseSd))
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

  /** Moves the cluster to a value, and returns its log density there. */
  private logDensityAt(slot: number, value: number): number {
    const { likelihood, nextMember } = this
    likelihood.setEffect(slot, value)
    likelihood.reset()
    for (let set = this.firstMember[slot]; set >= 0; set = nextMember[set]) likelihood.multiply(set, slot, false)
    const deviation = (value - this.priors.baseMean) / this.baseSd
    return likelihood.logarithm() - (deviation * deviation) / 2
  }
}
