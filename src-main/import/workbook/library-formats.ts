// SheetJS knows no built-in East Asian or Thai date format, and does not say which one a cell has. So these are changed,
// in a copy of the workbook's styles, to formats that it knows.
import { type Shown, shownByBuiltIn, shownByCode } from './date-formats'

const [shortDate, chineseTime] = [14, 56]

function knownId(id: number, defined: ReadonlySet<number>): number {
  if (defined.has(id)) return id
  return { number: id, date: shortDate, 'date-or-time': chineseTime }[shownByBuiltIn(id)]
}

/** What a cell shows, by the format that SheetJS gives it. */
export const shownByLibraryCode = (code: string): Shown =>
  code === '"上午/下午 "hh"時"mm"分"ss"秒 "' ? 'date-or-time' : shownByCode(code)

export function xmlStylesForLibrary(styles: Buffer): Buffer {
  const xml = styles.toString('latin1')
  const definitions = xml
    .replace(/<((?:\w+:)?dxfs)[\s>][^]*<\/\1>/, '')
    .matchAll(/<(?:\w+:)?numFmt\s[^>]*?numFmtId=["'](\d+)/g)
  const defined = new Set([...definitions].map(([, id]) => Number(id)))
  const changed = xml.replace(
    /(<(?:\w+:)?xf\s[^>]*?numFmtId=["'])(\d+)/g,
    (_, start: string, id: string) => start + knownId(Number(id), defined),
  )
  return Buffer.from(changed, 'latin1')
}

interface BinaryRecord {
  kind: number
  start: number
}

/** In both binary formats, a format's record starts with its id, and a cell style has one in its second pair of bytes. */
function changeRecords(bytes: Buffer, records: BinaryRecord[], formatKind: number, styleKind: number): Buffer {
  const defined = new Set(
    records.filter(({ kind }) => kind === formatKind).map(({ start }) => bytes.readUInt16LE(start)),
  )
  const copy = Buffer.from(bytes)
  for (const { kind, start } of records)
    if (kind === styleKind) copy.writeUInt16LE(knownId(bytes.readUInt16LE(start + 2), defined), start + 2)
  return copy
}

/** The styles of an .xls file stand before its first end record. */
export function xlsStreamForLibrary(stream: Buffer): Buffer {
  const records: BinaryRecord[] = []
  for (let at = 0; stream.readUInt16LE(at) !== 0x0a; at += 4 + stream.readUInt16LE(at + 2))
    records.push({ kind: stream.readUInt16LE(at), start: at + 4 })
  return changeRecords(stream, records, 0x41e, 0xe0)
}

/** In an .xlsb file, a record's kind and length are written seven bits a byte. */
export function xlsbStylesForLibrary(styles: Buffer): Buffer {
  const records: BinaryRecord[] = []
  let at = 0
  const next = (): number => (styles[at] >= 128 ? styles[at++] - 128 + 128 * next() : styles[at++])
  while (at < styles.length) {
    const [kind, length] = [next(), next()]
    records.push({ kind, start: at })
    at += length
  }
  return changeRecords(styles, records, 44, 47)
}
