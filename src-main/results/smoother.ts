import type { CurveSeries } from '@shared/plot'
import { bucketOrder } from '@main/numerics/bucket-order'
import type { Vector } from '@main/numerics/matrix'
import { evenlySpaced, extent } from '@main/numerics/summaries'

/** A local linear smoother with tricube weights, whose window reaches 30% of the points to either side. */
export function smoothed(x: Vector, y: Vector, weights?: Vector): CurveSeries {
  const ascending = bucketOrder(x)
  const last = x.length - 1
  const at = (position: number): number => x[ascending[Math.min(last, Math.max(0, Math.round(position)))]]
  const [least, most] = extent(x)
  const points = evenlySpaced(0.01 * last, 0.99 * last, 30).map((position) => {
    const center = at(position)
    const reach =
      Math.max(center - at(position - 0.3 * last), at(position + 0.3 * last) - center, (most - least) / 50) * 1.001 || 1
    let [total, first, second, level, trend] = [0, 0, 0, 0, 0]
    for (let i = 0; i <= last; i++) {
      const u = (x[i] - center) / reach
      const near = 1 - Math.abs(u * u * u)
      if (near <= 0) continue
      const weight = near * near * near * (weights ? weights[i] : 1)
      total += weight
      first += weight * u
      second += weight * u * u
      level += weight * y[i]
      trend += weight * u * y[i]
    }
    const determinant = total * second - first * first
    return [center, determinant > 1e-6 * total * total ? (second * level - first * trend) / determinant : level / total]
  })
  return { kind: 'curve', x: points.map(([center]) => center), y: points.map(([, value]) => value), color: 0 }
}
