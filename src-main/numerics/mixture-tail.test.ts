import { expect, test } from 'vitest'
import { expectClose } from '@main/testing/expect'
import { chiSquareP } from './chi-square'
import { logMixtureTail } from './mixture-tail'

test('the tail of a mixture matches its closed forms', () => {
  for (const df of [2, 3, 40, 1000])
    for (const z of [-3, -0.5, 0, 0.01, 2, 4]) {
      const q = Math.max(1e-4, df + z * Math.sqrt(2 * df))
      expectClose(logMixtureTail(3 * q, new Float64Array(df).fill(3)), Math.log(chiSquareP(q, df)), 1e-8)
    }
  // Weights in pairs make a sum of two exponentials.
  for (const small of [0.5, 1e-2, 1e-7])
    for (const q of [1e-3, 0.3, 2, 15, 200]) {
      const exact = Math.log((Math.exp(-q / 2) - small * Math.exp(-q / (2 * small))) / (1 - small))
      expect(Math.abs(logMixtureTail(q, Float64Array.of(1, 1, small, small)) - exact)).toBeLessThan(
        q < 100 ? 1e-7 : 0.1,
      )
    }
})
