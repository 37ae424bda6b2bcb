import { formatNumber } from '@shared/format'
import type { Dataset } from '@shared/result'
import { headerStyle, styledCell } from './sheet'
import { textCell } from './cells'
import type { Styles } from './xlsx/styles'
import type { Cell, Row, Worksheet } from './xlsx/worksheet'

export interface DataColumn {
  name: string
  isText: boolean
  /** The length of its longest cell, if that is known. */
  longest: number
  /** Undefined where the value is missing. */
  cellAt: (row: number) => Cell | undefined
}

export const longestOf = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, text.length), 0)

/** Makes cells that stay text even after they are edited. */
export function textCells(styles: Styles): (text: string | undefined) => Cell | undefined {
  const style = styles.numberOf({ numberFormat: '@' })
  // Excel shows ##### for a long text under that format.
  return (text) => (text ? { value: text, style: text.length < 255 ? style : 0 } : undefined)
}

/** A workbook has no infinite numbers, so they are written as text. */
export function numberCell(value: number, style: number): Cell | undefined {
  if (Number.isFinite(value)) return { value, style }
  return Number.isNaN(value) ? undefined : { value: formatNumber(value), style: 0 }
}

/** Rows of data under one row of names. */
export function dataSheet(columns: readonly DataColumn[], rowCount: number, styles: Styles): Worksheet {
  const names = columns.map(({ name, isText }) =>
    styledCell(styles, textCell(name), {
      ...headerStyle,
      wraps: true,
      vertical: 'bottom',
      horizontal: isText ? 'left' : 'right',
    }),
  )
  const widths = columns.map(({ name, longest }) => Math.min(50, Math.max(14, name.length / 2.2, longest + 2)))
  function* rows(): Generator<Row> {
    yield { height: columns.some(({ name }, k) => name.length > widths[k] - 2) ? 47 : 17, cells: names }
    for (let row = 0; row < rowCount; row++) yield { cells: columns.map(({ cellAt }) => cellAt(row)) }
  }
  return {
    columns: columns.map(({ isText }, k) => ({
      width: widths[k],
      style: isText ? styles.numberOf({ numberFormat: '@' }) : 0,
    })),
    rows: rows(),
    rowCount: rowCount + 1,
    isLandscape: true,
    isDataTable: true,
  }
}

export function datasetSheet({ columns }: Dataset, styles: Styles): Worksheet {
  const textCellOf = textCells(styles)
  const [small, ordinary] = ['0.00E+00', '0.0000'].map((numberFormat) => styles.numberOf({ numberFormat }))
  const described = columns.map(({ name, values }): DataColumn => {
    if (Array.isArray(values))
      return { name, isText: true, longest: longestOf(values), cellAt: (row) => textCellOf(values[row]) }
    const isPlain =
      values.every((value) => !Number.isFinite(value) || Number.isInteger(value)) ||
      values.some((value) => value !== 0 && Math.abs(value) < 1e-12)
    const styleOf = (value: number): number => (isPlain ? 0 : value !== 0 && Math.abs(value) < 0.001 ? small : ordinary)
    return { name, isText: false, longest: 0, cellAt: (row) => numberCell(values[row], styleOf(values[row])) }
  })
  return dataSheet(described, columns[0]?.values.length ?? 0, styles)
}
