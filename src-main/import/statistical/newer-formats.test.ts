import { expect, test } from 'vitest'
import { contentOf, fixture, imported, tableIn } from '@main/testing/data-files'

/** Stata 18 writes formats 120 and 121 as it does 118 and 119, with one further type. */
function asFormat(older: number) {
  const file = Buffer.from(fixture(`format-${older}.dta`))
  file.write(String(older + 2), file.indexOf('<release>') + '<release>'.length)
  return file
}

test.each([118, 119])('the successor of Stata format %i is read', async (older) => {
  expect(contentOf(await tableIn(asFormat(older)))).toEqual(contentOf(await tableIn(fixture(`format-${older}.dta`))))
})

test('an alias of a variable in another frame has no values, and is left out with a note', async () => {
  const file = asFormat(118)
  const [types, start, end] = ['<variable_types>', '<data>', '</data>'].map((tag) => file.indexOf(tag))
  const idLength = file.readUInt16LE(types + 16)
  file.writeUInt16LE(65_525, types + 16)
  const rowLength = (end - start - 6) / 6
  const rows = [0, 1, 2, 3, 4, 5].map((row) => file.subarray(start + 6 + row * rowLength).subarray(idLength, rowLength))
  const { table, report } = await imported(Buffer.concat([file.subarray(0, start + 6), ...rows, file.subarray(end)]))
  expect({ ...contentOf(table), id: expect.anything() }).toEqual(contentOf(await tableIn(fixture('format-118.dta'))))
  expect(table.columns.map(({ name }) => name)).not.toContain('id')
  expect(report.notes.join(' ')).toMatch(/another frame.*"id"/)
})

const label = 'Body mass index at the first visit, in kilograms a square metre'

test.each([
  ['LABELV8', ['bmi', label], 'number'],
  ['LABELV9', ['bmi', label, 'NLDATEMN20.', ''], 'date'],
])('a transport file gives the long label and format of its %s record', async (record, texts, type) => {
  const file = fixture('version-8.xpt')
  const lengths = Buffer.from(Uint16Array.of(2, ...texts.map(({ length }) => length)).buffer).swap16()
  const header = `HEADER RECORD*******${record} HEADER RECORD!!!!!!!1`.padEnd(80)
  const added = Buffer.from((header + lengths.toString('latin1') + texts.join('')).padEnd(240), 'latin1')
  const at = file.indexOf('HEADER RECORD*******OBS')
  const table = await tableIn(Buffer.concat([file.subarray(0, at), added, file.subarray(at)]))
  expect(table.columns[1]).toMatchObject({ name: 'bmi', label, type })
  expect(table.rowCount).toBe(6)
})
