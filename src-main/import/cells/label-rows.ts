import type { CellColumn } from './cell-column'
import { hasValue, Profile } from './profile'

const mostLabelRows = 3

/** What is typed for a person in place of a number. */
const excuse =
  /^([<>≤≥]=? ?[\d.,]+|unk(nown)?|missing|refused|declined|pending|none|null|lost|not \w+|don'?t know|dk|n\.?[adk]\.?|\?+)$/i
const dashes = /^[-–—]+$/
const question = /\?$|^\{.*\}$/
const unit =
  /^[-–—]+$|^[([].*[)\]]$|^(years?|yrs?|months?|weeks?|days?|[kmµ]?g|[cm]?m|mm ?hg|%|[a-zµ]+\/[a-z]+[²\d]?|0\/1|(dd|mm|yyyy)\W.*)$/i

/** How many rows under the names hold units, labels or the questions of a survey. */
export function labelRowCount(columns: readonly CellColumn[], names: readonly string[], end: number): number {
  let wordRows = 0
  while (wordRows < Math.min(mostLabelRows, end - 3) && !columns.some((column) => hasValue(column, wordRows)))
    wordRows++
  if (wordRows === 0) return 0
  const profile = new Profile(columns, wordRows, end)
  const ofValues = columns.filter((column) => profile.habitsOf(column).holdsValues)
  const ofLevels = columns.filter((column) => profile.habitsOf(column).holdsLevels)

  const isLabels = (row: number): boolean => {
    const textsIn = (some: readonly CellColumn[]): string[] => some.flatMap((column) => column.textAt(row) ?? [])
    if (columns.some((column) => profile.fits(column, row))) return false
    const [overValues, overLevels] = [textsIn(ofValues), textsIn(ofLevels)]
    if (overValues.some((text) => excuse.test(text))) return false
    const all = [...overValues, ...overLevels]
    if (all.length >= 2 && all.filter((text) => question.test(text)).length >= all.length / 2) return true
    if (overValues.length === 0) return false
    // Dashes are also typed for a person, who then has a name.
    if (overValues.every((text) => dashes.test(text))) return textsIn(columns).every((text) => unit.test(text))
    if (overValues.every((text) => unit.test(text))) return true
    if (overValues.length < ofValues.length / 2) return false
    // One word over every column of values, such as "absent", is said of a person.
    if (overLevels.length > 0) return new Set(overValues).size >= 2 || overLevels.length >= 2
    const describes = (column: CellColumn): boolean => {
      const text = column.textAt(row) ?? ''
      const start = names[columns.indexOf(column)]?.slice(0, 3).toLowerCase()
      return unit.test(text) || /[ \d?(]/.test(text) || (Boolean(start) && text.toLowerCase().startsWith(start))
    }
    return new Set(overValues).size >= 2 && ofValues.filter(describes).length >= overValues.length / 2
  }
  let count = 0
  while (count < wordRows && isLabels(count)) count++
  return count
}
