import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'

/** A column of the data has only a name. */
export interface Variant {
  name: string
  chromosome?: string
  position?: number
  countedAllele?: string
  otherAllele?: string
}

/** Variants `from` up to, but without, `to`, counted from 0 in the order of the file. */
export interface VariantRange {
  from: number
  to: number
}

/** The people that a genetic file lists, in its order. */
export interface Roster {
  ids: readonly string[]
  /** Only where people of different families share an id. Each of `ids` is then the two joined by an underscore. */
  members?: readonly { family: string; person: string }[]
}

export function refuseRepeatedIds(ids: readonly string[], file: string): void {
  const seen = new Set<string>()
  for (const id of ids) {
    if (seen.has(id))
      throw new InputError(`The id ${quoted(id)} is repeated in ${quoted(file)}. Give each person an id of their own.`)
    seen.add(id)
  }
}
