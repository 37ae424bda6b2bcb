import fs from 'node:fs'
import path from 'node:path'
import { assetPath } from '@main/assets'
import { labelsOf } from '@main/data/labels'
import { checkAnalysis, columnsByRole } from '@main/engine/check'
import { prepareInputs } from '@main/engine/inputs'
import { loadInputs } from '@main/engine/load-inputs'
import { runAnalysis } from '@main/engine/run'
import { settingsOf } from '@main/engine/settings'
import { partsOf } from '@main/project/contents'
import { encode } from '@main/project/result-codec'
import { withoutData } from '@main/project/sharing/without-data'
import { exampleAnalysis, lighter } from '@main/testing/examples'
import { emptyProject, keyOf } from '@shared/project'
import { expect, test } from 'vitest'

const folder = assetPath('examples')
const [firstId, firstRow] = [7_300_000, 5_500_000]
const plantedNumber = /(?<![\d.])(7,?3|5,?5)\d\d,?\d{3}(?![\d.])/g

/** Gives ids, row numbers, and the three least and greatest values of each measurement, digits that nothing else has. */
function plant(table, checked, file, marks) {
  const roles = [...columnsByRole(checked, table, file)]
  const rolesOf = (name) => roles.filter(([, names]) => names.includes(name)).map(([role]) => role)
  const isTime = ({ name }) => rolesOf(name).some((role) => role === 'time' || role === 'entry')
  const extremesOf = (column) => {
    const { levels } = labelsOf(column)
    return [...levels.slice(0, 3), ...levels.slice(-3)].map(Number).filter((value) => value !== 0)
  }
  const columns = table.columns.map((column) => {
    const { levels } = labelsOf(column)
    if (levels.length <= 20 || rolesOf(column.name).length === 0) return column
    if (rolesOf(column.name).some((role) => checked.method.roles[role].accepts === 'label')) {
      // Ids in words are unique as they are, and may have to match those of a genotype file.
      if (column.type === 'category') marks.push(...levels.filter((level) => /\p{L}.*\d/u.test(level)))
      if (column.type === 'category' || checked.analysis.files?.genotypes || checked.analysis.files?.markers)
        return column
      return { ...column, written: undefined, values: column.values.map((id) => id && id + firstId) }
    }
    const isCount =
      /outcome|weights|trials/.test(rolesOf(column.name).join()) && column.values?.every((value) => !(value % 1))
    if (column.type !== 'number' || isCount) return column
    // One piece of follow-up must still end where the next begins.
    const extremes = (isTime(column) ? table.columns.filter(isTime) : [column]).flatMap(extremesOf)
    const values = column.values.map((value) => (extremes.includes(value) ? value * (1 + 1.234567e-7) : value))
    marks.push(...extremes.map((value) => String(Math.abs(value * (1 + 1.234567e-7)))))
    return { ...column, values, written: undefined }
  })
  return { ...table, columns, rowNumbers: table.rowNumbers.map((row) => row + firstRow) }
}

function found(text, marks) {
  const words = new Set(text.match(/[\p{L}\p{N}]+(?:[._-][\p{L}\p{N}]+)*/gu))
  return [...marks.filter((mark) => words.has(mark)), ...(text.match(plantedNumber) ?? [])]
}

/** Examples that certainly show single people, so that the search is known to work. */
const revealing = ['conditional-logistic', 'matched-goodness-of-fit', 'kaplan-meier', 'cox', 'survival-scan']

for (const id of fs.readdirSync(folder).flatMap((name) => (name.endsWith('.json') ? path.basename(name, '.json') : [])))
  test(`a copy of the example ${id} has its main table, and no planted id, row number or value`, async () => {
    const analysis = await exampleAnalysis(
      id,
      id === 'matched-goodness-of-fit' ? { options: { draws: 20 } } : lighter[id],
    )
    const checked = checkAnalysis(analysis)
    const inputs = prepareInputs(analysis, await loadInputs(analysis, folder))
    const marks = []
    const table = inputs.table && plant(inputs.table, checked, undefined, marks)
    const tables = Object.entries(inputs.tables ?? {}).map(([file, each]) => [
      file,
      file === 'variantSets' ? each : plant(each, checked, file, marks),
    ])
    const result = await runAnalysis(analysis, { ...inputs, table, tables: Object.fromEntries(tables) })

    const { method, variables, options, exposure, subgroup, repeat, contrasts, standardize, propensity } = analysis
    const keys = { exposure, subgroup, repeat, contrasts, standardize, propensity }
    const files = Object.entries(analysis.files ?? {}).map(([role, name]) => [
      role,
      { id: role, name: path.basename(name) },
    ])
    const entry = { id, title: 'Example', method, variables, options, ...keys, files: Object.fromEntries(files) }
    const project = { ...emptyProject(), data: table && { id: 'data', name: 'data.csv' }, entries: [entry] }
    const results = new Map([[id, { key: keyOf(project, entry), result }]])
    const { contents } = withoutData({ project, results, withNotes: true }, table ? [table] : [], (each) =>
      settingsOf(checkAnalysis(each), {}),
    )
    const copy = Buffer.concat(Object.values(partsOf(contents)))
      .toString()
      .replace(/[0-9a-f]{64}/g, 'hash')
    const textOf = (value) => Buffer.from(encode(value)).toString()

    const marked = [...result.tables, ...result.plots, ...result.warnings].filter(({ isSummary }) => isSummary)
    const wronglyMarked = marked.filter((part) => found(textOf(part), marks).length > 0)
    expect(
      wronglyMarked.map((part) => part.id ?? part.code),
      'marked as summaries',
    ).toEqual([])
    expect(found(copy, marks)).toEqual([])
    expect(copy).not.toContain(folder)
    expect(copy).not.toMatch(/"examples":\[\d|"kind":"(steps|rug)"/)
    expect(contents.results.get(id).result.tables[0], 'give the main table isSummary: true').toEqual(result.tables[0])
    if (revealing.includes(id)) expect(found(textOf(result), marks).length).toBeGreaterThan(0)
  })
