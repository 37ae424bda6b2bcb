import type { ResultTable, Warning } from './result'
import { quoted } from './text'

export type DecisionKind =
  | 'sheet'
  | 'header'
  | 'joined-header'
  | 'label-rows'
  | 'repeated-names'
  | 'totals'
  | 'unproven-totals'
  | 'notes'
  | 'short-rows'
  | 'encoding'
  | 'decimal'
  | 'both-marks'
  | 'percent'
  | 'ticked-codes'
  | 'rounded-ids'
  | 'date-order'
  | 'century'
  | 'serial-dates'
  | 'spellings'
  | 'na'
  | 'partly-labelled'

export type SettingValue = string | number | boolean

/** The setting that settles a decision. */
export interface DecisionSetting {
  /** Under `read`, such as `["columns", "age", "type"]`. */
  path: string[]
  label: string
  /** The one in force. An open decision has none. */
  value?: SettingValue
  /** Without them, a boolean is a switch, and any other setting is one of the file's, with a field of its own. */
  choices?: { value: SettingValue; label: string }[]
}

/** A reading of a file that changes a row, a level or a number, and that could have been otherwise. */
export interface Decision {
  kind: DecisionKind
  /**
   * `guessed`: the evidence is clear. `doubtful`: it is not, and results warn. `open`: it is even, and the column is
   * refused until a setting is given. `chosen`: a setting settled it.
   */
  status: 'guessed' | 'doubtful' | 'open' | 'chosen'
  /** Without one, it is about the whole table. */
  column?: string
  /** What a second table is called. */
  file?: string
  /** What was done. It holds counts, and never a cell. */
  summary: string
  /** Why. It quotes cells and row numbers, so it is as private as the data. */
  evidence: string
  setting?: DecisionSetting
}

export const needsAttention = ({ status }: Decision): boolean => status === 'doubtful' || status === 'open'

/** "Column "age" in the file for "Validation"", or nothing for the main table as a whole. */
export function subjectOf({ column, file }: Decision): string {
  const ofFile =
    file === undefined ? '' : `${column === undefined ? 'The file for' : ' in the file for'} ${quoted(file)}`
  return `${column === undefined ? '' : `Column ${quoted(column)}`}${ofFile}`
}

export function decisionAsText(decision: Decision): string {
  const subject = subjectOf(decision)
  return `${subject && `${subject}: `}${decision.summary} ${decision.evidence}`.trim()
}

export const distinctDecisions = (decisions: readonly Decision[]): Decision[] => [
  ...new Map(decisions.map((decision) => [JSON.stringify(decision), decision])).values(),
]

const warningCodes: Partial<Record<DecisionKind, string>> = {
  encoding: 'encoding-doubtful',
  'rounded-ids': 'ids-rounded',
}

export function warningsOf(decisions: readonly Decision[]): Warning[] {
  return decisions.filter(needsAttention).map((decision) => {
    const { kind, setting, file } = decision
    const key = ['read', ...(setting?.path ?? [])].join('.')
    const advice = setting
      ? ` Confirm or change this in how ${file === undefined ? 'the' : 'that'} file is read (${key}).`
      : ''
    return {
      code: warningCodes[kind] ?? 'guess-doubtful',
      message: decisionAsText({ ...decision, evidence: '' }) + advice,
      severity: 'caution',
      isSummary: true,
    }
  })
}

export function decisionsTable(decisions: readonly Decision[]): ResultTable {
  return {
    id: 'reading',
    title: 'How the file was read',
    columns: [
      { key: 'subject', label: 'Where', format: 'text' },
      { key: 'summary', label: 'Decision', format: 'text' },
      { key: 'evidence', label: 'Evidence', format: 'text' },
    ],
    rows: decisions.map(({ column, file, status, summary, evidence }) => ({
      cells: {
        subject: `${column ?? 'The table'}${file === undefined ? '' : ` (${file})`}`,
        summary,
        evidence: status === 'chosen' ? `Set by you. ${evidence}`.trim() : evidence,
      },
    })),
  }
}
