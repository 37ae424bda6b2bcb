import { InputError } from '@shared/errors'
import type { StepOf } from '@shared/preparation'
import type { Finding } from '@shared/steps/definition'
import { idSpellings, joinedName, keyPairs } from '@shared/steps/rows'
import { counted, grouped, listed, quoted } from '@shared/text'
import { cellOf, pickOrMissing } from '@main/data/cells'
import { inheritedNotes } from '@main/data/column-notes'
import { combinedGroups } from '@main/data/groups'
import { bareId, respelledKey } from '@main/data/id-spelling'
import { keyGroups } from '@main/data/keys'
import { checkSize } from '@main/data/limits'
import { type Column, columnOf, hasColumn, rowName, rowsWhere, type Table } from '@main/data/table'
import { findingOn, keeping, keyText, notesFrom, noting, type Outcome, withColumns } from './outcome'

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

/** Of the rows without a partner, this many on each side are searched for ids that differ only in writing. */
const mostSearched = 5000

function nearMiss(keys: readonly Column[][], rows: readonly Int32Array[], { spelling }: StepOf<'join'>): Finding[] {
  if (spelling === 'digits' || keys.flat().every(({ type }) => type !== 'category')) return []
  const [own, theirs] = rows.map((some, side) =>
    Array.from(some.subarray(0, mostSearched), (row) => keys[side].map((key) => cellOf(key, row) ?? '').join(', ')),
  )
  for (const looser of ['loose', 'digits'] as const) {
    const byBareId = new Map(theirs.map((id) => [bareId(id, looser), id]))
    const id = own.find((each) => /\d/.test(each) && (byBareId.get(bareId(each, looser)) ?? each) !== each)
    if (id === undefined) continue
    const pair = `${quoted(id)} and ${quoted(byBareId.get(bareId(id, looser)) ?? '')}`
    return [
      {
        text: `Ids such as ${pair} found no partner. If they are one person, compare the ids ${idSpellings[looser]}.`,
        isCaution: true,
      },
    ]
  }
  return []
}

export function join(table: Table, step: StepOf<'join'>, other: Table): Outcome {
  const pairs = keyPairs(step.by)
  const ownKeys = pairs.map(([name]) => columnOf(table, name))
  const otherKeys = pairs.map(([, name]) => keyIn(other, name, step.table))
  const { codes, count } = combinedGroups(
    ownKeys.map((key, k) => keyGroups(respelledKey(key, step.spelling), respelledKey(otherKeys[k], step.spelling))),
  )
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
      `Data from ${quoted(step.table)} were linked by ${keyNames}, and were found for ${grouped(matched)} of ${counted(table.rowCount, 'row')}.`,
    ],
  })
  return {
    table:
      step.keep === 'matched'
        ? keeping(joined, (row) => partners[row] >= 0, `No match in ${quoted(step.table)}`).table
        : joined,
    findings: [
      { text: `${grouped(matched)} of ${counted(table.rowCount, 'row')} found a partner.`, isCaution: matched === 0 },
      ...nearMiss([ownKeys, otherKeys], [alone, unused], step),
      ...unmatched,
      ...renamed.map(({ name }) => ({
        text: `${quoted(name)} was taken, so the new column is ${quoted(joinedName(name, step.table))}.`,
      })),
    ],
  }
}
