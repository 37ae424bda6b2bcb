import { range, type Vector } from '@main/numerics/matrix'

/** Each person's parents, as positions in the same list; -1 is unknown. */
export interface Parents {
  father: number[]
  mother: number[]
}

/** A person and those who are still linked to them when they are summed out. The first member's copies vary fastest. */
interface Clique {
  members: number[]
  /** The product of the transmission probabilities that belong here. */
  transmission: Vector
  table: Vector
  /** The table summed over the first member. */
  message: Vector
  /** The clique that takes the message, and for each of its entries the message's entry. */
  receiver?: { clique: Clique; entries: Int32Array }
}

const largestClique = 12

/** For each entry of a table over `members`, the entry of a table over `some` of them. */
function projection(members: number[], some: number[]): Int32Array {
  const strides = some.map((person) => 3 ** members.indexOf(person))
  return new Int32Array(3 ** members.length).map((_, entry) =>
    strides.reduceRight((index, stride) => 3 * index + (Math.floor(entry / stride) % 3), 0),
  )
}

/** Fewest neighbours first. Null if the loops of the pedigree are too tangled. */
function eliminate(trios: number[][]): number[][] | null {
  const neighbors = trios.map(() => new Set<number>())
  const link = (group: number[]): void => group.forEach((a) => group.forEach((b) => a !== b && neighbors[a].add(b)))
  trios.forEach(link)
  const remaining = new Set(range(trios.length))
  const cliques: number[][] = []
  while (remaining.size > 0) {
    let next = -1
    for (const person of remaining) if (next < 0 || neighbors[person].size < neighbors[next].size) next = person
    const others = [...neighbors[next]]
    if (others.length >= largestClique) return null
    link(others)
    for (const other of others) neighbors[other].delete(next)
    remaining.delete(next)
    cliques.push([next, ...others])
  }
  return cliques
}

/** Exact sums over everybody's number of copies (0, 1 or 2), by variable elimination, with or without loops. */
export class Peeler {
  private constructor(private readonly cliques: Clique[]) {}

  /** Null if the pedigree has too many loops. Nobody may be their own ancestor. */
  static of({ father, mother }: Parents, alleleFrequency: number): Peeler | null {
    const trios = father.map((_, person) => [person, father[person], mother[person]].filter((each) => each >= 0))
    const cliques = eliminate(trios)?.map((members): Clique => {
      const table = new Float64Array(3 ** members.length)
      return { members, table, transmission: table.slice().fill(1), message: new Float64Array(table.length / 3) }
    })
    if (!cliques) return null
    const turnOf = new Int32Array(trios.length)
    cliques.forEach(({ members }, turn) => (turnOf[members[0]] = turn))
    const firstAmong = (people: number[]): Clique => cliques[Math.min(...people.map((person) => turnOf[person]))]
    for (const trio of trios) {
      const { members, transmission } = firstAmong(trio)
      projection(members, trio).forEach((index, entry) => {
        const passes = (k: number): number => (k < trio.length ? (Math.floor(index / 3 ** k) % 3) / 2 : alleleFrequency)
        const [a, b] = [passes(1), passes(2)]
        transmission[entry] *= [(1 - a) * (1 - b), a * (1 - b) + (1 - a) * b, a * b][index % 3]
      })
    }
    for (const sender of cliques) {
      const others = sender.members.slice(1)
      if (others.length === 0) continue
      const clique = firstAmong(others)
      sender.receiver = { clique, entries: projection(clique.members, others) }
    }
    return new Peeler(cliques)
  }

  get size(): number {
    return this.cliques.length
  }

  /**
   * `evidence` has a weight for each person and number of copies. Returns the logarithm of its expected product, which
   * is -Infinity if it is impossible, and writes the posterior probabilities in the same order to `marginals`.
   */
  peel(evidence: Vector, marginals?: Vector): number {
    for (const { members, table, transmission } of this.cliques)
      for (let entry = 0; entry < table.length; entry++)
        table[entry] = transmission[entry] * evidence[3 * members[0] + (entry % 3)]
    let logTotal = 0
    for (const { table, message, receiver } of this.cliques) {
      let largest = 0
      for (let k = 0; k < message.length; k++)
        largest = Math.max(largest, (message[k] = table[3 * k] + table[3 * k + 1] + table[3 * k + 2]))
      if (!(largest > 0)) return -Infinity
      logTotal += Math.log(largest)
      if (!receiver) continue
      // A parent of many children takes many messages, so their product is rescaled as it grows.
      const target = receiver.clique.table
      let top = 0
      for (let entry = 0; entry < target.length; entry++)
        top = Math.max(top, (target[entry] *= message[receiver.entries[entry]] / largest))
      if (top > 1e-100) continue
      if (!(top > 0)) return -Infinity
      for (let entry = 0; entry < target.length; entry++) target[entry] /= top
      logTotal += Math.log(top)
    }
    if (marginals) this.distribute(marginals)
    return logTotal
  }

  private distribute(marginals: Vector): void {
    marginals.fill(0)
    for (let turn = this.cliques.length - 1; turn >= 0; turn--) {
      const { members, table, message, receiver } = this.cliques[turn]
      for (let entry = 0; entry < table.length; entry++) if (table[entry] > 0) table[entry] /= message[(entry / 3) | 0]
      message.fill(receiver ? 0 : 1)
      if (receiver)
        for (let entry = 0; entry < receiver.entries.length; entry++)
          message[receiver.entries[entry]] += receiver.clique.table[entry]
      for (let entry = 0; entry < table.length; entry++)
        marginals[3 * members[0] + (entry % 3)] += table[entry] *= message[(entry / 3) | 0]
    }
  }
}
