import type { CellValue } from '@shared/column-settings'

/** "9, 999; unknown". A comma is a decimal mark only where semicolons separate the codes. */
export function codesIn(text: string): CellValue[] {
  const parts = text.split(text.includes(';') ? ';' : ',').flatMap((code) => code.trim() || [])
  // Nobody means "9 999" as one code.
  return parts
    .flatMap((part) => (/^-?[\d.]+(\s+-?[\d.]+)+$/.test(part) ? part.split(/\s+/) : part))
    .map((code) => (String(Number(code)) === code ? Number(code) : code))
}

export function textOfCodes(codes: readonly CellValue[] = []): string {
  const hasComma = codes.some((code) => String(code).includes(','))
  return hasComma ? `${codes.join('; ')}${codes.length === 1 ? ';' : ''}` : codes.join(', ')
}
