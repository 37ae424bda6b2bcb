import type { Dataset } from '@shared/result'

/** A spreadsheet would run text that starts like a formula; an apostrophe keeps it text. */
export function asInertText(text: string): string {
  return /^[=+\-@\t\r]/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text
}

export function csvField(value: string | number): string {
  if (typeof value === 'number')
    return Number.isNaN(value) ? '' : Number.isFinite(value) ? String(value) : value > 0 ? 'Inf' : '-Inf'
  const text = asInertText(value)
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

/** At full precision, with the byte-order mark by which Excel knows UTF-8. */
export function datasetAsCsv({ columns }: Dataset): string {
  const rows = Array.from({ length: columns[0]?.values.length ?? 0 }, (_, row) =>
    columns.map(({ values }) => csvField(values[row])).join(','),
  )
  return `\ufeff${[columns.map(({ name }) => csvField(name)).join(','), ...rows].join('\r\n')}\r\n`
}
