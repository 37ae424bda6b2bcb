const longestPlainName = 18
const shortestSharedStart = 10
const shortestEnd = 6

function sharedLength(a: string, b: string = ''): number {
  let length = 0
  while (length < a.length && a[length] === b[length]) length++
  return length
}

/**
 * A questionnaire's names often differ only at the end, which is the part that a narrow list cuts off. For each such
 * name: where the words that tell it from the others begin.
 */
export function distinctiveStarts(names: readonly string[]): Map<string, number> {
  const long = names.filter((name) => name.length > longestPlainName).sort()
  const starts = new Map<string, number>()
  long.forEach((name, k) => {
    const shared = Math.max(sharedLength(name, long[k - 1]), sharedLength(name, long[k + 1]))
    const latest = Math.min(shared, name.length - shortestEnd)
    const wordStart = name.slice(0, latest).search(/[^\s_.:/-]*$/)
    const start = wordStart >= shortestSharedStart ? wordStart : latest
    if (start >= shortestSharedStart) starts.set(name, start)
  })
  return starts
}

const known = new WeakMap<readonly { name: string }[], Map<string, number>>()

/** The part of a name that others share, and the rest. */
export function partsOfName(name: string, among: readonly { name: string }[]): [shared: string, own: string] {
  const starts = known.get(among) ?? distinctiveStarts(among.map((each) => each.name))
  known.set(among, starts)
  const start = starts.get(name) ?? 0
  return [name.slice(0, start), name.slice(start)]
}
