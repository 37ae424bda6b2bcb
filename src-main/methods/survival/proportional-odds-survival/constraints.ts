import { type Matrix, plus, range, times, type Vector } from '@main/numerics/matrix'
import type { RiskSets } from '@main/models/cox/risk-sets'
import { type Constraints, isPushed, listedConstraints } from '@main/models/inference/constraints'

/**
 * The likelihood never falls along γ exactly when each event has an x'γ at least that of everyone known to outlive its
 * time. Unlike in a Cox model, tied events ask nothing of each other.
 */
export function oddsConstraints({ n, to, event }: RiskSets, x: Matrix, p: number): Constraints {
  const outlived = (i: number): number => to[i] - event[i]
  const lastFirst = range(n).sort((a, b) => outlived(b) - outlived(a) || event[a] - event[b])
  const events = lastFirst.filter((i) => event[i])
  const difference = (i: number, k: number): Vector =>
    plus(x.subarray(i * p, (i + 1) * p), x.subarray(k * p, (k + 1) * p), -1)

  /** Each event with the highest of those who outlive it; of equals, the one who lives longest. */
  function rivalsAt(margins: Vector): [number, number][] {
    let [next, top] = [0, -1]
    return events.flatMap((i): [number, number][] => {
      for (; outlived(lastFirst[next]) >= to[i]; next++) {
        const lead = top < 0 ? Infinity : margins[lastFirst[next]] - margins[top]
        if (lead > 0 && isPushed(lead)) top = lastFirst[next]
      }
      return top < 0 ? [] : [[i, top]]
    })
  }

  return {
    p,
    worst: (direction) => {
      const margins = times(x, direction)
      const gap = ([i, k]: [number, number]): number => margins[i] - margins[k]
      return difference(...rivalsAt(margins).reduce((worst, pair) => (gap(pair) < gap(worst) ? pair : worst), [0, 0]))
    },
    // The tight pairs of one height are joined through its first event and its last survivor, so those pairs span them all.
    tight: (direction = new Float64Array(p)) => {
      const margins = times(x, direction)
      const isLevel = (i: number, k: number): boolean => !isPushed(margins[i] - margins[k])
      const pairs = rivalsAt(margins).filter(([i, k]) => isLevel(i, k))
      const firstEvents = [...new Map(pairs.map(([i, k]) => [k, i])).values()]
      let height = 0
      for (const k of lastFirst) {
        while (height < firstEvents.length && outlived(k) < to[firstEvents[height]]) height++
        if (height < firstEvents.length && isLevel(firstEvents[height], k)) pairs.push([firstEvents[height], k])
      }
      const rows = new Float64Array(pairs.length * p)
      pairs.forEach((pair, at) => rows.set(difference(...pair), at * p))
      return listedConstraints(rows, p).tight()
    },
  }
}
