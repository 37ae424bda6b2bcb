import { InputError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import { listed, quoted, suggestion } from '@shared/text'
import { type Design, designRow } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import { quantileOfSorted, sorted } from '@main/numerics/summaries'

/** A person for whom a curve is drawn. */
export interface Profile {
  name: string
  /** A row of the design. */
  row: Vector
}

export interface Profiles {
  /** The chosen values, and otherwise medians and reference levels. */
  typical: Profile
  /** For each column, the typical person at several of its values; `others` describes what is held. */
  varied: { column: string; label: string; others: string; profiles: Profile[] }[]
}

const mostLevels = 8
const mostRowsForQuantiles = 20_000

/** Percentiles of a column, rounded so that a label shows exactly the value that was used. */
export function roundPercentiles(values: Vector, probabilities: readonly number[]): number[] {
  const stride = Math.ceil(values.length / mostRowsForQuantiles)
  const ascending = sorted(stride === 1 ? values : values.filter((_, i) => i % stride === 0))
  const spread = ascending[ascending.length - 1] - ascending[0] || 1
  const decimals = Math.min(20, Math.max(0, 2 - Math.floor(Math.log10(spread))))
  return probabilities.map((probability) => Number(quantileOfSorted(ascending, probability).toFixed(decimals)))
}

/** `chosen` has a number column's value by its name, and 1 for a level by a name such as `sex=female`. */
export function profilesOf(frame: Frame, design: Design, chosen: Record<string, number> = {}): Profiles {
  const known: string[] = []
  const columns = [...design.codings.values()].map((coding) => {
    const { column, label } = coding
    if (coding.kind === 'category') {
      const names = coding.levels.map((level) => `${column}=${level}`)
      known.push(...names)
      const held = Math.max(
        0,
        names.findIndex((name) => chosen[name] === 1),
      )
      const values = coding.levels.slice(0, mostLevels).map((_, position) => position)
      return { column, label, held, values, text: (position: number) => coding.levels[position] }
    }
    known.push(column)
    const [low, middle, high] = roundPercentiles(frame.numbers(column), [0.1, 0.5, 0.9])
    const isIndicator = coding.kind === 'number' && coding.isIndicator
    const held = Object.hasOwn(chosen, column) ? chosen[column] : isIndicator ? 0 : middle
    const values = isIndicator ? [0, 1] : [...new Set([low, held, high])].sort((a, b) => a - b)
    return { column, label, held, values, text: (value: number) => shortNumber(value, 8) }
  })
  const unknown = Object.keys(chosen).find((name) => !known.includes(name))
  if (unknown !== undefined)
    throw new InputError(
      `The values for the curves name ${quoted(unknown)}, which is not in the model.${suggestion(unknown, known)}`,
    )
  const heldValues = new Map(columns.map(({ column, held }) => [column, held]))
  const rowWith = (varied?: string, value: number = 0): Vector =>
    designRow(design, (column) => (column === varied ? value : (heldValues.get(column) ?? 0)))
  const described = (except?: string): string =>
    listed(
      columns.filter(({ column }) => column !== except).map(({ label, held, text }) => `${label} ${text(held)}`),
      30,
    )
  return {
    typical: { name: described(), row: rowWith() },
    varied: columns.map(({ column, label, values, text }) => ({
      column,
      label,
      others: described(column),
      profiles: values.map((value) => ({ name: `${label} ${text(value)}`, row: rowWith(column, value) })),
    })),
  }
}
