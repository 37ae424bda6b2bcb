import { relabelled, sortedLabels, withoutEmptyLevels } from '@main/data/labels'
import type { Labels } from '@main/data/table'
import { narrowed } from '@main/import/names'
import type { CellColumn } from './cell-column'

/** Every cell as it was written, with levels in sorted order. */
export function writtenLabels(cells: CellColumn): Labels {
  if (cells.codes && !cells.hasNumbers())
    return sortedLabels(withoutEmptyLevels({ codes: cells.codes, levels: cells.texts }))
  const levels = [...cells.texts]
  const codes = cells.codes?.slice() ?? new Int32Array(cells.numbers.length).fill(-1)
  const codeOf = new Map<string, number>()
  for (let row = 0; row < codes.length; row++) {
    const text = Number.isNaN(cells.numbers[row]) ? undefined : cells.writtenAt(row)
    if (text !== undefined && !codeOf.has(text)) codeOf.set(text, levels.push(text) - 1)
    if (text !== undefined) codes[row] = codeOf.get(text) ?? -1
  }
  const labels = withoutEmptyLevels({ codes, levels })
  return sortedLabels(codeOf.size > 0 && cells.texts.length > 0 ? relabelled(labels, (level) => level) : labels)
}

function spellingKey(level: string): string {
  const key = narrowed(level).toLowerCase()
  return key.endsWith('.') && /\p{L}\.$/u.test(key) ? key.slice(0, -1) : key
}

/** Levels that differ only by letter case, letter width or a closing full stop become one, under the commonest spelling. */
export function withoutSpellingVariants(labels: Labels): Labels {
  // Sorted levels that differ by case are neighbours, so a long list of plain ids needs no set.
  const { levels } = labels
  let previous = ''
  const mayVary = (level: string): boolean => {
    const before = previous
    previous = level.toLowerCase()
    return before === previous || /[！-～]|\.$/.test(level)
  }
  if (!levels.some(mayVary)) return labels
  const folded = levels.map(spellingKey)
  if (new Set(folded).size === folded.length) return labels
  const counts = new Int32Array(folded.length)
  for (const code of labels.codes) counts[code]++
  const commonest = new Map<string, number>()
  folded.forEach((key, code) => {
    const best = commonest.get(key) ?? code
    // A tie goes to the later in code order, the lower-case one, so that the order of the rows does not matter.
    if (counts[code] > counts[best] || (counts[code] === counts[best] && labels.levels[code] >= labels.levels[best]))
      commonest.set(key, code)
  })
  return sortedLabels(relabelled(labels, (_, code) => levels[commonest.get(folded[code]) ?? code]))
}
