import { InputError } from '@shared/errors'
import type { StepOf } from '@shared/preparation'
import { joinedName, keyPairs } from '@shared/steps/rows'
import { counted, grouped, listed, quoted } from '@shared/text'
import { pickOrMissing, plainNumber } from '@main/data/cells'
import { inheritedNotes } from '@main/data/column-notes'
import { combinedGroups, type Groups, groupsOfNumbers } from '@main/data/groups'
import { dateText, hasCaseTwins } from '@main/data/labels'
import { checkSize } from '@main/data/limits'
import { concatenated } from '@main/data/stack'
import { type Column, columnOf, hasColumn, type Labels, rowName, rowsWhere, type Table } from '@main/data/table'
import { findingOn, keeping, keyText, notesFrom, noting, type Outcome, withColumns } from './outcome'

/** A key is a number or, where that would lose something, text in lower case. */
type Key = number | string

const keyOfText = (text: string, asNumber: boolean, keepsCase: boolean): Key => {
  const number = asNumber ? plainNumber(text.trim()) : NaN
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : keepsCase ? text.trim() : text.trim().toLowerCase()
}

/** By row, a number that stands for the key, as this column is compared with the other. */
function comparable(column: Column, other: Column, identify: (key: Key) => number, keepsCase: boolean): Float64Array {
  const byLevel = ({ codes }: Labels, keys: Key[]): Float64Array => {
    const identities = Float64Array.from(keys, identify)
    const result = new Float64Array(codes.length)
    for (let row = 0; row < codes.length; row++) result[row] = codes[row] < 0 ? NaN : identities[codes[row]]
    return result
  }
  if (column.type === 'category') {
    const codeOf = (code: number): number => (other.type === 'number' ? (column.levelValues?.[code] ?? NaN) : NaN)
    return byLevel(
      column,
      column.levels.map((level, code) =>
        Number.isNaN(codeOf(code)) ? keyOfText(level, other.type === 'number', keepsCase) : codeOf(code),
      ),
    )
  }
  const { values, written } = column
  return values.map((value, row) => {
    const isExact = Math.abs(value) <= Number.MAX_SAFE_INTEGER || !written
    if (!isExact) return written.codes[row] < 0 ? NaN : identify(written.levels[written.codes[row]].toLowerCase())
    if (Number.isNaN(value)) return NaN
    return identify(column.type === 'date' && other.type === 'category' ? dateText(value) : value)
  })
}

/** The rows of both tables, this one's first, grouped by one pair of key columns. */
function keyGroups(here: Column, there: Column): Groups {
  const doubt = here.doubt ?? there.doubt
  if (doubt) throw new InputError(doubt)
  if (here.type !== there.type && here.type !== 'category' && there.type !== 'category')
    throw new InputError(
      `The key ${quoted(here.name)} is a ${here.type}, but ${quoted(there.name)} in the other table is a ${there.type}. Give them one type.`,
    )
  const arePlain = here.type !== 'category' && there.type !== 'category' && !here.written && !there.written
  const identities = new Map<Key, number>()
  const identify = (key: Key): number => {
    const known = identities.get(key)
    if (known === undefined) identities.set(key, identities.size)
    return known ?? identities.size - 1
  }
  // Where a file keeps A01 apart from a01, letter case is part of the key.
  const keepsCase = here.type === 'category' && there.type === 'category' && (hasCaseTwins(here) || hasCaseTwins(there))
  const parts = arePlain
    ? [here.values, there.values]
    : [comparable(here, there, identify, keepsCase), comparable(there, here, identify, keepsCase)]
  return groupsOfNumbers(concatenated(parts, new Float64Array(parts[0].length + parts[1].length)))
}

function columnIn(other: Table, name: string, tableName: string): Column {
  try {
    return columnOf(other, name)
  } catch (error) {
    if (error instanceof InputError)
      error.message = error.message.replace(/^There is/, `The table ${quoted(tableName)} has`)
    throw error
  }
}

/** One export spells a key "ID" and another "id". */
function keyIn(other: Table, name: string, tableName: string): Column {
  const alike = other.columns.filter((column) => column.name.toLowerCase() === name.toLowerCase())
  return alike.length === 1 ? alike[0] : columnIn(other, name, tableName)
}

export function join(table: Table, step: StepOf<'join'>, other: Table): Outcome {
  const pairs = keyPairs(step.by)
  const ownKeys = pairs.map(([name]) => columnOf(table, name))
  const otherKeys = pairs.map(([, name]) => keyIn(other, name, step.table))
  const { codes, count } = combinedGroups(ownKeys.map((key, k) => keyGroups(key, otherKeys[k])))
  const otherCodes = codes.subarray(table.rowCount)
  const rowOfKey = new Int32Array(count).fill(-1)
  otherCodes.forEach((code, row) => {
    if (code < 0) return
    if (rowOfKey[code] >= 0) {
      const rows = Array.from(
        rowsWhere(other.rowCount, (each) => otherCodes[each] === code),
        (each) => rowName(other, each),
      )
      throw new InputError(
        `The table ${quoted(step.table)} has ${keyText(otherKeys, row)} in rows ${listed(rows)}, and a join never multiplies rows. ` +
          `First give that table one row for each key: summarise its rows (summarize), or keep one of them (distinct).`,
      )
    }
    rowOfKey[code] = row
  })
  const partners = codes.subarray(0, table.rowCount).map((code) => (code < 0 ? -1 : rowOfKey[code]))
  const isPartner = new Uint8Array(other.rowCount)
  for (const row of partners) if (row >= 0) isPartner[row] = 1

  const wanted = step.columns
    ? [...new Set(step.columns)].map((name) => columnIn(other, name, step.table))
    : other.columns.filter((column) => !otherKeys.includes(column))
  checkSize(table.rowCount, table.columns.length + wanted.length)
  const renamed = wanted.filter(({ name }) => hasColumn(table, name))
  const added = wanted.map((column) => {
    const picked = pickOrMissing(column, partners)
    if (!renamed.includes(column)) return picked
    const name = joinedName(column.name, step.table)
    return {
      ...picked,
      name,
      notes: picked.notes?.map((note) => (note.isInherited ? note : { ...note, column: name })),
    }
  })

  const alone = rowsWhere(table.rowCount, (row) => partners[row] < 0)
  const unused = rowsWhere(other.rowCount, (row) => !isPartner[row])
  const fate = step.keep === 'matched' ? 'left out' : 'its columns are missing there'
  const unmatched = [
    ...findingOn(table, alone, (rows) => `${rows} found no partner in ${quoted(step.table)} (${fate}).`, {
      keys: ownKeys,
      isCaution: true,
    }),
    ...findingOn(other, unused, (rows) => `${rows} of ${quoted(step.table)} found no partner (not used).`, {
      keys: otherKeys,
      isCaution: true,
    }),
  ]
  const keyNames = listed(ownKeys.map(({ name }) => name))
  const matched = table.rowCount - alone.length
  const withExamples = unmatched.map(({ text, count = 0, rows = [] }) => {
    const examples = rows.slice(0, 5).map(({ row }) => row)
    return `${text.slice(0, -1)}: ${count > 1 ? 'rows' : 'row'} ${count > 5 ? `${examples.join(', ')}, …` : `${listed(examples)}.`}`
  })
  const joined = noting(noting(withColumns(table, added), notesFrom(other, step.table, true)), {
    columns: inheritedNotes([...ownKeys, ...otherKeys]).filter(({ decision }) => decision),
    warnings:
      unmatched.length === 0
        ? []
        : [
            {
              code: 'rows-unmatched',
              message: `In the join by ${keyNames}, ${withExamples.join(' ')}`,
              severity: alone.length >= 0.05 * table.rowCount ? 'caution' : 'note',
            },
          ],
    statistics: {
      [`join/${step.table}/matched`]: matched,
      [`join/${step.table}/unmatched`]: alone.length,
      [`join/${step.table}/unused`]: unused.length,
    },
    sentences: [
      `The table ${quoted(step.table)} was linked by ${keyNames}; ${grouped(matched)} of ${counted(table.rowCount, 'row')} had a match.`,
    ],
  })
  return {
    table:
      step.keep === 'matched'
        ? keeping(joined, (row) => partners[row] >= 0, `No match in ${quoted(step.table)}`).table
        : joined,
    findings: [
      { text: `${grouped(matched)} of ${counted(table.rowCount, 'row')} found a partner.`, isCaution: matched === 0 },
      ...unmatched,
      ...renamed.map(({ name }) => ({
        text: `${quoted(name)} was taken, so the new column is ${quoted(joinedName(name, step.table))}.`,
      })),
    ],
  }
}
