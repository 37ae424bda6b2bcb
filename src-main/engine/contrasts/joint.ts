import type { JointRequest } from '@shared/contrasts'
import { InputError } from '@shared/errors'
import type { Action, Estimate } from '@shared/result'
import { counted, quoted } from '@shared/text'
import { type Coding, codedNames, codingInputs } from '@main/data/coding'
import { codingIn } from '@main/data/design'
import { labelsOf } from '@main/data/labels'
import { isMissing } from '@main/data/table'
import { multiply, submatrix, times, transpose, type Vector } from '@main/numerics/matrix'
import { attributableProportionOf, type CellEffects, logSynergyIndexOf, reriOf } from '@main/models/contrasts/additive'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { estimateContrast } from '@main/results/contrasts'
import type { Contrast } from '@main/results/modifiers'
import { type Asking, jointEstimatesOf, warnUnavailable } from './asking'

export interface Factor {
  column: string
  label: string
  /** The level of the reference cell, and the other. */
  levels: string[]
}

export interface CellCounts {
  people: number
  events?: number
  personTime?: number
}

/** Cell k has the first factor at its level k & 1 and the second at k >> 1, so cell 0 is the reference. */
export interface JointEffects {
  factors: Factor[]
  /** Absent where only imputed values could be counted. */
  counts?: CellCounts[]
  ratios: (Estimate | undefined)[]
  /** `within[f][level]` is the effect of factor f where the other is at that level. */
  within: (Estimate | undefined)[][]
  measures: Partial<Record<'multiplicative' | 'reri' | 'attributableProportion' | 'synergyIndex', Estimate>>
  /** The reference cell, as the model codes it. */
  base: number
  /** The reference cell was moved to that of lowest risk. */
  isRecoded: boolean
  /** Some cell has a lower risk than the reference. */
  isPreventive: boolean
}

const cells = [0, 1, 2, 3]

export const cellLabel = ([first, second]: Factor[], cell: number): string =>
  `${first.label}: ${first.levels[cell & 1]}, ${second.label}: ${second.levels[cell >> 1]}`

const cellName = ([first, second]: Factor[], cell: number): string =>
  `${first.column}=${first.levels[cell & 1]}:${second.column}=${second.levels[cell >> 1]}`

function twoLevelsOf(coding: Coding, { frame }: FittedModel): string[] {
  if (coding.kind === 'number' && coding.isIndicator) return ['0', '1']
  if (coding.kind === 'category' && coding.levels.length === 2) return coding.levels
  const column = frame.column(coding.column)
  const { levels } = labelsOf(column)
  const isTwoCodes = coding.kind !== 'category' && levels.length === 2
  const fix: Action = {
    label: `${coding.label} is unexposed at ${levels[0]}`,
    columns: { [column.name]: { type: 'category', reference: levels[0] } },
  }
  const remedy = isTwoCodes
    ? `is a number with the codes ${levels.join(' and ')}. Set its type to category, with the unexposed as its reference level: ${levels[1]}, if ${levels[0]} means yes.`
    : `has ${counted(levels.length, coding.kind === 'category' ? 'level' : 'value')} in the rows used. ` +
      (levels.length < 2 ? 'Check the filter.' : coding.kind === 'category' ? 'Merge them into two.' : 'Cut it in two.')
  throw new InputError(
    `A joint effect needs 0/1 columns or categories of two levels (contrasts.joint), but column ${quoted(coding.column)} ${remedy}`,
    isTwoCodes && column.type === 'number' && (column.per ?? column.spline) === undefined ? fix : undefined,
  )
}

/** By cell as the model codes them. Under imputation, of the people whose exposures and outcome were observed. */
function countCells({ model, analysis, rows }: Asking, codings: Coding[]): CellCounts[] {
  const { frame } = model
  const [first, second] = codings.map((coding) => codingInputs(frame.table, frame.column(coding.column), coding))
  const { outcome } = analysis.variables ?? {}
  const imputed = rows.copies && typeof outcome === 'string' ? frame.column(outcome) : undefined
  const { people, events, personTime } = model.counts()
  const totalOf = (byRow: Vector, cell: number): number =>
    byRow.reduce(
      (total, value, row) =>
        first[row] + 2 * second[row] === cell && !(imputed && isMissing(imputed, row)) ? total + value : total,
      0,
    )
  return cells.map((cell) => ({
    people: totalOf(people, cell),
    events: events && totalOf(events, cell),
    // The time of the cases and a subcohort is that of no population.
    personTime: model.variance === 'case-cohort' ? undefined : personTime && totalOf(personTime, cell),
  }))
}

function cellEffectsOf(model: FittedModel, names: string[], weights: number[][], ratios: Estimate[]): CellEffects {
  const positions = names.map((name) => model.terms.findIndex((term) => term.name === name))
  const map = Float64Array.from(weights.flat())
  const own = submatrix(model.covariance ?? new Float64Array(0), positions)
  const inTerms = (ofCells: Vector): Contrast =>
    Object.fromEntries(Array.from(times(transpose(map), ofCells), (weight, j) => [names[j], weight]))
  return {
    estimate: Float64Array.from(ratios, ({ estimate }) => estimate ?? NaN),
    covariance: multiply(multiply(map, own), transpose(map)),
    pivotOf: (ofCells) => model.pivot.ofContrast?.(inTerms(ofCells)) ?? model.pivot,
  }
}

/** `given` is the `base` of another fit, to be compared with. */
export function findJointEffects(asking: Asking, { columns, reference }: JointRequest, given?: number): JointEffects {
  const { model, rows, report } = asking
  const codings = columns.map((column) => codingIn(model.design, column))
  const coded = codings.map((coding) => ({ ...coding, levels: twoLevelsOf(coding, model) }))
  const [first, second] = codings.map((coding) => codedNames(coding)[0])
  const isTerm = (name: string): boolean => model.terms.some((term) => term.name === name)
  const names = [first, second, isTerm(`${first}:${second}`) ? `${first}:${second}` : `${second}:${first}`]
  const counts = countCells(asking, codings)
  const joint = jointEstimatesOf(asking)

  /** The weights of the three terms in the sum of some cells less the sum of others. */
  const weightsOf = (plus: number[], minus: number[]): number[] =>
    [1, 2, 3].map((bits) => {
      const holding = (some: number[]): number => some.filter((cell) => (cell & bits) === bits).length
      return holding(plus) - holding(minus)
    })
  const compare = (plus: number[], minus: number[]): Estimate | undefined => {
    // With an empty cell one term is dropped, and another takes on its meaning.
    if (!names.every(isTerm) && [...plus, ...minus].some((cell) => counts[cell].people === 0)) return undefined
    const weights = weightsOf(plus, minus).flatMap((weight, j) => (weight === 0 ? [] : [[names[j], weight]]))
    return estimateContrast(joint, Object.fromEntries(weights), model.pivot)
  }

  const asCoded = cells.map((cell) => (cell === 0 ? 0 : (compare([cell], [0])?.estimate ?? NaN)))
  const isKnown = asCoded.every(Number.isFinite)
  const lowest = isKnown ? asCoded.indexOf(Math.min(...asCoded)) : 0
  const base = given ?? (reference === 'lowest-risk' ? lowest : 0)
  const factors = coded.map(({ column, label, levels }, f) => ({
    column,
    label,
    levels: base & (1 << f) ? [...levels].reverse() : levels,
  }))
  const at = cells.map((cell) => cell ^ base)
  const ratios = cells.map((cell) => (cell === 0 ? undefined : compare([at[cell]], [base])))
  const isPreventive = lowest !== base
  const measures: JointEffects['measures'] = { multiplicative: compare([at[3], at[0]], [at[1], at[2]]) }
  const others = ratios.filter((ratio) => ratio !== undefined)
  if (others.length === 3) {
    const weights = at.slice(1).map((cell) => weightsOf([cell], [base]))
    const effects = cellEffectsOf(model, names, weights, others)
    measures.reri = reriOf(effects)
    if (!isPreventive) measures.attributableProportion = attributableProportionOf(effects)
    if (!isPreventive) measures.synergyIndex = logSynergyIndexOf(effects)
  } else {
    const empty = cells.find((cell) => counts[at[cell]].people === 0)
    const what = `Part of the joint effect of ${factors[0].label} and ${factors[1].label}, and its additive measures,`
    warnUnavailable(
      asking,
      what,
      empty === undefined ? undefined : `Nobody is in the group ${quoted(cellLabel(factors, empty))}.`,
    )
  }

  const safest = quoted(cellLabel(coded, lowest))
  if (isPreventive)
    report.warn(
      'preventive-exposure',
      `The lowest risk is in the group ${safest}, and not in the reference group. The sign of RERI still holds, but the ` +
        `attributable proportion and the synergy index would mislead, and are left out.`,
      {
        isSummary: true,
        fix: {
          label: 'Compare with the group of lowest risk',
          contrasts: { joint: { columns, reference: 'lowest-risk' } },
        },
      },
    )
  else if (base !== 0)
    report.warn(
      'preventive-exposure',
      `The group of lowest risk, ${safest}, is the reference of the joint effects, in place of ${quoted(cellLabel(coded, 0))}.`,
      { isSummary: true, severity: 'note' },
    )
  const areObserved = !rows.copies || model.frame.table === rows.copies.observed
  return {
    factors,
    counts: areObserved ? at.map((cell) => counts[cell]) : undefined,
    ratios,
    within: [
      [ratios[1], compare([at[3]], [at[2]])],
      [ratios[2], compare([at[3]], [at[1]])],
    ],
    measures,
    base,
    isRecoded: base !== 0,
    isPreventive,
  }
}

/** Works out the joint effects, and records their terms and counts. */
export function recordJointEffects(asking: Asking, request: JointRequest): JointEffects {
  const { report } = asking
  const found = findJointEffects(asking, request)
  const { factors, counts, ratios, within, measures } = found
  const record = (term: string, value?: Estimate): void => report.addCoefficients(value ? [{ term, ...value }] : [])
  for (const cell of cells) {
    const name = cellName(factors, cell)
    record(`joint/${name}`, ratios[cell])
    report.addStatistics({
      [`joint/count/${name}`]: counts?.[cell].people,
      [`joint/events/${name}`]: counts?.[cell].events,
    })
  }
  factors.forEach(({ column }, f) => {
    const other = factors[1 - f]
    other.levels.forEach((level, k) => record(`within/${other.column}=${level}/${column}`, within[f][k]))
  })
  for (const [name, value] of Object.entries(measures)) record(`joint/${name}`, value)
  return found
}
