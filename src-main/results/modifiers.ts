import { codedNames, codedValue, type Coding } from '@main/data/coding'
import { codingIn, type Design, type Term, termsOfCovariate } from '@main/data/design'

// The coefficient of a column that is part of an interaction is its effect where the other parts are 0. This file
// says whose effect that is, and moves it to other values of those parts.

/** Where a number that modifies other effects is held, when 0 is no value that anybody has. */
export type Anchors = ReadonlyMap<string, { value: number; text: string }>

export const noAnchors: Anchors = new Map()

export type Contrast = Record<string, number>

/** What is left of `whole` without `part`; undefined if it does not hold all of it. */
export function remainderOf(whole: readonly string[], part: readonly string[]): string[] | undefined {
  const rest = [...whole]
  for (const column of part) {
    if (!rest.includes(column)) return undefined
    rest.splice(rest.indexOf(column), 1)
  }
  return rest
}

/** The columns on which the effect of some columns depends, in the terms that the design has kept. */
export function modifiersOf(design: Design, columns: readonly string[]): Coding[] {
  const products = design.covariates.filter(
    ({ name, columns: parts }) => parts.length > columns.length && termsOfCovariate(design, name).length > 0,
  )
  const others = products.flatMap((product) => remainderOf(product.columns, columns) ?? [])
  return [...new Set(others)].map((column) => codingIn(design, column))
}

/** " (at Sex = F, Year = 2004)", or nothing if there are no modifiers. */
export function heldText(modifiers: readonly Coding[], anchors: Anchors): string {
  const valueOf = (coding: Coding): string =>
    coding.kind === 'category' ? coding.levels[0] : (anchors.get(coding.column)?.text ?? '0')
  return modifiers.length === 0 ? '' : ` (at ${modifiers.map((each) => `${each.label} = ${valueOf(each)}`).join(', ')})`
}

/** A modifier's levels in the order to show them, each with its value as `codedValue` takes it. A measurement has none. */
export function levelsOf(coding: Coding): { level: string; value: number }[] {
  if (coding.kind === 'category') return coding.shown.map((level) => ({ level, value: coding.levels.indexOf(level) }))
  return coding.kind === 'number' && coding.isIndicator ? [0, 1].map((value) => ({ level: String(value), value })) : []
}

/** The same effect with its modifiers at their anchors or, for the one in `chosen`, at that value. */
export function contrastAt(
  design: Design,
  contrast: Contrast,
  anchors: Anchors,
  chosen?: { column: string; value: number },
): Contrast {
  const heldValue = ({ column, index }: Term['parts'][number]): number =>
    codedValue(
      codingIn(design, column),
      index,
      column === chosen?.column ? chosen.value : (anchors.get(column)?.value ?? 0),
    )
  // Each part of a product is either one of the wanted term's, or is held. A square so gets its factor of 2.
  const shareOf = (wanted: Term['parts'], [first, ...rest]: Term['parts']): number => {
    if (!first) return Number(wanted.length === 0)
    const place = wanted.findIndex(({ column, index }) => column === first.column && index === first.index)
    const others = wanted.filter((_, k) => k !== place)
    return heldValue(first) * shareOf(wanted, rest) + (place < 0 ? 0 : shareOf(others, rest))
  }
  const moved = { ...contrast }
  for (const [name, weight] of Object.entries(contrast)) {
    const own = design.terms.find((term) => term.name === name)
    for (const term of design.terms) {
      const share = own && term.parts.length > own.parts.length ? shareOf(own.parts, term.parts) : 0
      if (share !== 0) moved[term.name] = (moved[term.name] ?? 0) + weight * share
    }
  }
  return moved
}

/** Whether a design has every term of the product of two columns. Without one, two levels share an effect. */
export function hasWholeProducts(design: Design, first: Coding, second: Coding): boolean {
  const widthOf = (column: string): number => codedNames(codingIn(design, column)).length
  return design.covariates
    .filter(({ columns }) => remainderOf(columns, [first.column, second.column])?.length === 0)
    .every(({ name }) => termsOfCovariate(design, name).length === widthOf(first.column) * widthOf(second.column))
}
