import { strFromU8, unzipSync } from 'fflate'
import { columnIndex, type Heading, rowIndex, type RowName } from './cells'

export const wordXml = (bytes: Uint8Array) => strFromU8(unzipSync(bytes)['word/document.xml'])

const entities: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }
const plain = (xml: string) => xml.replace(/<[^>]+>/g, '').replace(/&(\w+);/g, (_, name) => entities[name])
const paragraph = /<w:p>.*?<\/w:p>/g

/** The paragraphs outside tables. */
export const wordParagraphs = (bytes: Uint8Array) =>
  (
    wordXml(bytes)
      .replace(/<w:tbl>.*?<\/w:tbl>/g, '')
      .match(paragraph) ?? []
  )
    .map(plain)
    .filter(Boolean)

/** The table whose title starts so. */
export function wordTable(bytes: Uint8Array, title: string) {
  const parts = wordXml(bytes).split(/(<w:tbl>.*?<\/w:tbl>)/)
  const at = parts.findIndex(
    (_, k) => k % 2 === 1 && plain(parts[k - 1].match(paragraph)?.at(-1) ?? '').startsWith(title),
  )
  if (at < 0) throw new Error(`No table "${title}"`)
  const rows = parts[at].match(/<w:tr>.*?<\/w:tr>/g) ?? []
  const cellsOf = (row: string) =>
    (row.match(/<w:tc>.*?<\/w:tc>/g) ?? []).flatMap((cell) =>
      new Array<string>(Number(/gridSpan w:val="(\d+)"/.exec(cell)?.[1] ?? 1)).fill(plain(cell)),
    )
  const [headings, groups = []] = rows
    .filter((row) => row.includes('<w:tblHeader/>'))
    .map(cellsOf)
    .reverse()
  const body = rows.filter((row) => !row.includes('<w:tblHeader/>')).map(cellsOf)
  const columns = headings.map((label, k) => ({ label, group: groups[k] || undefined }))
  const labels = body.map(([first]) => first)
  return {
    headings,
    columns,
    body,
    labels,
    isLandscape: /w:orient="(\w+)"/.exec(parts.slice(at).join(''))?.[1] === 'landscape',
    cell: (row: RowName, heading: Heading) => body[rowIndex(labels, row)][columnIndex(columns, heading)],
  }
}
