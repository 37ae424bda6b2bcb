// An order needs only where each band lies, so this reads more spellings than `bandOf`, whose edges must be exact.

interface Place {
  from: number
  to: number
  unit: string
}

const number = String.raw`(-?\d+(?:[.,]\d+)*)`
const unit = String.raw`([a-zµ%°][a-zµ%°/²\d]*?)?`
const below = '(?:<=?|≤|under|below|lessthan|upto)'
const above = '(?:>=?|≥|over|above|morethan)'
const orMore = String.raw`(?:\+|plus|(?:and|or)(?:over|above|more|older))`
const orLess = '(?:and|or)(?:under|below|less|fewer|younger)'

const valueOf = (text: string): number => Number(text.replace(/(?<!^0),(?=\d{3}(\D|$))/g, '').replace(',', '.'))

/** The first group of each is a number, and the last its unit. */
const spellings = (
  [
    [`${above}?${number}(?:-|to)${below}?${number}${unit}`, (from, to) => (from < to ? [from, to] : [NaN, NaN])],
    [`${below}${number}${unit}`, (to) => [-Infinity, to]],
    [`${number}${unit}${orLess}`, (to) => [-Infinity, to]],
    [`${above}${number}${unit}`, (from) => [from, Infinity]],
    [`${number}${orMore}${unit}`, (from) => [from, Infinity]],
    [`${number}${unit}${orMore}`, (from) => [from, Infinity]],
    [`${number}${unit}`, (only) => [only, only]],
  ] satisfies [string, (first: number, second: number) => number[]][]
).map(([body, edgesOf]) => ({ pattern: new RegExp(`^${body}$`), edgesOf }))

function placeOf(level: string): Place | undefined {
  const text = level
    .toLowerCase()
    .replace(/[\s$€£]/g, '')
    .replace(/[–—−]/g, '-')
    // As R's cut() writes them: "(5,10]".
    .replace(/^[[(]([^,]+),([^,]+)[\])]$/, (_, from, to) =>
      from === '-inf' ? `<${to}` : to === 'inf' ? `>${from}` : `${from}-${to}`,
    )
  if (/^(none|never|nil)$/.test(text)) return { from: -Infinity, to: -Infinity, unit: '' }
  for (const { pattern, edgesOf } of spellings) {
    const found = pattern.exec(text)
    if (!found) continue
    const [from, to] = edgesOf(valueOf(found[1]), valueOf(found[2] ?? ''))
    return from <= to ? { from, to, unit: (found.at(-1) ?? '').replace(/s$/, '') } : undefined
  }
  return undefined
}

export interface BandOrder {
  /** From the lowest band to the highest, and then any other levels, such as "unknown". */
  levels: string[]
  /** There are no such others. */
  isComplete: boolean
}

/** Of levels such as "<40", "40-49" and "80+". Undefined unless most are bands of one unit that do not overlap. */
export function bandOrderOf(levels: readonly string[]): BandOrder | undefined {
  const bands = levels
    .flatMap((level) => {
      const place = placeOf(level)
      return place ? { level, ...place } : []
    })
    .sort((a, b) => a.from - b.from || a.to - b.to || 0)
  const units = new Set(bands.map((band) => band.unit).filter(Boolean))
  const areApart = bands.every((band, k) => k === 0 || (band.from >= bands[k - 1].to && band.to > bands[k - 1].to))
  if (2 * bands.length <= levels.length || units.size > 1 || !areApart || bands.every(({ from, to }) => from === to))
    return undefined
  const placed = new Set(bands.map(({ level }) => level))
  return { levels: [...new Set([...placed, ...levels])], isComplete: placed.size === levels.length }
}
