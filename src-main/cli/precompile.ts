// Run by the build, with the analysis files whose code is worth keeping compiled.
import { keepCompiledCode } from './code-cache'

void keepCompiledCode(async () => {
  const { runCommand } = await import('./commands')
  for (const file of process.argv.slice(2)) await runCommand(['run', file, '--json', '--threads', '1'])
})
