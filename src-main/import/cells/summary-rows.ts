import { mean, quantileOfSorted, sorted, standardDeviation } from '@main/numerics/summaries'
import type { CellColumn } from './cell-column'
import { additionOf, type Figures, roundingOf, sumOf } from './figures'
import { Profile } from './profile'

const mostSummaryRows = 30

export const totalWord =
  /^((grand |sub-?)?totals?|totale|totaal|totalt|totaux|sum|summe|somme|suma|(ins)?gesamt|итого|всего|合计|合計|総計|总计)( ?\(.*\))?:?$/i
const wholeWord = /^(all|overall):?$/i

type Statistic = (values: Float64Array) => number

/** Those that are `lesser` are also names and levels, so they count only beside another. */
const statistics: { word: RegExp; of: Statistic; isLesser?: boolean }[] = [
  { word: /^(mean|average|avg|mittelwert|moyenne)( ?\(.*\))?:?$/i, of: mean },
  { word: /^median( ?\(.*\))?:?$/i, of: (values) => quantileOfSorted(sorted(values), 0.5) },
  { word: /^(s\.?d\.?|std?\.? ?dev\.?|standard deviation):?$/i, of: standardDeviation, isLesser: true },
  { word: /^se:?$/i, of: (values) => standardDeviation(values) / Math.sqrt(values.length), isLesser: true },
  { word: /^(n|count):?$/i, of: (values) => values.length, isLesser: true },
  { word: /^min(imum)?:?$/i, of: (values) => sorted(values)[0], isLesser: true },
  { word: /^max(imum)?:?$/i, of: (values) => sorted(values)[values.length - 1], isLesser: true },
  { word: /^missing:?$/i, of: () => NaN, isLesser: true },
]

const statisticOf = (text: string): (typeof statistics)[number] | undefined =>
  statistics.find(({ word }) => word.test(text))

export const isSummaryWord = (text: string): boolean =>
  totalWord.test(text) || wholeWord.test(text) || statisticOf(text) !== undefined

const upTo = (end: number): number[] => Array.from({ length: end }, (_, row) => row)

function leadOf(columns: readonly CellColumn[], row: number): { lead?: CellColumn; text: string } {
  const lead = columns.find((column) => column.isFilled(row))
  return { lead, text: lead?.textAt(row) ?? '' }
}

/** How unlikely it is by chance that each number of the row is the statistic of those above; negative if one is not. */
function strengthAs(statistic: Statistic, figures: readonly Figures[], row: number, above: number[]): number {
  return sumOf(
    figures.map((column) => {
      const value = column.at(row)
      if (Number.isNaN(value)) return 0
      const matches = Math.abs(statistic(Float64Array.from(column.in(above))) - value) <= roundingOf(value)
      return !matches ? -Infinity : !Number.isInteger(value) ? 1.5 : Math.abs(value) >= 10 ? 0.8 : 0.2
    }),
  )
}

/** The rows from `first` to `end` are each headed by a word such as Total or Mean. Is the first of them a summary? */
function opensSummaries(figures: readonly Figures[], first: number, end: number): boolean {
  const columns = figures.map(({ cells }) => cells)
  const { lead, text } = leadOf(columns, first)
  const words = upTo(end - first).map((k) => leadOf(columns, first + k).text)
  if (!lead || words.every((word) => statisticOf(word)?.isLesser)) return false
  const profile = new Profile(columns, 0, first)
  const { holdsValues, isDistinct } = profile.habitsOf(lead)
  const isAlone = lead.isOnlyOfItsKind(first)
  if (holdsValues && isAlone) return true
  const hasGaps = profile.gapsIn(first) > 0
  const support = Number(hasGaps) + Number(isDistinct && isAlone)
  const above = upTo(first)
  const statistic = statisticOf(text)
  if (!statistic) {
    const { addsUp, strength } = additionOf(figures, first, above)
    if (addsUp && strength > 0 && strength + support >= 2) return true
    // "Total" also heads a count of the rows.
    return support === 2 && first >= 5 && strengthAs((values) => values.length, figures, first, above) > 0
  }
  if (support === 2 && words.length > 1) return true
  const strength = strengthAs(statistic.of, figures, first, above)
  return isAlone && strength > 0 && strength + support >= 2
}

/** Each number of the last row is exactly the mean of those above it, and two are values that no row above has. */
function holdsMeans(columns: readonly CellColumn[], row: number): boolean {
  const numeric = columns.filter(({ numbers }) => !Number.isNaN(numbers[row]))
  // The mean of so many is no round number.
  if (row > 10_000 && numeric.every(({ numbers }) => Number(numbers[row].toFixed(4)) === numbers[row])) return false
  const isMean = ({ numbers }: CellColumn): boolean => {
    let [sum, count] = [0, 0]
    for (let each = 0; each < row; each++) {
      if (Number.isNaN(numbers[each])) continue
      sum += numbers[each]
      count++
    }
    return count >= 5 && Math.abs(sum / count - numbers[row]) <= 1e-8 * Math.abs(numbers[row])
  }
  return numeric.every(isMean) && numeric.filter(({ numbers }) => numbers.indexOf(numbers[row]) === row).length >= 2
}

/** With no word that says so, the last row must be an exact sum or mean, and hold no id or level. */
function endsWithBareSummary(figures: readonly Figures[], row: number): boolean {
  if (row < 5) return false
  const columns = figures.map(({ cells }) => cells)
  // A look at the last few rows spares a large table the addition of all its columns.
  const recent = upTo(Math.min(row, 50)).map((k) => row - 1 - k)
  const mayBeSum = figures.some((column) => {
    const [value, parts] = [column.at(row), column.in(recent)]
    return value > 1 && value >= 0.999 * sumOf(parts) && parts.filter((part) => part > 0).length > 1
  })
  const isMean = holdsMeans(columns, row)
  if (!mayBeSum && !isMean) return false
  const profile = new Profile(columns, 0, row)
  if (figures.some((column) => Number.isNaN(column.at(row)) && profile.fits(column.cells, row))) return false
  if (isMean) return true
  const { addsUp, strength } = additionOf(figures, row, upTo(row), false)
  return addsUp && strength + Number(profile.gapsIn(row) > 0) >= 3.5
}

/** The first of the rows before `end` that are totals, means and the like of all the rest; `end` if there are none. */
export function firstSummaryRow(figures: readonly Figures[], end: number): number {
  const columns = figures.map(({ cells }) => cells)
  let first = end
  while (first > 2 && end - first < mostSummaryRows && isSummaryWord(leadOf(columns, first - 1).text)) first--
  for (; first < end; first++) if (opensSummaries(figures, first, end)) return first
  return end - Number(endsWithBareSummary(figures, end - 1))
}

/** Of the rows whose formulas total the cells above, those that are no participants: a mean may fill a person's gap. */
export function formulaSummaries(columns: readonly CellColumn[], flagged: readonly number[], end: number): number[] {
  if (flagged.length === 0 || flagged.length > Math.max(end / 2, Math.min(end - 3, 8))) return []
  const isFlagged = new Set(flagged)
  const profile = new Profile(columns, 0, end, (row) => !isFlagged.has(row))
  return flagged.filter((row) => {
    const worded = columns.filter((column) => column.textAt(row) !== undefined)
    if (worded.some((column) => isSummaryWord(column.textAt(row) ?? '') && !profile.fits(column, row))) return true
    const fitting = worded.filter((column) => profile.fits(column, row))
    return (
      fitting.length === 0 || (profile.gapsIn(row) > 0 && fitting.every((each) => profile.habitsOf(each).holdsLevels))
    )
  })
}
