import { execFileSync } from 'node:child_process'
import path from 'node:path'
import { analyzeFile } from '@main/testing/analyze'
import { referenceFile } from '@main/testing/reference-data'
import { resultAsJson } from '@shared/result-json'
import { describe, expect, test } from 'vitest'
import { lostNames, releases } from './releases'

// This is the built command, which `npm test` builds first.
const riskset = (...words) =>
  execFileSync(process.execPath, [path.join(__dirname, '../dist/node/cli.js'), ...words], { encoding: 'utf8' })

const namesOfMethod = ({ roles, files, options }) => ({
  roles: Object.keys(roles),
  files: Object.keys(files),
  options: Object.keys(options),
  ...Object.fromEntries(
    Object.entries(options).map(([name, { choices = {} }]) => [`choices of ${name}`, Object.keys(choices)]),
  ),
})

/** A program reads a cell by its key, whether or not the screen shows that column. */
const keysOfTable = ({ columns, rows }) => [
  ...columns.map(({ key }) => key),
  ...rows.flatMap(({ cells }) => Object.keys(cells)),
]

const namesOfResult = (result) => ({
  fields: Object.keys(result),
  terms: result.coefficients.map(({ term }) => term),
  'fields of coefficients': result.coefficients.flatMap(Object.keys),
  statistics: Object.keys(result.statistics),
  warnings: result.warnings.map(({ code }) => code),
  datasets: result.datasets.map(({ id }) => id),
  sample: Object.keys(result.sample ?? {}),
  ...Object.fromEntries(result.tables.map((table) => [`table ${table.id}`, keysOfTable(table)])),
  ...Object.fromEntries(result.plots.map((plot) => [`plot ${plot.id}`, Object.keys(plot)])),
})

test('a name that is gone is found, also when its owner is', () => {
  const released = { statistics: ['n', 'events'], 'plot forest': ['id'] }
  expect(lostNames(released, { statistics: ['n', 'people'] })).toEqual(['statistics: events', 'plot forest: id'])
})

describe.each(releases)('a program written for $version', ({ flags, methods, analyses }) => {
  test('has its commands and flags', () => {
    const present = Object.keys(flags).map((command) => [command, riskset(command, '--help').match(/--[a-z-]+/g)])
    expect(lostNames(flags, Object.fromEntries(present))).toEqual([])
  })

  test('has its methods, with their roles, files, options and choices', () => {
    const listed = JSON.parse(riskset('methods', '--json'))
    const present = Object.fromEntries(listed.map((method) => [method.id, namesOfMethod(method)]))
    for (const [id, names] of Object.entries(methods)) expect(lostNames(names, present[id] ?? {}), id).toEqual([])
  })

  test.each(Object.entries(analyses))('has the names in the result of %s', async (_, { analysis, names }) => {
    const files = Object.entries(analysis.files ?? {}).map(([name, file]) => [name, referenceFile(file)])
    const result = await analyzeFile({ ...analysis, files: Object.fromEntries(files) })
    expect(lostNames(names, namesOfResult(JSON.parse(resultAsJson(result))))).toEqual([])
  })
})
