import { InputError } from '@shared/errors'
import { columnsInFormula } from '@shared/formula'
import type { StepOf } from '@shared/preparation'
import { listed, quoted } from '@shared/text'
import { cellMatcher, levelOrCode } from '@main/data/cells'
import { withNote } from '@main/data/column-notes'
import { applyColumnSettings, asCategory, levelIn } from '@main/data/column-settings'
import { absentLevelsText, evaluateFormula } from '@main/data/formula/evaluate'
import { definitionWords } from '@main/data/formula/words'
import { Frame } from '@main/data/frame'
import { hasCaseTwins, labelsOf, relabelled } from '@main/data/labels'
import { orderedLevels, renamedRanking } from '@main/data/level-order'
import { type Column, columnOf, isMissing, rowsWhere, type Table } from '@main/data/table'
import { checkNamesFree, findingOn, type Outcome, replacing, withColumns } from './outcome'

export function columnsOfFormula(table: Table, formula: string): Column[] {
  const names = new Set(columnsInFormula(formula))
  return table.columns.filter(({ name }) => names.has(name))
}

export function setColumn(table: Table, { column: name, settings }: StepOf<'column'>): Outcome {
  const changed = replacing(table, applyColumnSettings(columnOf(table, name), settings))
  if (settings.person) return { table: { ...changed, person: name } }
  return { table: settings.person === false && table.person === name ? { ...changed, person: undefined } : changed }
}

export function merge(table: Table, { column: name, levels, into }: StepOf<'merge'>): Outcome {
  const column = asCategory(columnOf(table, name))
  const codes = new Set(levels.map((level) => levelIn(column, level)))
  const follow = (chosen: Column['reference']): Column['reference'] => {
    const code = chosen === undefined ? -1 : levelOrCode(column, chosen)
    return codes.has(code) ? into : (column.levels[code] ?? chosen)
  }
  const namesake = hasCaseTwins(column)
    ? column.levels.indexOf(into)
    : column.levels.findIndex((level) => level.toLowerCase() === into.toLowerCase())
  const nameOf = (level: string, code: number): string => (codes.has(code) || code === namesake ? into : level)
  const labels = relabelled(column, nameOf)
  const ranking = renamedRanking(orderedLevels(column), (level) => nameOf(level, column.levels.indexOf(level)))
  const followed = { reference: follow(column.reference), event: follow(column.event) }
  return { table: replacing(table, { ...column, ...labels, levelValues: undefined, ranking, ...followed }) }
}

export function derive(table: Table, { name, formula }: StepOf<'derive'>): Outcome {
  checkNamesFree(table, [name])
  const column = evaluateFormula(table, name, formula)
  const definition = definitionWords(table, name, formula)
  const made = definition === undefined ? column : withNote(column, { kind: 'remark', text: definition })
  return {
    table: withColumns(table, [made], columnsOfFormula(table, formula)),
    findings: column.notes?.map(({ text }) => ({ text, isCaution: true })),
  }
}

export function combine(table: Table, { name, columns }: StepOf<'combine'>): Outcome {
  const sources = columns.map((each) => columnOf(table, each))
  return { table: withColumns(table, [{ name, type: 'category', ...new Frame(table).labels(columns) }], sources) }
}

export function indicator(table: Table, { name, column: source, levels, blank }: StepOf<'indicator'>): Outcome {
  const column = new Frame(table).column(source)
  const isHit = new Uint8Array(table.rowCount)
  const absent = levels.filter((level) => {
    const rows = rowsWhere(table.rowCount, cellMatcher(column, level))
    for (const row of rows) isHit[row] = 1
    return rows.length === 0
  })
  if (absent.length === levels.length) {
    // A level that earlier steps have emptied is no mistake.
    const isKnown = column.type === 'category' && levels.some((level) => levelOrCode(column, level) >= 0)
    if (!isKnown)
      throw new InputError(
        `Column ${quoted(source)} has no ${listed(levels.map(String).map(quoted), 8, 'or')}. It has ${listed(labelsOf(column).levels.map(quoted))}.`,
      )
  }
  const ofBlank = blank === 'no' ? 0 : NaN
  const values = Float64Array.from(isHit, (hit, row) => hit || (isMissing(column, row) ? ofBlank : 0))
  const remarks = absent.length > 0 ? [absentLevelsText(source, absent.map(String))] : []
  const shown = levels.map(
    (level) => (column.type === 'category' && column.levels[levelOrCode(column, level)]) || level,
  )
  const definition =
    `${name} was defined by ${column.label || source} (${listed(shown.map(String), 12, 'or')})` +
    `${blank === 'no' ? '; a blank counted as no' : ''}.`
  const made = remarks.reduce<Column>(
    (each, text) => withNote(each, { kind: 'remark', text, warning: 'level-absent' }),
    withNote<Column>({ name, type: 'number', values }, { kind: 'remark', text: definition }),
  )
  const blanks = rowsWhere(table.rowCount, (row) => !isHit[row] && isMissing(column, row))
  const fate = blank === 'no' ? 'counted as 0' : 'missing, and left out of an analysis'
  return {
    table: withColumns(table, [made], [column]),
    findings: [
      ...remarks.map((text) => ({ text, isCaution: true })),
      ...findingOn(table, blanks, (count) => `${source} is blank in ${count}: ${fate}.`, { isCaution: blank !== 'no' }),
    ],
  }
}
