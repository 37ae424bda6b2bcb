// `node scripts/build.mjs [engine] [window]` builds the named parts into dist/; with no name, both.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { bundle } from './bundle.mjs'
import { licenses } from './licenses.mjs'
import { alias, root } from './paths.mjs'

const inRoot = (file) => path.join(root, file)

async function buildEngine() {
  fs.rmSync(inRoot('dist/node'), { recursive: true, force: true })
  await bundle(
    {
      cli: 'src-main/cli/main.ts',
      precompile: 'src-main/cli/precompile.ts',
      main: 'src-main/entry.ts',
      application: 'src-main/app/main.ts',
      'engine-process': 'src-main/app/engine-process.ts',
      'job-worker': 'src-main/jobs/job-worker.ts',
      'numeric-worker': 'src-main/import/text/numeric-worker.ts',
      'task-worker': 'src-main/jobs/task-worker.ts',
    },
    'node',
    [licenses()],
  )
  // A sandboxed preload script cannot load other files, so it shares no chunk with the rest.
  await bundle({ preload: 'src-main/app/preload.ts' }, 'node')
  // Two libraries read a file from beside their code.
  fs.copyFileSync(inRoot('node_modules/@resvg/resvg-wasm/index_bg.wasm'), inRoot('dist/node/resvg.wasm'))
  fs.copyFileSync(inRoot('node_modules/unicode-properties/data.trie'), inRoot('dist/node/data.trie'))
  fs.chmodSync(inRoot('dist/node/cli.js'), 0o755)
  const commonest = ['conditional-logistic', 'logistic', 'cox'].map((id) => inRoot(`assets/examples/${id}.json`))
  execFileSync(process.execPath, [inRoot('dist/node/precompile.js'), ...commonest], { stdio: 'pipe' })
  fs.rmSync(inRoot('dist/node/precompile.js'))
}

async function buildWindow() {
  const [{ build }, { default: vue }] = await Promise.all([import('vite'), import('@vitejs/plugin-vue')])
  await build({
    configFile: false,
    root: inRoot('src-renderer'),
    base: './',
    plugins: [vue(), licenses()],
    resolve: { alias },
    logLevel: 'warn',
    build: {
      outDir: inRoot('dist/renderer'),
      emptyOutDir: true,
      target: 'chrome130',
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 1500,
    },
  })
}

const parts = { engine: buildEngine, window: buildWindow }
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)
for (const part of wanted) await parts[part]()
