import { expect, test } from 'vitest'
import type { Step } from '@shared/preparation'
import { emptyProject, type Entry, keyOf, type Project } from '@shared/project'
import { TableService } from './table-service'

function opened(...files: string[][]) {
  const service = new TableService()
  files.forEach((lines, k) => service.addSource(`${k}`, { name: `${k}.csv`, bytes: Buffer.from(lines.join('\n')) }))
  const [file, other] = files.map((_, k) => ({ id: `${k}`, name: `${k}.csv` }))
  const table = (steps: Step[]) => ({ file, steps, tables: other && { other: { data: other, steps: [] } } })
  const cells = async (steps: Step[]) =>
    (await service.pageOfRows({ ...table(steps), firstRow: 0, rowCount: 99, firstColumn: 0, columnCount: 99 })).cells
  const typeIn = async (steps: Step[], row: number, column: string, text: string) => {
    const { step, index } = await service.placeCorrection({ ...table(steps), row, column, text })
    return [...steps.slice(0, index), step, ...steps.slice(index)]
  }
  return { service, table, cells, typeIn }
}

const set = (column: string, settings: object) => ({ step: 'column', column, settings }) as Step

test('a corrected cell reaches what was computed from it, and the exclusions', async () => {
  const { cells, typeIn } = opened(['id,kg', 'a,40', 'b,700', 'c,80'])
  const steps: Step[] = [
    { step: 'derive', name: 'double', formula: 'kg * 2' },
    { step: 'filter', formula: 'kg > 50' },
  ]
  expect(await cells(await typeIn(steps, 0, 'kg', '70'))).toEqual([
    ['b', '70', '140'],
    ['c', '80', '160'],
  ])
  expect(await cells(await typeIn(steps, 1, 'kg', '8'))).toEqual([['b', '700', '1400']])
})

test('a name typed into a coded column is kept as its code, so it follows a new name', async () => {
  const { cells, typeIn } = opened(['id,smokes', 'a,1', 'b,2', 'c,9'])
  const named = [set('smokes', { missing: [9], labels: { 1: 'Yes', 2: 'No' } })]
  const [correction] = await typeIn(named, 2, 'smokes', 'yes')
  expect(correction).toEqual({ step: 'correct', column: 'smokes', where: { id: 'c' }, was: 9, value: 1 })
  expect((await cells([correction, set('smokes', { labels: { 1: 'Smoker', 2: 'No' } })]))[2]).toEqual(['c', 'Smoker'])
  expect((await cells(await typeIn(named, 0, 'smokes', '9')))[0]).toEqual(['a', null])
  await expect(typeIn(named, 0, 'smokes', 'Yse')).rejects.toThrow('has no level "Yse"')
})

test('a cell can be corrected twice, to a detection limit, and in an appended or a repeated row', async () => {
  const { cells, typeIn } = opened(['age,crp,t1,t2', '50,1.5,5,6', '60,2.5,7,8'], ['age,crp,t1,t2', '70,3.5,9,10'])
  const limit = [set('crp', { belowLimit: 'half' })]
  expect((await cells(await typeIn(await typeIn(limit, 0, 'crp', '4'), 0, 'crp', '<0.4')))[0][1]).toBe('0.2')
  const appended = await typeIn([{ step: 'append', table: 'other' }], 2, 'age', '71')
  expect((await cells(appended)).map(([age]) => age)).toEqual(['50', '60', '71'])
  const long: Step[] = [{ step: 'lengthen', name: 'visit', levels: [1, 2], columns: { t: ['t1', 't2'] } }]
  expect((await cells(await typeIn(long, 3, 'age', '61'))).map(([age]) => age)).toEqual(['50', '50', '61', '61'])
  expect((await cells(await typeIn(long, 3, 't', '80'))).map((row) => row.at(-1))).toEqual(['5', '6', '7', '80'])
})

test('among many columns, a code that may be a real value is doubted, and a column without it is left alone', async () => {
  const rows = Array.from({ length: 30 }, (_, k) => `${k + 1},${k < 4 ? 9 : 1 + (k % 2)},${k < 3 ? 999 : k},${k % 3}`)
  const { service, table } = opened(['set,smokes,months,dose', ...rows])
  const proposals = await service.proposeSettings({
    ...table([]),
    columns: ['set', 'smokes', 'months', 'dose'],
    settings: { missing: [9, 999], labels: { 1: 'Yes', 2: 'No' } },
  })
  expect(proposals.map(({ column, effect, doubt }) => [column, effect, doubt])).toEqual([
    ['set', '9 (1 cell) becomes missing.', 'It may be a real value: the others run from 1 to 30.'],
    ['smokes', '1 = Yes (13), 2 = No (13); No is the reference.', undefined],
    ['smokes', '9 (4 cells) becomes missing.', undefined],
    ['months', '999 (3 cells) becomes missing.', undefined],
    ['months', '9 (1 cell) becomes missing.', 'It may be a real value: the others run from 3 to 29.'],
    ['dose', '1 = Yes (10), 2 = No (10); No is the reference.', 'It also holds 0, which would have no name.'],
  ])
})

test('the prepared data are not saved while a step fails', async () => {
  const { service, table } = opened(['id,kg', 'a,40', 'b,0'])
  const failing = table([{ step: 'derive', name: 'log', formula: 'log(kg)' }])
  await expect(service.preparedFile(failing, 'csv')).rejects.toThrow(/Nothing was saved.*row 3/)
})

test('an analysis goes out of date with the rows and columns that it uses, and with nothing else', () => {
  const entry: Entry = { id: 'e', title: 'e', method: 'logistic', variables: { outcome: 'ill', covariates: ['crp'] } }
  const join: Step = { step: 'join', table: 'Lab', by: ['id'], columns: ['crp', 'ldl'] }
  const key = (steps: Step[], labSteps: Step[] = [], lab = 'lab', more = {}) => {
    const tables = { Lab: { data: { id: lab, name: 'lab.csv' }, steps: labSteps }, ...more }
    const project: Project = { ...emptyProject(), data: { id: 'main', name: 'main.csv' }, steps, tables }
    return keyOf(project, entry)
  }
  const unchanged = [
    key([join, { step: 'derive', name: 'unused', formula: 'crp * 2' }, set('age', { missing: [999] })]),
    key([join], [], 'lab', { Diet: { data: { id: 'diet', name: 'diet.csv' }, steps: [] } }),
    key([join], [set('hdl', { belowLimit: 'half' })]),
    key([join], [set('ldl', { belowLimit: 'half' })]),
    key([{ ...join, columns: ['crp', 'ldl', 'hdl'] }]),
  ]
  const changed = [
    key([join, { step: 'filter', formula: 'age > 50' }]),
    key([join, set('crp', { missing: [999] })]),
    key([set('id', { missing: [0] }), join]),
    key([join], [set('crp', { belowLimit: 'half' })]),
    key([join], [{ step: 'distinct', by: ['id'] }]),
    key([join], [], 'a new export'),
  ]
  expect(unchanged.map((each) => each === key([join]))).toEqual(unchanged.map(() => true))
  expect(changed.map((each) => each === key([join]))).toEqual(changed.map(() => false))
})
