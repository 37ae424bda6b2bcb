// `npm run check-deb [-- FILE.deb]`, as root: installs the package, uses it as a new ordinary user, and removes both.
// The package refuses a debugger in its main process, so the system's own dialogs are answered with real keys.
import { chromium, expect as expectSoon } from '@playwright/test'
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import * as XLSX from 'xlsx'
import { ensureSystemPackages, lackingCommands } from './downloads.mjs'
import { readJson, root } from './paths.mjs'
import { fail, hasCommand, isRoot } from './shell.mjs'

const expect = expectSoon.configure({ timeout: 90_000 })
const { version } = readJson('package.json')
const account = `riskset-check-${process.pid}`
const examples = '/opt/Riskset/resources/assets/examples'
const screenshot = path.join(root, 'test-results', 'installed.png')

const system = (command, words, options) =>
  execFileSync(command, words, { encoding: 'utf8', stdio: 'pipe', ...options }).trim()
const apt = (...words) => system('apt-get', ['-y', '-qq', '-o', 'DPkg::Lock::Timeout=300', ...words])

function newestDeb() {
  const files = ['release', 'release/fallback']
    .map((folder) => path.join(root, folder))
    .flatMap((folder) => (fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => path.join(folder, name)) : []))
    .filter((file) => file.endsWith('.deb'))
  return files.sort((a, b) => fs.statSync(b).mtimeMs - fs.statSync(a).mtimeMs)[0] ?? fail('Run npm run package first.')
}

/** The options that make a process hers. */
function addUser(home) {
  system('useradd', ['--no-create-home', '--home-dir', home, account])
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(system('id', [flag, account])))
  fs.chownSync(home, uid, gid)
  return { uid, gid, cwd: home, env: { HOME: home, PATH: '/usr/bin:/bin', LANG: 'C.UTF-8' } }
}

const command = (user, words) => spawnSync('riskset', words, { ...user, encoding: 'utf8', maxBuffer: 2 ** 28 })

function outputOf(user, ...words) {
  const { status, stdout, stderr } = command(user, words)
  expect(status, stderr).toBe(0)
  return stdout
}

function checkCommand(user) {
  expect(outputOf(user, '--version').trim()).toBe(version)
  expect(command(user, ['run', 'no such file.json']).status).toBe(2)
  const exports = ['--xlsx', 'a b.xlsx', '--docx', 'a.docx', '--pdf', 'a.pdf', '--figures', '.', '--figure-format=png']
  expect(outputOf(user, 'run', `${examples}/conditional-logistic.json`, ...exports)).toContain('7.29 (3.65 to 14.54)')
  expect(fs.readdirSync(user.cwd)).toEqual(expect.arrayContaining(['a b.xlsx', 'a.docx', 'a.pdf', 'forest.png']))

  const sampled = ['run', `${examples}/matched-bayes.json`, '--threads']
  expect(outputOf(user, ...sampled, '2')).toBe(outputOf(user, ...sampled, '1'))
  // If a thread could not start in the archive, the main one would do its work unnoticed. So one is made to answer.
  const askThread = `const { port1, port2: replies } = new MessageChannel()
    const thread = new worker_threads.Worker('/opt/Riskset/resources/app.asar/dist/node/task-worker.js')
    thread.postMessage({ method: 'matched-bayes', task: 'unheard-of', count: 1, next: new Int32Array(1), replies }, [replies])
    port1.on('message', ({ failure }) => process.exit(console.log(failure.message)))`
  const asNode = { ...user, env: { ...user.env, ELECTRON_RUN_AS_NODE: '1' } }
  expect(system('/opt/Riskset/riskset', ['-e', askThread], asNode)).toContain('unheard-of')
  console.log('The command exports, and uses threads.')
}

/** Presses Enter in the dialog that `act` opens, so the file must appear where the dialog started. */
async function saveWithDialog(user, extension, act) {
  const xdotool = (...words) => spawnSync('xdotool', words, { ...user, encoding: 'utf8' }).stdout.trim()
  const before = fs.readdirSync(user.cwd)
  const added = () => fs.readdirSync(user.cwd).find((name) => name.endsWith(extension) && !before.includes(name))
  const pressEnter = () => {
    const dialog = xdotool('search', '--onlyvisible', '--name', '^Save')
    if (dialog) xdotool('windowfocus', dialog, 'key', 'Return')
    return added()
  }
  await Promise.all([act(), expect.poll(pressEnter).toBeDefined()])
  return path.join(user.cwd, added())
}

async function checkProject(user, page) {
  const exportButton = page.getByRole('button', { name: 'Export to Excel', exact: true })
  await page.getByRole('button', { name: 'Main model' }).first().click()
  await expect(exportButton).toBeEnabled()
  await expect(page.getByRole('region', { name: 'Result' })).toContainText('27,979')
  await page.screenshot({ path: screenshot })
  const workbook = await saveWithDialog(user, '.xlsx', () => exportButton.click())
  expect(XLSX.utils.sheet_to_csv(XLSX.read(fs.readFileSync(workbook)).Sheets.Results)).toContain('27,979')
  console.log(`The window opens a project and exports a workbook. See ${path.relative(root, screenshot)}.`)
}

async function checkExamples(user, page) {
  const call = async (name, request) => {
    const { value, failure } = await page.evaluate((words) => globalThis.riskset.call(...words), [name, request])
    expect(failure).toBeUndefined()
    return value
  }
  const workbook = await call('openExampleWorkbook', { name: 'wedding.xlsx' })
  expect((await call('previewFile', workbook)).read.rowCount).toBe(96)
  console.log("A study's workbook opens.")
  const { project } = await call('openExample', { id: 'survival-scan' })
  const analysis = { project, entryId: project.entries[0].id }
  await call('run', analysis)
  const file = await saveWithDialog(user, '.json', () => call('saveAnalysisFile', analysis))
  const inClone = system(process.execPath, [path.join(root, 'dist/node/cli.js'), 'run', file])
  expect(outputOf(user, 'run', file).trim()).toBe(inClone)
  console.log('A genetic example runs in the window, and from its exported file in both commands.')
}

function checkSandbox() {
  const pages = system('pgrep', ['--uid', account, '--full', '--', '--type=renderer']).split('\n')
  for (const id of pages) expect(fs.readFileSync(`/proc/${id}/status`, 'utf8')).toMatch(/^Seccomp:\s+2$/m)
  console.log('The page is in the sandbox.')
}

async function stop(child, signal) {
  if (child && child.exitCode === null && child.kill(signal)) await once(child, 'exit')
}

async function withWindow(user, use) {
  const project = path.join(user.cwd, 'study.riskset')
  fs.copyFileSync(path.join(root, 'src-main/project/fixtures/format-1.riskset'), project)
  const screen = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-noreset'], { stdio: 'pipe' })
  let application
  try {
    user.env.DISPLAY = `:${String(await once(screen.stdout, 'data')).trim()}`
    application = spawn('/opt/Riskset/riskset', [project, '--disable-gpu', '--remote-debugging-port=0'], user)
    let log = ''
    application.stderr.on('data', (text) => (log += text))
    await expect.poll(() => log).toContain('DevTools listening')
    const [context] = (await chromium.connectOverCDP(/ws:\S+/.exec(log)[0])).contexts()
    await use(context.pages()[0] ?? (await context.waitForEvent('page')))
  } finally {
    await stop(application, 'SIGKILL')
    await stop(screen, 'SIGTERM')
  }
}

if (!isRoot || !hasCommand('apt-get')) fail('This needs root, on Debian or Ubuntu.')
if (fs.existsSync('/opt/Riskset')) fail('Riskset is installed here, and this check would remove it.')
const deb = path.resolve(process.argv[2] ?? newestDeb())
ensureSystemPackages('This check', ['xvfb', 'xdotool', 'procps'], () => lackingCommands('Xvfb', 'xdotool', 'pgrep'))
const home = fs.mkdtempSync(path.join(os.tmpdir(), 'riskset-home-'))
try {
  apt('install', '--no-install-recommends', deb)
  const user = addUser(home)
  checkCommand(user)
  await withWindow(user, async (page) => {
    await checkProject(user, page)
    checkSandbox()
    await checkExamples(user, page)
  })
} finally {
  spawnSync('userdel', ['--force', account])
  apt('purge', 'riskset')
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 })
}
expect(['/opt/Riskset', '/usr/bin/riskset'].filter((file) => fs.lstatSync(file, { throwIfNoEntry: false }))).toEqual([])
console.log('The package and the user are removed.')
