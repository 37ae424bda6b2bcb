import type { TableReplies } from '@shared/data-view'
import { shortNumber } from '@shared/format'
import { grouped } from '@shared/text'
import { extent } from '@main/numerics/summaries'
import { dateText, labelsOf, levelValuesOf, sortedLabels } from '@main/data/labels'
import type { Column } from '@main/data/table'

/** A level as the file has it, and the name that it is shown by if that is another. */
export interface Code {
  code: string
  name?: string
  count: number
}

/** A column with more values than this is no list of codes, unless the user says so. */
export const mostCodes = 12

function hasAtMost(values: Float64Array, most: number): boolean {
  const seen = new Set<number>()
  return values.every((value) => Number.isNaN(value) || seen.add(value).size <= most)
}

/** Undefined for dates, and for a column with more than `most` values. */
export function codesOf(column: Column, most: number = mostCodes): Code[] | undefined {
  if (column.type === 'date' || (column.type === 'number' && !hasAtMost(column.values, most))) return undefined
  const { codes, levels } = column.type === 'category' ? labelsOf(column) : sortedLabels(labelsOf(column))
  if (levels.length > most) return undefined
  const counts = new Int32Array(levels.length)
  for (const code of codes) if (code >= 0) counts[code]++
  const values = levelValuesOf(column, levels)
  const labels = Object.entries(column.applied?.labels ?? {})
  return levels.map((level, k) => {
    const code = Number.isFinite(values?.[k])
      ? String(values?.[k])
      : (labels.find(([, name]) => name === level)?.[0] ?? level)
    return { code, ...(code !== level && { name: level }), count: counts[k] }
  })
}

/** The codes that any of the columns holds, with a name if all that name it agree. */
export function codesOfAll(columns: readonly Column[]): TableReplies['listCodes'] {
  const most = columns.length === 1 ? 100 : mostCodes
  const uses = new Map<string, Code[]>()
  for (const code of columns.flatMap((column) => codesOf(column, most) ?? []))
    uses.set(code.code, [...(uses.get(code.code) ?? []), code])
  // Among many columns, a word that only one of them has is an answer and no code.
  const isCode = (code: string): boolean => columns.length === 1 || (uses.get(code)?.length ?? 0) > 1 || code.length < 3
  const commonest = [...uses.keys()]
    .filter(isCode)
    .sort((a, b) => (uses.get(b)?.length ?? 0) - (uses.get(a)?.length ?? 0))
    .slice(0, most)
  return commonest
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((code) => {
      const names = new Set(uses.get(code)?.map(({ name }) => name))
      return { code, name: names.size === 1 ? [...names][0] : undefined }
    })
}

/** The levels that every one of the columns has. */
export function levelsOfAll(columns: readonly Column[]): string[] {
  const [first = [], ...others] = columns.map((column) => codesOf(column)?.map(({ code, name }) => name ?? code) ?? [])
  return first.filter((level) => others.every((levels) => levels.includes(level)))
}

export function rangeText(column: Column, isLeftOut: (value: number) => boolean = () => false): string {
  if (column.type === 'category') return ''
  const [least, most] = extent(column.values.filter((value) => !Number.isNaN(value) && !isLeftOut(value)))
  const show = column.type === 'date' ? dateText : shortNumber
  return least <= most ? `${show(least)} to ${show(most)}` : ''
}

/** What a column holds, in a line. */
export function valuesText(column: Column): string {
  const codes = codesOf(column)
  if (codes) return codes.map(({ code, name }) => (name === undefined ? code : `${code} = ${name}`)).join(', ')
  if (column.type !== 'category') return rangeText(column)
  const { levels } = labelsOf(column)
  return `${grouped(levels.length)} levels: ${levels.slice(0, 3).join(', ')}, …`
}
