import { type Counted, countedQuantiles, countedSd } from '@main/numerics/counted'
import { observed, quantiles, standardDeviation } from '@main/numerics/summaries'
import { firstPieces } from './pieces'
import { columnOf, type Table } from './table'

/** How many people each row stands for; undefined if each is one. Fractions are no counts, so they are passed over. */
export function frequenciesOf(table: Table): Float64Array | undefined {
  const factors = (table.frequencies ?? []).flatMap((name) => {
    const column = columnOf(table, name)
    return column.type === 'number' && column.values.every((value) => !(value % 1)) ? [column.values] : []
  })
  return factors.length === 0
    ? undefined
    : factors.reduce((product, next) => product.map((value, row) => value * next[row]))
}

/** The same for one column's spread, in which the pieces of a split row count once if they all repeat its value. */
export function frequenciesFor(table: Table, name: string, frequencies?: Float64Array): Float64Array | undefined {
  const firsts = firstPieces(table, name)
  return firsts && frequencies ? firsts.map((first, row) => first * frequencies[row]) : (firsts ?? frequencies)
}

function known(values: Float64Array, frequencies: Float64Array): Counted {
  const isKnown = (_: number, row: number): boolean => !Number.isNaN(values[row]) && frequencies[row] > 0
  return { values: values.filter(isKnown), counts: frequencies.filter(isKnown) }
}

/** Among the people who have a value. */
export function sdOfPeople(values: Float64Array, frequencies?: Float64Array): number {
  return frequencies ? countedSd(known(values, frequencies)) : standardDeviation(observed(values))
}

export function quantilesOfPeople(
  values: Float64Array,
  probabilities: readonly number[],
  frequencies?: Float64Array,
): number[] {
  return frequencies
    ? countedQuantiles(known(values, frequencies), probabilities)
    : quantiles(observed(values), probabilities)
}
