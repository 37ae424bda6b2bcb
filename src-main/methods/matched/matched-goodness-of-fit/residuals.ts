import type { Matrix, Vector } from '@main/numerics/matrix'
import { oneCase } from '@main/models/conditional/likelihood'
import type { FiniteMatchedFit } from '@main/study/matched-model'

/** Sets with one case at the fit, by position in the arranged rows, where each set's case comes first. Plain data. */
export interface Residuals {
  p: number
  starts: Int32Array
  /** Of being the set's case. */
  probabilities: Vector
  /** The scaled covariates less their expectation in the set. The case's are the set's score. */
  deviations: Matrix
  inverse: Matrix
}

export function residualsOf({ data, beta, inverse }: FiniteMatchedFit): Residuals {
  const { p, starts, rows, leading } = data
  const buffer = { probabilities: new Float64Array(rows.length), deviations: new Float64Array(rows.length * p) }
  for (let set = 0; set < leading.length; set++) oneCase(data, set, beta, buffer, starts[set])
  return { p, starts, inverse, ...buffer }
}
