import { listed } from '@shared/text'

/** What has become of a heading: its name now, null if it is hidden, or undefined if there is no such heading. */
export type Fate = (name: string) => string | null | undefined

const sentenceEnd = /(?<=\.)(?<!\b(?:St|Dr|No|vs|al|\p{Lu})\.) (?=\p{Lu})/u

/** "Model 1 and Model 2: adjusted for age." or "SMD, absolute standardised difference." */
const definitions = [/^([^:]+)(: .+)$/s, /^(\p{Lu}{2,})(, [^;]+)$/su]

function followed(sentence: string, fateOf: Fate): string[] {
  const [, subject, rest] = definitions.map((pattern) => pattern.exec(sentence)).find(Boolean) ?? []
  if (subject === undefined) return [sentence]
  const names = fateOf(subject) === undefined ? subject.split(/, | and /) : [subject]
  const fates = names.map(fateOf)
  if (fates.includes(undefined)) return [sentence]
  const left = fates.filter((fate) => typeof fate === 'string')
  return left.length > 0 ? [listed(left, Infinity) + rest] : []
}

/** A sentence that defines a heading takes the heading's new name, and goes when it is hidden. */
export const withDefinitionsFollowed = (footnote: string, fateOf: Fate): string =>
  footnote
    .split(sentenceEnd)
    .flatMap((sentence) => followed(sentence, fateOf))
    .join(' ')
