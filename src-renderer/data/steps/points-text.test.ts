import { expect, test } from 'vitest'
import { pointsIn, pointsText } from './points-text'

test.each([
  ['40 to 60 by 5', [40, 45, 50, 55, 60]],
  ['0.1 to 0.3 by 0.1; 1, 2 5', [0.1, 0.2, 0.3, 1, 2, 5]],
  ['1990,1995,2000 2002-07-01', [1990, 1995, 2000, '2002-07-01']],
  ['0,5', []],
  ['40 to 80', []],
  ['80 to 40 by 5', []],
  ['1 to 9 by 0', []],
])('reads %s', (text, points) => {
  expect(pointsIn(text)).toEqual(points)
  expect(pointsIn(pointsText(points))).toEqual(points)
})
