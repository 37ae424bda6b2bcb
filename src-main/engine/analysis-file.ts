import { type Analysis, analysisSchema } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { parsed } from '@shared/schema'
import { quoted } from '@shared/text'
import { readUserFile } from '@main/user-file'

export async function readAnalysisFile(file: string): Promise<Analysis> {
  const subject = `The analysis file ${quoted(file)}`
  const bytes = await readUserFile(file)
  let content: unknown
  try {
    // Windows PowerShell writes UTF-16 by default.
    content = JSON.parse(new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes))
  } catch (error) {
    throw new InputError(`${subject} is not valid JSON: ${(error as Error).message}.`)
  }
  return parsed(analysisSchema, content, subject)
}
