import type { Dataset, ResultTable, TableRow } from '@shared/result'
import type { Vector } from '@main/numerics/matrix'
import type { Family, FamilyStudy } from './study'

export function peopleTable({ people, families }: FamilyStudy, strata: readonly string[]): ResultTable {
  const cellsOf = (label: string, some: readonly Family[]): TableRow['cells'] => {
    const rows = some.flatMap((family) => [...family.rows]).filter((row) => people.isUsed[row])
    const counts = Object.entries({ carrier: 1, nonCarrier: 0, untyped: NaN }).flatMap(([key, status]) => {
      const own = rows.filter((row) => Object.is(people.carrier[row], status))
      return [
        [key, own.length],
        [`${key}Affected`, own.filter((row) => people.isAffected[row]).length],
      ]
    })
    return { label, families: some.length, ...Object.fromEntries(counts) }
  }
  return {
    id: 'people',
    isSummary: true,
    title: 'People whose disease history is used',
    columns: [
      { key: 'label', label: 'Stratum', format: 'text' },
      { key: 'families', label: 'Families', format: 'count' },
      ...Object.entries({ carrier: 'Carriers', nonCarrier: 'Non-carriers', untyped: 'Untyped' }).flatMap(
        ([key, group]) => [
          { key, label: 'All', format: 'count' as const, group },
          { key: `${key}Affected`, label: 'Affected', format: 'count' as const, group },
        ],
      ),
    ],
    rows: [
      ...strata.map((level) => ({
        cells: cellsOf(
          level,
          families.filter(({ stratum }) => stratum === level),
        ),
      })),
      { cells: cellsOf('All', families), style: 'total' },
    ],
  }
}

export function carrierDataset(
  { frame, people, families }: FamilyStudy,
  posterior: Vector,
  id: string | undefined,
): Dataset {
  const members = families.flatMap(({ label, rows }) => Array.from(rows, (row) => ({ label, row })))
  const ids = frame.labels(id ?? [])
  const byRow = (values: ArrayLike<number>): Float64Array => Float64Array.from(members, ({ row }) => values[row])
  return {
    id: 'carrier-probabilities',
    title: 'Probability of being a carrier',
    columns: [
      { name: 'Row', values: byRow(frame.table.rowNumbers) },
      { name: 'Family', values: members.map(({ label }) => label) },
      ...(id ? [{ name: 'Person', values: members.map(({ row }) => ids.levels[ids.codes[row]] ?? '') }] : []),
      { name: 'Given the genotypes', values: byRow(people.prior) },
      { name: 'Given the genotypes and the disease', values: byRow(posterior) },
    ],
  }
}
