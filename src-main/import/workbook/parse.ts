import { zipSync } from 'fflate'
import { read as readWithSheetJs, type WorkBook } from 'xlsx'
import { InputError } from '@shared/errors'
import { bufferOf } from '@main/import/reader'
import { workbookStream } from './compound-guard'
import { checkRepeats } from './repeat-guard'
import { unzipChecked } from './zip-guard'

export interface Workbook extends WorkBook {
  isOpenDocument: boolean
  /** An Excel format as LibreOffice writes it, which differs in its earliest dates and in formulas that give text. */
  savedByCalc?: 'xls' | 'xlsx'
}

const parsedWorkbooks = new WeakMap<Uint8Array, Workbook>()

/** The record that names the user who saved an .xls file. */
const calcAsUser = Buffer.from('\\\0p\0\x04\0\0Calc ', 'latin1')

function parse(bytes: Uint8Array): Workbook {
  // The library prints remarks on ordinary number formats, and has no option to keep quiet.
  const print = console.error
  console.error = (): void => {}
  try {
    const buffer = bufferOf(bytes)
    const parts = buffer[0] === 0x50 ? unzipChecked(buffer) : undefined
    const content = parts?.['content.xml']
    if (content) checkRepeats(content)
    // The library is handed the parts that were checked, stored plainly, so that it has nothing to unpack.
    const workbook = readWithSheetJs(parts ? bufferOf(zipSync(parts, { level: 0 })) : workbookStream(buffer), {
      dense: true,
      cellNF: true,
      cellText: false,
      cellHTML: false,
      sheetStubs: true,
      UTC: true,
    })
    const isByCalc = parts ? /^LibreOffice/.test(workbook.Props?.Application ?? '') : buffer.includes(calcAsUser)
    const savedByCalc = !isByCalc ? undefined : parts ? 'xlsx' : 'xls'
    return { ...workbook, isOpenDocument: content !== undefined, savedByCalc }
  } catch (error) {
    if (error instanceof InputError) throw error
    const isLocked = /password|encrypt/i.test(String(error))
    throw new InputError(
      isLocked
        ? 'It is protected by a password. Save a copy without one.'
        : 'It is damaged, or is not a workbook. Open it in a spreadsheet program and save it again.',
    )
  } finally {
    console.error = print
  }
}

export function workbookOf(bytes: Uint8Array): Workbook {
  const workbook = parsedWorkbooks.get(bytes) ?? parse(bytes)
  parsedWorkbooks.set(bytes, workbook)
  return workbook
}
