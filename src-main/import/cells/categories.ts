import { relabelled, sortedLabels, withoutEmptyLevels } from '@main/data/labels'
import type { Labels } from '@main/data/table'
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
