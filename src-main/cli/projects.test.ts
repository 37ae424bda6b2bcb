import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { assetPath } from '@main/assets'
import { partsOf } from '@main/project/contents'
import { packProject, readProjectFile } from '@main/project/project-file'
import { temporaryFolder } from '@main/testing/folders'

// These run the built command, which `npm test` builds first.
const command = path.join(__dirname, '../../dist/node/cli.js')

/** A scan that 0.1.0 made, saved again beside its sources. */
async function study(change = () => {}) {
  const folder = temporaryFolder()
  const file = (name) => path.join(folder, name)
  for (const end of ['bed', 'bim', 'fam', 'csv'])
    fs.copyFileSync(assetPath('examples', 'data', `rare-events.${end}`), file(`rare-events.${end}`))
  fs.copyFileSync(path.join(__dirname, '../project/fixtures/format-1-scan.riskset'), file('scan.riskset'))
  const contents = await readProjectFile(file('scan.riskset'))
  change(contents)
  fs.writeFileSync(file('scan.riskset'), packProject(partsOf(contents, folder)))
  const run = (...words) => spawnSync(process.execPath, [command, 'run', ...words], { cwd: folder, encoding: 'utf8' })
  return { file, run }
}

test('no export replaces a source, a project or a read-only file', async () => {
  const { file, run } = await study()
  const analysis = { data: 'rare-events.csv', method: 'logistic', variables: { outcome: 'event', covariates: ['x1'] } }
  fs.writeFileSync(file('a.json'), JSON.stringify(analysis))
  fs.writeFileSync(file('locked.xlsx'), 'final', { mode: 0o444 })
  for (const [target, cause, ...words] of [
    ['rare-events.csv', 'never written', 'scan.riskset'],
    ['rare-events.fam', 'never written', 'scan.riskset'],
    ['rare-events.csv', 'never written', 'a.json', '--data', assetPath('examples', 'data', 'rare-events.csv')],
    ['scan.riskset', 'is a project', 'a.json'],
    ['locked.xlsx', 'read-only', 'a.json'],
  ]) {
    const before = fs.readFileSync(file(target))
    expect(run(...words, '--xlsx', target)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) })
    expect(before.equals(fs.readFileSync(file(target)))).toBe(true)
  }
})

test('a saved scan is used until its genotypes change, and then runs, writing only where --csv says', async () => {
  const { file, run } = await study()
  const scan = (...words) => run('scan.riskset', '--saved', '--analysis', 'Scan', '--json', ...words)
  expect(scan().stderr).toContain('this result was made by Riskset 0.1.0')
  const variants = fs.readFileSync(file('rare-events.bim'), 'utf8')
  fs.writeFileSync(file('rare-events.bim'), variants.replace(/^(\S+\s+)\S+/, '$1renamed'))
  const { stdout, stderr } = scan('--csv', 'out')
  expect([stdout, stderr]).toEqual([expect.stringContaining('renamed'), expect.stringContaining('has changed')])
  expect(fs.readFileSync(file('out/output-variants.csv'), 'utf8')).toContain('renamed')
  expect(fs.existsSync(file('variants.csv'))).toBe(false)
})

test("running an earlier release's result again lists the numbers that differ", async () => {
  const { run } = await study(({ results }) => (results.get('hidden').result.statistics.n = 3999))
  const { status, stderr } = run('scan.riskset', '--analysis', '2')
  expect([status, stderr]).toEqual([0, expect.stringContaining('differ from those that Riskset 0.1.0 saved')])
  expect(stderr).toContain('Statistics, n: 3,999 is now 4,000')
})
