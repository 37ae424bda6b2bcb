import type { DifferenceRequest } from '@shared/contrasts'
import { abbreviationsOf, effectCells, effectColumns } from '@shared/effects'
import { InputError } from '@shared/errors'
import type { Estimate } from '@shared/result'
import { quoted, suggestion } from '@shared/text'
import type { Coding } from '@main/data/coding'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { estimateContrast } from '@main/results/contrasts'
import { heldText, modifiersOf, noAnchors } from '@main/results/modifiers'
import { termLabel } from '@main/results/term-labels'
import { type Asking, eachFootnote, headingsOf, jointEstimatesOf, waldFootnotes, warnUnavailable } from './asking'

/** A slope, or a reference level, that a difference may name. */
interface Side {
  name: string
  label: string
  columns: string[]
  /** Of a category's main effect. */
  level?: { coding: Coding; text: string; held: string; isReference: boolean }
}

export interface Difference {
  /** "TERM vs VERSUS". */
  name: string
  label: string
  columns: string[]
  value?: Estimate
}

function sidesOf({ design, frame, terms }: FittedModel): Side[] {
  const heldFor = (columns: string[]): string => heldText(modifiersOf(design, columns), noAnchors)
  const levels = design.covariates.flatMap(({ columns }) => {
    const coding = design.codings.get(columns[0])
    if (columns.length > 1 || coding?.kind !== 'category') return []
    const held = heldFor(columns)
    return coding.levels.map((text, k): Side => ({
      name: `${coding.column}=${text}`,
      label: `${coding.label}: ${text} vs ${coding.levels[0]}${held}`,
      columns,
      level: { coding, text, held, isReference: k === 0 },
    }))
  })
  const names = design.covariates.map(({ name }) => name)
  const planned = frame.designPlan(names, { like: design }).terms.map((term): Side => {
    const columns = term.parts.map(({ column }) => column)
    const coding = columns.length === 1 ? design.codings.get(columns[0]) : undefined
    const isPerUnit = coding?.kind === 'number' && !coding.isIndicator && !coding.unitLabel
    return {
      name: term.name,
      label: termLabel(design, term) + (isPerUnit ? ' (per unit)' : '') + heldFor(columns),
      columns,
    }
  })
  const own = terms.flatMap(({ name, label, covariate }) => (covariate ? [{ name, label, columns: [covariate] }] : []))
  const byName = new Map([...own, ...planned, ...levels].map((side) => [side.name, side]))
  return [...byName.values()]
}

function labelOf(first: Side, second: Side): string {
  if (first.level && first.level.coding === second.level?.coding)
    return `${first.level.coding.label}: ${first.level.text} vs ${second.level.text}${first.level.held}`
  const alone = ({ label, level }: Side): string =>
    level?.isReference ? `${level.coding.label}: ${level.text}` : label
  return `${alone(first)}, compared with ${alone(second)}`
}

function checkedPair(sides: Side[], { term, versus }: DifferenceRequest): [Side, Side] {
  const [first, second] = [term, versus].map((name) => {
    const side = sides.find((each) => each.name === name)
    if (side) return side
    const known = sides.map((each) => each.name)
    throw new InputError(
      `The model has no term ${quoted(name)} to compare (contrasts.differences).${suggestion(name, known)}`,
    )
  })
  if (first === second || (first.level?.isReference && second.level?.isReference))
    throw new InputError(
      `${quoted(term)} cannot differ from ${quoted(versus)}, since ${first === second ? 'they are one term' : 'both are reference levels'}. ` +
        `Choose another pair (contrasts.differences).`,
    )
  return [first, second]
}

/** A subgroup is given the `whole` model, since it may lack a level that was rightly named. */
export function reportDifferences(asking: Asking, whole?: FittedModel): Difference[] {
  const { contrasts, model, words, report } = asking
  const requests = [...new Map(contrasts.differences?.map((each) => [`${each.term} vs ${each.versus}`, each]))]
  if (requests.length === 0) return []
  const [sides, joint] = [sidesOf(model), jointEstimatesOf(asking)]
  const named = whole ? sidesOf(whole) : sides
  const differences = requests.flatMap(([name, request]): Difference[] => {
    const asked = checkedPair(named, request)
    const columns = asked.flatMap((side) => side.columns)
    if (!columns.every((column) => model.design.codings.has(column))) return []
    const [first, second] = asked.map((side) => sides.find((each) => each.name === side.name))
    // Across two columns, a difference also depends on their reference levels.
    const isSameQuestion =
      first && second && (labelOf(first, second) === labelOf(...asked) || new Set(columns).size === 1)
    const label = isSameQuestion ? labelOf(first, second) : labelOf(...asked)
    const weights = [first, second].flatMap((side, k) =>
      !side || side.level?.isReference ? [] : [[side.name, 1 - 2 * k]],
    )
    const value = isSameQuestion ? estimateContrast(joint, Object.fromEntries(weights), model.pivot) : undefined
    if (value) report.addCoefficients([{ term: name, ...value }], 'difference')
    else
      warnUnavailable(
        asking,
        `The comparison ${quoted(label)}`,
        isSameQuestion ? undefined : 'A level that it needs has no rows.',
      )
    return [{ name, label, columns, value }]
  })
  if (differences.length === 0) return []

  const headings = headingsOf(asking)
  const isAcross = differences.some(({ columns }) => new Set(columns).size > 1)
  const reading =
    words.measure.scale === 'ratio' ? 'the first ratio divided by the second' : 'the first effect minus the second'
  report.tables.push({
    id: 'differences',
    title: 'Further comparisons',
    columns: [{ key: 'label', label: 'Comparison', format: 'text' }, ...effectColumns(headings)],
    rows: differences.map(({ label, value }) => ({ cells: { label, ...effectCells({ value }, words.measure) } })),
    footnotes: [
      [
        abbreviationsOf(headings),
        isAcross && `A comparison of two variables is ${reading}.`,
        differences.length > 1 && 'No p-value is adjusted for the number of comparisons.',
        ...waldFootnotes(asking),
      ]
        .filter(Boolean)
        .join(' '),
      eachFootnote(
        asking,
        differences.flatMap(({ columns }) => columns),
      ),
    ],
  })
  report.sentences.push(
    report.about(
      ['differences', 'effectiveness'],
      `Further comparisons were Wald contrasts of the model's coefficients${differences.length > 1 ? ', with no adjustment for multiplicity' : ''}.`,
    ),
  )
  return differences
}
