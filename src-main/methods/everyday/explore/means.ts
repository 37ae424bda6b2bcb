import { levelText } from '@shared/format'
import type { Axis } from '@shared/plot'
import type { Interval, TableColumn } from '@shared/result'
import { isIndicator } from '@main/data/value-range'
import type { Labels } from '@main/data/table'
import { criticalZ } from '@main/numerics/normal'
import { criticalT } from '@main/numerics/student'
import { wilson } from '@main/numerics/wilson'
import { type Study, valuesOf } from './study'

/** NaN where there are too few rows. */
export interface Mean {
  mean: number
  meanLower: number
  meanUpper: number
}

/** The column `y`, as something to average. */
export interface Averaged {
  axis: Axis
  /** Such as "Mean weight". */
  title: string
  /** Such as "means with 95% confidence limits (t)". */
  words: string
  column: TableColumn
  /** Each slot's mean, and its rows. */
  meansIn(slots: Labels, rows: Int32Array): { means: Mean[]; sizes: number[] }
  /** As they are drawn. */
  heights(means: readonly Mean[]): { values: number[]; lower: number[]; upper: number[] }
}

export const meanCell = ({ mean, meanLower, meanUpper }: Mean): Interval | null =>
  Number.isNaN(mean)
    ? null
    : { estimate: mean, ...(!Number.isNaN(meanLower) && { lower: meanLower, upper: meanUpper }) }

export function averagedOf(study: Study): Averaged {
  const { frame, y, context } = study
  const { level } = context.options
  const column = frame.column(y)
  const isYesOrNo =
    column.type === 'category' || column.event !== undefined || (column.type === 'number' && isIndicator(column.values))
  const binary = isYesOrNo ? frame.binary(y) : undefined
  const values = binary?.values ?? valuesOf(study, y)
  const isPlainYes = /^(1|y|yes|true)$/i.test(binary?.eventLevel ?? '') && column.event === undefined
  const title = binary ? `${frame.label(y)}${isPlainYes ? '' : `: ${binary.eventLevel}`}` : `Mean ${frame.label(y)}`
  const factor = binary ? 100 : 1
  const z = criticalZ(level)
  const meanOf = (n: number, total: number, squares: number): Mean => {
    const mean = total / n
    const reach = binary || n < 2 ? NaN : criticalT(level, n - 1) * Math.sqrt(squares / (n - 1) / n)
    const { down, up } = binary ? wilson(total, n - total, z) : { down: reach, up: reach }
    return binary
      ? { mean, meanLower: Math.max(0, mean - down), meanUpper: Math.min(1, mean + up) }
      : { mean, meanLower: mean - down, meanUpper: mean + up }
  }
  return {
    title: binary ? `${title} (%)` : title,
    axis: binary ? { label: `${title} (%)`, min: 0 } : { label: title },
    words: `${binary ? 'percentages' : 'means'} with ${levelText(level)} ${binary ? 'Wilson ' : ''}confidence limits`,
    column: { key: 'mean', label: `${title} (${levelText(level)} CI)`, format: binary ? 'percent' : 'number' },
    meansIn({ codes, levels }, rows) {
      const [sizes, totals, squares] = [0, 1, 2].map(() => new Float64Array(levels.length))
      for (let i = 0; i < rows.length; i++) {
        sizes[codes[rows[i]]]++
        totals[codes[rows[i]]] += values[rows[i]]
      }
      for (let i = 0; i < rows.length; i++) {
        const slot = codes[rows[i]]
        const deviation = values[rows[i]] - totals[slot] / sizes[slot]
        squares[slot] += deviation * deviation
      }
      return { means: levels.map((_, k) => meanOf(sizes[k], totals[k], squares[k])), sizes: Array.from(sizes) }
    },
    heights: (means) => ({
      values: means.map(({ mean }) => factor * mean),
      lower: means.map(({ meanLower }) => factor * meanLower),
      upper: means.map(({ meanUpper }) => factor * meanUpper),
    }),
  }
}
