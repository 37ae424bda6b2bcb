import type { Design } from '@main/data/design'
import type { ModelTerm } from '@main/models/fitted/fitted-model'
import { headingLine, plainLine, type PlannedLine } from '@main/results/effect-lines'
import { termLabel } from '@main/results/term-labels'
import { termsOfDesign } from '@main/results/findings'

/** The reported terms of one fit, in the order of its coefficients. */
export interface OrdinalTerms {
  thresholds: ModelTerm[]
  all: ModelTerm[]
  nonParallelLines: PlannedLine[]
}

export const splitLabel = (levels: readonly string[], j: number): string =>
  `${levels[j + 1]}${j + 2 < levels.length ? ' or above' : ''} vs ${levels[j]}${j > 0 ? ' or below' : ''}`

/** `design` is the intercept, the parallel terms, and from `firstNonParallel` on the others. */
export function ordinalTerms(design: Design, firstNonParallel: number, levels: readonly string[]): OrdinalTerms {
  const cuts = levels.slice(1).map((level, j) => `${levels[j]}|${level}`)
  const thresholds = cuts.map((cut) => ({ name: `threshold/${cut}`, label: cut.replace('|', ' | ') }))
  const groups = design.terms.slice(firstNonParallel).map((term) => {
    const label = termLabel(design, term)
    const lines = cuts.map((cut, j) => ({
      ...plainLine(`${cut}/${term.name}`, splitLabel(levels, j)),
      fullLabel: `${label} (${splitLabel(levels, j)})`,
      indented: true,
    }))
    return { heading: headingLine(term.name, label), lines, covariate: term.covariate }
  })
  const nonParallel = groups.flatMap(({ lines, covariate }) =>
    lines.map(({ key, fullLabel }) => ({ name: key, label: fullLabel, covariate })),
  )
  return {
    thresholds,
    all: [
      ...thresholds.map(({ name, label }) => ({ name, label: `the threshold ${label}` })),
      ...termsOfDesign(design).slice(1, firstNonParallel),
      ...nonParallel,
    ],
    nonParallelLines: groups.flatMap(({ heading, lines }) => [heading, ...lines]),
  }
}
