import fc from 'fast-check'
import { expect, test } from 'vitest'
import { needsAttention } from '@shared/decision'
import { type ReadSettings, withReadSetting } from '@shared/read-settings'
import { decisionsOf } from '@main/data/decisions'
import { cellsOf, csvOf, type Rows, tableIn, workbookOf } from '@main/testing/data-files'

type Value = string | number | null

const vocabularies = [
  ['Total', 'Subtotal', 'Partial', 'Total hip replacement'],
  ['Aisne', 'Nord', 'Somme', 'Mean', 'Sum'],
  ['Low', 'Average', 'Maximum', 'Median', 'Missing', 'N'],
  ['NA', 'IFN', 'none', 'N/A'],
  ['unknown', 'yes', 'no', 'not done'],
  ['Source: well', 'Source: tap', '* other', '#2 pump'],
  ['AA', 'Aa', 'aa'],
]
const tickedCodes = ['1', '2', '3', '1,2', '1,3', '2,3', '1,2,3']
const ids: ((row: number) => Value)[] = [
  (row) => row + 1,
  (row) => `P${row + 1}`,
  (row) => `#${row + 1}`,
  (row) => `Guest ${row + 1}`,
]

/** The rows in which a column shows what it is; the rest are drawn freely. */
const leadingRows = 8

function columnsOf(rows: number): fc.Arbitrary<Value[]> {
  const drawn = (cell: fc.Arbitrary<Value>) => fc.array(cell, { minLength: rows, maxLength: rows })
  return fc.oneof(
    fc.constantFrom(...vocabularies).chain((words) => drawn(fc.constantFrom(...words))),
    drawn(fc.constantFrom(...tickedCodes)).map((cells) => cells.map((cell, row) => tickedCodes[row - 1] ?? cell)),
    drawn(fc.integer({ min: 18, max: 95 })),
    drawn(fc.integer({ min: 0, max: 1 })),
    drawn(fc.integer({ min: 1, max: 40_000 }).map((value) => value / 100)),
    drawn(
      fc
        .date({ min: new Date('1920-01-01'), max: new Date('2024-01-01'), noInvalidDate: true })
        .map((date) => date.toISOString().slice(0, 10)),
    ),
  )
}

const tables = fc.integer({ min: 12, max: 40 }).chain((rows) =>
  fc
    .record({
      id: fc.option(fc.constantFrom(...ids), { freq: 3 }),
      firstName: fc.constantFrom('id', '#', 'Total'),
      columns: fc.array(columnsOf(rows), { minLength: 2, maxLength: 6 }),
      /** How many cells each of the last rows keeps. */
      sparse: fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: rows - leadingRows }),
      hasGap: fc.boolean(),
    })
    .map(({ id, firstName, columns, sparse, hasGap }) => {
      const all = id ? [Array.from({ length: rows }, (_, row) => id(row)), ...columns] : columns
      const firstSparse = rows - sparse.length
      const body = Array.from({ length: rows }, (_, row) =>
        all.map((cells, j) => (j < (sparse[row - firstSparse] ?? Infinity) ? cells[row] : null)),
      )
      const names = all.map((_, j) => (j === 0 ? firstName : `item ${j}`))
      const written: Rows = [names, ...body.slice(0, firstSparse), ...(hasGap ? [[]] : []), ...body.slice(firstSparse)]
      return { names, body, written }
    }),
)

test.each([
  ['commas', (rows: Rows) => csvOf(rows), 300],
  ['semicolons', (rows: Rows) => csvOf(rows, ';'), 200],
  ['a workbook', (rows: Rows) => workbookOf(rows), 100],
])('a tidy table with awkward content, saved with %s, gives back every row and level', async (_, save, numRuns) => {
  const property = fc.asyncProperty(tables, async ({ names, body, written }) => {
    const content = save(written)
    const asGuessed = await tableIn(content)
    expect([asGuessed.rowCount, asGuessed.filtered]).toEqual([body.length, []])
    // NA and letter case cannot be told from the cells. Each is on record, and its switch gives the levels back.
    const switched = decisionsOf(asGuessed).filter(({ kind }) => kind === 'na' || kind === 'spellings')
    const read = switched.reduce(
      (all: ReadSettings, { setting }) => withReadSetting(all, setting?.path ?? [], false),
      {},
    )
    const table = await tableIn(content, read)
    expect(decisionsOf(table).filter(needsAttention)).toEqual([])
    expect(table.columns.map(({ name }) => name)).toEqual(names)
    expect(names.map((name) => cellsOf(table, name))).toEqual(names.map((_, j) => body.map((cells) => cells[j])))
  })
  await fc.assert(property, { seed: 20, numRuns })
})
