import { expect, test } from 'vitest'
import { cellsOf, contentOf, imported, tableIn } from '@main/testing/data-files'
import { type DbaseField, dbaseOf } from '@main/testing/dbase-files'

const fields: DbaseField[] = [
  ['ID', 'C', 3],
  ['BMI', 'N', 5],
  ['SEEN', 'D', 8],
  ['DIED', 'L', 1],
  ['NOTE', 'M', 2],
]
const study = dbaseOf(fields, [
  ' 007 25.119591231T 1',
  '*8   99.920000101T  ',
  ' 7  *****        ?  ',
  ' a1  -2,520200229n  ',
])

test('a deleted record is left out and accounted for, and the others keep their numbers', async () => {
  const { table, report } = await imported(study)
  expect(contentOf(table)).toEqual({
    ID: { type: 'category', cells: ['007', '7', 'a1'] },
    BMI: { type: 'number', cells: [25.1, null, -2.5] },
    SEEN: { type: 'date', cells: ['1959-12-31', null, '2020-02-29'] },
    DIED: { type: 'category', cells: ['TRUE', null, 'FALSE'] },
  })
  expect([...table.rowNumbers]).toEqual([1, 3, 4])
  expect(table.filtered).toEqual([{ reason: 'Marked as deleted in the file', rows: 1, examples: [2] }])
  expect(report.notes.join(' ')).toMatch(/left out: "NOTE".*1 record as deleted/)
})

test('the first and last row are record numbers', async () => {
  const table = await tableIn(study, { firstRow: 3, lastRow: 3 })
  expect(cellsOf(table, 'ID')).toEqual(['7'])
  expect(table.filtered.flatMap(({ examples }) => examples).sort()).toEqual([1, 2, 4])
})

test.each([
  ['cp850', 0x02, 'S\xc6o ', 'São'],
  ['cp437', 0x01, 'Ni\xa4o', 'Niño'],
  ['cp852', 0x64, '\x9d\xa2d\xab', 'Łódź'],
  ['ibm866', 0x65, '\xad\xa5\xe2 ', 'нет'],
  ['windows-1251', 0xc9, '\xed\xe5\xf2 ', 'нет'],
  ['gbk', 0x4d, '\xc4\xd0  ', '男'],
  ['utf-8', 0x03, 'S\xc3\xa3o', 'São'],
])('text in %s is read by what the file declares, or by the setting', async (encoding, driver, bytes, text) => {
  const fileWith = (driver) => dbaseOf([['X', 'C', 4]], [` ${bytes}`], { driver })
  expect(cellsOf(await tableIn(fileWith(driver)), 'X')).toEqual([text])
  expect(cellsOf(await tableIn(fileWith(0xc8), { encoding }), 'X')).toEqual([text])
})

test("Visual FoxPro's binary fields are read, and one that it flags as missing is not 0", async () => {
  const record = (count: number, flags: number) => {
    const bytes = Buffer.alloc(34, ' ')
    bytes.writeInt32LE(count, 1)
    bytes.writeDoubleLE(0.1, 5)
    bytes.writeBigInt64LE(-123_456n, 13)
    bytes.writeInt32LE(2_451_545, 21)
    bytes.writeInt32LE(43_200_000, 25)
    bytes.write('abX\x02', 29)
    bytes[33] = flags
    return bytes.toString('latin1')
  }
  const typed: DbaseField[] = [
    ['I', 'I', 4, 2],
    ['B', 'B', 8],
    ['Y', 'Y', 8],
    ['T', 'T', 8],
    ['V', 'V', 4],
    ['_NullFlags', '0', 1, 5],
  ]
  const table = await tableIn(dbaseOf(typed, [record(-7, 2), record(0, 3)], { version: 0x30 }))
  expect(table.columns.map(({ name }) => cellsOf(table, name))).toEqual([
    [-7, null],
    ...[0.1, -12.3456, '2000-01-01 12:00:00', 'ab'].map((value) => [value, value]),
  ])
})

test('ids of more digits than a number holds stay apart', async () => {
  const ids = ['44000000000000001', '44000000000000002']
  const file = dbaseOf(
    [['X', 'N', 17]],
    [...ids, ''].map((id) => id.padStart(18)),
  )
  expect(cellsOf(await tableIn(file), 'X')).toEqual([...ids, null])
})

test('a cell that is no number or no date is refused with its record when it is used', async () => {
  const table = await tableIn(dbaseOf(fields.slice(1, 3), ['*    120200101', '     220200102', '    <520230229']))
  expect(() => cellsOf(table, 'BMI')).toThrow(/row 3 has "<5"/)
  expect(() => cellsOf(table, 'SEEN')).toThrow(/row 3 has "20230229"/)
})

test('a file that has fewer or more records than it says is refused', async () => {
  for (const count of [3, 5]) {
    const file = Buffer.from(study)
    file.writeUInt32LE(count, 4)
    await expect(imported(file)).rejects.toThrow(/damaged or cut short/)
  }
})
