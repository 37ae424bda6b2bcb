import { strToU8, zipSync } from 'fflate'

const schemas = 'http://schemas.openxmlformats.org'
const relationships = `${schemas}/officeDocument/2006/relationships`

export interface XlsxParts {
  /** The XML inside `sheetData`, and what follows it. */
  rows: string
  after?: string
  /** The XML inside each `si`. */
  strings?: string[]
  /** A built-in format's id or a format code, for the styles 1, 2 and so on. */
  formats?: (number | string)[]
  uses1904?: boolean
  /** Put before the name of every element, as in `x:row`. */
  prefix?: string
}

/** An .xlsx file with exactly this markup, which no library would write. */
export function xlsxOf({ rows, after = '', strings = [], formats = [], uses1904, prefix }: XlsxParts): Buffer {
  const part = (root: string, content: string) => {
    const namespaces = `xmlns${prefix ? `:${prefix}` : ''}="${schemas}/spreadsheetml/2006/main" xmlns:r="${relationships}"`
    const xml = `<${root} ${namespaces}>${content}</${root}>`
    return `<?xml version="1.0" encoding="UTF-8"?>\n${prefix ? xml.replace(/<\/?(?=\w)/g, `$&${prefix}:`) : xml}`
  }
  const links = (...targets: [string, string][]) =>
    `<Relationships xmlns="${schemas}/package/2006/relationships">${targets
      .map(([kind, target], k) => `<Relationship Id="rId${k + 1}" Type="${relationships}/${kind}" Target="${target}"/>`)
      .join('')}</Relationships>`
  const types = Object.entries({
    workbook: 'sheet.main',
    'worksheets/sheet1': 'worksheet',
    styles: 'styles',
    sharedStrings: 'sharedStrings',
  }).map(
    ([name, type]) =>
      `<Override PartName="/xl/${name}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  )
  const codes = formats.map((code, k) =>
    typeof code === 'string' ? `<numFmt numFmtId="${164 + k}" formatCode="${code.replaceAll('"', '&quot;')}"/>` : '',
  )
  const styles = [0, ...formats].map((code, k) => `<xf numFmtId="${typeof code === 'string' ? 163 + k : code}"/>`)
  const files = {
    '[Content_Types].xml': `<Types xmlns="${schemas}/package/2006/content-types">${types.join('')}</Types>`,
    '_rels/.rels': links(['officeDocument', 'xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': links(
      ['worksheet', '/xl/worksheets/sheet1.xml'],
      ['styles', 'styles.xml'],
      ['sharedStrings', 'sharedStrings.xml'],
    ),
    'xl/workbook.xml': part(
      'workbook',
      `<workbookPr date1904="${Boolean(uses1904)}"/><sheets><sheet name="R&amp;D" sheetId="1" r:id="rId1"/></sheets>`,
    ),
    'xl/styles.xml': part('styleSheet', `<numFmts>${codes.join('')}</numFmts><cellXfs>${styles.join('')}</cellXfs>`),
    'xl/sharedStrings.xml': part('sst', strings.map((xml) => (xml ? `<si>${xml}</si>` : '<si/>')).join('')),
    'xl/worksheets/sheet1.xml': part('worksheet', `<sheetData>${rows}</sheetData>${after}`),
  }
  const packed = Object.entries(files).map(([name, xml]) => [name, strToU8(xml)] as const)
  return Buffer.from(zipSync(Object.fromEntries(packed), { level: 1 }))
}
