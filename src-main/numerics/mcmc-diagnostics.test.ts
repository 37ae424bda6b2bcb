import { expect, test } from 'vitest'
import { expectClose } from '@main/testing/expect'
import { range } from './matrix'
import { diagnose, shortestInterval } from './mcmc-diagnostics'

/** Autoregressive chains from Lehmer's generator, which any language can repeat. */
function chainsOf(carryOver, length, count, shift) {
  let state = 1
  return range(count).map((chain) => {
    let x = 0
    return Float64Array.from(range(length), () => {
      state = (state * 16807) % 2147483647
      x = carryOver * x + state / 2147483647 - 0.5
      return x + shift * (chain + 1)
    })
  })
}

// From rhat, ess_bulk, ess_tail and mcse_mean of the R package posterior. The last row is long enough to need the FFT.
test.each([
  [0.5, 501, 4, 0, [1.00449148469, 695.931425046, 1142.95791749, 0.0123978464076]],
  [-0.6, 400, 2, 0, [0.998743144089, 2322.47198959, 750.283876911, 0.00703877704959]],
  [0.99, 1000, 3, 0.5, [1.16069927411, 13.191538775, 19.1101382192, 0.516047270307]],
])('chains with autocorrelation %d agree with R', (carryOver, length, count, shift, want) => {
  const { rHat, essBulk, essTail, mcse } = diagnose(chainsOf(carryOver, length, count, shift))
  expectClose([rHat, essBulk, essTail, mcse], want, 1e-9)
})

test('ties get their average rank, as in R', () => {
  const { rHat, essBulk } = diagnose(chainsOf(0.5, 500, 2, 0).map((chain) => chain.map((x) => Math.round(3 * x))))
  expectClose([rHat, essBulk], [1.00467257391, 350.455849439], 1e-9)
})

test('constant or non-finite draws have no diagnostics', () => {
  const none = { rHat: null, essBulk: null, essTail: null, mcse: null }
  expect(diagnose([new Float64Array(100), new Float64Array(100)])).toEqual(none)
  expect(diagnose(chainsOf(0, 100, 2, 0).map((chain) => chain.fill(NaN, 5, 6)))).toEqual(none)
})

test('the shortest interval leaves out the long tail', () => {
  expect(shortestInterval(Float64Array.of(0, 0.5, 1, 2, 3, 4, 5, 6, 20, 50), 0.7)).toEqual([0, 6])
})
