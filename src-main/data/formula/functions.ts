import { codeRangeOf, isInRanges, isOneCode } from '@shared/code-ranges'
import { InputError } from '@shared/errors'
import { listed, quoted } from '@shared/text'
import { normalQuantile } from '@main/numerics/normal'
import { ranks } from '@main/numerics/summaries'
import { hasCaseTwins, labelsOf, relabelled, sortedLabels } from '@main/data/labels'
import { type Column, type NumberColumn, pickNumbers, rowsWhere } from '@main/data/table'

/** A number that could not be computed, such as log(0), is held as Infinity. */
export const undefinedValue = Infinity

/** Functions of any number of values that skip the missing ones, and are missing only if all are. */
export const skippingFunctions: ReadonlyMap<
  string,
  { takes: NumberColumn['type']; fold: (a: number, b: number) => number }
> = new Map([
  ['total', { takes: 'number', fold: (a: number, b: number) => a + b }],
  ['average', { takes: 'number', fold: (a: number, b: number) => a + b }],
  ['earliest', { takes: 'date', fold: Math.min }],
  ['latest', { takes: 'date', fold: Math.max }],
] as const)

export function overKnown(name: string, operands: readonly NumberColumn[]): NumberColumn {
  const { takes, fold } = skippingFunctions.get(name) ?? { takes: 'number', fold: Math.min }
  const { type } = operands[0]
  // Times may be counted in numbers, but a sum of dates means nothing.
  if (operands.some((operand) => operand.type !== type) || (takes === 'number' && type === 'date'))
    throw new InputError(
      `${quoted(name)} takes ${takes === 'date' ? 'values that are all dates, or all numbers' : 'numbers'}.`,
    )
  const values = operands[0].values.map((_, row) => {
    let [result, count] = [NaN, 0]
    for (const operand of operands) {
      const value = operand.values[row]
      if (value === undefinedValue) return undefinedValue
      if (!Number.isNaN(value)) result = count++ === 0 ? value : fold(result, value)
    }
    return name === 'average' ? result / count : result
  })
  return { name: '', type, values }
}

/** Blom's (1958) normal scores of the known values, with the mean rank for ties. */
export function normalScores({ values }: NumberColumn): NumberColumn {
  const known = rowsWhere(values.length, (row) => Number.isFinite(values[row]))
  const scores = values.slice()
  ranks(pickNumbers(values, known)).forEach(
    (rank, k) => (scores[known[k]] = normalQuantile((rank - 3 / 8) / (known.length + 1 / 4))),
  )
  return { name: '', type: 'number', values: scores }
}

/** In any letter case, unless the column has levels that differ by nothing else. */
export function textTest(name: 'startswith' | 'contains', column: Column, parts: readonly string[]): NumberColumn {
  const labels = labelsOf(column)
  const fold = hasCaseTwins(labels) ? (text: string): string => text : (text: string): string => text.toLowerCase()
  const holds = labels.levels.map((level) =>
    Number(
      parts.some((part) =>
        name === 'contains' ? fold(level).includes(fold(part)) : fold(level).startsWith(fold(part)),
      ),
    ),
  )
  return { name: '', type: 'number', values: Float64Array.from(labels.codes, (code) => holds[code] ?? NaN) }
}

/** Whether at least `least` conditions hold. It is missing only where the missing ones could change the answer. */
export function atLeast(least: number, conditions: readonly NumberColumn[]): NumberColumn {
  if (!Number.isInteger(least) || least < 1 || least > conditions.length)
    throw new InputError(
      'Give how many must hold, and then as many conditions or more: atLeast(2, fever, cough, rash).',
    )
  const values = conditions[0].values.map((_, row) => {
    let [held, open] = [0, 0]
    for (const condition of conditions) {
      const value = condition.values[row]
      if (value === undefinedValue) return undefinedValue
      if (Number.isNaN(value)) open++
      else if (value !== 0) held++
    }
    return held >= least ? 1 : held + open < least ? 0 : NaN
  })
  return { name: '', type: 'number', values }
}

/** Whether a diagnosis code is in any of the ranges. What may be a mistake goes into `remarks`. */
export function codeTest(column: Column, parts: readonly string[], remarks: string[]): NumberColumn {
  const ranges = parts.map((part) => {
    const range = codeRangeOf(part)
    if (range) return range
    throw new InputError(
      `${quoted(part)} is no code or range of codes. Write them as I21, or from low to high: I20-I25.`,
    )
  })
  const { codes, levels } = labelsOf(column)
  const holds = levels.map((level) => Number(isInRanges(level, ranges)))
  const absent = parts.filter((_, k) => !levels.some((level) => isInRanges(level, [ranges[k]])))
  const odd = levels.filter((level) => !isOneCode(level))
  if (absent.length > 0) remarks.push(`No row of ${quoted(column.name)} has a code in ${listed(absent, 8, 'or')}.`)
  if (odd.length > 0)
    remarks.push(
      `Some cells of ${quoted(column.name)} are not one code: ${listed(odd.map(quoted), 4)}. Only a code at the start of a cell counts.`,
    )
  return { name: '', type: 'number', values: Float64Array.from(codes, (code) => holds[code] ?? NaN) }
}

export function substringOf(column: Column, from: number, length: number): Column {
  if (!Number.isInteger(from) || !Number.isInteger(length) || from < 1 || length < 1)
    throw new InputError('Write substring(column, from, length) with whole numbers; the first character is 1.')
  const labels = labelsOf(column)
  const parts = labels.levels.map((level) =>
    [...level]
      .slice(from - 1, from - 1 + length)
      .join('')
      .trim(),
  )
  const spellings = new Map(hasCaseTwins(labels) ? [] : [...parts].reverse().map((part) => [part.toLowerCase(), part]))
  const named = relabelled(labels, (_, code) => (spellings.get(parts[code].toLowerCase()) ?? parts[code]) || undefined)
  return { name: '', type: 'category', ...sortedLabels(named) }
}
