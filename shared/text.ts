/** "1,204". */
export function grouped(count: number): string {
  return String(count).replace(/\B(?<!\.\d*)(?=(\d{3})+(?!\d))/g, ',')
}

/** "1 row", "1,204 rows". */
export function counted(count: number, singular: string, plural: string = `${singular}s`): string {
  return `${grouped(count)} ${count === 1 ? singular : plural}`
}

/** "a, b and c"; past `most` items, "a, b and 12 more". */
export function listed(items: readonly (string | number)[], most: number = 8, conjunction: string = 'and'): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`
}

export function quoted(text: string | number): string {
  return `"${text}"`
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

/** For the middle of a sentence. An abbreviation such as MGUS or HbA1c keeps its capitals. */
export function uncapitalized(text: string): string {
  return /^\p{Lu}(?![^\s]*[\p{Lu}\d])/u.test(text) ? text.charAt(0).toLowerCase() + text.slice(1) : text
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j)
  for (let i = 1; i <= a.length; i++) {
    const current = [i]
    for (let j = 1; j <= b.length; j++)
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1))
    previous = current
  }
  return previous[b.length]
}

const mostNamesListed = 12

/** ` Did you mean "age"?` if a known name is near the typed one, and otherwise the known names. Empty if there are none. */
export function suggestion(typed: string, known: readonly string[]): string {
  if (known.length === 0) return ''
  const comparable = (name: string): string => name.slice(0, 60).toLowerCase()
  const wanted = comparable(typed)
  const byDistance = known
    .map((name) => ({ name, distance: editDistance(wanted, comparable(name)) }))
    .sort((a, b) => a.distance - b.distance)
  const near = byDistance.find(({ name, distance }) => {
    const [shorter, longer] = [wanted, comparable(name)].sort((a, b) => a.length - b.length)
    return distance <= Math.ceil(longer.length / 3) || (shorter.length > 2 && longer.includes(shorter))
  })
  if (near) return ` Did you mean ${quoted(near.name)}?`
  const names = known.length > mostNamesListed ? byDistance.map(({ name }) => name) : known
  return ` Choose from ${listed(names.map(quoted), mostNamesListed)}.`
}
