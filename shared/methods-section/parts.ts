import { listed } from '@shared/text'
import type { MethodsAccount } from './account'
import type { ShownPart } from './shown'

/** An analysis, as the section tells it. */
export interface Told {
  title: string
  /** The id of its method. */
  method: string
  account: MethodsAccount
  /** Such as "Table 2". */
  places: string[]
  /** What those places show. Without it, they show the whole result. */
  parts?: readonly ShownPart[]
  /** It stands beside other models, under its title. */
  isCompared?: boolean
}

/** A sentence with the analyses of which it is true. */
export interface Said {
  text: string
  of: Told[]
  /** It begins the account of an analysis, so it says where that is shown. */
  leads?: boolean
  /** It holds for the whole study. */
  isGeneral?: boolean
}

/** A sentence that several analyses share stands once: after the last of them under its heading, or before all if it leads them. */
export function merged<Each extends Said & { heading: string }>(sentences: readonly Each[]): Each[] {
  const byText = new Map<string, Each>()
  for (const said of sentences) {
    const earlier = byText.get(said.text)
    if (earlier && !earlier.leads && earlier.heading === said.heading) byText.delete(said.text)
    byText.set(said.text, { ...(earlier ?? said), of: [...new Set([...(earlier?.of ?? []), ...said.of])] })
  }
  return [...byText.values()]
}

/** Several accounts of one procedure as one: each sentence once, and after all that any of them says before it. */
export function interleaved(accounts: readonly (readonly Said[])[]): Said[] {
  const all: Said[] = []
  const placeOf = ({ text }: Said): number => all.findIndex((other) => other.text === text)
  for (const sentences of accounts)
    sentences.forEach((said, k) => {
      const own = placeOf(said)
      const next = sentences
        .slice(k + 1)
        .map(placeOf)
        .find((place) => place >= 0)
      if (own >= 0) all[own] = { ...all[own], of: [...all[own].of, ...said.of] }
      else all.splice(next ?? all.length, 0, said)
    })
  return all
}

/** "Tables 2 and 3, Figure 1". */
export function placesText(places: readonly string[]): string {
  const numbers = new Map<string, string[]>()
  for (const place of new Set(places)) {
    const [, kind = place, number] = /^(.*(?:Table|Figure)) (\S+)$/i.exec(place) ?? []
    numbers.set(kind, [...(numbers.get(kind) ?? []), ...(number === undefined ? [] : [number])])
  }
  const inOrder = (own: string[]): string[] => own.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
  return [...numbers]
    .sort(([a], [b]) => Number(/figure/i.test(a)) - Number(/figure/i.test(b)))
    .map(([kind, own]) => `${kind}${own.length > 1 ? 's' : ''} ${listed(inOrder(own), Infinity)}`.trim())
    .join(', ')
}
