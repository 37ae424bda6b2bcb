import type { ZodType } from 'zod'
import { type Analysis, analysisSchema } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { parsed } from '@shared/schema'
import { quoted } from '@shared/text'
import { readUserFile } from '@main/user-file'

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
