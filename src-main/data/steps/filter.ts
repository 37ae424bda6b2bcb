import type { StepOf } from '@shared/preparation'
import { capitalized, listed } from '@shared/text'
import { observed } from '@main/numerics/summaries'
import { labelOf } from '@main/data/coding'
import { countedNotes, inheritedNotes } from '@main/data/column-notes'
import { evaluateCondition } from '@main/data/formula/evaluate'
import { isMissing, type Table } from '@main/data/table'
import { columnsOfFormula } from './columns'
import { keeping, noting, type Outcome } from './outcome'

export function filter(table: Table, step: StepOf<'filter'>): Outcome {
  const { formula } = step
  const reason = step.reason?.trim()
  const remarks: string[] = []
  const holds = evaluateCondition(table, formula, remarks)
  const sources = columnsOfFormula(table, formula)
  const lacking = sources.filter((column) => holds.some((value, row) => Number.isNaN(value) && isMissing(column, row)))
  const unknownReason =
    reason && lacking.length > 0
      ? `Missing ${listed(lacking.map(labelOf), 8, 'or')}`
      : `Missing a value for the filter ${formula}`
  const told = keeping(table, (row) => !Number.isNaN(holds[row]), unknownReason)
  const known = observed(holds)
  const kept = keeping(
    told.table,
    (row) => known[row] !== 0,
    reason ? capitalized(reason) : `Outside the filter ${formula}`,
  )
  return {
    table: noting(kept.table, {
      warnings: remarks.map((message) => ({ code: 'level-absent', message, severity: 'note' })),
      columns: countedNotes(inheritedNotes(sources)),
      drawsFlow: Boolean(reason),
    }),
    findings: [
      ...remarks.map((text) => ({ text, isCaution: true })),
      ...told.findings.map((finding) => ({ ...finding, isCaution: true })),
      ...kept.findings,
    ],
  }
}
