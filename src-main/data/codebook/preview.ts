import type { ColumnSettings } from '@shared/column-settings'
import type { CodebookPreview } from '@shared/data-check'
import { listed, quoted } from '@shared/text'
import { labelOfCode, plainNumber } from '@main/data/cells'
import { applyColumnSettings } from '@main/data/column-settings'
import { labelsOf, levelValuesOf } from '@main/data/labels'
import { wordsForMissing } from '@main/data/suspect-codes'
import type { Column, Table } from '@main/data/table'
import { type CodebookEntry, redcapEntries, sheetEntries } from './entries'

/** With more values than this, most of them unnamed, a column is a measurement with a few special codes. */
const mostValuesOfCategory = 12

const asTyped = (code: string): string | number => (Number.isNaN(plainNumber(code)) ? code : plainNumber(code))

function settingsOf(entry: CodebookEntry, column: Column): { settings: ColumnSettings; remarks: string[] } {
  const remarks = entry.unread
    ? [`Its codes could not be read: ${quoted(entry.unread)}. Write them as 1=yes 2=no.`]
    : []
  const declared = entry.codes.filter(([code, label]) => wordsForMissing.test(label) || entry.missing.includes(code))
  const labels = Object.fromEntries(entry.codes.filter((pair) => !declared.includes(pair)))
  // An export may hold the labels in place of the codes.
  const spelled =
    column.type === 'category' ? declared.flatMap(([, label]) => column.levels.filter((level) => level === label)) : []
  const missing = [...new Set([...declared.map(([code]) => code), ...entry.missing, ...spelled])].map(asTyped)
  const { label, unit } = entry
  const settings: ColumnSettings = {
    ...(label && label !== column.name && { label }),
    ...(unit && { unit }),
    ...(entry.isPerson && { person: true }),
  }
  if (column.type === 'date') return { settings, remarks }
  if (missing.length > 0) settings.missing = missing
  if (declared.length > 0)
    remarks.push(`Taken as missing: ${listed(declared.map(([code, words]) => `${code} (${words})`))}.`)
  if (Object.keys(labels).length === 0) return { settings, remarks }

  const known = applyColumnSettings(column, { missing })
  const { levels } = labelsOf(known)
  const codes = levelValuesOf(known, levels)
  const names = levels.map((level, k) => labelOfCode(labels, codes?.[k] ?? level) ?? labelOfCode(labels, level))
  const isLabel = (level: string): boolean =>
    Object.values(labels).some((each) => each.toLowerCase() === level.toLowerCase())
  const unnamed = levels.filter((level, k) => names[k] === undefined && !isLabel(level))
  if (known.type === 'number' && levels.length > mostValuesOfCategory && unnamed.length > levels.length / 2)
    return { settings, remarks: [...remarks, 'Most of its values have no label, so it stays a number.'] }
  if (unnamed.length > 0) remarks.push(`Not in the codebook: ${listed(unnamed.map(quoted))}.`)
  if (!names.some(Boolean)) return { settings, remarks }
  // In code order "yes" often comes first, and would be the reference.
  const reference = names.find((name) => name !== undefined && /^(no|false|never|none|controls?)$/i.test(name))
  return { settings: { ...settings, labels, ...(reference && { reference }) }, remarks }
}

/** The settings that a codebook gives a table's columns. Nothing is applied. */
export function previewCodebook(book: Table, table: Table): CodebookPreview {
  const redcap = redcapEntries(book)
  const exact = new Map(table.columns.map((column) => [column.name, column]))
  const loose = new Map(table.columns.map((column) => [column.name.toLowerCase(), column]))
  const entries = redcap ?? sheetEntries(book)
  const named = new Set(entries.map(({ name }) => name))
  const matches = entries.map((entry) => {
    const alike = loose.get(entry.name.toLowerCase())
    return { entry, column: exact.get(entry.name) ?? (alike && !named.has(alike.name) ? alike : undefined) }
  })
  const described = new Set(matches.map(({ column }) => column))
  return {
    format: redcap ? 'redcap' : 'sheet',
    columns: matches
      .flatMap(({ entry, column }) => (column ? [{ column: column.name, ...settingsOf(entry, column) }] : []))
      .filter(({ settings, remarks }) => Object.keys(settings).length + remarks.length > 0),
    unmatched: matches.flatMap(({ entry, column }) => (column ? [] : [entry.name])),
    undescribed: table.columns.flatMap((column) => (described.has(column) ? [] : [column.name])),
  }
}
