import { InputError } from '@shared/errors'
import { listed, quoted } from '@shared/text'
import { cellOf } from '@main/data/cells'
import { type Column, rowsWhere, type Table } from '@main/data/table'
import { type Codes, parseCodes } from './codes'

/** What a codebook says of one variable. */
export interface CodebookEntry {
  name: string
  label?: string
  unit?: string
  codes: Codes
  missing: string[]
  /** The text of its codes, where they could not be read. */
  unread?: string
  isPerson?: boolean
}

type Reader = (row: number) => string

/** Reads the first column whose heading, without spaces and signs, fits. */
function readerOf(book: Table, heading: RegExp): (Reader & { column: Column }) | undefined {
  const column = book.columns.find(({ name }) => heading.test(name.toLowerCase().replace(/[^a-z]/g, '')))
  return column && Object.assign((row: number) => String(cellOf(column, row) ?? '').trim(), { column })
}

const rowsOf = (book: Table): number[] => [...rowsWhere(book.rowCount, () => true)]

const withoutMarkup = (text: string): string =>
  text
    .replace(/<\/?[a-z][^<>]*>/gi, ' ')
    .replaceAll('&nbsp;', ' ')
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>')
    .replaceAll('&amp;', '&')
    .replace(/\s+/g, ' ')
    .trim()

const fixedChoices: Partial<Record<string, string>> = { yesno: '1, Yes | 0, No', truefalse: '1, True | 0, False' }

/** The entries of a REDCap data dictionary, as downloaded or as its API names the columns; otherwise undefined. */
export function redcapEntries(book: Table): CodebookEntry[] | undefined {
  const [nameAt, typeAt, labelAt, choicesAt] = [
    /^(variable)?fieldname$/,
    /^fieldtype$/,
    /^fieldlabel$/,
    /^(select)?choices(or)?calculations/,
  ].map((heading) => readerOf(book, heading))
  if (!nameAt || !typeAt || !labelAt) return undefined
  return rowsOf(book).flatMap((row): CodebookEntry[] => {
    const [name, type, label] = [nameAt(row), typeAt(row).toLowerCase(), withoutMarkup(labelAt(row))]
    if (name === '' || type === 'descriptive') return []
    const text =
      fixedChoices[type] ?? (['radio', 'dropdown', 'checkbox'].includes(type) ? (choicesAt?.(row) ?? '') : '')
    const codes = text.split('|').flatMap((choice): Codes => {
      const [, code, words] = /^([^,]+),(.+)$/s.exec(choice.trim()) ?? []
      return code ? [[code.trim(), withoutMarkup(words) || code.trim()]] : []
    })
    // The first field is always the record's id.
    if (type !== 'checkbox') return [{ name, label, codes, missing: [], isPerson: row === 0 }]
    return codes.map(([code, words]) => ({
      name: `${name}___${code.toLowerCase().replace(/[^a-z\d_]/g, '_')}`,
      label: `${label.replace(/:$/, '')}: ${words}`,
      codes: parseCodes('0=No 1=Yes'),
      missing: [],
    }))
  })
}

/** The entries of a sheet with a row for each variable, or for each code. */
export function sheetEntries(book: Table): CodebookEntry[] {
  const nameAt = readerOf(book, /^(variable|var|column|field|item)(name)?$|^name$/)
  const codeLabelAt = readerOf(book, /^(value|code|category|level)(label|meaning|text)$/)
  const labelAt = readerOf(
    book,
    /^(variable|var|field)?(label|description)$|^(question|meaning|definition|title)(text)?$/,
  )
  const codesAt = readerOf(
    book,
    /^(codes?|coding|values?|valuelabels|categories|levels|choices|options|responses?|answers)$/,
  )
  const unitAt = readerOf(book, /^units?$/)
  const missingAt = readerOf(book, /^missing(codes?|values?)?$/)
  if (!nameAt || !(labelAt || codesAt || codeLabelAt))
    throw new InputError(
      `A codebook needs a column "name", and "label" or "codes". This one has ${listed(book.columns.map(({ name }) => quoted(name)))}. ` +
        `Check its sheet and its header row.`,
    )
  const entries = new Map<string, CodebookEntry>()
  let entry: CodebookEntry | undefined
  for (const row of rowsOf(book)) {
    // A row without a name goes on with the codes of the one above.
    const name = nameAt(row)
    if (name !== '') entries.set(name, (entry = entries.get(name) ?? { name, codes: [], missing: [] }))
    if (!entry) continue
    entry.label ||= labelAt?.(row)
    entry.unit ||= unitAt?.(row)
    entry.missing.push(
      ...(missingAt?.(row)
        .split(/\s*[,;]\s*|\s+(?=-?\d)/)
        .filter(Boolean) ?? []),
    )
    const [text, codeLabel] = [codesAt?.(row) ?? '', codeLabelAt?.(row) ?? '']
    const codes: Codes = text !== '' && codeLabel !== '' ? [[text, codeLabel]] : parseCodes(text || codeLabel)
    entry.codes.push(...codes)
    if (codes.length === 0 && /[=:]|\d\W+\p{L}.*[,;]\s*-?\d/u.test(text)) entry.unread = text
  }
  return [...entries.values()]
}
