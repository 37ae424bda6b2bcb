import { placesText, type Said, type Told } from './parts'
import type { ShownPart } from './shown'

/** What an analysis is, but for its size and its kind of limits, which imputation changes. */
function identityOf({ method, account: { model, statements, flow } }: Told): string {
  const told = statements
    .filter(({ topic }) => topic === 'model')
    .map(({ text }) => text.replace(', in the first imputation', ''))
  const stages = flow?.stages.slice(0, flow.prepared).map(({ label, rows }) => [label, rows])
  return JSON.stringify([method, model && { ...model, size: undefined }, told, stages]).replace(/% [\w -]+ limits/g, '')
}

/** Where the paper shows the same of both. A table of subgroups is not repeated by one of the main effects. */
function likePlaces({ parts }: Told, other: Told): string[] {
  if (!parts || !other.parts) return other.places
  const kindOf = ({ id }: ShownPart): string =>
    id.replace(/-complete-cases$/, '').replace(/^(crude|forest|repeat)$/, 'effects')
  return other.parts.filter((part) => parts.some((own) => kindOf(own) === kindOf(part))).map(({ place }) => place)
}

/** The analysis of complete cases that an imputed one repeats, if the paper shows both. */
export function twinOf(imputed: Told, others: readonly Told[]): Told | undefined {
  const hasOwnPlace = ({ places, isCompared }: Told): boolean => places.length > 0 && !isCompared
  if (!hasOwnPlace(imputed)) return undefined
  return others.find(
    (other) => hasOwnPlace(other) && identityOf(other) === identityOf(imputed) && likePlaces(imputed, other).length > 0,
  )
}

/** One sentence for all the imputed analyses that repeat one which the section has told. */
export function repeatsOf(imputed: readonly Told[], others: readonly Told[]): Said[] {
  const repeats = imputed.filter((told) => twinOf(told, others))
  const firstPlaces = repeats.flatMap((told) => likePlaces(told, twinOf(told, others) ?? told).slice(0, 1))
  if (repeats.length === 0) return []
  const text = `We repeated the ${repeats.length > 1 ? 'analyses' : 'analysis'} of ${placesText(firstPlaces)} with the missing values imputed.`
  return [{ text, of: repeats, leads: true }]
}
