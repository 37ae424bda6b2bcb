import { decisionAsText } from '@shared/decision'
import { readSettingsSchema } from '@shared/preparation'
import { parsed } from '@shared/schema'
import { counted, listed } from '@shared/text'
import { decisionsOf } from '@main/data/decisions'
import { labelsOf } from '@main/data/labels'
import { describeColumns } from '@main/data/describe'
import { printable, tableAsText } from '@main/export/text'
import { readTableFile } from '@main/import/read-table'

export interface InspectFlags extends Record<string, unknown> {
  json?: boolean
}

export async function inspect(file: string, { json, ...settings }: InspectFlags): Promise<void> {
  const { table, report } = await readTableFile(file, parsed(readSettingsSchema, settings, 'The options'))
  const columns = describeColumns(table).map(({ name, type, missing, label, problem }, k) => {
    const levels = type === 'category' ? labelsOf(table.columns[k]).levels : undefined
    return { name, type, missing, levels, label, problem }
  })
  const decisions = decisionsOf(table)
  // An open decision is given as its column's problem.
  const decided = decisions.filter(({ status }) => status !== 'open').map(decisionAsText)
  for (const note of [...report.notes, ...decided]) process.stderr.write(`Note: ${printable(note)}\n`)
  for (const { problem } of columns) if (problem) process.stderr.write(`Warning: ${printable(problem)}\n`)
  const text = (): string =>
    tableAsText({
      id: 'columns',
      title: `${file}: ${counted(table.rowCount, 'row')}, ${counted(columns.length, 'column')}`,
      columns: [
        { key: 'name', label: 'Column', format: 'text' },
        { key: 'type', label: 'Type', format: 'text' },
        { key: 'missing', label: 'Missing', format: 'count' },
        { key: 'levels', label: 'Levels', format: 'text' },
      ],
      rows: columns.map(({ name, type, missing, levels = [] }) => ({
        cells: { name, type, missing, levels: listed(levels, 6) },
      })),
    })
  process.stdout.write(`${json ? JSON.stringify({ rows: table.rowCount, columns, decisions }) : text()}\n`)
}
