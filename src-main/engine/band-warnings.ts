import { asList } from '@shared/analysis'
import { exposuresOf } from '@shared/exposure'
import type { Role } from '@shared/methods/declaration'
import type { Warning } from '@shared/result'
import { listed, quoted } from '@shared/text'
import { bandOrderOf } from '@main/data/band-order'
import { labelOf } from '@main/data/coding'
import { labelsOf } from '@main/data/labels'
import { type Column, columnOf, type Table } from '@main/data/table'
import { type CheckedAnalysis, columnsByRole } from './check'

interface Misplaced {
  column: Column
  order: string[]
  /** The band that has become the reference by the alphabet alone, where it is not the lowest. */
  oddReference?: string
}

const readsLevels: Role['accepts'][] = ['terms', 'category', 'column', 'two-level']

function misplaced(column: Column, { isCompared, isSorted }: Record<'isCompared' | 'isSorted', boolean>): Misplaced[] {
  if (column.type !== 'category' || column.applied?.order || column.levelValues) return []
  // Most categories are no bands, and need no pass over their rows.
  if (!bandOrderOf(column.levels)) return []
  const { levels } = labelsOf(column)
  const order = bandOrderOf(levels)?.levels
  if (!order) return []
  const isOdd = isCompared && (column.reference ?? column.event) === undefined && levels[0] !== order[0]
  const isShownAmiss = !isSorted && order.some((level, k) => level !== levels[k])
  return isOdd || isShownAmiss ? [{ column, order, oddReference: isOdd ? levels[0] : undefined }] : []
}

/** The default reference is the first level in the alphabet, so bands typed as text are put in order only when she asks. */
export function warningsOfBands(checked: CheckedAnalysis, table: Table): Warning[] {
  const { method, analysis } = checked
  const exposures = analysis.repeat?.exposures ?? exposuresOf(analysis)
  const ofRoles = [...columnsByRole(checked, table)].flatMap(([name, columns]) => {
    const { accepts, bands } = method.roles[name]
    // An ordered outcome has a warning of its own, and no line shows an adjuster.
    if (!readsLevels.includes(accepts) || name === 'outcome') return []
    const shown = columns.filter((each) => accepts !== 'terms' || exposures.length === 0 || exposures.includes(each))
    const isCompared = accepts === 'terms' || accepts === 'two-level' || bands === 'compared'
    return shown.flatMap((each) => misplaced(columnOf(table, each), { isCompared, isSorted: bands !== undefined }))
  })
  const ofSubgroups = asList(analysis.subgroup).flatMap((name) =>
    misplaced(columnOf(table, name), { isCompared: false, isSorted: false }),
  )
  const found = [...ofRoles, ...ofSubgroups].filter(
    ({ column }, k, all) => all.findIndex((each) => each.column === column) === k,
  )
  if (found.length === 0) return []
  const references = found.flatMap(({ column, order, oddReference }) =>
    oddReference === undefined
      ? []
      : `${quoted(oddReference)} and not ${quoted(order[0])}${found.length > 1 ? ` for ${labelOf(column)}` : ''}`,
  )
  const labels = found.map(({ column }) => labelOf(column))
  return [
    {
      code: 'band-order',
      severity: references.length > 0 ? 'caution' : 'note',
      isSummary: true,
      message:
        `The bands of ${listed(labels, 6)} are text, and so sort by the alphabet and not by their numbers.` +
        (references.length > 0 ? ` That makes the reference ${listed(references, 6)}.` : ''),
      fix: {
        label: `Put the bands in order${references.length > 0 ? ', and compare with the lowest' : ''}`,
        columns: Object.fromEntries(found.map(({ column, order }) => [column.name, { order }])),
      },
    },
  ]
}
