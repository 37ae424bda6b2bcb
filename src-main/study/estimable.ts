import { type Design, keepTerms } from '@main/data/design'
import { reportAliased } from '@main/results/aliased'
import type { Report } from '@main/results/report'

/** The design with only the columns that a Cox model can estimate. The others are reported. */
export function estimableTerms(report: Report, full: Design, columns: number[]): Design {
  const design = keepTerms(full, columns)
  reportAliased(report, full, design, 'constant within every risk set, or determined by the terms before it')
  return design
}
