import { expect, test } from 'vitest'
import { prepareTable } from '@main/data/prepare'
import { cellsOf, tableIn } from '@main/testing/data-files'

const table = await tableIn(`a,b,code,died,seen
1,,I21.4,2020-03-01,2020-02-29
,8,i63,,2020-01-06
,,C50,,
4,100,,2020-01-01,2021-01-01
`)
const values = (formula: string) => cellsOf(prepareTable(table, { derive: [{ name: 'y', formula }] }), 'y')

test.each([
  ['a = 4', [0, null, null, 1]],
  ['in(a, 1, -2)', [1, null, null, 0]],
  ['in(code, "c50", "I63", "Z99")', [0, 1, 1, null]],
  ['first(a, b)', [1, 8, null, 4]],
  ['first(code, "none")', ['I21.4', 'i63', 'C50', 'none']],
  ['first(died, "2030-01-01")', ['2020-03-01', '2030-01-01', '2030-01-01', '2020-01-01']],
  ['total(a, b)', [1, 8, null, 104]],
  ['average(a, b)', [1, 8, null, 52]],
  ['earliest(died, seen)', ['2020-02-29', '2020-01-06', null, '2020-01-01']],
  ['latest(died, seen, "2020-02-01")', ['2020-03-01', '2020-02-01', '2020-02-01', '2021-01-01']],
  ['startsWith(code, "I2", "I6")', [1, 1, 0, null]],
  ['contains(code, ".4", 50)', [1, 0, 1, null]],
  ['substring(code, 2, 2)', ['21', '63', '50', null]],
  ['substring(code, 1, 1)', ['I', 'I', 'C', null]],
  ['month(seen)', [2, 1, null, 1]],
  ['weekday(died) * 10 + weekday(seen)', [76, null, null, 35]],
  ['log2(b * 0 + 8) + log10(b * 0 + 100)', [null, 5, null, 5]],
])('%s', (formula, expected) => expect(values(formula)).toEqual(expected))

test('rankNormal gives qnorm((rank(x) - 3/8) / (n + 1/4)), as in R', async () => {
  const ranked = prepareTable(await tableIn('x,n\n5,1\n,1\n1,1\n5,1\n9,1\n7,1\n'), {
    derive: [{ name: 'y', formula: 'rankNormal(x)' }],
  })
  const scores = cellsOf(ranked, 'y').map((score) => score && Number(Number(score).toFixed(6)))
  expect(scores).toEqual([-0.24104, null, -1.179761, -0.24104, 1.179761, 0.497201])
})

test.each([
  ['in(code, "Z99")', /no level "Z99"/],
  ['total(died, seen)', /takes numbers/],
  ['earliest(died, a)', /all dates, or all numbers/],
  ['total(a, log(a - 1))', /no value in row 2/],
  ['substring(code, 0, 2)', /first character is 1/],
  ['startWith(code, "I")', /Did you mean "startsWith"/],
  ['month(a)', /takes a date/],
])('%s is refused', (formula, message) => expect(() => values(formula)).toThrow(message))
