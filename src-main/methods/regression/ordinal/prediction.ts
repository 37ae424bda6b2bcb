import type { Vector } from '@main/numerics/matrix'
import type { Predictor } from '@main/models/fitted/prediction'
import { type LinkName, links, LinkValues } from '@main/models/glm/links'
import type { Layout } from './layout'

/** The term that column k of the design has at threshold j. That of column 0, the intercept, is the threshold itself. */
export function termAt({ cuts, sharedWidth }: Layout, k: number, j: number): number {
  return k === 0 ? j : k <= sharedWidth ? cuts + k - 1 : sharedWidth + (k - sharedWidth) * cuts + j
}

/** The chance of lying above level j: 1 - F(threshold - x'β). */
export function chanceAbove(layout: Layout, link: LinkName, estimate: Vector, j: number): Predictor {
  if (!(j >= 0 && j < layout.cuts)) throw new Error(`The outcome has no level above level ${j}.`)
  const values = new LinkValues()
  return {
    at: (x, _, gradient) => {
      let eta = estimate[j]
      for (let k = 1; k < x.length; k++) eta -= x[k] * estimate[termAt(layout, k, j)]
      links[link](eta, values)
      const slope = values.overP * values.p
      gradient.fill(0)[j] = -slope
      for (let k = 1; k < x.length; k++) gradient[termAt(layout, k, j)] = slope * x[k]
      return { value: values.q, slope }
    },
  }
}
