import gammaincinv from '@stdlib/math-base-special-gammaincinv'
import { gammaKernel, gammaTail, largeShape } from './incomplete-gamma'

const newtonSteps = 4

/** The value with the probability p in the given tail. */
export function chiSquareQuantile(p: number, df: number, side: 'lower' | 'upper' = 'lower'): number {
  const shape = df / 2
  let x = gammaincinv(p, shape, side === 'upper')
  // The library's inverse shares the error of its tails, so Newton's method finishes it, on the log of the tail.
  for (let step = 0; step < newtonSteps && shape >= largeShape; step++) {
    const tail = gammaTail(x, shape, side)
    const change = (Math.log(tail / p) * tail * x) / gammaKernel(x, shape)
    if (Number.isFinite(change)) x += side === 'upper' ? change : -change
  }
  return 2 * x
}
