import { isIndicator } from '@main/data/value-range'
import { labelsOf } from '@main/data/labels'
import type { Vector } from '@main/numerics/matrix'
import { extent, mean } from '@main/numerics/summaries'
import { type Balance, balanceOf, type Gap } from '@main/models/propensity/balance'
import { effectiveSize } from '@main/models/propensity/weights'
import { confoundersOf } from './inputs'
import type { Scored } from './score'

/** A number among the confounders, or one level of a category. */
export interface BalanceLine extends Balance {
  /** In the statistics: `age`, `race=black`. */
  name: string
  column: string
  label: string
  level?: string
  isDate?: boolean
}

export interface GroupWeights {
  n: number
  effectiveSize: number
  least: number
  mean: number
  most: number
  /** The share whose score lies outside the other group's range. */
  outside: number
}

/** How well the weights do. Over imputations, it is their average. */
export interface WeightSummary {
  lines: BalanceLine[]
  /** The unexposed, and then the exposed. */
  groups: GroupWeights[]
  truncated: number
}

function linesOf({ frame, plan, exposed, weights }: Scored): BalanceLine[] {
  const isInExposed = plan.population === 'exposed'
  return confoundersOf({ propensity: plan }, frame.table).flatMap((name): BalanceLine[] => {
    const column = frame.column(name)
    const about = { column: name, label: frame.label(name) }
    if (column.type !== 'category' && !isIndicator(column.values)) {
      const balance = balanceOf(column.values, exposed, weights, { isLevel: false, isInExposed })
      return [{ ...about, ...balance, name, isDate: column.type === 'date' }]
    }
    const { codes, levels } = labelsOf(column.type === 'category' ? column : { ...column, written: undefined })
    const isLevel = new Float64Array(frame.n)
    return levels.map((level, k) => {
      for (let row = 0; row < frame.n; row++) isLevel[row] = Number(codes[row] === k)
      const balance = balanceOf(isLevel, exposed, weights, { isLevel: true, isInExposed })
      return { ...about, ...balance, name: `${name}=${level}`, level }
    })
  })
}

export const inGroup = (values: Vector, { exposed }: Scored, group: number): Vector =>
  values.filter((_, row) => exposed[row] === group)

export function summaryOf(scored: Scored): WeightSummary {
  const scores = [0, 1].map((group) => inGroup(scored.scores, scored, group))
  const groups = [0, 1].map((group): GroupWeights => {
    const weights = inGroup(scored.weights, scored, group)
    const [[least, most], [lowest, highest]] = [extent(weights), extent(scores[1 - group])]
    const outside = scores[group].filter((score) => score < lowest || score > highest).length / weights.length
    return { n: weights.length, effectiveSize: effectiveSize(weights), least, mean: mean(weights), most, outside }
  })
  return { lines: linesOf(scored), groups, truncated: scored.truncated }
}

function meanByKey<Key extends string>(parts: readonly Record<Key, number>[]): Record<Key, number> {
  const keys = Object.keys(parts[0]) as Key[]
  return Object.fromEntries(keys.map((key) => [key, mean(parts.map((part) => part[key]))])) as Record<Key, number>
}

const nobody: Gap = { exposed: 0, unexposed: 0, difference: 0 }

/** A level that an imputation lacks has a share of 0 in it. */
export function averaged(summaries: readonly WeightSummary[]): WeightSummary {
  const byName = summaries.map(({ lines }) => new Map(lines.map((line) => [line.name, line])))
  const all = [...new Map(byName.flatMap((lines) => [...lines])).values()]
  const columns = [...new Set(all.map(({ column }) => column))]
  const gapOf = (name: string, when: keyof Balance): Gap =>
    meanByKey(byName.map((lines) => lines.get(name)?.[when] ?? nobody))
  return {
    lines: columns
      .flatMap((column) => all.filter((line) => line.column === column))
      .map((line) => ({ ...line, before: gapOf(line.name, 'before'), after: gapOf(line.name, 'after') })),
    groups: [0, 1].map((group) => meanByKey(summaries.map(({ groups }) => groups[group]))),
    truncated: mean(summaries.map(({ truncated }) => truncated)),
  }
}

export const maxImbalanceOf = ({ lines }: WeightSummary): number =>
  lines.reduce((most, { after }) => Math.max(most, Math.abs(after.difference)), 0)

/** Above this standardised difference, groups are usually taken to be out of balance. */
export const mostImbalance = 0.1
