import path from 'node:path'
import type { Analysis } from '@shared/analysis'
import type { Result } from '@shared/result'
import { assetPath } from '@main/assets'
import { readAnalysisFile } from '@main/engine/analysis-file'
import { analyzeFile } from './analyze'

type Changes = Partial<Analysis>

/** An entry that is set to `undefined` is taken out. */
function changed(analysis: Analysis, changes: Changes): Analysis {
  const merged = (['variables', 'options', 'columns', 'files'] as const).map((part) => {
    const entries = Object.entries({ ...analysis[part], ...changes[part] })
    return [part, Object.fromEntries(entries.filter(([, value]) => value !== undefined))]
  })
  return { ...analysis, ...changes, ...Object.fromEntries(merged) }
}

/** A function that runs an example study, with the changes that a file's tests share and then a test's own. */
export function example(id: string, shared: Changes = {}): (changes?: Changes) => Promise<Result> {
  const file = assetPath('examples', `${id}.json`)
  return async (changes = {}) =>
    analyzeFile(changed(changed(await readAnalysisFile(file), shared), changes), path.dirname(file))
}

/** The sentences of the warnings with this code, a line each. There must be one. */
export function warningText({ warnings }: Result, code: string): string {
  const messages = warnings.filter((warning) => warning.code === code).map(({ message }) => message)
  if (messages.length === 0)
    throw new Error(`No warning "${code}" among [${warnings.map((each) => each.code).join(', ')}]`)
  return messages.join('\n')
}
