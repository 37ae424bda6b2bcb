import fs from 'node:fs/promises'
import path from 'node:path'
import { InputError } from '@shared/errors'
import { mostFileBytes, type RawPreview } from '@shared/import-report'
import type { ReadSettings } from '@shared/preparation'
import { quoted } from '@shared/text'
import { readUserFile } from '@main/user-file'
import { bufferOf, type Imported, type Reader } from './reader'

export interface Source {
  name: string
  bytes: Uint8Array
}

/** By content, since a name's ending often lies. Each reader is loaded only when it is needed. */
async function readerOf({ name, bytes }: Source): Promise<Reader> {
  if (bytes.length === 0) throw new InputError('The file is empty.')
  const start = bufferOf(bytes).toString('latin1', 0, 200)
  const startsWith = (...marks: string[]): boolean => marks.some((mark) => start.startsWith(mark))
  if (startsWith('PK\x03\x04', '\xd0\xcf\x11\xe0')) return import('./workbook/workbook')
  if (startsWith('<stata_dta>') || (bytes[0] >= 102 && bytes[0] <= 115 && [1, 2].includes(bytes[1]) && bytes[2] === 1))
    return import('./statistical/stata')
  if (startsWith('$FL2', '$FL3')) return import('./statistical/spss')
  if (startsWith('HEADER RECORD*******LIB')) return import('./statistical/sas')
  if (/\.sas7bdat$/i.test(name) || startsWith('**COMPRESSED**'))
    throw new InputError('Of SAS files, only XPORT transport files can be read. Export it as one, or as CSV.')
  if (/^\W{0,8}<(\?xml|!doctype|html|table)/i.test(start))
    throw new InputError('It is a web page or XML. Open it in a spreadsheet program, and save it as .xlsx or CSV.')
  if (/\.(xlsx|xlsm|ods|dta|z?sav|xpt)$/i.test(name) && !/[,;\t].*[\r\n]/.test(start))
    throw new InputError('It is damaged, or is not the kind of file that its name says.')
  return import('./text/delimited')
}

export async function readTable(source: Source, settings: ReadSettings = {}): Promise<Imported> {
  try {
    return (await readerOf(source)).read(source.bytes, settings)
  } catch (error) {
    if (error instanceof InputError) error.message = `${quoted(source.name)} cannot be read. ${error.message}`
    throw error
  }
}

export async function previewRows(source: Source, settings: ReadSettings = {}): Promise<RawPreview> {
  return (
    (await readerOf(source)).preview?.(source.bytes, settings) ?? { sheets: [], applicable: ['encoding'], rows: [] }
  )
}

const leastStreamedBytes = 4 * 2 ** 20

export async function readTableFile(file: string, settings: ReadSettings = {}, threads: number = 2): Promise<Imported> {
  const size = /\.(csv|tsv|txt)$/i.test(file)
    ? await fs.stat(file).then(
        ({ size }) => size,
        () => 0,
      )
    : 0
  const isLargeText = size >= leastStreamedBytes && size <= mostFileBytes
  const streamed = isLargeText && (await import('./text/numeric-file')).readNumericFile(file, settings, threads)
  return streamed || readTable({ name: path.basename(file), bytes: await readUserFile(file) }, settings)
}
