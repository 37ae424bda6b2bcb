import { asList } from '@shared/analysis'
import { type Decision, warningsOf } from '@shared/decision'
import { flowPlot, flowSentences, stagesOfSample } from '@shared/flow'
import type { Plot } from '@shared/plot'
import type { ResultTable, Warning } from '@shared/result'
import { counted } from '@shared/text'
import { binaryOf } from '@main/data/binary'
import { cellsNoted, noteKey } from '@main/data/column-notes'
import { decisionsOf } from '@main/data/decisions'
import type { ColumnNote, Table } from '@main/data/table'
import type { Report } from '@main/results/report'
import { InputError } from '@shared/errors'
import type { CheckedAnalysis } from './check'
import { warningsOfRows } from './prepared-rows'

/** What a result says of how its rows and columns were prepared. */
export interface PreparationReport {
  warnings: Warning[]
  statistics: Record<string, number>
  notes: string[]
  /** For the methods paragraph, ending with who was analysed. */
  sentences: string[]
  tables: ResultTable[]
  plots: Plot[]
  decisions: Decision[]
}

/** Whether the marked rows are just those that do not have the outcome. */
function areControls(table: Table, outcome: string | undefined, cells: Uint8Array | undefined): boolean {
  const column = table.columns.find(({ name }) => name === outcome)
  if (!column || !cells) return false
  try {
    return binaryOf(table, column).values.every((value, row) => Number.isNaN(value) || cells[row] === 1 - value)
  } catch (error) {
    if (error instanceof InputError) return false
    throw error
  }
}

function addNote(report: PreparationReport, note: ColumnNote, table: Table, outcome: string | undefined): void {
  const { kind, column = '', text, detail, warning } = note
  const label = table.columns.find(({ name }) => name === column)?.label || note.label || column
  const count = cellsNoted(note)
  const values = (which: string): string =>
    `${counted(count, 'value')} of ${label}${which} ${count === 1 ? 'was' : 'were'}`
  const counting = (statistic: string, sentence: string): void => {
    const key = `${statistic}/${column}`
    report.statistics[key] = (report.statistics[key] ?? 0) + count
    if (count > 0) report.sentences.push(`In all, ${sentence}`)
    if (count > 0 && kind.endsWith('limit'))
      report.warnings.push({ code: kind, message: sentence, severity: 'note', isSummary: true })
  }
  if (kind === 'below-limit') counting('belowLimit', `${values(' below the detection limit')} replaced by ${text}.`)
  else if (kind === 'above-limit')
    counting('aboveLimit', `${values(' above the measuring range')} replaced by ${text}.`)
  else if (kind === 'replaced') counting('replaced', `${values(` ${detail}`)} taken as ${text}.`)
  else if (kind === 'corrected') counting('corrected', `${values('')} corrected.`)
  else if (kind === 'quantiles') {
    const whose = areControls(table, outcome, note.cells) ? 'the controls' : `the rows where ${detail}`
    const sentence = `${label} was grouped at the ${text} of ${whose}.`
    report.notes.push(sentence)
    report.sentences.push(sentence)
  } else if (warning) report.warnings.push({ code: warning, message: text, severity: 'caution' })
  else if (kind === 'remark') report.sentences.push(text)
}

export function preparationOf(checked: CheckedAnalysis, { rows: table, sample }: Report): PreparationReport {
  const { analysis } = checked
  const { warnings = [], statistics = {}, sentences = [], columns = [], tables = [], drawsFlow } = table?.notes ?? {}
  const decisions = table ? decisionsOf(table) : []
  const report: PreparationReport = {
    decisions,
    warnings: [...warningsOf(decisions), ...warnings, ...(table ? warningsOfRows(checked, table) : [])],
    statistics: { ...statistics },
    notes: [],
    sentences: [...sentences],
    tables: tables.map((each) => ({ ...each, section: 'diagnostics' })),
    plots: [],
  }
  if (table) {
    // A column's own note, which counts the rows analysed, takes the place of the one that a filter kept.
    const notes = [
      ...columns,
      ...table.columns.flatMap(({ name, notes = [] }) => notes.map((note) => ({ column: name, ...note }))),
    ]
    const [outcome] = asList(analysis.variables?.outcome)
    for (const note of new Map(notes.map((each) => [noteKey(each), each])).values())
      addNote(report, note, table, outcome)
  }
  if (!sample) return report
  const stages = stagesOfSample(sample)
  report.sentences.push(flowSentences(stages))
  if (analysis.flowDiagram ?? drawsFlow) report.plots.push(flowPlot(stages))
  return report
}
