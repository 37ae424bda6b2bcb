import { InputError } from '@shared/errors'
import type { HouseStyle, PlotEdit } from '@shared/house-style'
import { withoutKeys } from '@shared/methods/messages'
import type { Plot } from '@shared/plot'
import type { Project } from '@shared/project'
import type { Result, ResultTable } from '@shared/result'
import { sectionsOf } from '@shared/result-layout'
import { Edits, firstEdits } from './edits'
import { asSetUp, entriesUsed, isSerious, itemsOf, type ShownItem, shownItems, type Sources } from './items'
import { isTable, type Part } from './lines'
import { type ShownMethods, shownMethods } from './methods'
import { kindNames } from './numbers'
import { needsLandscape } from './page-layout'

/** The titles of tables and plots start with their numbers. */
export type Piece =
  | { kind: 'title' | 'heading' | 'subheading' | 'paragraph' | 'warning'; text: string }
  | { kind: 'table'; table: ResultTable }
  | { kind: 'plot'; label: string; plot: Plot; edit?: PlotEdit }

/** It starts a page, and is a sheet of the workbook. */
export interface Leaf {
  name: string
  isLandscape: boolean
  pieces: Piece[]
}

/** What the view draws, and every format writes. */
export interface ManuscriptDocument {
  title: string
  style: HouseStyle
  leaves: Leaf[]
}

function pieceOf(part: Part, label: string, title: string, edit?: PlotEdit): Piece {
  const numbered = `${label}. ${title}`
  return isTable(part)
    ? { kind: 'table', table: { ...part, title: numbered } }
    : { kind: 'plot', label, plot: { ...part, title: numbered }, edit: edit && { ...edit, title: undefined } }
}

const warningOf = (message: string): Piece => ({ kind: 'warning', text: `Warning: ${message}` })

function leafOf(name: string, pieces: Piece[], style: HouseStyle): Leaf {
  const isLandscape = pieces.some((piece) => piece.kind === 'table' && needsLandscape(piece.table, style))
  return { name, isLandscape, pieces }
}

export function itemLeaf({ item, label, title, part, plotEdit, warnings }: ShownItem, style: HouseStyle): Leaf {
  const printed = warnings.filter((warning) => isSerious(warning) && !item.unprinted?.includes(warning.message))
  const pieces = part
    ? [pieceOf(part, label, title, plotEdit), ...printed.map(({ message }) => warningOf(message))]
    : []
  return leafOf(label, pieces, style)
}

export function methodsLeaf({ title }: Project, { paragraphs, references }: ShownMethods): Leaf {
  const pieces: Piece[] = [
    { kind: 'title', text: title },
    { kind: 'heading', text: 'Statistical methods' },
  ]
  for (const { heading, text } of paragraphs) {
    if (heading) pieces.push({ kind: 'subheading', text: heading })
    pieces.push({ kind: 'paragraph', text })
  }
  if (references.length > 0) pieces.push({ kind: 'heading', text: 'References' })
  for (const text of references) pieces.push({ kind: 'paragraph', text })
  return { name: 'Methods', isLandscape: false, pieces }
}

/** A Cox model has three or four plots for each term. Those of its confounders would run to dozens of pages. */
function isOfAdjuster({ id }: Plot, { effects }: Result): boolean {
  const isNamed = (subject: string | undefined): boolean => subject !== undefined && id.endsWith(`/${subject}`)
  return (effects?.lines ?? []).some(({ isAdjuster, term, covariate }) => isAdjuster && [term, covariate].some(isNamed))
}

/** For each analysis: its warnings, who was analysed and its diagnostics, numbered after her own "S" items. */
export function supplementLeaves(project: Project, sources: Sources): Leaf[] {
  const items = itemsOf(project)
  const lastOf = (kind: string): number =>
    Math.max(0, ...items.map((item) => (item.kind === kind ? Number(/^S(\d+)/i.exec(item.number ?? '')?.[1] ?? 0) : 0)))
  const last = { table: lastOf('table'), figure: lastOf('figure') }
  // Most analyses of a paper are of the same people, and several of the same model, so their tables and plots recur.
  const labelsByContent = new Map<string, string>()
  const leaves = entriesUsed(project).flatMap((entry): Omit<Leaf, 'name'>[] => {
    const result = sources.resultOf(entry)
    if (!result) return []
    const { main, diagnostics } = sectionsOf(result)
    const parts = [
      ...main.tables.filter(({ id }) => id === 'sample'),
      ...diagnostics.tables,
      ...diagnostics.plots.filter((plot) => !isOfAdjuster(plot, result)),
    ]
    const pieces = [
      ...result.warnings.flatMap(({ severity, message }) =>
        severity === 'note' ? [] : warningOf(withoutKeys(message)),
      ),
      ...parts.flatMap((part): Piece | Piece[] => {
        const kind = isTable(part) ? 'table' : 'figure'
        if (items.some((item) => item.entryId === entry.id && item.kind === kind && item.partId === part.id)) return []
        const edit = isTable(part) ? undefined : entry.plotEdits?.[part.id]
        const printed = new Edits(asSetUp(part, entry, result), { edits: firstEdits(part) }).applied()
        const content = JSON.stringify(printed)
        const earlier = labelsByContent.get(content)
        if (earlier) return { kind: 'paragraph', text: `${printed.title}: as in ${earlier}.` }
        const label = `${kindNames[kind]} S${++last[kind]}`
        labelsByContent.set(content, label)
        return pieceOf(printed, label, edit?.title ?? printed.title, edit)
      }),
    ]
    const heading: Piece = { kind: 'heading', text: `Supplement: ${entry.title}` }
    return pieces.some(({ kind }) => kind !== 'paragraph') ? [leafOf('', [heading, ...pieces], project.style)] : []
  })
  return leaves.map((leaf, k) => ({ ...leaf, name: `Supplement ${k + 1}` }))
}

const methodsNotice = 'Methods: the analyses have changed since you wrote your own wording. Check it against them.'

/** What she must be told at each export, whatever is printed. */
export function remarksOn(
  items: readonly ShownItem[],
  methods: ShownMethods | undefined,
): { serious: string[]; notices: string[] } {
  const labelsByWarning = new Map<string, string[]>()
  for (const { label, warnings } of items)
    for (const { message } of warnings.filter(isSerious))
      labelsByWarning.set(message, [...(labelsByWarning.get(message) ?? []), label])
  return {
    serious: [...labelsByWarning].map(([message, labels]) => `${labels.join(', ')}: ${message}`),
    notices: [
      ...items.flatMap(({ label, notices }) => notices.map((notice) => `${label}: ${notice}`)),
      ...(methods?.hasChanged ? [methodsNotice] : []),
    ],
  }
}

/** The whole manuscript, or an error: an item that is out of date or gone is never left out in silence. */
export function manuscriptDocument(project: Project, sources: Sources): ManuscriptDocument & { remarks: string[] } {
  const items = shownItems(project, sources)
  if (items.length === 0) throw new InputError('The manuscript has no tables or figures. Add them from the results.')
  for (const { label, problem } of items)
    if (problem)
      throw new InputError(
        `${label} cannot be exported. ${problem.message} ${problem.kind === 'stale' ? 'Run it first.' : 'Mend that, or remove it from the manuscript.'}`,
      )
  const { title, style, manuscript } = project
  const methods = manuscript?.withoutMethods ? undefined : shownMethods(project, sources, items)
  const leaves = [
    ...(methods?.paragraphs.length ? [methodsLeaf(project, methods)] : []),
    ...items.map((item) => itemLeaf(item, style)),
    ...(manuscript?.withSupplement ? supplementLeaves(project, sources) : []),
  ]
  return { title, style, leaves, remarks: Object.values(remarksOn(items, methods)).flat() }
}
