import type { Plot } from '@shared/plot'
import type { ReportDocument, ReportEntry } from '@shared/report-document'
import type { ResultTable } from '@shared/result'
import { sectionsOf } from '@shared/result-layout'
import { plotPicture } from './plot-image'

export const pictureWidthMm = 160
const printDpi = 300

export type Block =
  | { kind: 'paragraph' | 'warning' | 'heading'; text: string }
  | { kind: 'table'; table: ResultTable }
  | { kind: 'figure'; title: string; caption?: string; png: Uint8Array; aspect: number }

/** One analysis as every format lays it out, with its tables and figures numbered through the document. */
export interface Chapter {
  entry: ReportEntry
  main: Block[]
  diagnostics: Block[]
  /** The methods paragraph, the references and the settings. */
  methods: Block[]
}

const paragraphs = (texts: readonly (string | undefined)[]): Block[] =>
  texts.flatMap((text) => (text?.trim() ? [{ kind: 'paragraph', text }] : []))

function methodsBlocks({ result }: ReportEntry): Block[] {
  const settings = [...result.settings, { label: 'Riskset version', value: result.version }]
  const table: ResultTable = {
    id: 'settings',
    title: 'Settings',
    columns: [
      { key: 'label', label: 'Setting', format: 'text' },
      { key: 'value', label: 'Value', format: 'text' },
    ],
    rows: settings.map(({ label, value }) => ({ cells: { label, value } })),
  }
  const references: Block[] =
    result.references.length > 0 ? [{ kind: 'heading', text: 'References' }, ...paragraphs(result.references)] : []
  return [
    { kind: 'heading', text: 'Methods' },
    ...paragraphs([result.paragraph]),
    { kind: 'table', table },
    ...references,
  ]
}

export async function chaptersOf(
  { entries, style }: ReportDocument,
  diagnosticsDpi: number = printDpi,
): Promise<Chapter[]> {
  let [tables, figures] = [0, 0]
  const figureOf = async (plot: Plot, { plotEdits }: ReportEntry, dpi: number): Promise<Block> => {
    const edit = plotEdits?.[plot.id]
    const { bytes, aspect } = await plotPicture(plot, {
      format: 'png',
      style,
      edit,
      widthMm: pictureWidthMm,
      dpi,
    })
    return {
      kind: 'figure',
      title: `Figure ${++figures}. ${edit?.title ?? plot.title}`,
      caption: plot.caption,
      png: bytes,
      aspect,
    }
  }
  const chapters: Chapter[] = []
  for (const entry of entries) {
    const { result } = entry
    const sections: Block[][] = []
    for (const section of Object.values(sectionsOf(result))) {
      const blocks = section.tables.map((table): Block => ({
        kind: 'table',
        table: { ...table, title: `Table ${++tables}. ${table.title}` },
      }))
      const dpi = sections.length === 0 ? printDpi : diagnosticsDpi
      for (const plot of section.plots) blocks.push(await figureOf(plot, entry, dpi))
      sections.push(blocks)
    }
    const warnings = result.warnings.map(({ severity, message }): Block => ({
      kind: 'warning',
      text: `${severity === 'note' ? 'Note' : 'Warning'}: ${message}`,
    }))
    const main = [...paragraphs([entry.notes]), ...warnings, ...paragraphs(result.notes), ...sections[0]]
    chapters.push({ entry, main, diagnostics: sections[1], methods: methodsBlocks(entry) })
  }
  return chapters
}

/** A chapter as one run of text, for paged formats. */
export function runningBlocks({ main, diagnostics, methods }: Chapter): Block[] {
  return [
    ...main,
    ...(diagnostics.length > 0 ? [{ kind: 'heading' as const, text: 'Diagnostics' }, ...diagnostics] : []),
    ...methods,
  ]
}
