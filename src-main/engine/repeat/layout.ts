import { abbreviationsOf } from '@shared/effects'
import { columnInFormula, textInFormula } from '@shared/formula-reference'
import type { EffectLine, RowSource, TableColumn, TableRow } from '@shared/result'
import { listed } from '@shared/text'
import { effectivenessColumn, effectivenessOf } from '@main/engine/contrasts/effectiveness'
import { ratioKindOf } from '@main/engine/contrasts/e-values'
import { eValuesOf } from '@main/models/contrasts/e-value'
import { columnsAsked } from '@shared/contrasts'
import { type CellLine, fittedIn, isFitted, type Pair, type Sheet } from './cell'
import { outcomeLabel, sortedPairs, type Study } from './study'

// What the tables and the forest plot share, so that they stand in one order under the same names.

export const notEstimable = 'Not estimable'

/** Pairs under one heading. */
export interface Block {
  heading?: string
  pairs: Pair[]
}

/** With one exposure, the outcomes are the rows. */
export const hasOutcomesAsRows = ({ analysis, outcomes }: Study): boolean =>
  outcomes.length > 1 && analysis.repeat.exposures.length === 1

export function firstHeading(study: Study): string {
  if (!hasOutcomesAsRows(study)) return 'Exposure'
  return fittedIn(study.found).some(({ lines }) => lines.length > 1) ? 'Outcome and exposure' : 'Outcome'
}

export function blocksOf(study: Study, pairs: readonly Pair[]): Block[] {
  const sorted = sortedPairs(pairs, study.order)
  if (study.outcomes.length === 1 || hasOutcomesAsRows(study)) return [{ pairs: sorted }]
  return study.outcomes
    .map((_, k) => ({ heading: outcomeLabel(study, k), pairs: sorted.filter(({ outcome }) => outcome === k) }))
    .filter((block) => block.pairs.length > 0)
}

/** The lines of a pair's models, each once. Where their units differ, as a standard deviation may, the label gives none. */
export function linesOf({ frame }: Study, pair: Pair): CellLine[] {
  const fitted = fittedIn([pair]).sort((a, b) => b.lines.length - a.lines.length)
  const label = frame.label(pair.exposure)
  if (fitted.length === 0) return [{ key: pair.exposure, label, fullLabel: label }]
  const lines = new Map<string, CellLine>()
  for (const line of fitted.flatMap((cell) => cell.lines)) {
    const known = lines.get(line.key) ?? line
    const plain = known.label.replace(/\(per SD, [^()]*\)$/, '(per SD)')
    lines.set(line.key, known.label === line.label ? known : { ...known, label: plain, fullLabel: plain })
  }
  return [...lines.values()]
}

export const lineIn = ({ cells }: Pair, set: number, { key }: EffectLine): CellLine | undefined => {
  const cell = cells[set]
  return isFitted(cell) ? cell.lines.find((line) => line.key === key) : undefined
}

/** With outcomes as rows: what the exposure is called, if that is the same for all of them. */
export function sharedExposureLabel(study: Study, pairs: readonly Pair[]): string | undefined {
  const labels = new Set(pairs.filter((pair) => pair.cells.some(isFitted)).map((pair) => linesOf(study, pair)[0].label))
  return hasOutcomesAsRows(study) && labels.size === 1 ? [...labels][0] : undefined
}

/** What stands in the first row of a pair. `shared` is from `sharedExposureLabel`. */
export function pairLabel(study: Study, pair: Pair, own: string, shared?: string): string {
  if (!hasOutcomesAsRows(study)) return own
  return outcomeLabel(study, pair.outcome) + (shared === undefined ? `: ${own}` : '')
}

/** A column such as "Case/control" or "status" says who is a case, and not of what. */
export function hasNamelessOutcome({ outcomes, frame }: Study): boolean {
  const [{ name, isNamed }] = outcomes
  return (
    outcomes.length === 1 &&
    !isNamed &&
    /^(case\W?(control|status)?|cc|caco|status|group)$/i.test(frame.label(name).replaceAll('_', ' '))
  )
}

export function titleOf(study: Study, sheet: Sheet, lead: string): string {
  const { outcomes, frame } = study
  const { subgroup } = sheet
  const exposure = sharedExposureLabel(study, sheet.pairs)
  const subject = exposure
    ? ` by ${exposure}`
    : outcomes.length === 1 && !hasNamelessOutcome(study)
      ? ` for ${outcomeLabel(study, 0)}`
      : ''
  return lead + subject + (subgroup ? ` (${frame.label(subgroup.modifier)}: ${subgroup.level})` : '')
}

export function sourceOf({ frame }: Study, { subgroup }: Sheet, pair: Pair): RowSource | undefined {
  const cohortSize = fittedIn([pair]).at(0)?.about.settled.cohortSize
  const source = { outcome: pair.outcome, exposure: pair.exposure, ...(cohortSize ? { options: { cohortSize } } : {}) }
  if (!subgroup) return source
  const { modifier, level } = subgroup
  const { type } = frame.column(modifier)
  const text = textInFormula(level)
  const value = type === 'number' ? level : type === 'date' ? `date(${text})` : text
  return { ...source, within: `${columnInFormula(modifier)} == ${value}` }
}

/** Stable as sets are added, so that a manuscript's choices of columns hold. */
export const keyOfSet = ({ sets }: Study, name: string, set: number): string =>
  sets[set].name === undefined ? name : `${name}/${sets[set].name}`

export const nameOfSet = ({ sets }: Study, set: number): string | undefined =>
  sets[set].name ?? (sets.length > 1 ? 'Adjusted' : undefined)

/** The ratio of one set, and what was asked of it. Those that no row fills are taken out later. */
export function effectColumnsOf(study: Study, set: number): TableColumn[] {
  const { measure, intervalLabel } = study.about
  const [group, key] = [nameOfSet(study, set), (name: string): string => keyOfSet(study, name, set)]
  const columns: TableColumn[] = [
    {
      key: key('effect'),
      label: `${measure.abbreviation} (${intervalLabel})`,
      format: measure.scale === 'ratio' ? 'ratio' : 'number',
    },
    effectivenessColumn(key('effectiveness'), intervalLabel),
    { key: key('eValue'), label: 'E-value (for the limit)', format: 'ratio' },
  ]
  return columns.map((column) => ({ ...column, group, set }))
}

export function askedCells(study: Study, { exposure }: Pair, set: number, { value }: EffectLine): TableRow['cells'] {
  const { contrasts = {} } = study.analysis
  const isAsked = (question: 'effectiveness' | 'eValues'): boolean =>
    columnsAsked(contrasts[question], [exposure]).includes(exposure)
  if (!value) return {}
  const { eValue, eValueLimit = null } = isAsked('eValues')
    ? eValuesOf(value, ratioKindOf(study.about.measure, contrasts.rareOutcome))
    : {}
  return {
    [keyOfSet(study, 'effectiveness', set)]: isAsked('effectiveness') ? effectivenessOf(value) : null,
    [keyOfSet(study, 'eValue', set)]:
      eValue === undefined
        ? null
        : { pattern: '{0} ({1})', values: [eValue, eValueLimit], formats: ['ratio', 'ratio'] },
  }
}

export const abbreviationsIn = ({ about }: Study): string => abbreviationsOf({ ...about, lines: [] })

export const labelsText = ({ frame }: Study, names: readonly string[], most: number): string =>
  listed(
    names.map((name) => frame.label(name)),
    most,
  )
