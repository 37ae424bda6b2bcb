import fs from 'node:fs/promises'
import path from 'node:path'
import { InputError } from '@shared/errors'
import { mostFileBytes, type RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import { quoted } from '@shared/text'
import { readUserFile } from '@main/user-file'
import type { Imported, Source } from './reader'
import { filesIn, readerOf, unwrapped } from './recognize'

export type { Source }

export async function readTable(source: Source, settings: ReadSettings = {}): Promise<Imported> {
  let subject = quoted(source.name)
  try {
    const { file, ...inner } = unwrapped(source, settings.file)
    if (file !== undefined) subject = `${quoted(file)} in ${subject}`
    const imported = await (await readerOf(inner)).read(inner.bytes, settings)
    if (file === undefined) return imported
    const { used, notes } = imported.report
    const note = settings.file === undefined ? [`The file ${quoted(file)} in the zip was read.`] : []
    return { ...imported, report: { ...imported.report, used: { ...used, file }, notes: [...note, ...notes] } }
  } catch (error) {
    // A workbook that is read again throws the error that it kept, so that one must not be changed.
    throw error instanceof InputError ? new InputError(`${subject} cannot be read. ${error.message}`) : error
  }
}

const noPreview: RawPreview = { sheets: [], applicable: [], rows: [] }

export async function previewRows(source: Source, settings: ReadSettings = {}): Promise<RawPreview> {
  const previewOfTable = async (): Promise<RawPreview> => {
    const inner = unwrapped(source, settings.file)
    return (await readerOf(inner)).preview?.(inner.bytes, settings) ?? { ...noPreview, applicable: ['encoding'] }
  }
  const files = filesIn(source)
  if (files.length < 2) return previewOfTable()
  // The choice stays on offer while none is made, or the chosen file cannot be read.
  const preview = await previewOfTable().catch(() => noPreview)
  return { ...preview, files, applicable: ['file', ...preview.applicable] }
}

const leastStreamedBytes = 4 * 2 ** 20

export async function readTableFile(
  file: string,
  settings: ReadSettings = {},
  threads: number = 2,
  meanwhile?: () => Promise<unknown>,
): Promise<Imported> {
  const size = /\.(csv|tsv|txt)$/i.test(file)
    ? await fs.stat(file).then(
        ({ size }) => size,
        () => 0,
      )
    : 0
  const isLargeText = size >= leastStreamedBytes && size <= mostFileBytes
  const streamed =
    isLargeText && (await (await import('./text/numeric-file')).readNumericFile(file, settings, threads, meanwhile))
  return streamed || readTable({ name: path.basename(file), bytes: await readUserFile(file) }, settings)
}
