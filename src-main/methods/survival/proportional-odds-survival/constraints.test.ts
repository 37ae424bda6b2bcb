import { expect, test } from 'vitest'
import { identity, range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { riskSetsOf } from '@main/models/cox/risk-sets'
import { listedConstraints } from '@main/models/inference/constraints'
import { separationOf } from '@main/models/inference/separation'
import { oddsConstraints } from './constraints'

test('the infinite terms are those that a list of every pair gives', () => {
  const [n, p] = [9, 3]
  let separated = 0
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed)
    const draw = (length, values) => Float64Array.from({ length }, () => Math.floor(random.uniform() * values))
    const [time, event, x] = [draw(n, 4).map((t) => t + 1), draw(n, 2).fill(1, 0, 1), draw(n * p, 2)]
    const pairs = range(n).flatMap((i) =>
      range(n).flatMap((k) =>
        event[i] && (time[k] > time[i] || (time[k] === time[i] && !event[k]))
          ? range(p).map((j) => x[i * p + j] - x[k * p + j])
          : [],
      ),
    )
    if (pairs.length === 0) continue
    const listed = separationOf(listedConstraints(Float64Array.from(pairs), p), identity(p))
    const found = separationOf(oddsConstraints(riskSetsOf({ time, event }), x, p), identity(p))
    expect(found?.infinite, `seed ${seed}`).toEqual(listed?.infinite)
    separated += Number(listed !== undefined)
  }
  expect(separated).toBeGreaterThan(50)
})
