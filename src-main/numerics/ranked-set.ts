/** A set of the whole numbers below `size`, which counts and finds its members by rank in log time (Fenwick 1994). */
export class RankedSet {
  private readonly tree: Int32Array
  private readonly members: Uint8Array
  private readonly widestStep: number

  constructor(size: number) {
    this.tree = new Int32Array(size + 1)
    this.members = new Uint8Array(size)
    this.widestStep = size > 0 ? 2 ** (31 - Math.clz32(size)) : 0
  }

  has(value: number): boolean {
    return this.members[value] === 1
  }

  set(value: number, isMember: boolean): void {
    const { tree, members } = this
    const change = Number(isMember) - members[value]
    if (change === 0) return
    members[value] += change
    for (let node = value + 1; node < tree.length; node += node & -node) tree[node] += change
  }

  countBelow(value: number): number {
    let count = 0
    for (let node = value; node > 0; node &= node - 1) count += this.tree[node]
    return count
  }

  /** The member that has `rank` members below it. */
  at(rank: number): number {
    const { tree } = this
    let value = 0
    for (let step = this.widestStep; step > 0; step >>= 1)
      if (value + step < tree.length && tree[value + step] <= rank) {
        value += step
        rank -= tree[value]
      }
    return value
  }
}
