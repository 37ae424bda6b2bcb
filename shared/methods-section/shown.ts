import type { Statement } from './account'

/** A table or figure of the paper, as it is printed. */
export interface ShownPart {
  /** "Table 2". */
  place: string
  /** Its id in the result. */
  id: string
  /** The keys of a table's columns; "test" for a plot that prints one. */
  keys: readonly string[]
}

function isMeant(meant: string, { id, keys }: ShownPart): boolean {
  if (meant === '/') return id.includes('/')
  const [name, key] = meant.split('#')
  const isNamed = name === '' || id.split('/').some((each) => each === name || each.startsWith(`${name}-`))
  return isNamed && (key === undefined || keys.includes(key))
}

/** Where the paper shows what a sentence tells of. Undefined if the sentence holds for the whole analysis. */
export function placesShowing({ shownBy }: Statement, parts: readonly ShownPart[] | undefined): string[] | undefined {
  return shownBy && parts?.filter((part) => shownBy.some((meant) => isMeant(meant, part))).map(({ place }) => place)
}
