import type { ReadSettings } from '@shared/preparation'
import { quoted, suggestion } from '@shared/text'

/** Without padding, invisible characters or odd spaces, and with accents in one form. */
export function tidy(text: string): string {
  return !/[^ -~]|^ | $| {2}/.test(text)
    ? text
    : text
        .normalize()
        .replace(/[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g, '')
        .replace(/\s+/g, ' ')
        .trim()
}

/** The full-width letters and digits of East Asian keyboards, as ASCII. */
export function narrowed(text: string): string {
  return /[！-～]/.test(text)
    ? text.replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    : text
}

/** Every column gets a name of its own. */
export function distinctNames(given: readonly string[], notes: string[]): string[] {
  const names = given.map((name, k) => tidy(name) || `Column ${k + 1}`)
  const taken = new Set(names)
  const copies = new Map<string, number>()
  return names.map((name) => {
    let copy = (copies.get(name) ?? 0) + 1
    while (copy > 1 && taken.has(`${name} (${copy})`)) copy++
    copies.set(name, copy)
    if (copy === 2)
      notes.push(`More than one column is named ${quoted(name)}; the second is now ${quoted(`${name} (2)`)}.`)
    return copy === 1 ? name : `${name} (${copy})`
  })
}

export function noteUnknownColumns({ columns = {} }: ReadSettings, names: readonly string[], notes: string[]): void {
  for (const name of Object.keys(columns).filter((each) => !names.includes(each)))
    notes.push(
      `There is no column ${quoted(name)}, so its settings had no effect (read.columns).${suggestion(name, names)}`,
    )
}
