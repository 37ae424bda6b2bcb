import { zipSync } from 'fflate'
import { type CellObject, read as readWithSheetJs, type WorkBook } from 'xlsx'
import { InputError } from '@shared/errors'
import { millisecondsInDay } from '@main/data/calendar'
import { refuseByContent } from '@main/import/foreign-formats'
import { limits, unpacksTooLarge } from '@main/import/limits'
import { bufferOf } from '@main/import/reader'
import { unpacked, zipEntries } from '@main/import/zip'
import { type Book, type DateSystem, saveAsCsv } from './book'
import { workbookStream } from './compound-guard'
import { daysOfSerial, type Shown } from './date-formats'
import { isFormula, isSummary, mayHideText, summaryTest } from './formulas'
import { shownByLibraryCode, xlsbStylesForLibrary, xlsStreamForLibrary, xmlStylesForLibrary } from './library-formats'
import { checkRepeats } from './repeat-guard'
import { kinds, Sheet, Texts } from './sheet'

interface Parsed {
  workbook: WorkBook
  isOpenDocument: boolean
  /** An Excel format as LibreOffice writes it, which differs in its earliest dates and in formulas that give text. */
  savedByCalc?: 'xls' | 'xlsx'
}

/** The record that names the user who saved an .xls file. */
const calcAsUser = Buffer.from('\\\0p\0\x04\0\0Calc ', 'latin1')

/** The library verifies no checksum and trusts every size, so it is handed parts that were checked. */
function checkedParts(zip: Buffer): Record<string, Buffer> {
  const entries = zipEntries(zip)
  if (entries.reduce((total, { size }) => total + size, 0) > limits.unpackedBytes) throw unpacksTooLarge(saveAsCsv)
  const parts = Object.fromEntries(entries.map((entry) => [entry.name, unpacked(entry)]))
  if (parts['content.xml']) checkRepeats(parts['content.xml'])
  if (parts['xl/styles.xml']) parts['xl/styles.xml'] = xmlStylesForLibrary(parts['xl/styles.xml'])
  if (parts['xl/styles.bin']) parts['xl/styles.bin'] = xlsbStylesForLibrary(parts['xl/styles.bin'])
  return parts
}

function parse(bytes: Buffer): Parsed {
  // The library prints remarks on ordinary number formats, and has no option to keep quiet.
  const print = console.error
  console.error = (): void => {}
  let parts: Record<string, Buffer> | undefined
  try {
    parts = bytes[0] === 0x50 ? checkedParts(bytes) : undefined
    const content = parts ? bufferOf(zipSync(parts, { level: 0 })) : xlsStreamForLibrary(workbookStream(bytes))
    const workbook = readWithSheetJs(content, {
      dense: true,
      cellNF: true,
      cellText: false,
      cellHTML: false,
      sheetStubs: true,
      UTC: true,
    })
    if (workbook.SheetNames.length === 0) throw new Error('It has no sheet.')
    const isByCalc = parts ? /^LibreOffice/.test(workbook.Props?.Application ?? '') : bytes.includes(calcAsUser)
    const savedByCalc = !isByCalc ? undefined : parts ? 'xlsx' : 'xls'
    return { workbook, isOpenDocument: parts?.['content.xml'] !== undefined, savedByCalc }
  } catch (error) {
    if (error instanceof InputError) throw error
    refuseByContent('', Object.keys(parts ?? {}))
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

function sheetOfObjects({ workbook, isOpenDocument, savedByCalc }: Parsed, name: string, system: DateSystem): Sheet {
  const sheet = new Sheet(name, new Texts())
  const shownBy = new Map<CellObject['z'], Shown>()
  const put = ({ t, v, z, f }: CellObject, rowNumber: number, column: number): void => {
    let bits = f === undefined ? 0 : isFormula
    if (f && summaryTest(f, rowNumber, column)(rowNumber, column)) bits |= isSummary
    if (f && savedByCalc === 'xls' && v === 0 && /,"[^"]*"[,)]/.test(f)) bits |= mayHideText
    if (t === 'e') return sheet.putText(rowNumber, column, bits, '#N/A')
    // In an OpenDocument file, a formula without a result is one that gives "".
    if (t === 'z' || v === undefined)
      return bits && !isOpenDocument ? sheet.put(rowNumber, column, kinds.uncalculated | bits, 0) : undefined
    if (v instanceof Date) return sheet.put(rowNumber, column, kinds.date | bits, v.getTime() / millisecondsInDay)
    if (t === 'b') return sheet.putText(rowNumber, column, bits, v ? 'TRUE' : 'FALSE')
    if (typeof v !== 'number' || !Number.isFinite(v)) return sheet.putText(rowNumber, column, bits, String(v))
    const shown = shownBy.get(z) ?? (typeof z === 'string' ? shownByLibraryCode(z) : 'number')
    shownBy.set(z, shown)
    const days = daysOfSerial(v, shown, system)
    if (Number.isNaN(days)) sheet.put(rowNumber, column, kinds.number | bits, v)
    else sheet.put(rowNumber, column, kinds.date | bits, days)
  }
  const { '!data': rows = [], '!merges': merges = [] } = workbook.Sheets[name] ?? {}
  rows.forEach((cells, index) => cells?.forEach((cell, column) => cell && put(cell, index + 1, column)))
  for (const { s: start, e: end } of merges)
    if (start.c === end.c) sheet.fillDown({ column: start.c, firstRow: start.r + 1, lastRow: end.r + 1 })
  return sheet
}

/** Any workbook that SheetJS reads. It makes an object of every cell of every sheet. */
export function libraryBook(bytes: Buffer): Book {
  const parsed = parse(bytes)
  const { SheetNames: names, Workbook: properties = {} } = parsed.workbook
  const { CalcPr: calculation } = properties as { CalcPr?: { fullCalcOnLoad?: string } }
  const dateSystem = properties.WBProps?.date1904 ? '1904' : parsed.savedByCalc ? 'calc' : '1900'
  return {
    sheets: names.map((name, index) => ({ name, isHidden: Boolean(properties.Sheets?.[index]?.Hidden) })),
    dateSystem,
    awaitsCalculation: ['1', 'true'].includes(String(calculation?.fullCalcOnLoad)),
    sheetAt: async (index) => sheetOfObjects(parsed, names[index], dateSystem),
  }
}
