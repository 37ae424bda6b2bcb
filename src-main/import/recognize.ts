import { InputError } from '@shared/errors'
import { chosenTable, damagedArchive, gunzipped, tablesIn, unzipped } from './archive'
import { refuseByContent, refuseByEnding } from './foreign-formats'
import { bufferOf, type Reader, type Source, startOf } from './reader'
import { zipEntries, type ZipEntry } from './zip'

const isZip = ({ bytes }: Source): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && [3, 5].includes(bytes[2])
const isGzip = ({ bytes }: Source): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b

/** The files of a zip that is no workbook. */
function archiveEntries(source: Source): ZipEntry[] | undefined {
  if (!isZip(source)) return undefined
  let entries: ZipEntry[]
  try {
    entries = zipEntries(bufferOf(source.bytes))
  } catch {
    if (/\.zip$/i.test(source.name)) throw damagedArchive()
    return undefined
  }
  const names = entries.map(({ name }) => name)
  // SheetJS reads some documents of Apple's Numbers. The others are named when it has failed.
  if (names.includes('Index/Document.iwa')) return undefined
  refuseByContent(startOf(source.bytes), names)
  if (names.some((name) => /^(\[Content_Types\]\.xml|content\.xml|xl\/workbook\.\w+)$/i.test(name))) return undefined
  refuseByEnding(source.name, '')
  return entries
}

/** The tables that a zip offers; none for any other file. */
export const filesIn = (source: Source): string[] => tablesIn(archiveEntries(source) ?? []).map(({ name }) => name)

/** The table itself, out of a zip and out of gzip. `file` is its name in the zip. */
export function unwrapped(outer: Source, wanted: string | undefined): Source & { file?: string } {
  const entries = archiveEntries(outer)
  const entry = entries && chosenTable(entries, wanted)
  const packed = entry ? unzipped(outer, entry) : outer
  const source = isGzip(packed) ? gunzipped(packed) : packed
  if (source !== outer && (isGzip(source) || archiveEntries(source)))
    throw new InputError('It holds a further archive. Unpack that, and open the table inside.')
  return { ...source, file: entry?.name }
}

const dBaseVersions = [0x03, 0x04, 0x05, 0x30, 0x31, 0x32, 0x43, 0x63, 0x83, 0x8b, 0x8c, 0x8e, 0xcb, 0xe5, 0xf5, 0xfb]

/** A version and a date, and then the type of the first field, which dBASE 7 has further on. No text has zeros in a row. */
function isDBase(start: string): boolean {
  const [version, month, day] = [0, 2, 3].map((at) => start.charCodeAt(at))
  const hasType = /[A-Z@+]/.test(start.charAt(43) + start.charAt(100))
  return dBaseVersions.includes(version) && month <= 12 && day <= 31 && hasType && start.includes('\0\0\0\0')
}

/** By content, since a name's ending often lies. Each reader is loaded only when it is needed. */
export async function readerOf(source: Source): Promise<Reader> {
  const { name, bytes } = source
  if (bytes.length === 0) throw new InputError('The file is empty.')
  const start = startOf(bytes)
  const startsWith = (...marks: string[]): boolean => marks.some((mark) => start.startsWith(mark))
  // Word also uses the container of an .xls file, which says nothing at its start about what it holds.
  const isCompound = startsWith('\xd0\xcf\x11\xe0')
  if (isCompound) refuseByEnding(name, start)
  if (isCompound || isZip(source)) return import('./workbook/workbook')
  if (startsWith('<stata_dta>') || (bytes[0] >= 102 && bytes[0] <= 115 && [1, 2].includes(bytes[1]) && bytes[2] === 1))
    return import('./statistical/stata')
  if (startsWith('$FL2', '$FL3')) return import('./statistical/spss')
  if (startsWith('HEADER RECORD*******LIB')) return import('./statistical/sas')
  // A text file may have a first column named PAR1.
  if (startsWith('PAR1') && bytes[4] < 32 && !/[\t\r\n]/.test(start[4])) return import('./parquet/parquet')
  if (isDBase(start)) return import('./dbase/dbase')
  refuseByContent(start)
  if (/^\W{0,8}<(\?xml|!doctype|html|table)/i.test(start))
    throw new InputError('It is a web page or XML. Open it in a spreadsheet program, and save it as .xlsx or CSV.')
  const looksDelimited = /[,;\t].*[\r\n]/.test(start)
  if (!looksDelimited || start.includes('\0')) refuseByEnding(name, start)
  if (!looksDelimited && /\.(xlsx|xlsm|ods|dta|z?sav|xpt|parquet|dbf|zip)$/i.test(name))
    throw new InputError('It is damaged, or is not the kind of file that its name says.')
  return import('./text/delimited')
}
