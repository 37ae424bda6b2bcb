const number = String.raw`-?\d+(?:\.\d+)?`
const sequence = new RegExp(`^(${number}) to (${number}) by (${number})$`)
const mostPoints = 1000

function pointsOfPart(part: string): (number | string)[] | undefined {
  if (/^\d{4}-\d\d?-\d\d?$/.test(part)) return [part]
  if (new RegExp(`^${number}$`).test(part)) return [Number(part)]
  const [first, last, step] = sequence.exec(part)?.slice(1).map(Number) ?? []
  const count = Math.floor((last - first) / step + 1e-9) + 1
  if (!(step > 0 && count >= 1 && count <= mostPoints)) return undefined
  return Array.from({ length: count }, (_, k) => Number((first + k * step).toPrecision(12)))
}

/** The points in "50, 60", "40 to 80 by 5" or "1995-07-01". None, unless all of it can be read. */
export function pointsIn(text: string): (number | string)[] {
  // "0,5" may be a half, or two points.
  if (/(^|[^\d,])\d+,\d+($|[^\d,])/.test(text)) return []
  const parts = text.toLowerCase().match(/[^\s,;]+(?:\s+to\s+[^\s,;]+\s+by\s+[^\s,;]+)?/g) ?? []
  const points = parts.map((part) => pointsOfPart(part.replace(/\s+/g, ' ')))
  return points.includes(undefined) ? [] : points.flatMap((each) => each ?? [])
}

export function pointsText(points: readonly (number | string)[]): string {
  const step = Number((Number(points[1]) - Number(points[0])).toPrecision(12))
  const short = `${points[0]} to ${points.at(-1)} by ${step}`
  return points.length > 3 && pointsIn(short).join() === points.join() ? short : points.join(', ')
}
