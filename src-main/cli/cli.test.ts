import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { methods } from '@shared/methods/catalog'
import { version } from '@shared/version'
import { assetPath } from '@main/assets'
import { referenceFile } from '@main/testing/reference-data'

// These run the built command, which `npm test` builds first.
const command = path.join(__dirname, '../../dist/node/cli.js')
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'riskset-cli-'))
afterAll(() => fs.rmSync(folder, { recursive: true }))

const riskset = (...words) =>
  spawnSync(process.execPath, [command, ...words], { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 28 })
const example = assetPath('examples', 'conditional-logistic.json')

function run(data, covariates, options = {}, ...words) {
  const analysis = {
    data: referenceFile(data),
    method: 'conditional-logistic',
    variables: { outcome: 'd', set: 'set', covariates },
    options,
  }
  fs.writeFileSync(path.join(folder, 'analysis.json'), JSON.stringify(analysis))
  return riskset('run', 'analysis.json', ...words)
}

test('the example prints its table and writes every format', () => {
  const { status, stdout } = riskset(
    'run',
    example,
    '--xlsx',
    'a.xlsx',
    '--docx',
    'a.docx',
    '--pdf',
    'a.pdf',
    '--csv',
    'long',
  )
  expect([status, stdout]).toEqual([0, expect.stringContaining('7.29 (3.65 to 14.54)')])
  const start = (name) => fs.readFileSync(path.join(folder, name), 'latin1').slice(0, 2)
  expect(['a.xlsx', 'a.docx', 'a.pdf'].map(start)).toEqual(['PK', 'PK', '%P'])
  expect(fs.readdirSync(path.join(folder, 'long'))).toContain('sets.csv')
})

test('JSON goes to standard output, with infinity as text, and warnings to standard error', () => {
  const { status, stdout, stderr } = run('bdendo-65-69.csv', ['est'], {}, '--json')
  expect(status).toBe(0)
  expect(JSON.parse(stdout).coefficients[0]).toMatchObject({ term: 'est', estimate: 'Infinity', upper: 'Infinity' })
  expect(stderr).toContain('Warning: The data separate')
})

test.each([
  ['a column that is not there', () => run('bdendo.csv', ['gal']), 2, '"gall"'],
  ['a file that is not there', () => run('none.csv', ['gall']), 2, 'none.csv'],
  ['an unknown flag', () => riskset('run', example, '--jsn'), 2, '--json'],
  ['an output in no folder', () => riskset('run', example, '--xlsx', 'none/a.xlsx'), 2, 'cannot be written'],
  ['an output that is an input', () => run('bdendo.csv', ['gall'], {}, '--xlsx', 'analysis.json'), 2, 'never written'],
  ['a model that has no estimate', () => run('bdendo-65-69.csv', ['est'], { estimator: 'jackknife' }), 3, 'Firth'],
])('%s ends with its exit code and its cause', (_, act, exit, cause) => {
  expect(act()).toMatchObject({ status: exit, stdout: '', stderr: expect.stringContaining(cause) })
})

test('an option that has become automatic still lists its usual value as the default', () => {
  const optionsOf = (id) => JSON.parse(riskset('methods', id, '--json').stdout)[0].options
  expect(optionsOf('conditional-logistic').variance.default).toBe('model')
  expect(optionsOf('ordinal').information.default).toBe('expected')
})

test('inspect, methods, --help and --version answer', () => {
  const { rows, columns } = JSON.parse(riskset('inspect', referenceFile('bdendo.csv'), '--json').stdout)
  expect([rows, columns[4], columns.at(-1).type]).toEqual([
    315,
    expect.objectContaining({ name: 'ob', type: 'number', missing: 50 }),
    'category',
  ])
  expect(JSON.parse(riskset('methods', '--json').stdout).map(({ id }) => id)).toEqual(methods.map(({ id }) => id))
  expect(riskset('--help')).toMatchObject({ status: 0, stdout: expect.stringContaining('inspect') })
  expect(riskset('--version').stdout).toBe(`${version}\n`)
})

test('one seed gives the same digits on any number of threads', () => {
  const [one, three] = ['1', '3'].map((threads) =>
    riskset('run', assetPath('examples', 'matched-bayes.json'), '--json', '--threads', threads),
  )
  expect(JSON.parse(one.stdout).statistics.maxRHat).toBeLessThan(1.05)
  expect(three.stdout === one.stdout).toBe(true)
})

test('a large file of numbers gives the same digits when two threads read it', () => {
  const rows = Array.from(
    { length: 240_000 },
    (_, row) => `${row >> 1},${row % 2},${(Math.sin(row * row) + (row % 2) / 9).toFixed(9)}`,
  )
  fs.writeFileSync(path.join(folder, 'plain.csv'), ['set,d,x', ...rows].join('\n'))
  fs.writeFileSync(path.join(folder, 'noted.csv'), ['set,d,x', ...rows, '', 'Simulated'].join('\n'))
  const [plain, noted] = ['plain.csv', 'noted.csv'].map((data) =>
    JSON.parse(run('bdendo.csv', ['x'], { refits: false }, '--json', '--data', data).stdout),
  )
  expect([plain.statistics.n, plain.coefficients]).toEqual([240_000, noted.coefficients])
})

test('a project runs again to the digits that it saved', () => {
  const project = path.join(__dirname, '../project/fixtures/format-1.riskset')
  const [saved, again] = [['--saved'], []].map(
    (words) => JSON.parse(riskset('run', project, '--json', '--analysis', '1', ...words).stdout)[0],
  )
  expect(again.coefficients).toHaveLength(4)
  again.coefficients.forEach(({ estimate }, j) => expect(estimate).toBeCloseTo(saved.coefficients[j].estimate, 10))
})

test('each plot is written as a figure, as its analysis file sets it up', () => {
  const variables = { time: 'time', event: 'died', group: 'sex' }
  const plotEdits = { survival: { widthMm: 85, legendTitle: 'At entry' } }
  const analysis = { data: referenceFile('cox-lung.csv'), method: 'kaplan-meier', variables, plotEdits }
  fs.writeFileSync(path.join(folder, 'curves.json'), JSON.stringify(analysis))
  expect(riskset('run', 'curves.json', '--figures', 'figures', '--figure-format', 'svg').status).toBe(0)
  expect(fs.readdirSync(path.join(folder, 'figures'))).toEqual(['cumulative-risk.svg', 'log-log.svg', 'survival.svg'])
  expect(fs.readFileSync(path.join(folder, 'figures/survival.svg'), 'utf8')).toMatch(/^<svg width="85mm"[^]*>At entry</)
  expect(riskset('run', 'curves.json', '--dpi', '300')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--figures'),
  })
})
