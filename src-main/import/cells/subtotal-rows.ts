import { rowsWhere } from '@main/data/table'
import { extent, mean } from '@main/numerics/summaries'
import type { CellColumn } from './cell-column'
import { type Addition, additionOf, type Figures, sumOf } from './figures'
import { Profile } from './profile'
import { totalWord } from './summary-rows'

/** These may add up, but are also the very rows that an analysis picks, so they go only when that is chosen. */
const margin = /^(all( \p{L}+)?|overall|both( sexes)?|persons)$/iu
/** "Total", "Site A total" and "Total for site A". Each way of heading is judged apart: the last is also an operation. */
const headings = [totalWord, /. \(?(sub-?)?total\)?:?$/i, /^(grand |sub-?)?totals?\b[^(]*[\p{L}\d]/iu, margin]
const anyHeading = /tot|all|both|persons|sum|somme|gesamt|[^ -~]/i

export const isTotalHeading = (text: string): boolean => anyHeading.test(text) && headings.some((way) => way.test(text))

const manyTotals = 2000
const mostFailures = 20
const mostNestedTotals = 100
const leastStrength = 2
/** A total is at least this many times the largest ordinary row. */
const leastLead = 1.1

/** The rows of one column that are headed in one way. */
interface Headed {
  lead: CellColumn
  rows: number[]
}

function headedRows(columns: readonly CellColumn[], isLeftOut: Uint8Array): Headed[] {
  return columns.flatMap((lead) => {
    const { codes, texts } = lead
    // Totals have few headings, so a million ids need not be searched.
    if (!codes || texts.length > 100_000) return []
    const ways = texts.map((text) => (anyHeading.test(text) ? headings.findIndex((way) => way.test(text)) : -1))
    return [...headings.keys()]
      .filter((way) => ways.includes(way))
      .map((way) => ({
        lead,
        rows: [...rowsWhere(isLeftOut.length, (row) => ways[codes[row]] === way && !isLeftOut[row])],
      }))
      .filter(({ rows }) => rows.length > 0 && rows.length < 0.6 * isLeftOut.length)
  })
}

/** Spares a large table with a level called Total the search: among so many totals, the first few exceed their neighbours. */
function mayBeTotals(figures: readonly Figures[], { rows }: Headed): boolean {
  if (rows.length < manyTotals) return true
  const first = rows.slice(0, manyTotals / 2)
  const isOwn = new Set(rows.slice(0, manyTotals))
  const others = [...rowsWhere(rows[first.length], (row) => !isOwn.has(row))]
  return (
    others.length === 0 ||
    figures.some((column) => Math.abs(mean(column.in(first))) > 1.3 * Math.abs(mean(column.in(others))))
  )
}

/** The rows that agree with a total in all that it says of itself, such as its year and its age group. */
function matcher(
  figures: readonly Figures[],
  { lead, rows }: Headed,
  isLeftOut: Uint8Array,
): (row: number) => number[] {
  const isOwn = new Set(rows)
  let others: number[] | undefined
  let keys: CellColumn[] | undefined
  const isKey = (column: Figures): boolean => {
    if (column.cells === lead) return false
    const seen = new Set(others?.map((row) => column.cells.writtenAt(row)))
    const filled = rows.filter((row) => column.cells.isFilled(row))
    if (filled.every((row) => Number.isNaN(column.at(row)))) return filled.length > 0
    return seen.size <= (others?.length ?? 0) / 2 && filled.every((row) => seen.has(column.cells.writtenAt(row)))
  }
  const indexes = new Map<string, Map<string, number[]>>()
  return (row) => {
    // Tables with margins are published tables, and not large.
    if (isLeftOut.length * figures.length > 1e6) return []
    others ??= [...rowsWhere(isLeftOut.length, (each) => !isLeftOut[each] && !isOwn.has(each))]
    keys ??= figures.filter(isKey).map(({ cells }) => cells)
    const stated = keys.filter((column) => column.isFilled(row))
    const keyOf = (each: number): string => stated.map((column) => column.writtenAt(each)).join('\t')
    const pattern = keys.map((column) => Number(column.isFilled(row))).join('')
    let index = indexes.get(pattern)
    if (!index) {
      indexes.set(pattern, (index = new Map<string, number[]>()))
      for (const each of others) {
        const key = keyOf(each)
        if (!index.get(key)?.push(each)) index.set(key, [each])
      }
    }
    return index.get(keyOf(row)) ?? []
  }
}

/** The runs of rows that the k-th total may stand for: those above it, those of the totals above, and those below. */
function* runsOf(rows: readonly number[], k: number, isLeftOut: Uint8Array): Generator<number[]> {
  const between = (from: number, to: number): number[] => {
    const run: number[] = []
    for (let row = from; row < to; row++) if (!isLeftOut[row]) run.push(row)
    return run
  }
  const above = between((rows[k - 1] ?? -1) + 1, rows[k])
  yield above
  if (above.length === 0)
    for (let back = 2; back <= Math.min(k + 1, mostNestedTotals); back++)
      yield between((rows[k - back] ?? -1) + 1, rows[k])
  if (k > 0 && k === rows.length - 1) yield between(0, rows[k])
  yield between(rows[k] + 1, rows[k + 1] ?? isLeftOut.length)
  if (k === 0 && above.length === 0) yield between(0, isLeftOut.length)
}

/** Each row's best account as a total. It is cut short once most rows have none, as when Total is a gastrectomy. */
function additionsOf(figures: readonly Figures[], headed: Headed, all: Headed[], isLeftOut: Uint8Array): Addition[] {
  const without = (groups: readonly Headed[]): Uint8Array => {
    const mask = isLeftOut.slice()
    for (const { rows } of groups) for (const row of rows) mask[row] = 1
    return mask
  }
  const masks = all.length > 1 ? [without(all), without([headed])] : [without(all)]
  const matching = matcher(figures, headed, isLeftOut)
  function* candidates(k: number): Generator<number[]> {
    for (const mask of masks) yield* runsOf(headed.rows, k, mask)
    yield matching(headed.rows[k])
  }
  const additions: Addition[] = []
  for (let k = 0, failures = 0; k < headed.rows.length && failures < Math.max(mostFailures, k / 2); k++) {
    let best: Addition = { addsUp: false, strength: 0, isClose: false }
    for (const run of candidates(k)) {
      const addition = additionOf(figures, headed.rows[k], run)
      if (addition.addsUp && (!best.addsUp || addition.strength > best.strength)) best = addition
      else best.isClose ||= addition.isClose
      if (best.strength >= leastStrength) break
    }
    additions.push(best)
    failures += Number(!best.addsUp)
  }
  return additions
}

/** In some column, one of the rows has a larger number than any other row, as the total of the largest group does. */
function standsOut(figures: readonly Figures[], rows: readonly number[], isOther: (row: number) => boolean): boolean {
  return figures.some((column) => {
    const [, most] = extent(column.in(rows))
    let hasOthers = false
    for (let row = 0; row < column.cells.numbers.length; row++) {
      const value = isOther(row) ? column.at(row) : NaN
      if (!(most > -Infinity) || value * leastLead > most) return false
      hasOthers ||= !Number.isNaN(value)
    }
    return hasOthers
  })
}

export interface Subtotals {
  proven: number[]
  /** They look like totals but do not add up, or add up under a heading such as "Both sexes". */
  unproven: number[]
}

/** The rows headed "Total" that add up others. `isLeftOut` marks the rows that are already known to be no data. */
export function subtotalsOf(figures: readonly Figures[], isLeftOut: Uint8Array): Subtotals {
  const columns = figures.map(({ cells }) => cells)
  const all = headedRows(columns, isLeftOut).filter((headed) => mayBeTotals(figures, headed))
  const [proven, unproven] = [new Set<number>(), new Set<number>()]
  const isHeaded = new Set(all.flatMap(({ rows }) => rows))
  for (const headed of all) {
    const { lead, rows } = headed
    const isOwn = new Set(rows)
    const profile = new Profile(columns, 0, isLeftOut.length, (row) => !isLeftOut[row] && !isOwn.has(row))
    const additions = additionsOf(figures, headed, all, isLeftOut)
    const adding = rows.filter((_, k) => additions[k]?.addsUp)
    const hasGaps = rows.slice(0, mostFailures).every((row) => profile.gapsIn(row) > 0)
    const hasIds = columns.some(
      (column) => column !== lead && profile.habitsOf(column).isDistinct && profile.fits(column, rows[0]),
    )
    // Small counts add up by chance, but not in one group after another.
    const repeats = Math.max(0, additions.filter((addition) => addition.strength > 0).length - 1)
    const strength = sumOf(additions.map((addition) => addition.strength)) + 0.75 * repeats
    const support = Number(hasGaps) + Number(profile.habitsOf(lead).holdsValues)
    const close = rows.filter((_, k) => additions[k]?.isClose)
    const isLargest =
      adding.length + close.length >= (2 / 3) * rows.length &&
      standsOut(figures, rows, (row) => !isLeftOut[row] && !isOwn.has(row) && !(isHeaded.has(row) && hasGaps))
    const areTotals =
      (isLargest || strength >= 2 * leastStrength) &&
      adding.length >= (2 / 3) * rows.length &&
      strength > 0 &&
      strength + support - (hasIds ? 2 * rows.length : 0) >= leastStrength
    if (margin.test(lead.textAt(rows[0]) ?? '')) {
      if (areTotals) for (const row of adding) unproven.add(row)
      continue
    }
    // A total with suppressed cells does not add up, but is known by the others under the same heading.
    const provenHeadings = new Set(areTotals ? adding.map((row) => lead.textAt(row)) : [])
    for (const row of rows) if (provenHeadings.has(lead.textAt(row))) proven.add(row)
    const isBare =
      rows.length === 1 && !profile.habitsOf(lead).holdsLevels && 2 * profile.gapsIn(rows[0]) >= columns.length - 1
    if (!hasIds && (areTotals || (isLargest && close.length >= (2 / 3) * rows.length) || isBare))
      for (const row of areTotals ? close : rows) unproven.add(row)
  }
  const ascending = (rows: Iterable<number>): number[] => [...rows].sort((a, b) => a - b)
  return { proven: ascending(proven), unproven: ascending(unproven).filter((row) => !proven.has(row)) }
}
