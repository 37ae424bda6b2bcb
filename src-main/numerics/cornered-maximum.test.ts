import { expect, test } from 'vitest'
import { expectClose } from '@main/testing/expect'
import { maximizeWithCorners } from './cornered-maximum'
import { identity } from './matrix'
import { maximize } from './maximize'

test('the top of a ridge is found where Newton stalls on it', () => {
  // On the ridge x = y the function is −(x − 3)²/2 − (x − 1)²/2, whose top is at 2.
  const ridge = ([x, y]) => {
    const side = x > y ? 5 : -5
    return {
      value: -((x - 3) ** 2) / 2 - (y - 1) ** 2 / 2 - side * (x - y),
      gradient: Float64Array.of(3 - x - side, 1 - y + side),
      information: identity(2),
    }
  }
  const stalled = maximize(ridge, Float64Array.of(-4, -3), { maxIterations: 8 })
  expect(stalled.converged).toBe(false)
  const top = maximizeWithCorners(ridge, stalled)
  expect(top.converged).toBe(true)
  expectClose(top.estimate, [2, 2], 1e-5)
})
