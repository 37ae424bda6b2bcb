import { asList } from '@shared/analysis'
import { InputError } from '@shared/errors'
import { imputeLabels } from '@shared/impute'
import { counted, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { isIdName } from '@main/data/ids'
import { cellsOf, plainName } from '@main/data/lineage/derivation'
import { mostImputedLevels } from '@main/data/lineage/trace'
import { columnOf } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import { covariance, extent, observed, variance } from '@main/numerics/summaries'
import type { Report } from '@main/results/report'
import type { CheckedAnalysis } from '@main/engine/check'

const fewestObserved = 10

export function checkImputable(frame: Frame, name: string): void {
  const column = frame.column(name)
  const known = observed(cellsOf(column))
  const distinct = new Set(known).size
  const refuse = (fault: string): never => {
    throw new InputError(`Column ${quoted(plainName(name))} ${fault}`)
  }
  if (known.length < fewestObserved)
    refuse(
      `has ${counted(known.length, 'value')} in the rows analysed, and filling in missing values needs at least ${fewestObserved}. Take it out.`,
    )
  if (distinct < 2)
    refuse(
      'has only one value in the rows analysed, so it cannot be imputed or predict. If an empty cell means "no", say so under Data; otherwise take it out.',
    )
  if (column.type === 'category' && distinct > mostImputedLevels)
    refuse(
      `has ${distinct} levels, and filling in missing values allows ${mostImputedLevels}. Merge its levels; if it holds numbers, set its type to number.`,
    )
}

export function checkAuxiliary(frame: Frame, name: string, sets: readonly string[]): void {
  const column = columnOf(frame.table, name)
  const cells = cellsOf(column)
  const [least, most] = extent(cells)
  const isNumbering = new Set(cells).size === frame.n && most - least === frame.n - 1 && cells.every(Number.isInteger)
  if (isNumbering || sets.includes(name) || name === frame.table.person || (column.type !== 'date' && isIdName(name)))
    throw new InputError(
      `Column ${quoted(name)} is an id, which predicts nothing. Take it out of “${imputeLabels.auxiliary}” (impute.auxiliary).`,
    )
}

/** Whether some cluster has two values of a column, and none has two that differ. */
function neverVaries(cells: Vector, clusters: Int32Array): boolean {
  const seen = new Map<number, number>()
  const agrees = (cell: number, row: number): boolean => {
    if (Number.isNaN(cell)) return true
    if (!seen.has(clusters[row])) seen.set(clusters[row], cell)
    return seen.get(clusters[row]) === cell
  }
  return cells.every(agrees) && seen.size < observed(cells).length
}

/** The sampler takes rows as independent. */
export function checkClusters(
  { analysis: { variables = {} } }: CheckedAnalysis,
  report: Report,
  frame: Frame,
  incomplete: readonly string[],
  auxiliaries: readonly string[],
): void {
  // A control who was drawn for several sets is counted once in each, by design.
  const person = asList(variables.set).length > 0 ? undefined : frame.table.person
  const repeated = [...new Set([variables.cluster, variables.id, person].flatMap((each) => asList(each)))].filter(
    (name) => frame.labels(name).levels.length < frame.n,
  )
  if (frame.table.split && repeated.length === 0)
    throw new InputError(
      'Missing values cannot be filled in once follow-up is split, since the pieces of one person would get different values.',
    )
  for (const cluster of repeated) {
    const { codes } = frame.labels(cluster)
    const constant = incomplete.find((name) => neverVaries(cellsOf(frame.column(name)), codes))
    if (constant !== undefined)
      throw new InputError(
        `Column ${quoted(plainName(constant))} is the same in all rows of each ${quoted(cluster)}, but filling in its gaps would give ` +
          `those rows different values. Impute with one row for each in another program, and choose “${imputeLabels.column}” (impute.column).`,
      )
  }
  const ignored = repeated.filter((name) => !auxiliaries.includes(name)).map((name) => frame.label(name))
  if (ignored.length > 0)
    report.warn(
      'clusters-ignored',
      `The missing values were filled in as if rows were independent, with no regard to ${listed(ignored)}. If its rows are much ` +
        `alike, the limits may be too narrow. Up to ${mostImputedLevels} clusters can be added under “${imputeLabels.auxiliary}”.`,
      { isSummary: true },
    )
}

const rowsScreened = 40

/** Whether a column correlates above 0.9999 with the product of two others, in the first `most` rows that have all three. */
function isProduct(cells: Vector, first: Vector, second: Vector, most: number): boolean {
  const [own, product]: number[][] = [[], []]
  for (let row = 0; row < cells.length && own.length < most; row++) {
    if (Number.isNaN(cells[row] + first[row] + second[row])) continue
    own.push(cells[row])
    product.push(first[row] * second[row])
  }
  const spread = Math.sqrt(variance(own) * variance(product))
  return (
    own.length >= fewestObserved &&
    (spread > 0 ? Math.abs(covariance(own, product)) > 0.9999 * spread : own.length === most)
  )
}

/** A square or a product that comes ready made is imputed apart from its parts, and no longer agrees with them. */
export function warnOfProductsInFile(report: Report, frame: Frame, sources: readonly string[]): void {
  const factors = sources.flatMap((name) => {
    const column = frame.column(name)
    const cells = cellsOf(column)
    if (column.type !== 'category') return [{ name, cells }]
    const levels = [...new Set(observed(cells))]
    return levels.length > 2
      ? []
      : levels.map((level) => ({ name, cells: cells.map((cell) => Number(cell === level) + 0 * cell) }))
  })
  for (const { name, cells } of factors) {
    if (frame.column(name).type !== 'number' || !cells.includes(NaN)) continue
    const others = factors.filter((factor) => factor.name !== name)
    const parts = others
      .flatMap((first, k) => others.slice(k).map((second) => [first, second]))
      .find(([first, second]) =>
        [rowsScreened, Infinity].every((most) => isProduct(cells, first.cells, second.cells, most)),
      )
      ?.map((factor) => frame.label(factor.name))
    if (!parts) continue
    report.warn(
      'derived-in-file',
      `${frame.label(name)} seems to be ${parts[0] === parts[1] ? `the square of ${parts[0]}` : `the product of ${listed(parts)}`}. ` +
        `It came as a column of the file, so its gaps were filled in on their own and no longer agree with that. Take it out, and ` +
        `make it in Riskset, as ${parts[0] === parts[1] ? 'a formula' : 'an interaction'}.`,
      { isSummary: true },
    )
  }
}
