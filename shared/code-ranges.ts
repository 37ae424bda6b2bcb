/** Diagnosis or drug codes from one to another. Each end stands for all the codes that start with it. */
export interface CodeRange {
  first: string
  last: string
}

/** Without its dot. A spreadsheet drops the zeros of ICD-9's 042 and 008.5, so they are put back. */
const plainCode = (code: string): string =>
  code
    .trim()
    .toUpperCase()
    .replace(/^\d{1,2}(?=\.|$)/, (digits) => digits.padStart(3, '0'))
    .replaceAll('.', '')

const isCode = (plain: string): boolean => /^[A-Z]?\d[A-Z\d]*[-*†+]?$/.test(plain)

/** "I", "I21", "I20-I25" or "I20-25"; undefined for anything else, or if it runs backwards. */
export function codeRangeOf(text: string): CodeRange | undefined {
  const [from, to = from, ...more] = text.split(/[-–—]|\sto\s/i).map((part) => part.trim())
  const letter = /^\d/.test(to) ? (/^[A-Z]/i.exec(from)?.[0] ?? '') : ''
  const [first, last] = [from, letter + to].map(plainCode)
  const areEnds = [from, to].every((end) => /^([A-Z]|[A-Z]?\d[A-Z\d.]*)$/i.test(end))
  return areEnds && more.length === 0 && first.slice(0, last.length) <= last ? { first, last } : undefined
}

/** The parts of a typed list, such as "I20-I25, I6". */
export const partsOfCodeList = (text: string): string[] => text.split(/[,;]/).flatMap((part) => part.trim() || [])

/** "I21.4 Acute myocardial infarction" is its code. */
const leadingCode = (cell: string): string => plainCode(cell.trim().split(/[\s,;:/]/)[0])

/** As against words alone, or several codes. */
export const isOneCode = (cell: string): boolean => isCode(leadingCode(cell)) && !/[\s,;/][A-Z]?\d\d/i.test(cell.trim())

export function isInRanges(cell: string, ranges: readonly CodeRange[]): boolean {
  const code = leadingCode(cell)
  return isCode(code) && ranges.some(({ first, last }) => code >= first && code.slice(0, last.length) <= last)
}

/** The levels that a search finds: by their text, or as codes if it is a list of codes and any level is among them. */
export function foundLevels(levels: readonly string[], search: string): string[] {
  const parts = partsOfCodeList(search)
  const ranges = parts.flatMap((part) => codeRangeOf(part) ?? [])
  const byCode = ranges.length === parts.length ? levels.filter((level) => isInRanges(level, ranges)) : []
  const wanted = search.trim().toLowerCase()
  return byCode.length > 0 ? byCode : levels.filter((level) => level.toLowerCase().includes(wanted))
}
