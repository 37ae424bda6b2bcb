import { momentOfIsoText } from './calendar'
import { hasValues, pickOrMissing, plainNumber, rowCountOf } from './cells'
import { withNote } from './column-notes'
import { applyColumnSettings } from './column-settings'
import { firstRows, groupsOfSpellings } from './groups'
import { inOrder, labelsOf, sortedLabels } from './labels'
import { isSorted, withoutNeedlessText } from './recode'
import type { CategoryColumn, Column, Labels, NumberColumn, ValueSettings } from './table'

export function concatenated<Values extends Float64Array | Int32Array>(parts: readonly Values[], into: Values): Values {
  parts.reduce((start, part) => (into.set(part, start), start + part.length), 0)
  return into
}

/** Levels that differ only by letter case are one, unless a part keeps such levels apart. */
export function stackedLabels(parts: readonly Labels[]): Labels {
  const lists = parts.map(({ levels }) => levels)
  const groups = groupsOfSpellings(lists)
  let offset = 0
  const recoded = parts.map(({ codes, levels }) => {
    const groupOf = groups.codes.subarray(offset, (offset += levels.length))
    return codes.map((code) => (code < 0 ? -1 : groupOf[code]))
  })
  const all = ([] as string[]).concat(...lists)
  return {
    codes: concatenated(recoded, new Int32Array(recoded.reduce((total, part) => total + part.length, 0))),
    levels: Array.from(firstRows(groups), (first) => all[first]),
  }
}

/** What was said of one part's codes holds for the parts of which nothing was said. */
function readAlike(parts: readonly Column[]): Column[] {
  const shared: ValueSettings = Object.assign({}, ...parts.map(({ applied }) => applied).reverse())
  return parts.map((part) => {
    const hasOwnLabels = part.type === 'category' && part.levelValues !== undefined && !part.isTypeChosen
    const lacking = Object.entries(shared).filter(
      ([key]) => key !== 'order' && !(key in (part.applied ?? {})) && !(key === 'labels' && hasOwnLabels),
    )
    return lacking.length > 0 ? applyColumnSettings(part, Object.fromEntries(lacking)) : part
  })
}

function stackedCategory(parts: readonly CategoryColumn[]): Pick<CategoryColumn, 'codes' | 'levels' | 'levelValues'> {
  const labels = stackedLabels(parts)
  const isOrdered = parts.some(({ applied }) => applied?.order)
  const uncoded = (): Labels => (!isOrdered && parts.every(isSorted) ? sortedLabels(labels) : labels)
  if (!parts.some(({ levelValues }) => levelValues)) return uncoded()
  const valueOf = new Map<string, number>()
  let areCoded = true
  for (const { levels, levelValues } of parts)
    levels.forEach((level, code) => {
      const value = levelValues?.[code]
      if (value === undefined) return
      // Two files may give one label different codes; then the codes mean nothing.
      areCoded &&= Object.is(valueOf.get(level.toLowerCase()) ?? value, value)
      valueOf.set(level.toLowerCase(), value)
    })
  const valuesOf = ({ levels }: Labels): number[] => levels.map((level) => valueOf.get(level.toLowerCase()) ?? NaN)
  const values = valuesOf(labels)
  const known = values.filter(Number.isFinite)
  areCoded &&= known.length > 0 && new Set(known).size === known.length
  if (!areCoded) return uncoded()
  if (isOrdered) return { ...labels, levelValues: values }
  const rank = values.map((value) => (Number.isNaN(value) ? Number.MAX_VALUE : value))
  const inCodeOrder = inOrder(
    labels,
    [...values.keys()].sort((a, b) => rank[a] - rank[b]),
  )
  return { ...inCodeOrder, levelValues: valuesOf(inCodeOrder) }
}

/** A cell that does not fit the type is kept as a stray, and so refused when it is used. */
function stackedNumbers(
  parts: readonly Column[],
  type: NumberColumn['type'],
): Pick<NumberColumn, 'values' | 'written'> {
  const numbers = parts.map((part) => {
    if (part.type === type) return part.values
    const { codes, levels } = labelsOf(part)
    const byLevel = levels.map(type === 'date' ? momentOfIsoText : plainNumber)
    return Float64Array.from(codes, (code) => byLevel[code] ?? NaN)
  })
  const values = concatenated(numbers, new Float64Array(numbers.reduce((total, part) => total + part.length, 0)))
  if (parts.every((part) => part.type === type && !part.written)) return { values }
  return { values, written: stackedLabels(parts.map(labelsOf)) }
}

/** One column below another. It takes the first's settings, or where that has none, the next one's. */
export function stacked(name: string, given: readonly Column[]): Column {
  const alike = readAlike(given)
  const filled = alike.filter(hasValues)
  const model = filled.find(({ type }) => type !== 'category') ?? filled[0] ?? alike[0]
  const parts = alike.map((part) =>
    filled.includes(part)
      ? part
      : { ...pickOrMissing(model, new Int32Array(rowCountOf(part)).fill(-1)), name: part.name, notes: part.notes },
  )
  const settings = Object.fromEntries(
    [...parts]
      .reverse()
      .flatMap((part) => Object.entries(part))
      .filter(
        ([key, value]) =>
          value !== undefined && !['values', 'written', 'codes', 'levels', 'levelValues', 'notes'].includes(key),
      ),
  )
  let column: Column =
    model.type === 'category'
      ? { ...settings, name, type: 'category', ...stackedCategory(parts as CategoryColumn[]) }
      : withoutNeedlessText({ ...settings, name, type: model.type, ...stackedNumbers(parts, model.type) })
  let start = 0
  for (const part of parts) {
    for (const note of part.notes ?? []) {
      const cells = note.cells && new Uint8Array(rowCountOf(column))
      if (note.cells) cells?.set(note.cells, start)
      column = withNote(column, { ...note, cells, column: note.isInherited ? note.column : name })
    }
    start += rowCountOf(part)
  }
  return column
}
