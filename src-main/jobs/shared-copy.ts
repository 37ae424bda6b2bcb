import type { Analysis } from '@shared/analysis'
import { InputError } from '@shared/errors'
import type { Project } from '@shared/project'
import type { Setting } from '@shared/result'
import type { Table } from '@main/data/table'
import { checkAnalysis } from '@main/engine/check'
import { settingsOf } from '@main/engine/settings'
import { type CopyRequest, type SharedCopy, withoutData } from '@main/project/sharing/without-data'
import type { TableCache } from './table-cache'

/** Each of a project's tables as read, and then each as prepared. One that is absent or unreadable is left out. */
async function tablesOf({ data, steps, tables }: Project, cache: TableCache): Promise<Table[]> {
  const found: Table[] = []
  const sources = [...(data ? [{ data, steps }] : []), ...Object.values(tables ?? {})]
  for (const isPrepared of [false, true])
    for (const source of sources)
      try {
        found.push((await cache.replay({ file: source.data, steps: isPrepared ? source.steps : [], tables })).table)
      } catch (error) {
        if (!(error instanceof InputError)) throw error
      }
  return found
}

function plainSettings(analysis: Analysis): Setting[] {
  try {
    return settingsOf(checkAnalysis(analysis), {})
  } catch (error) {
    // An option that the analysis needs may have been left out.
    if (error instanceof InputError) return []
    throw error
  }
}

export async function sharedCopy(request: CopyRequest, cache: TableCache): Promise<SharedCopy> {
  return withoutData(request, await tablesOf(request.project, cache), plainSettings)
}
