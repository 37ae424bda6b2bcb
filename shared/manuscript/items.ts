import { editedPlot } from '@shared/charts/edited-plot'
import type { TableRequest } from '@shared/data-view'
import { stepsOfEntry } from '@shared/entry-rows'
import { flowPlot, stagesOfSample } from '@shared/flow'
import type { PlotEdit } from '@shared/house-style'
import { withoutKeys } from '@shared/methods/messages'
import type { FlowPlot, Plot } from '@shared/plot'
import { type Entry, modelsOf, type Project } from '@shared/project'
import type { Result, Warning } from '@shared/result'
import { sectionsOf } from '@shared/result-layout'
import { quoted } from '@shared/text'
import { Edits, firstEdits } from './edits'
import { isTable, type Part } from './lines'
import { labelsOf, numberInTitle } from './numbers'
import { proseOf } from './prose'
import type { Item, LineEdit } from './schema'
import { paperTitleOf } from './titles'

/** Where a manuscript's numbers come from. */
export interface Sources {
  /** Only a result that matches the entry's form and data. */
  resultOf(entry: Entry): Result | undefined
  /** Of the project's data, if an item shows it. */
  flow?: FlowPlot
}

/** An item as it stands now. It has either a `part` or a `problem`, and with a problem nothing is exported. */
export interface ShownItem {
  item: Item
  /** "Table 2". */
  label: string
  title: string
  entry?: Entry
  /** With her edits. */
  part?: Part
  edits?: Edits
  plotEdit?: PlotEdit
  problem?: { kind: 'stale' | 'gone'; message: string }
  /** Its title in the result. */
  partTitle?: string
  /** The same, if that is no longer the one that she knew. */
  newPartTitle?: string
  /** What she should check before she exports, since the result has changed under her edits. */
  notices: string[]
  /** Of its analysis, but for mere notes. */
  warnings: Warning[]
}

export const itemsOf = ({ manuscript }: Project): Item[] => manuscript?.items ?? []
export const isSerious = ({ severity }: Warning): boolean => severity === 'serious'

/** The steps that all analyses share. Controls that were drawn for one of them do not change the paper's cohort. */
export const sharedSteps = ({ steps, entries }: Project): Project['steps'] =>
  stepsOfEntry(steps, { skips: entries.flatMap(({ skips = [] }) => skips) })

/** The table whose flow diagram the manuscript shows, if it shows one. */
export function dataFlowRequest(project: Project): TableRequest | undefined {
  const { data, tables } = project
  return data && itemsOf(project).some(({ entryId }) => entryId === undefined)
    ? { file: data, steps: sharedSteps(project), tables }
    : undefined
}

/** The analyses that an item shows: its own and, for a comparison, the models. */
export function entriesBehind(project: Project, { entryId }: Item): Entry[] {
  const entry = project.entries.find(({ id }) => id === entryId)
  return entry ? [...modelsOf(project, entry), entry] : []
}

/** All the analyses that the manuscript rests on, in its order. */
export const entriesUsed = (project: Project): Entry[] => [
  ...new Set(itemsOf(project).flatMap((item) => entriesBehind(project, item))),
]

/** Any result can give its flow diagram, whether or not it draws one. It counts people where the methods section does. */
export function plotsOf({ plots, sample, account }: Result): Plot[] {
  const stages = account?.flow?.stages ?? (sample && stagesOfSample(sample))
  return stages ? [...plots.filter(({ id }) => id !== 'flow'), flowPlot(stages)] : plots
}

export function partIn(result: Result, { kind, partId }: Pick<Item, 'kind' | 'partId'>): Part | undefined {
  const parts: Part[] =
    kind === 'figure' ? plotsOf(result) : Object.values(sectionsOf(result)).flatMap(({ tables }) => tables)
  return parts.find(({ id }) => id === partId)
}

/** A plot as she has set it up, so that its caption tells of what is drawn; and either part under the title written for it. */
export function asSetUp(part: Part, entry: Entry | undefined, result: Result | undefined): Part {
  const set = isTable(part) ? part : editedPlot(part, { ...entry?.plotEdits?.[part.id], title: undefined })
  return result ? { ...set, title: paperTitleOf(set, result) } : set
}

/** The first item from an analysis that she has called "Table 2" takes that number, and the rest of that title. */
export function newItem(project: Project, entry: Entry | undefined, part: Part, id: string, result?: Result): Item {
  const kind = isTable(part) ? 'table' : 'figure'
  const named = entry && numberInTitle(entry.title)
  const isTaken = itemsOf(project).some(
    (item) => item.kind === kind && (item.entryId === entry?.id || item.number === named?.number),
  )
  const own = named?.kind === kind && !isTaken ? { number: named.number, title: named.rest || undefined } : {}
  return {
    id,
    kind,
    entryId: entry?.id,
    partId: part.id,
    partTitle: asSetUp(part, entry, result).title,
    ...own,
    edits: firstEdits(part),
  }
}

function lostEditText({ kind, path, text, isHidden }: LineEdit): string {
  const done = isHidden ? 'hid' : `${kind === 'footnote' ? 'reworded' : 'renamed'} as ${quoted(text ?? '')}`
  return `The ${kind} ${quoted(path.filter(Boolean).join(': '))}, which you ${done}, is no longer in the result.`
}

function findPart(project: Project, item: Item, sources: Sources): Pick<ShownItem, 'entry' | 'part' | 'problem'> {
  const stale = (message: string): Pick<ShownItem, 'problem'> => ({ problem: { kind: 'stale', message } })
  const gone = (message: string): Pick<ShownItem, 'problem'> => ({ problem: { kind: 'gone', message } })
  if (item.entryId === undefined)
    return sources.flow
      ? { part: sources.flow }
      : gone('It cannot be drawn while the data are absent or one of their steps fails.')
  const entries = entriesBehind(project, item)
  const entry = entries.at(-1)
  if (!entry) return gone('Its analysis is no longer in the project.')
  const waiting = entries.find((each) => !sources.resultOf(each))
  const result = sources.resultOf(entry)
  if (waiting || !result)
    return { entry, ...stale(`${quoted((waiting ?? entry).title)} has no result that matches its form and data.`) }
  const part = partIn(result, item)
  if (part) return { entry, part: asSetUp(part, entry, result) }
  return {
    entry,
    ...gone(`The result of ${quoted(entry.title)} no longer has the ${item.kind} ${quoted(item.partTitle)}.`),
  }
}

/** She has turned survival into risk, or back, and has no title of her own that this could make untrue. */
function isOnlyTurned(item: Item, result: Result | undefined, edit?: PlotEdit): boolean {
  const plot = result && partIn(result, item)
  if (!result || !plot || isTable(plot) || (item.title ?? edit?.title) !== undefined) return false
  return [false, true].some(
    (cumulativeRisk) => paperTitleOf(editedPlot(plot, { cumulativeRisk }), result) === item.partTitle,
  )
}

export function shownItems(project: Project, sources: Sources): ShownItem[] {
  const items = itemsOf(project)
  const labels = labelsOf(items)
  const inProse = proseOf(project)
  return items.map((item, k) => {
    const { entry, part, problem } = findPart(project, item, sources)
    const label = labels[k]
    const plotEdit = item.kind === 'figure' ? entry?.plotEdits?.[item.partId] : undefined
    const title = item.title ?? plotEdit?.title ?? part?.title ?? item.partTitle
    const isTwin = labels.some((other, j) => j !== k && other.toLowerCase() === label.toLowerCase())
    const notices = isTwin ? [`Another ${item.kind} has the same number.`] : []
    if (!part) return { item, label, title, entry, problem, notices, warnings: [] }
    const edits = new Edits(part, item)
    const result = entry && sources.resultOf(entry)
    const isKnown = part.title === item.partTitle || isOnlyTurned(item, result, plotEdit)
    const newPartTitle = isKnown ? undefined : part.title
    if (newPartTitle !== undefined)
      notices.push(`It was ${quoted(item.partTitle)} in the result, and is now ${quoted(newPartTitle)}.`)
    notices.push(...edits.lost.map(lostEditText))
    const warnings = (result?.warnings ?? [])
      .filter(({ severity }) => severity !== 'note')
      .map((warning) => ({ ...warning, message: withoutKeys(warning.message) }))
    return {
      item,
      label,
      title,
      entry,
      part: edits.applied(inProse),
      edits,
      plotEdit,
      partTitle: part.title,
      newPartTitle,
      notices,
      warnings,
    }
  })
}
