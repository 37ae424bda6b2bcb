// Compiling its own code is a quarter of a short command's time, so the build keeps what V8 compiled in a few runs.
import fs from 'node:fs'
import { createRequire, wrap } from 'node:module'
import path from 'node:path'
import vm from 'node:vm'

/** Another V8 cannot use it, and so loads the code in the usual way. */
const folder = path.join(__dirname, 'compiled', `${process.versions.v8}-${process.arch}`)
const cacheOf = (file: string): string => path.join(folder, `${path.basename(file)}.bin`)

/** Has `require` take this folder's files from `scriptOf`, where that gives one. */
function loadThrough(scriptOf: (file: string) => vm.Script | undefined): void {
  const ownRequire = createRequire(__filename)
  const usual = ownRequire.extensions['.js']
  ownRequire.extensions['.js'] = (module, file) => {
    const script = path.dirname(file) === __dirname ? scriptOf(file) : undefined
    if (script) script.runInThisContext()(module.exports, ownRequire, module, file, __dirname)
    else usual(module, file)
  }
}

const compile = (filename: string, cachedData?: Buffer): vm.Script =>
  new vm.Script(wrap(fs.readFileSync(filename, 'utf8')), { filename, cachedData })

export function useCompiledCode(): void {
  if (!fs.existsSync(folder)) return
  loadThrough((file) => (fs.existsSync(cacheOf(file)) ? compile(file, fs.readFileSync(cacheOf(file))) : undefined))
}

/** Keeps the code that `work` loads, with the functions that it calls. */
export async function keepCompiledCode(work: () => Promise<void>): Promise<void> {
  const scripts = new Map<string, vm.Script>()
  loadThrough((file) => scripts.set(file, compile(file)).get(file))
  await work()
  fs.mkdirSync(folder, { recursive: true })
  for (const [file, script] of scripts) fs.writeFileSync(cacheOf(file), script.createCachedData())
}
