import { extent } from './summaries'

const longestInsertion = 24

/**
 * The indices that put finite values in ascending order, with ties in their given order. Dealing the values into equally wide
 * buckets first makes this several times as fast as `order` on hundreds of thousands of them.
 */
export function bucketOrder(values: Float64Array): Int32Array {
  const n = values.length
  const [least, most] = extent(values)
  const buckets = (n >> 1) + 1
  const perUnit = most > least ? (buckets - 1) / (most - least) : 0
  const next = new Int32Array(buckets + 1)
  for (let i = 0; i < n; i++) next[(((values[i] - least) * perUnit) | 0) + 1]++
  for (let bucket = 0; bucket < buckets; bucket++) next[bucket + 1] += next[bucket]
  const indices = new Int32Array(n)
  for (let i = 0; i < n; i++) indices[next[((values[i] - least) * perUnit) | 0]++] = i
  for (let bucket = 0, first = 0; bucket < buckets; first = next[bucket++]) {
    const end = next[bucket]
    if (end - first > longestInsertion) indices.subarray(first, end).sort((a, b) => values[a] - values[b])
    else
      for (let k = first + 1; k < end; k++) {
        const index = indices[k]
        let at = k
        for (; at > first && values[indices[at - 1]] > values[index]; at--) indices[at] = indices[at - 1]
        indices[at] = index
      }
  }
  return indices
}
