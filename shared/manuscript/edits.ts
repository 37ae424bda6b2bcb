import type { Plot } from '@shared/plot'
import type { ResultTable } from '@shared/result'
import { withDefinitionsFollowed } from './definitions'
import { isTable, keyOfLine, type Line, linesOf, type Part, withoutCount } from './lines'
import type { Item, LineEdit } from './schema'

type Wording = (text: string) => string

/** Her edits, laid over the lines that a table or plot has now. */
export class Edits {
  readonly lines: Line[]
  private readonly byKey: Map<string, LineEdit>

  constructor(
    private readonly part: Part,
    private readonly item: Pick<Item, 'edits' | 'note'>,
  ) {
    this.lines = linesOf(part)
    this.byKey = new Map(item.edits?.map((edit) => [keyOfLine(edit), edit]))
  }

  of(line: Line): LineEdit | undefined {
    return this.byKey.get(keyOfLine(line))
  }

  isHidden(line: Line): boolean {
    return line.fixed !== 'shown' && [line, ...line.parents].some((each) => this.of(each)?.isHidden)
  }

  /** Those whose line is no longer there. They are applied to no other. */
  get lost(): LineEdit[] {
    const keys = new Set(this.lines.map(keyOfLine))
    return this.item.edits?.filter((edit) => !keys.has(keyOfLine(edit))) ?? []
  }

  private textOf(line: Line): string {
    const text = this.of(line)?.text ?? line.text
    return line.count ? withoutCount(text) + line.count : text
  }

  private shown(kind: Line['kind']): Line[] {
    return this.lines.filter((line) => line.kind === kind && !this.isHidden(line))
  }

  /** What the heading "Model 2", or "Model 2, HR (95% CI)", is now called. Null if nothing under it is printed. */
  fateOfHeading(name: string): string | null | undefined {
    const columns = this.lines.filter(({ kind }) => kind === 'column')
    const headings = columns.filter(({ text }) => text === name || text.startsWith(`${name}, `))
    if (headings.length === 0) return undefined
    const printed = this.shown('column').flatMap((line) => (line.places.length > 0 ? [line, ...line.parents] : []))
    const heading = headings.find((each) => printed.includes(each))
    if (!heading) return null
    const text = this.of(heading)?.text
    return text === undefined ? name : withoutCount(text).replace(heading.text.slice(name.length), '')
  }

  private footnotes(inProse: Wording): string[] {
    const columns = isTable(this.part) ? this.part.columns : []
    const unwanted = this.lines
      .filter((line) => line.kind === 'column' && this.isHidden(line))
      .flatMap(({ places }) => places.flatMap((k) => columns[k].note || []))
    const written = (text: string): string => {
      const rest = unwanted.reduce((left, note) => left.replace(` ${note}`, '').replace(note, '').trim(), text)
      return inProse(withDefinitionsFollowed(rest, (name) => this.fateOfHeading(name)))
    }
    const texts = this.shown('footnote').map((line) => this.of(line)?.text ?? written(line.text))
    return [...texts, this.item.note ?? ''].filter(Boolean)
  }

  private table(table: ResultTable, inProse: Wording): ResultTable {
    const columns = this.shown('column').flatMap((line) =>
      line.places.map((k) => ({
        ...table.columns[k],
        label: this.textOf(line),
        group: line.parents.map((heading) => this.textOf(heading)).at(0),
      })),
    )
    const rows = this.shown('row').map((line) => {
      const row = table.rows[line.places[0]]
      if (this.of(line)?.text === undefined || line.fixed === 'text') return row
      return { ...row, cells: { ...row.cells, [table.columns[0].key]: this.textOf(line) } }
    })
    return { ...table, columns, rows, footnotes: this.footnotes(inProse) }
  }

  private plot(plot: Plot, inProse: Wording): Plot {
    const caption = this.footnotes(inProse).join(' ') || undefined
    if (plot.kind !== 'forest') return { ...plot, caption }
    const rows = this.shown('row').flatMap((line) =>
      line.places.map((r) => ({ ...plot.rows[r], label: this.textOf(line) })),
    )
    return { ...plot, rows, caption }
  }

  /** The table or plot as it is printed. `inProse` words the result's own footnotes; hers stay as she typed them. */
  applied(inProse: Wording = (text) => text): Part {
    return isTable(this.part) ? this.table(this.part, inProse) : this.plot(this.part, inProse)
  }
}

/** The edits with one line's changed. An edit that no longer changes anything is dropped. */
export function withEdit(
  edits: readonly LineEdit[] = [],
  line: Line,
  change: Pick<LineEdit, 'text' | 'isHidden'>,
): LineEdit[] {
  const isOwn = (edit: LineEdit): boolean => keyOfLine(edit) === keyOfLine(line)
  const { text, isHidden } = { ...edits.find(isOwn), ...change }
  const edit = { text: text && text !== line.text ? text : undefined, isHidden: isHidden || undefined }
  const others = edits.filter((each) => !isOwn(each))
  return edit.text || edit.isHidden ? [...others, { kind: line.kind, path: line.path, ...edit }] : others
}

const samplerColumns = ['rHat', 'essBulk', 'essTail', 'mcse']

/** What serves the analyst and not the reader starts hidden: row numbers, and a sampler's checks beside estimates. */
export function firstEdits(part: Part): LineEdit[] {
  if (!isTable(part) || part.section === 'diagnostics') return []
  const keys = part.id === 'sample' ? ['where'] : samplerColumns
  const isForAnalyst = ({ kind, places, text }: Line): boolean =>
    kind === 'column' ? keys.includes(part.columns[places[0]]?.key) : kind === 'footnote' && text.startsWith('R-hat ')
  return linesOf(part)
    .filter(isForAnalyst)
    .map(({ kind, path }) => ({ kind, path, isHidden: true }))
}
