import { expect } from 'vitest'
import { numericGradient, numericInformation } from '@main/numerics/derivatives'
import type { Objective } from '@main/numerics/maximize'

type Numbers = number | ArrayLike<number>

/** Holds when |got - want| <= tolerance * max(1, |want|), entry by entry. */
export function expectClose(got: Numbers, want: Numbers, tolerance = 1e-8) {
  const [gotList, wantList] = [got, want].map((each) => (typeof each === 'number' ? [each] : Array.from(each)))
  const isClose = (value: number, k: number) =>
    Math.abs(value - wantList[k]) <= tolerance * Math.max(1, Math.abs(wantList[k]))
  expect(gotList.map((value, k) => (Number.isFinite(wantList[k]) && isClose(value, k) ? wantList[k] : value))).toEqual(
    wantList,
  )
}

/** Checks an objective's gradient and, unless it is only a stand-in, its information against central differences. */
export function expectDerivatives(
  objective: Objective,
  at: ArrayLike<number>,
  { information = true, tolerance = 1e-6 } = {},
) {
  const point = Float64Array.from(at)
  const analytic = objective(point)
  expectClose(
    analytic.gradient,
    numericGradient((x) => objective(x).value, point),
    tolerance,
  )
  if (information)
    expectClose(
      analytic.information,
      numericInformation((x) => objective(x).gradient, point),
      tolerance,
    )
}
