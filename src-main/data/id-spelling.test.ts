import { expect, test } from 'vitest'
import type { IdSpelling } from '@shared/steps/rows'
import { cellsOf } from '@main/testing/data-files'
import { applyStep } from './steps/apply'
import { type ColumnValues, tableOf } from './table-of'

const joined = (own: ColumnValues[string], theirs: ColumnValues[string], spelling?: IdSpelling) =>
  applyStep(
    tableOf({ id: own }),
    { step: 'join', table: 'Lab', by: ['id'], spelling },
    tableOf({ id: theirs, row: Array.from(theirs, (_, k) => k + 1) }),
  )

test('ids that are written differently are pointed out, and matched only if asked', () => {
  const [own, theirs] = [
    ['LB001', 'LB002', '1-23', null],
    ['lb 2', 'LB-001', '12-3', null],
  ]
  const exact = joined(own, theirs)
  expect(cellsOf(exact.table, 'row')).toEqual([null, null, null, null])
  expect(exact.summary.findings[1].text).toMatch(/"LB001" and "LB-001" .* ignoring spaces, signs and leading zeros/)
  expect(cellsOf(joined(own, theirs, 'loose').table, 'row')).toEqual([2, 1, null, null])
})

test('a number finds its id by the digits alone', () => {
  expect(joined([7, 12], ['S-012', 'S-007'], 'loose').summary.findings[1].text).toContain('by their digits alone')
  expect(cellsOf(joined([7, 12], ['S-012', 'S-007'], 'digits').table, 'row')).toEqual([2, 1])
})

test('two ids never become one', () => {
  expect(() => joined(['A1', 'B1'], [1], 'digits')).toThrow('has both "A1" and "B1"')
})
