import {
  AlignmentType,
  BorderStyle,
  Document,
  Footer,
  HeadingLevel,
  ImageRun,
  Packer,
  PageNumber,
  Paragraph,
  Table,
  TableCell,
  TableLayoutType,
  TableRow,
  TextRun,
  WidthType,
} from 'docx'
import { textWidth } from '@shared/charts/look'
import type { HouseStyle } from '@shared/house-style'
import type { ReportDocument } from '@shared/report-document'
import type { ResultTable } from '@shared/result'
import { groupSpans, tableTexts } from '@shared/table-grid'
import { type Block, chaptersOf, pictureWidthMm, runningBlocks } from './blocks'
import { type ColumnLayout, layOutColumns } from './column-widths'
import { partsOf } from './table-parts'
import { xmlSafe } from './xml-safe'

// Lengths are in twentieths of a point, and type sizes in half points.
const textWidthOfPage = 9638
const [none, rule] = [{ style: BorderStyle.NONE }, { style: BorderStyle.SINGLE, size: 6, color: '000000' }]
const rowsKeptTogether = 25
const mostColumnsInWord = 63
/** Type of 5 points is the smallest, and the parts of a split table have at least 8. */
const [leastShrink, easyShrink] = [0.5, 0.8]

function runs(text: string, options: { bold?: boolean; size?: number; color?: string } = {}): TextRun[] {
  return xmlSafe(text)
    .split('\n')
    .map((line, k) => new TextRun({ text: line, break: k > 0 ? 1 : 0, ...options }))
}

const captionOf = (text: string): Paragraph =>
  new Paragraph({ children: runs(text, { bold: true }), keepNext: true, spacing: { before: 280, after: 80 } })
const smallPrint = (text: string): Paragraph =>
  new Paragraph({ children: runs(text, { size: 17 }), keepLines: true, spacing: { before: 60 } })

/** A number or a short heading gets room for a wider font, since without Calibri it would be broken in the middle. */
const widthOf = (text: string): number =>
  (/^([\d.,<>%−]+|\p{Lu}\p{L}{2,10})$/u.test(text) ? 18.5 : 14.5) * textWidth(text) + 170

const layoutOf = (table: ResultTable, texts: string[][]): ColumnLayout =>
  layOutColumns(table, texts, textWidthOfPage, widthOf)

/** A table is split if Word cannot open it, or if even the smallest type would break its numbers. */
function partsThatFit(table: ResultTable, style: HouseStyle): ResultTable[] {
  const shrinkOf = (part: ResultTable): number => layoutOf(part, tableTexts(part, style)).shrink
  const shrink = shrinkOf(table)
  if (table.columns.length <= mostColumnsInWord && shrink >= leastShrink) return [table]
  for (let most = Math.min(mostColumnsInWord, Math.ceil((table.columns.length * shrink) / easyShrink)); ; most--) {
    const parts = partsOf(table, Math.max(2, most))
    if (most <= 2 || parts.every((part) => shrinkOf(part) >= easyShrink)) return parts
  }
}

function tableOf(table: ResultTable, style: HouseStyle): Table {
  const { columns, rows, footnotes = [] } = table
  const texts = tableTexts(table, style)
  const { widths, shrink } = layoutOf(table, texts)
  const size = Math.floor(20 * Math.max(leastShrink, shrink))
  const alignmentOf = (k: number): 'left' | 'right' =>
    columns[k].format === 'text' ? AlignmentType.LEFT : AlignmentType.RIGHT
  const cell = (
    text: string,
    look: {
      bold?: boolean
      alignment: 'left' | 'right' | 'center'
      indent?: number
      span?: number
      isRuled?: boolean
      keepNext: boolean
    },
  ): TableCell =>
    new TableCell({
      children: [
        new Paragraph({
          children: runs(text, { bold: look.bold, size }),
          alignment: look.alignment,
          indent: { left: look.indent ?? 0 },
          keepNext: look.keepNext,
        }),
      ],
      columnSpan: look.span,
      borders: look.isRuled ? { bottom: rule } : undefined,
    })
  const groups = groupSpans(columns).map(({ text, span }) =>
    cell(text, { bold: true, alignment: AlignmentType.CENTER, span, isRuled: text !== '', keepNext: true }),
  )
  const heads = columns.map(({ label }, k) =>
    cell(label, { bold: true, alignment: alignmentOf(k), isRuled: true, keepNext: true }),
  )
  const body = rows.map(({ style: rowStyle, indented }, r) => {
    const keepNext =
      r === rows.length - 1 ? footnotes.length > 0 : rows.length <= rowsKeptTogether || rowStyle === 'heading'
    const bold = rowStyle === 'heading' || rowStyle === 'total'
    return new TableRow({
      cantSplit: true,
      children: texts[r].map((text, k) =>
        cell(text, { bold, alignment: alignmentOf(k), indent: indented && k === 0 ? 200 : 0, keepNext }),
      ),
    })
  })
  return new Table({
    rows: [
      ...[groups, heads]
        .filter((cells) => cells.length > 0)
        .map((children) => new TableRow({ children, tableHeader: true })),
      ...body,
    ],
    layout: TableLayoutType.FIXED,
    width: { size: textWidthOfPage, type: WidthType.DXA },
    columnWidths: widths.map(Math.floor),
    margins: { left: Math.floor(70 * shrink), right: Math.floor(70 * shrink), top: 25, bottom: 25 },
    borders: { top: rule, bottom: rule, left: none, right: none, insideHorizontal: none, insideVertical: none },
  })
}

function elementsOf(block: Block, style: HouseStyle): (Paragraph | Table)[] {
  switch (block.kind) {
    case 'heading':
      return [
        new Paragraph({
          children: runs(block.text),
          heading: HeadingLevel.HEADING_2,
          keepNext: true,
          spacing: { before: 320, after: 80 },
        }),
      ]
    case 'paragraph':
    case 'warning':
      return [
        new Paragraph({
          children: runs(block.text),
          spacing: { after: 100 },
          shading: block.kind === 'warning' ? { fill: 'FFF4DC' } : undefined,
        }),
      ]
    case 'table':
      return partsThatFit(block.table, style).flatMap((part) => [
        captionOf(part.title),
        tableOf(part, style),
        ...(part.footnotes ?? []).map(smallPrint),
      ])
    case 'figure': {
      const width = Math.min((pictureWidthMm * 96) / 25.4, 860 / block.aspect)
      const image = new ImageRun({
        type: 'png',
        data: block.png,
        transformation: { width, height: width * block.aspect },
        altText: { name: xmlSafe(block.title) },
      })
      return [
        captionOf(block.title),
        new Paragraph({ children: [image], keepNext: Boolean(block.caption) }),
        ...(block.caption ? [smallPrint(block.caption)] : []),
      ]
    }
  }
}

export async function writeDocument(document: ReportDocument): Promise<Uint8Array> {
  const { title, entries, style } = document
  const isReport = entries.length > 1
  const titles = entries.map((entry, k) => (isReport ? `${k + 1}. ${entry.title}` : entry.title))
  const contents = [
    ...elementsOf({ kind: 'heading', text: 'Contents' }, style),
    ...titles.map((text) => new Paragraph({ children: runs(text), spacing: { after: 60 } })),
  ]
  const chapters = (await chaptersOf(document)).flatMap((chapter, k) => [
    new Paragraph({
      children: runs(titles[k]),
      heading: HeadingLevel.HEADING_1,
      pageBreakBefore: isReport,
      keepNext: true,
      spacing: { after: 120 },
    }),
    ...runningBlocks(chapter).flatMap((block) => elementsOf(block, style)),
  ])
  const heading = (size: number): { run: { font: string; size: number; bold: boolean; color: string } } => ({
    run: { font: 'Calibri', size, bold: true, color: '17324D' },
  })
  const footer = new Footer({
    children: [
      new Paragraph({
        alignment: AlignmentType.CENTER,
        children: [new TextRun({ children: [PageNumber.CURRENT], size: 17 })],
      }),
    ],
  })
  return Packer.toBuffer(
    new Document({
      title: xmlSafe(title),
      creator: 'Riskset',
      lastModifiedBy: 'Riskset',
      styles: {
        default: {
          document: { run: { font: 'Calibri', size: 21 } },
          title: heading(40),
          heading1: heading(30),
          heading2: heading(24),
        },
      },
      sections: [
        {
          properties: { page: { margin: { top: 1134, bottom: 1134, left: 1134, right: 1134 } } },
          footers: { default: footer },
          children: [
            ...(title === titles[0]
              ? []
              : [new Paragraph({ children: runs(title), heading: HeadingLevel.TITLE, spacing: { after: 200 } })]),
            ...(isReport ? contents : []),
            ...chapters,
          ],
        },
      ],
    }),
  )
}
