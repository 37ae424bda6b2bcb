import type { Decision } from '@shared/decision'
import { InputError } from '@shared/errors'
import type { ReadSettings } from '@shared/preparation'
import { counted, listed, quoted } from '@shared/text'
import { distinctNames, tidy } from '@main/import/names'
import { filledCells, findHeader, isValue, type RawRow, recursBelow } from './header'

/** The names of a table. `number` is that of their last row. */
export interface Header extends RawRow {
  /** By column: what else an analysis may call it, where the names take two rows. */
  otherNames?: string[][]
  decisions: Decision[]
}

/** The heading over each column. One that is merged across columns stands only in the first of them. */
function headingsOf(upper: readonly string[], lower: readonly string[]): string[] {
  let heading = ''
  return lower.map((name, j) => (heading = upper[j] || (name && lower[j - 1] ? heading : '')))
}

/** The names that two rows give together, if the lower is not whole without the upper, or would be lost under it. */
function joinedNames(rows: readonly RawRow[], k: number, found: RawRow): Omit<Header, 'decisions'> | undefined {
  const pair = [rows[k], rows[k + 1]]
  if (!pair[0] || pair[1]?.number !== pair[0].number + 1 || pair[0].cells[0]?.startsWith('#')) return undefined
  const width = Math.max(...pair.map(({ cells }) => cells.length))
  const [upper, lower] = pair.map(({ cells }) => Array.from({ length: width }, (_, j) => tidy(cells[j] ?? '')))
  const headings = headingsOf(upper, lower)
  // Years or visits may stand under the headings, if each heading has the same ones.
  const byHeading = new Map<string, string[]>()
  headings.forEach((heading, j) => byHeading.get(heading)?.push(lower[j]) ?? byHeading.set(heading, [lower[j]]))
  const underEach = [...byHeading.values()]
  const groups = underEach.filter((names) => names.length > 1)
  const areAlike =
    groups.length > 1 &&
    new Set(groups.map((names) => names.join('\t'))).size === 1 &&
    underEach.every((names) => names.length > 1 || !isValue(names[0]))
  if (lower.some(isValue) && !areAlike) return undefined
  const isGrouped = headings.map(
    (heading, j) =>
      heading !== '' && lower[j] !== '' && [j - 1, j + 1].some((next) => headings[next] === heading && lower[next]),
  )
  if (!isGrouped.includes(true) || (upper[0] && filledCells(pair[0]).length < 2)) return undefined
  const ownName = (j: number): boolean => !isGrouped[j] && lower[j] !== '' && upper[j] !== '' && lower[j] !== upper[j]
  if (found === pair[0] && ([...lower.keys()].some(ownName) || recursBelow(rows, k + 1))) return undefined
  const uses = new Map<string, number>()
  for (const name of lower) uses.set(name, (uses.get(name) ?? 0) + 1)
  const whole = lower.map((name, j) => (name === headings[j] ? name : `${headings[j]} ${name}`.trim()))
  const cells = lower.map((name, j) => (name && uses.get(name) === 1 ? name : whole[j]))
  const named = cells.filter(Boolean)
  if (new Set(named).size < named.length) return undefined
  const alone = distinctNames(found.cells, [])
  const otherNames = cells.map((name, j) => [whole[j], alone[j] ?? name].filter((other) => other !== name))
  return { number: pair[1].number, cells, otherNames }
}

export function headerOf(rows: readonly RawRow[], { headerRow, joinHeaderRows }: ReadSettings): Header {
  const found = headerRow === undefined ? findHeader(rows) : rows.find(({ number }) => number === headerRow)
  if (!found) {
    if (rows.length === 0 && headerRow === undefined) throw new InputError('It holds no table.')
    const problem = headerRow === undefined ? 'No row of column names was found' : `Row ${headerRow} is blank`
    throw new InputError(`${problem}. Add a row of names above the data, or say which row holds them (read.headerRow).`)
  }
  const k = rows.indexOf(found)
  const joined = joinedNames(rows, k, found) ?? joinedNames(rows, k - 1, found)
  const newNames = joined?.cells.filter((name, j) => name !== tidy(found.cells[j] ?? '')) ?? []
  const joins = joined !== undefined && newNames.length > 0 && joinHeaderRows !== false
  const decisions: Decision[] = []
  const above = rows.filter(({ number }) => number < (joins ? joined.number - 1 : found.number))
  if (above.length > 0)
    decisions.push({
      kind: 'header',
      status: 'guessed',
      summary: `${counted(above.length, 'row')} above the column names ${above.length > 1 ? 'were' : 'was'} skipped.`,
      evidence: `Row ${found.number} is the fullest row of words above the values. The file begins ${quoted(filledCells(above[0]).join(', ').slice(0, 60))}.`,
      setting: { path: ['headerRow'], label: 'Column names in', value: found.number },
    })
  if (joined && newNames.length > 0)
    decisions.push({
      kind: 'joined-header',
      status: joinHeaderRows === undefined ? 'guessed' : 'chosen',
      summary: `The column names were taken from ${joins ? 'two rows' : 'one row of two'}.`,
      evidence: `Row ${joined.number - 1} has headings over the names in row ${joined.number}, which gives ${listed(newNames.map(quoted), 3)}.`,
      setting: { path: ['joinHeaderRows'], label: 'Join the two rows of names', value: joins },
    })
  return {
    ...(joins
      ? joined
      : { number: found.number, cells: found.cells, otherNames: newNames.length > 0 ? undefined : joined?.otherNames }),
    decisions,
  }
}
