import { findLevel } from '@shared/levels'
import { codedValue, type Coding } from '@main/data/coding'
import { codingIn, type Design } from '@main/data/design'
import { cellsOf, derivationOf, derivedCells, sourcesOf } from '@main/data/lineage/derivation'
import { type Column, columnOf, pickNumbers, type Table } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import type { DonorsOf, Terms } from './problem'

type Reader = (rows: Int32Array, donorsOf: DonorsOf) => Vector

/** From a column's cells to one column of its coding. A level that the model lacks has no value. */
function coderOf(column: Column, coding: Coding, index: number): (cells: Vector) => Vector {
  if (column.type !== 'category' || coding.kind !== 'category')
    return (cells) => cells.map((cell) => codedValue(coding, index, cell))
  const places = column.levels.map((level) => findLevel(coding.levels, level))
  return (cells) => cells.map((code) => (places[code] >= 0 ? codedValue(coding, index, places[code]) : NaN))
}

/** A design's terms as functions of the source columns, which are the sampler's first variables. */
export function termsOfSources(
  table: Table,
  design: Pick<Design, 'terms' | 'codings'>,
  sources: readonly string[],
): Terms {
  const hasGaps = (name: string): boolean => cellsOf(columnOf(table, name)).includes(NaN)

  const readerOf = (name: string, code: (cells: Vector) => Vector = (cells) => cells): Reader => {
    const [how, own] = [derivationOf(table, name), sourcesOf(table, name)]
    if (how && own.length > 1) {
      const inputs = how.inputs.map((input) => readerOf(input))
      return (rows, donorsOf) => {
        const cells = inputs.map((read) => read(rows, donorsOf))
        return code(derivedCells(table, name, how, cells))
      }
    }
    // What is made from one column alone can be read off the donor's row, with no formula to work out.
    const [values, variable] = [code(cellsOf(columnOf(table, name))), sources.indexOf(own[0])]
    return hasGaps(name)
      ? (_, donorsOf) => pickNumbers(values, donorsOf(variable))
      : (rows) => pickNumbers(values, rows)
  }

  const factors = design.terms.map(({ parts }) =>
    parts.map(({ column, index }) =>
      readerOf(column, coderOf(columnOf(table, column), codingIn(design, column), index)),
    ),
  )
  return {
    about: design.terms.map(({ covariate, parts }) => ({
      covariate,
      variables: parts
        .flatMap(({ column }) => sourcesOf(table, column).filter(hasGaps))
        .map((name) => sources.indexOf(name)),
      isIndicator: parts
        .map(({ column }) => codingIn(design, column))
        .every((coding) => coding.kind === 'category' || (coding.kind === 'number' && coding.isIndicator)),
    })),
    at: (positions, rows, donorsOf) =>
      positions.map((j) =>
        factors[j]
          .map((read) => read(rows, donorsOf))
          .reduce((product, factor) => {
            for (let k = 0; k < product.length; k++) product[k] *= factor[k]
            return product
          }),
      ),
  }
}
