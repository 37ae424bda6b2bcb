import { expect, test } from 'vitest'
import { compare } from './reference-case'

const line = { x: [0, 10, 20], y: [1, 0.6, 0.2], lower: [1, 0.4, 0.1] }
const result = {
  coefficients: [],
  statistics: {},
  warnings: [{ code: 'aliased' }],
  tables: [
    {
      id: 'effects',
      columns: [{ key: 'label' }, { key: 'effect' }],
      rows: [2, 3].map((estimate) => ({ cells: { label: 'yes', effect: { estimate, lower: estimate - 1 } } })),
    },
  ],
  plots: [
    { id: 'forest', kind: 'forest', rows: [{ label: 'Age', estimate: 2, lower: 1, upper: 4 }] },
    { id: 'lines', kind: 'xy', series: ['steps', 'curve'].map((kind) => ({ kind, name: kind, ...line })) },
  ],
}
const cell = { table: 'effects', row: 'yes', column: 'effect' }

test.each([
  [{ warning: 'aliased' }, true],
  [{ warning: 'separation' }, false],
  [{ noWarning: 'aliased' }, false],
  [{ noWarning: 'separation' }, true],
  [{ ...cell, part: 'estimate', value: 2 }, true],
  [{ ...cell, part: 'lower', nth: 1, value: 2 }, true],
  [{ ...cell, part: 'lower', value: 2 }, false],
  [{ ...cell, part: 'upper', value: null }, true],
  [{ ...cell, row: 'no', value: null }, false],
  [{ plot: 'forest', at: { label: 'Age' }, estimate: 2, upper: 4 }, true],
  [{ plot: 'forest', at: { label: 'Age' }, estimate: 2, upper: 2 }, false],
  [{ plot: 'lines', at: { series: 'steps', x: 15 }, y: 0.6, lower: 0.4 }, true],
  [{ plot: 'lines', at: { series: 'curve', x: 15 }, y: 0.4, lower: 0.25, tolerance: 1e-12 }, true],
  [{ plot: 'lines', at: { series: 'steps', x: 21 }, y: 0.2 }, false],
  [{ plot: 'lines', at: { x: 10 }, y: 0.6 }, false],
  [{ plot: 'lines', at: { x: 10, nth: 1 }, y: 0.6 }, true],
])('%j holds: %s', (expectation, holds) => {
  expect(compare([expectation], result).every((each) => each.holds)).toBe(holds)
})
