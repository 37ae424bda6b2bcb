import { Edits } from '@shared/manuscript/edits'
import { asSetUp, partIn } from '@shared/manuscript/items'
import { shownMethods } from '@shared/manuscript/methods'
import { labelsOf } from '@shared/manuscript/numbers'
import type { Item, Manuscript } from '@shared/manuscript/schema'
import { type Entry, type KeyedResult, keyOf, type Project } from '@shared/project'
import type { Result } from '@shared/result'
import type { Cells } from './cells'

interface Version {
  project: Project
  results: ReadonlyMap<string, KeyedResult>
}

export interface SharedManuscript {
  manuscript?: Manuscript
  /** In words, for her alone. */
  kept: string[]
  withheld: string[]
}

const currentIn =
  ({ project, results }: Version) =>
  (entry: Entry): Result | undefined =>
    results.get(entry.id)?.key === keyOf(project, entry) ? results.get(entry.id)?.result : undefined

/**
 * An edit names its row by the row's words, so it goes only with a table that is in the copy. Her titles and names are
 * treated as the titles of analyses, and her sentences as her notes.
 */
export function sharedManuscript(whole: Version, copy: Version, cells: Cells, withNotes: boolean): SharedManuscript {
  const [kept, withheld]: string[][] = [[], []]
  if (!whole.project.manuscript) return { kept, withheld }
  const { items, ownMethods, withoutMethods, withSupplement } = whole.project.manuscript
  const labels = labelsOf(items)
  const judged = (text: string | undefined, place: string, mayGo: boolean = true): string | undefined => {
    if (text === undefined) return undefined
    const goes = mayGo && !cells.holdsId(text)
    ;(goes ? kept : withheld).push(`${place}: ${text}`)
    return goes ? text : undefined
  }

  const itemOf = (item: Item, k: number): Item => {
    const { id, kind, entryId, partId, number, edits = [] } = item
    const entry = copy.project.entries.find((each) => each.id === entryId)
    const result = entry && currentIn(copy)(entry)
    const found = result && partIn(result, item)
    const part = found && asSetUp(found, entry, result)
    const lost = part ? new Edits(part, item).lost : edits
    if (!part && entryId !== undefined) withheld.push(`${labels[k]}: the ${kind} itself, and your edits of it`)
    const shareable = edits.filter((edit) => !lost.includes(edit))
    return {
      id,
      kind,
      entryId,
      partId: cells.holdsId(partId) ? '' : partId,
      partTitle: part?.title ?? (entryId === undefined ? item.partTitle : 'Left out of the copy'),
      number,
      title: judged(item.title, labels[k]),
      edits: shareable.flatMap(({ kind: line, path, text, isHidden }) => {
        const own = judged(text, `${labels[k]}, a ${line}`, line !== 'footnote' || withNotes)
        return own === undefined && !isHidden ? [] : [{ kind: line, path, text: own, isHidden }]
      }),
      note: judged(item.note, `${labels[k]}, your footnote`, withNotes),
    }
  }

  const manuscript: Manuscript = { items: items.map(itemOf), withoutMethods, withSupplement }
  const text = judged(ownMethods?.text, 'Your methods section', withNotes)
  if (text !== undefined) {
    // What it replaced may quote a step that the copy lacks, so the copy's own wording stands in for that.
    const isChecked = shownMethods(whole.project, { resultOf: currentIn(whole) })?.hasChanged === false
    const written = shownMethods({ ...copy.project, manuscript }, { resultOf: currentIn(copy) })?.written
    manuscript.ownMethods = { text, replaces: (isChecked && written) || '' }
  }
  return { manuscript, kept, withheld }
}
