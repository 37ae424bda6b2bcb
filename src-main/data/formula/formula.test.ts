import fc from 'fast-check'
import { expect, test } from 'vitest'
import { InputError } from '@shared/errors'
import { cellsOf, tableIn } from '@main/testing/data-files'
import { tableOf } from '@main/data/table-of'
import { evaluateFormula } from './evaluate'

const table = await tableIn(`x,body mass,sex,ill,entry,exit,start,end
4,-2.5,F,yes,2020-01-01,2020-03-01,20200101,20200301
0,2.5,M,no,2019-12-31,2020-01-01,20191231,20200101
,1,,yes,,2020-01-01,,20200101
`)
table.columns.push({
  name: 'coded',
  type: 'category',
  codes: Int32Array.of(0, 1, -1),
  levels: ['yes', 'no'],
  levelValues: [1, 2],
})

const valuesOf = (formula: string) => cellsOf({ ...table, columns: [evaluateFormula(table, 'new', formula)] }, 'new')

test.each([
  ['1 + 2 * 3 - 4 / 8', 6.5],
  ['10 - 3 - 2', 5],
  ['-2 ^ 2', -4],
  ['2 ^ 3 ^ 2', 512],
  ['2 ^ -1 * 4', 2],
  ['1 or 0 and 0', 1],
  ['not 1 < 0', 1],
  ['NOT 0 AND 0', 0],
  ['1 + 1 == 2', 1],
  ['log(exp(2)) + sqrt(9) + abs(-.5e1) + floor(-0.5)', 9],
])('%s is %d', (formula, value) => {
  expect(valuesOf(formula)).toEqual([value, value, value])
})

test.each<[string, unknown[]]>([
  ['x * [body mass]', [-10, 0, null]],
  ['round([body mass])', [-3, 3, 1]],
  ['x ^ 0', [1, 1, null]],
  ['max(x, 1)', [4, 1, null]],
  ['x >= 4', [1, 0, null]],
  ['x > 1 or ill', [1, 0, 1]],
  ['x > 1 and not ill', [0, 0, 0]],
  ['x > 1 and ill', [1, 0, null]],
  ['missing(sex)', [0, 0, 1]],
  ['sex == "f"', [1, 0, null]],
  ['"M" != sex', [1, 0, null]],
  ['coded == 2', [0, 1, null]],
  ['coded == ill', [1, 1, null]],
  ['x > 0 and log(x) > 1', [1, 0, null]],
  ['if(x > 0, 8 / x, -1)', [2, -1, null]],
  ['if(x > 0, NA, x)', [null, 0, null]],
  ['if(ill, sex, "well")', ['F', 'well', null]],
  ['if(ill, NA, sex)', [null, 'M', null]],
  ['if(ill, exit, NA)', ['2020-03-01', null, '2020-01-01']],
  ['exit - entry', [60, 1, null]],
  ['entry + (exit - entry) * 2 - 1', ['2020-04-29', '2020-01-01', null]],
  ['min(exit, "2020-02-01")', ['2020-02-01', '2020-01-01', '2020-01-01']],
  ['entry < date("2020-01-01")', [0, 1, null]],
  ['year(entry)', [2020, 2019, null]],
])('%s', (formula, values) => {
  expect(valuesOf(formula)).toEqual(values)
})

test.each([
  ['log(x)', /no value in row 3/],
  ['1 / x > 2', /no value in row 3/],
  ['if(1 / x > 2, "a", "b")', /no value in row 3/],
  ['sex == "X"', /no level "X"/],
  ['sex + 1', /"sex" is a category/],
  ['coded < 2', /To use its codes/],
  ['x == NA', /missing\(column\)/],
  ['entry > 2020', /only with a date/],
  ['(exit - x) / 365.25', /cannot be used on a date/],
  ['end - start', /look like dates/],
  ['date("31/01/2020")', /year-month-day/],
  ['if(ill, entry, 0)', /both be numbers, dates or text/],
  ['1 < x < 5', /cannot be chained/],
  ['x * 1,5', /decimal point/],
  ['body mass', /square brackets/],
  ['(x + 1', /ends too soon/],
  ['sqr(x)', /Did you mean "sqrt"/],
  ['min(x)', /takes 2 values/],
  ['constructor("x")', /no function/],
  ['__proto__', /no column/],
])('%s is refused', (formula, message) => {
  expect(() => valuesOf(formula)).toThrow(message)
})

test('a formula that is very deep or long is refused', () => {
  for (const formula of ['('.repeat(5000), '-'.repeat(5000), `"${'a'.repeat(1e7)}`])
    expect(() => valuesOf(formula)).toThrow(/too long/)
})

test('"if" copes with a level for every row', () => {
  const ids = tableOf({ id: Array.from({ length: 50_000 }, (_, row) => `P${row}`) })
  expect(evaluateFormula(ids, 'new', 'if(1, id, "none")')).toHaveProperty('levels.length', 50_001)
})

test('any formula, whole, cut or corrupted, gives finite values or a clear error', () => {
  const atom = fc.constantFrom(
    'x',
    '[body mass]',
    'sex',
    'ill',
    'coded',
    'entry',
    'NA',
    '0',
    '2.5',
    '1e308',
    '1e999',
    '"F"',
    '""',
    '"2020-01-01"',
  )
  const operator = fc.constantFrom('+', '-', '*', '/', '^', '==', '!=', '<', '>=', 'and', 'or')
  const name = fc.constantFrom('log', 'exp', 'round', 'min', 'if', 'missing', 'year', 'date', 'not ', '-')
  const { formula } = fc.letrec<{ formula: string }>((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      atom,
      fc.tuple(tie('formula'), operator, tie('formula')).map((parts) => `(${parts.join(' ')})`),
      fc
        .tuple(name, fc.array(tie('formula'), { minLength: 1, maxLength: 3 }))
        .map(([f, each]) => `${f}(${each.join()})`),
    ),
  }))
  const corrupted = fc
    .tuple(formula, fc.nat(40), fc.nat(60), fc.string({ unit: 'binary', maxLength: 2 }))
    .map(([text, at, lost, noise]) => text.slice(0, at) + noise + text.slice(at + lost))
  fc.assert(
    fc.property(fc.oneof(formula, corrupted), (text) => {
      let values
      try {
        values = valuesOf(text)
      } catch (error) {
        return error instanceof InputError
      }
      return values.length === 3 && values.every((value) => typeof value !== 'number' || Number.isFinite(value))
    }),
    { seed: 1, numRuns: 4000 },
  )
})
