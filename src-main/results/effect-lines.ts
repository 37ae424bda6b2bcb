import type { EffectLine } from '@shared/result'
import type { Coding } from '@main/data/coding'
import { codingIn, type Design, termReader, termsOfCovariate } from '@main/data/design'
import { type Anchors, heldText, modifiersOf, noAnchors } from './modifiers'
import { covariateLabel, termLabel } from './term-labels'

/** A line before any model's numbers are put in. */
export interface PlannedLine extends EffectLine {
  /** For a line that is no single coefficient: the weight of each term. */
  contrast?: Record<string, number>
  /** The contrast is a term moved to the anchors of its modifiers, and so has the kind of limits that terms have. */
  isMovedTerm?: boolean
  /** Whether a row of the design is at this line's level, where that can be counted. */
  includesRow?: (row: number) => boolean
}

/** A line for a term that is not in a design, such as a mismeasured exposure or a threshold. */
export function plainLine(term: string, label: string): PlannedLine {
  return { key: term, term, label, fullLabel: label }
}

export function headingLine(covariate: string, label: string): PlannedLine {
  return { key: `heading/${covariate}`, covariate, label, fullLabel: label, style: 'heading' }
}

function whereOne(design: Design, j: number): (row: number) => boolean {
  const read = termReader(design, j)
  return (row) => read(row) === 1
}

function categoryLines(
  design: Design,
  covariate: string,
  coding: Coding & { kind: 'category' },
  held: string,
): PlannedLine[] {
  const { terms } = design
  const positions = termsOfCovariate(design, covariate)
  const isWhole = positions.length === coding.levels.length - 1
  const levelLines = coding.shown.map((level): PlannedLine => {
    const line = { key: `${coding.column}=${level}`, covariate, label: level, indented: true }
    if (level === coding.levels[0]) {
      const readers = positions.map((j) => termReader(design, j))
      const includesRow = (row: number): boolean => readers.every((read) => read(row) === 0)
      return { ...line, fullLabel: `${coding.label}: ${level}`, style: 'reference', ...(isWhole && { includesRow }) }
    }
    const j = terms.findIndex(({ name }) => name === line.key)
    const fullLabel = `${coding.label}: ${level} vs ${coding.levels[0]}${held}`
    return { ...line, term: line.key, fullLabel, ...(j >= 0 && { includesRow: whereOne(design, j) }) }
  })
  return [headingLine(covariate, coding.label + held), ...levelLines]
}

/**
 * The lines of one entry of `covariates`: a category with its reference, a number, or an interaction's terms.
 * Where its effect depends on other columns, the labels say at which values.
 */
export function covariateLines(
  design: Design,
  covariate: Design['covariates'][number],
  anchors: Anchors = noAnchors,
): PlannedLine[] {
  const positions = termsOfCovariate(design, covariate.name)
  if (positions.length === 0) return []
  const coding = codingIn(design, covariate.columns[0])
  const isMainEffect = covariate.columns.length === 1
  const held = heldText(modifiersOf(design, covariate.columns), anchors)
  if (isMainEffect && coding.kind === 'category') return categoryLines(design, covariate.name, coding, held)
  const lines = positions.map((j): PlannedLine => {
    const term = design.terms[j]
    const line = { ...plainLine(term.name, termLabel(design, term) + held), covariate: covariate.name }
    const isIndicator = isMainEffect && coding.kind === 'number' && coding.isIndicator
    return isIndicator ? { ...line, includesRow: whereOne(design, j) } : line
  })
  if (lines.length === 1) return lines
  return [
    headingLine(covariate.name, covariateLabel(design, covariate.name)),
    ...lines.map((line) => ({ ...line, indented: true })),
  ]
}

/** All lines of a design but the intercept. `prefix` names an equation, as in `exposure/age`. */
export function designLines(design: Design, prefix?: string): PlannedLine[] {
  const lines = design.covariates.flatMap((covariate) => covariateLines(design, covariate))
  if (!prefix) return lines
  return lines.map((line) => ({ ...line, key: `${prefix}/${line.key}`, term: line.term && `${prefix}/${line.term}` }))
}
