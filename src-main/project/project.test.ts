import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import fc from 'fast-check'
import { strFromU8, strToU8 } from 'fflate'
import { expect, test } from 'vitest'
import { InputError } from '@shared/errors'
import { keyOf } from '@shared/project'
import { writeFileAtomically } from '@main/atomic-write'
import { formatVersion, manifestName, partsOf, withoutData } from './contents'
import { packProject, unpackProject } from './project-file'
import { Recovery } from './recovery'

// A fixture is a file as a release saved it. It is never made again.
const fixture = (format) => fs.readFileSync(path.join(__dirname, `fixtures/format-${format}.riskset`))
const opened = () => unpackProject('study.riskset', fixture(1))

test('every format version has a fixture that opens', () => {
  for (let format = 1; format <= formatVersion; format++)
    expect(unpackProject('x', fixture(format)).results.size).toBeGreaterThan(0)
})

test('a file of format 1 opens whole, and its results are current', () => {
  const { project, files, results } = opened()
  expect(project.steps.map(({ step }) => step)).toEqual(['column', 'derive', 'cut', 'combine', 'filter'])
  expect(project.entries).toMatchObject([
    { title: 'Main model', options: { estimator: 'firth' }, crude: true, plotEdits: { forest: { xMax: 50 } } },
    { leftOutOfReport: true },
    { models: ['a', 'b'] },
  ])
  expect(project.style).toEqual({
    digits: 3,
    interval: 'dash',
    pValue: 'exact',
    decimalMark: ',',
    palette: 'grayscale',
  })
  expect(strFromU8(files.get(project.data.id).bytes).trim().split('\n')).toHaveLength(76)
  for (const entry of project.entries) expect(results.get(entry.id).key).toBe(keyOf(project, entry))
  expect(results.get('b').result.coefficients[0].estimate).toBe(Infinity)
  expect(results.get('a').result.datasets[0].columns[1].values).toEqual(new Float64Array(15).fill(5))
})

test('saving and opening changes nothing', () => {
  expect(unpackProject('x', packProject(partsOf(opened())))).toEqual(opened())
})

test('a copy without the data has no file and no row, but keeps its tables', () => {
  const { files, results } = unpackProject('x', packProject(partsOf(withoutData(opened()))))
  const { tables, plots, datasets } = results.get('a').result
  expect([files.size, datasets]).toEqual([0, []])
  expect([...tables, ...plots].map(({ id }) => id)).not.toContain('influence')
  expect(tables[0]).toEqual(opened().results.get('a').result.tables[0])
})

test('a file from a newer release is refused as that', () => {
  const parts = partsOf(opened())
  const manifest = { ...JSON.parse(strFromU8(parts[manifestName])), formatVersion: formatVersion + 1, savedBy: '9.0.0' }
  const newer = packProject({ ...parts, [manifestName]: strToU8(JSON.stringify(manifest)) })
  expect(() => unpackProject('x', newer)).toThrow('saved by a newer Riskset (9.0.0)')
})

test('a cut or corrupted file is refused, or opens unchanged', () => {
  const [whole, want] = [fixture(1), opened()]
  fc.assert(
    fc.property(fc.nat(whole.length - 1), fc.nat(255), fc.boolean(), (at, byte, isCut) => {
      const bytes = isCut ? whole.subarray(0, at) : Uint8Array.from(whole).fill(byte, at, at + 1)
      let contents
      try {
        contents = unpackProject('x', bytes)
      } catch (error) {
        return void expect(error).toBeInstanceOf(InputError)
      }
      expect(contents).toEqual(want)
    }),
    { seed: 1, numRuns: 200 },
  )
})

test('unsaved work is kept, moved aside and read back; a failed write leaves nothing behind', async () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'riskset-project-'))
  const [kept, aside] = ['kept', 'aside'].map((name) => new Recovery(path.join(folder, name)))
  await kept.keep(opened())
  await kept.moveTo(aside)
  expect(await kept.keptAt()).toBeUndefined()
  expect(partsOf(await aside.read())[manifestName]).toEqual(partsOf(opened())[manifestName])
  await expect(writeFileAtomically(path.join(folder, 'aside'), new Uint8Array(1))).rejects.toThrow('cannot be written')
  expect(fs.readdirSync(folder)).toEqual(['aside'])
  fs.rmSync(folder, { recursive: true })
})
