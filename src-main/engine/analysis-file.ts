import type { ZodType } from 'zod'
import { type Analysis, analysisSchema } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { parsed } from '@shared/schema'
import { quoted } from '@shared/text'
import { readUserFile } from '@main/user-file'

import path from 'node:path'

async function readJsonFile<Value>(file: string, schema: ZodType<Value>): Promise<Value> {
  const subject = `The analysis file ${quoted(file)}`
  const bytes = await readUserFile(file)
  let content: unknown
  try {
    // Windows PowerShell writes UTF-16 by default.
    content = JSON.parse(new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes))
  } catch (error) {
    throw new InputError(`${subject} is not valid JSON: ${(error as Error).message}.`)
  }
  return parsed(schema, content, subject)
}

export const readAnalysisFile = (file: string): Promise<Analysis> => readJsonFile(file, analysisSchema)

/** An analysis file that need not name a method, since only its data are wanted. */
export const readPreparationFile = (file: string): Promise<Omit<Analysis, 'method'>> =>
  readJsonFile(file, analysisSchema.partial({ method: true }))

/** The analysis on another export. Further sheets of its workbook follow, or new rows would be joined to old ones. */
export function withData<Given extends Pick<Analysis, 'data' | 'tables'>>(
  analysis: Given,
  file: string | undefined,
): Given {
  if (file === undefined) return analysis
  const data = path.resolve(file)
  const follows = (own: string): boolean =>
    path.normalize(own) === path.normalize(analysis.data ?? '') &&
    path.extname(own).toLowerCase() === path.extname(data).toLowerCase()
  const tables = Object.entries(analysis.tables ?? {}).map(([name, table]) => [
    name,
    follows(table.data) ? { ...table, data } : table,
  ])
  return { ...analysis, data, ...(analysis.tables && { tables: Object.fromEntries(tables) }) }
}

export function filesNamedBy({ data, files = {}, tables = {} }: Omit<Analysis, 'method'>, folder: string): string[] {
  return [data ?? [], Object.values(files), Object.values(tables).map((table) => table.data)]
    .flat()
    .map((name) => path.resolve(folder, name))
}
