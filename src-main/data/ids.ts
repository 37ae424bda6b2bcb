import { groupsOf } from './groups'
import type { Column, Table } from './table'

const idWords =
  /(^|[^a-z])(id|ids|identifier|pid|patid|subjid|usubjid|seqn|mrn|pnr|eid|iid)([^a-z]|$)|^(no|nr|#)\.?$|^(subject|patient|participant|person|record|study|guest|respondent)[ _.-]?(no|nr|number|code|id)?\.?$/

/** Whether a column's name says that it identifies someone. */
export const isIdName = (name: string): boolean => idWords.test(name.replace(/([a-z])(I[Dd])\b/, '$1 $2').toLowerCase())

/** The columns that may identify rows, the likeliest first: the person, those named as ids, and a first column of distinct text. */
export function idColumnsOf({ columns, person, rowCount }: Table): Column[] {
  const [first] = columns
  const isKey = first?.type === 'category' && rowCount > 1 && groupsOf([first]).count === rowCount
  return [
    ...new Set([
      ...columns.filter(({ name }) => name === person),
      ...columns.filter(({ name, type }) => type !== 'date' && isIdName(name)),
      ...(isKey ? [first] : []),
    ]),
  ]
}
