import type { TableColumn } from '@shared/result'
import { capitalized } from '@shared/text'
import { codingIn } from '@main/data/design'
import { peopleIn } from '@main/data/people'
import type { Labels } from '@main/data/table'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { covariateLines } from './effect-lines'
import type { RowCount } from './effects'
import { unexposedKey } from './exposure'
import type { RegressionWords } from './regression-words'
import { personTimeFormat } from './person-time'

/** By the kind of count. */
export type Tally = Record<string, number>

/** Who is behind a regression's estimates. It is plain data, so a thread can send it. */
export interface Tallies {
  columns: TableColumn[]
  total: Tally
  /** For the lines of the exposures, by key. */
  byLine: Record<string, Tally>
}

type Count = RowCount & Required<Pick<RowCount, 'kind'>>

/** The table's people, where they have several rows. */
function peopleOf({ frame }: FittedModel): Labels | undefined {
  const { person } = frame.table
  return person !== undefined && peopleIn(frame.table) !== frame.n ? frame.labels([person]) : undefined
}

/** The method's own counts, completed from its model. */
function countsOf(model: FittedModel, words: RegressionWords): Count[] {
  const { people, personTime } = model.counts()
  const own = (words.counts ?? []).filter((count): count is Count => count.kind !== undefined)
  const given = own.find(({ kind }) => kind === 'people')
  const units = given?.units ?? peopleOf(model)
  const byPerson: Count | undefined = units && { kind: 'people', label: 'People', byRow: people, units }
  // A row of events and person-time may stand for any number of people.
  const byRow: Count | undefined = personTime ? undefined : { kind: 'people', label: 'n', byRow: people }
  const size = model.groups?.kind === 'sets' ? undefined : (byPerson ?? given ?? byRow)
  // The time of the cases and a subcohort is that of no population.
  const time: Count | undefined =
    personTime && model.variance !== 'case-cohort'
      ? { kind: 'personTime', label: capitalized(words.time?.unit ?? 'person-time'), byRow: personTime }
      : undefined
  return [size, ...own.filter((count) => count !== given), time].filter((count) => count !== undefined)
}

function totalOf({ byRow, units }: Count, includesRow?: (row: number) => boolean): number {
  const isCounted = new Uint8Array(units?.levels.length ?? 0)
  let total = 0
  for (let row = 0; row < byRow.length; row++) {
    if (includesRow?.(row) === false) continue
    const unit = units?.codes[row] ?? -1
    if (unit >= 0 && isCounted[unit]) continue
    if (unit >= 0) isCounted[unit] = 1
    total += byRow[row]
  }
  return total
}

/** Counts of some of a model's rows. A model that combines imputations has none of its own. */
export function tallyOfRows(model: FittedModel, words: RegressionWords, includesRow: (row: number) => boolean): Tally {
  const counts = words.tallies ? [] : countsOf(model, words)
  return Object.fromEntries(counts.map((count) => [count.kind, totalOf(count, includesRow)]))
}

/** Counts of everybody, and at each level of an exposure. A number has those of everybody. */
export function talliesOf(model: FittedModel, words: RegressionWords): Tallies {
  if (words.tallies) return words.tallies
  const counts = countsOf(model, words)
  const tally = (includesRow?: (row: number) => boolean): Tally =>
    Object.fromEntries(counts.map((count) => [count.kind, totalOf(count, includesRow)]))
  const total = tally()
  const design = words.shown?.design ?? model.design
  const exposures = design.covariates.filter(
    ({ name, columns }) => columns.length === 1 && words.division?.exposures.includes(name),
  )
  const byLine = exposures.flatMap((covariate): [string, Tally][] => {
    const lines = covariateLines(design, covariate)
    if (codingIn(design, covariate.columns[0]).kind === 'category')
      return lines.flatMap(({ key, includesRow }) => (includesRow ? [[key, tally(includesRow)]] : []))
    return lines.slice(0, 1).flatMap(({ key, includesRow }): [string, Tally][] =>
      includesRow
        ? [
            [key, tally(includesRow)],
            [unexposedKey(key), tally((row) => !includesRow(row))],
          ]
        : [[key, total]],
    )
  })
  const columns = counts.map(({ kind, label, tallyLabel = label }): TableColumn => {
    return { key: kind, label: tallyLabel, format: kind === 'personTime' ? personTimeFormat(total[kind]) : 'count' }
  })
  return { columns, total, byLine: Object.fromEntries(byLine) }
}

/** What several imputed copies agree on. A column that rests on a filled-in value is left out. */
export function agreedTallies([first, ...others]: readonly Tallies[]): Tallies {
  const agreed = (read: (tallies: Tallies) => Tally[]): string[] =>
    first.columns
      .map(({ key }) => key)
      .filter((kind) => others.every((other) => read(other).every((tally, k) => tally[kind] === read(first)[k][kind])))
  const only = (tally: Tally, kinds: string[]): Tally => Object.fromEntries(kinds.map((kind) => [kind, tally[kind]]))
  const keys = Object.keys(first.byLine)
  const inLines = agreed(({ byLine }) => keys.map((key) => byLine[key] ?? {}))
  return {
    columns: first.columns,
    total: only(
      first.total,
      agreed(({ total }) => [total]),
    ),
    byLine: Object.fromEntries(keys.map((key) => [key, only(first.byLine[key], inLines)])),
  }
}
