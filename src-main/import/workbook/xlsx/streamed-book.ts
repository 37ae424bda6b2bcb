import { posix } from 'node:path'
import { limits, unpacksTooLarge } from '@main/import/limits'
import { type Book, saveAsCsv } from '@main/import/workbook/book'
import { type Shown, shownByBuiltIn, shownByCode } from '@main/import/workbook/date-formats'
import { Sheet, Texts } from '@main/import/workbook/sheet'
import { unpacked, unpackedPieces, zipEntries, type ZipEntry } from '@main/import/zip'
import { wholeElements } from './pieces'
import type { CellMeanings } from './plain-cells'
import { SheetScanner } from './sheet-scanner'
import { keyOf, richText, unexpected, XmlCursor } from './xml-cursor'

type Element = (attribute: string) => string | undefined

/** The elements with this name, of all the XML or of what its first `parent` holds. */
function elementsIn(xml: Buffer, name: string, parent?: string): Element[] {
  const cursor = new XmlCursor(xml)
  const [wanted, holder] = [keyOf(name), keyOf(parent ?? '')]
  const found: Element[] = []
  let isInside = parent === undefined
  for (let tag = cursor.nextTag(); tag !== 0 && tag !== -holder; tag = cursor.nextTag())
    if (tag === holder) {
      cursor.passAttributes()
      if (cursor.isEmpty) break
      isInside = true
    } else if (tag === wanted && isInside) {
      const attributes = cursor.attributes()
      found.push((attribute) => attributes.get(keyOf(attribute)))
    }
  return found
}

const isTrue = (value: string | undefined): boolean => /^(1|true)$/i.test(value ?? '')

function shownByStyles(styles: Buffer): Shown[] {
  const codes = new Map(elementsIn(styles, 'numFmt', 'numFmts').map((each) => [each('numFmtId'), each('formatCode')]))
  const shown = elementsIn(styles, 'xf', 'cellXfs').map((style) => {
    const code = codes.get(style('numFmtId'))
    return code === undefined ? shownByBuiltIn(Number(style('numFmtId'))) : shownByCode(code)
  })
  if (shown.length === 0) throw unexpected('styles that cannot be made out')
  return shown
}

async function sharedTexts(part: ZipEntry): Promise<string[]> {
  const item = keyOf('si')
  const texts: string[] = []
  for await (const cursor of wholeElements(unpackedPieces(part), 'si'))
    for (let tag = cursor.nextTag(); tag !== 0; tag = cursor.nextTag())
      if (tag === item) texts.push(richText(cursor, item))
  return texts
}

/** The parts of an Office file, whose names have no letter case. */
class Parts {
  private readonly entries: Map<string, ZipEntry>

  constructor(zip: Buffer) {
    this.entries = new Map(zipEntries(zip).map((entry) => [entry.name.toLowerCase(), entry]))
  }

  find(name: string): ZipEntry | undefined {
    return this.entries.get(name.toLowerCase())
  }

  /** A part that is held whole, as its bytes or as its texts. */
  held(name: string, limit: number = limits.unpackedBytes): ZipEntry {
    const entry = this.find(name)
    if (!entry) throw unexpected(`no part ${name}`)
    if (entry.size > limit) throw unpacksTooLarge(saveAsCsv, limit)
    return entry
  }

  /** What a part refers to. The file itself has the name ''. */
  linksOf(name: string): { id?: string; kind: string; target: string }[] {
    const folder = posix.dirname(name)
    const links = unpacked(this.held(posix.join(folder, '_rels', `${posix.basename(name)}.rels`)))
    return elementsIn(links, 'Relationship').map((link) => ({
      id: link('Id'),
      kind: posix.basename(link('Type') ?? ''),
      target: posix.resolve('/', folder, link('Target') ?? '').slice(1),
    }))
  }
}

/** An .xlsx file whose sheets are unpacked and scanned piece by piece, and only when they are asked for. */
export async function streamedBook(zip: Buffer): Promise<Book> {
  const parts = new Parts(zip)
  const main = parts.linksOf('').find(({ kind }) => kind === 'officeDocument')?.target ?? ''
  if (!main.endsWith('.xml')) throw unexpected('another format')
  const workbook = unpacked(parts.held(main))
  const links = parts.linksOf(main)
  const sheets = elementsIn(workbook, 'sheet', 'sheets').map((sheet) => {
    const [name, link] = [sheet('name'), links.find(({ id }) => id === sheet('id'))]
    if (name === undefined || !link) throw unexpected('a sheet that cannot be found')
    // Other kinds of sheet hold a chart or a dialog.
    const part = link.kind === 'worksheet' ? parts.held(link.target, limits.streamedBytes) : undefined
    return { name, isHidden: /hidden/i.test(sheet('state') ?? ''), part }
  })
  if (!sheets.some(({ part }) => part)) throw unexpected('no worksheet')
  if (sheets.reduce((total, { part }) => total + (part?.size ?? 0), 0) > limits.streamedBytes)
    throw unpacksTooLarge(saveAsCsv, limits.streamedBytes)

  const optionalPart = (kind: string): ZipEntry | undefined => {
    const names = [links.find((link) => link.kind === kind)?.target, `xl/${kind}.xml`]
    const name = names.find((each) => each !== undefined && parts.find(each))
    return name === undefined ? undefined : parts.held(name)
  }
  const [styles, strings] = ['styles', 'sharedStrings'].map(optionalPart)
  if (!styles && links.some(({ kind }) => kind === 'styles')) throw unexpected('lost its styles')
  const texts = new Texts(strings && (await sharedTexts(strings)))
  const program = parts.find('docProps/app.xml') && unpacked(parts.held('docProps/app.xml'))
  const uses1904 = elementsIn(workbook, 'workbookPr').some((each) => isTrue(each('date1904')))
  const meanings: CellMeanings = {
    sharedTextCount: texts.all.length,
    shownByStyle: styles ? shownByStyles(unpacked(styles)) : [],
    dateSystem: uses1904 ? '1904' : program?.includes('Application>LibreOffice') ? 'calc' : '1900',
  }
  return {
    sheets: sheets.map(({ name, isHidden }) => ({ name, isHidden })),
    dateSystem: meanings.dateSystem,
    awaitsCalculation: elementsIn(workbook, 'calcPr').some((each) => isTrue(each('fullCalcOnLoad'))),
    async sheetAt(index) {
      const { name, part } = sheets[index]
      const sheet = new Sheet(name, texts)
      if (!part) return sheet
      const scanner = new SheetScanner(sheet, meanings)
      for await (const cursor of wholeElements(unpackedPieces(part), 'row')) scanner.scan(cursor)
      return scanner.finish()
    },
  }
}
