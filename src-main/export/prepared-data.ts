import type { Preparation } from '@shared/analysis'
import { flowTable } from '@shared/flow'
import { describeStep, type Step } from '@shared/steps/catalog'
import { cellOf, hasValues } from '@main/data/cells'
import { flowOf } from '@main/data/flow'
import { labelsOf, levelValuesOf } from '@main/data/labels'
import { type Column, isMissing, rowsWhere, type Table } from '@main/data/table'
import { tableOf } from '@main/data/table-of'
import { csvField } from './csv'
import { tableAsWorkbook } from './excel/plain-table'

export type PreparedFormat = 'csv' | 'xlsx'

/** An analysis, or a project. */
export type Recipe = Preparation & { tables?: Record<string, { steps?: readonly Step[] }> }

const rowsInChunk = 10_000
const mostLevelsListed = 50

/** At full precision, with dates as year-month-day and the byte-order mark by which Excel knows UTF-8. */
function tableAsCsv({ columns, rowCount }: Table): Uint8Array {
  const chunks = [Buffer.from(`\ufeff${columns.map(({ name }) => csvField(name)).join(',')}\r\n`)]
  for (let start = 0; start < rowCount; start += rowsInChunk) {
    let text = ''
    for (let row = start; row < Math.min(rowCount, start + rowsInChunk); row++)
      // A line with nothing on it would be passed over by whatever reads the file.
      text += `${columns.map((column) => csvField(cellOf(column, row) ?? '')).join(',') || '""'}\r\n`
    chunks.push(Buffer.from(text))
  }
  return Buffer.concat(chunks)
}

function codesText(column: Column): string | null {
  if (column.type !== 'category') return null
  const { levels } = labelsOf(column)
  if (levels.length > mostLevelsListed) return null
  const codeOf = new Map(Object.entries(column.applied?.labels ?? {}).map(([code, label]) => [label, code]))
  const values = levelValuesOf(column, levels)
  return levels
    .map((level, k) => {
      const code = Number.isFinite(values?.[k]) ? String(values?.[k]) : codeOf.get(level)
      return code === undefined || code === level ? level : `${code}=${level}`
    })
    .join('; ')
}

function codebookOf({ columns, rowCount }: Table): Table {
  const texts = (textOf: (column: Column) => string | number | boolean | null | undefined): (string | null)[] =>
    columns.map((column) => String(textOf(column) ?? '') || null)
  const book = tableOf({
    Name: texts(({ name }) => name),
    Label: texts(({ label }) => label),
    Type: texts(({ type }) => type),
    Unit: texts(({ unit }) => unit),
    Codes: texts(codesText),
    Reference: texts(({ reference }) => reference),
    Event: texts(({ event }) => event),
    'Missing codes': texts(({ applied }) => applied?.missing?.join('; ')),
    'Rows missing': columns.map((column) => rowsWhere(rowCount, (row) => isMissing(column, row)).length),
  })
  return { ...book, columns: book.columns.filter(hasValues) }
}

function stepsOf({ tables = {}, steps = [], columns = {}, derive = [], filter }: Recipe): Table {
  const numbered = (table: string, some: readonly Step[]): { table: string; number: number | null; step: Step }[] =>
    some.map((step, k) => ({ table, number: k + 1, step }))
  const lines = [
    ...Object.entries(tables).flatMap(([name, table]) => numbered(name, table.steps ?? [])),
    ...Object.entries(columns).map(([column, settings]) => ({
      table: 'Data',
      number: null,
      step: { step: 'column' as const, column, settings },
    })),
    ...numbered('Data', [
      ...steps,
      ...derive.map((each): Step => ({ step: 'derive', ...each })),
      ...(filter?.trim() ? [{ step: 'filter' as const, formula: filter }] : []),
    ]),
  ]
  return tableOf({
    Table: lines.map(({ table }) => table),
    Step: lines.map(({ number }) => (number === null ? 'Setting' : String(number))),
    'What was done': lines.map(({ step }) => describeStep(step)),
  })
}

function flowSheetOf(table: Table): Table {
  const stages = flowOf(table).map((stage) => (stage.kind === 'analysed' ? { ...stage, label: 'In this file' } : stage))
  return tableOf({
    Stage: flowTable(stages).rows.map(({ cells }) => String(cells.label)),
    Rows: stages.map(({ rows }) => rows),
    ...(table.person !== undefined && { People: stages.map(({ people }) => people ?? null) }),
  })
}

/** The table as it is analysed. A workbook also has its codebook, the steps that made it, and the flow of its rows. */
export function preparedDataFile(table: Table, recipe: Recipe, format: PreparedFormat): Uint8Array {
  if (format === 'csv') return tableAsCsv(table)
  return tableAsWorkbook(table, { Codebook: codebookOf(table), Steps: stepsOf(recipe), Flow: flowSheetOf(table) })
}
