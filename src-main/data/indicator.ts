import { isZeroOrOne } from '@main/numerics/summaries'

const answers = new WeakMap<Float64Array, boolean>()

/** Whether a column's values are all 0, 1 or missing. Many checks ask, and a column's array never changes. */
export function isIndicator(values: Float64Array): boolean {
  const answer = answers.get(values) ?? isZeroOrOne(values)
  answers.set(values, answer)
  return answer
}
