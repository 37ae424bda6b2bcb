import { xmlSafe } from '@main/export/xml-safe'

export const declaration = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
export const schemas = 'http://schemas.openxmlformats.org'
export const mainNamespace = `${schemas}/spreadsheetml/2006/main`
export const relationshipNamespace = `${schemas}/officeDocument/2006/relationships`

const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }

export const escapedXml = (text: string): string => xmlSafe(text).replace(/[&<>"]/g, (sign) => entities[sign])

/** A spreadsheet reads `_x0041_` as A, unless its underscore is itself written in that way (ECMA-376, 22.9.2.19). */
export const escapedText = (text: string): string => escapedXml(text).replace(/_(?=x[\da-f]{1,4}_)/gi, '_x005F_')

/** A, B, ..., Z, AA, from 0. */
export function columnLetters(column: number): string {
  return (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26))
}

export type Relationship = [type: string, target: string]

/** Their ids are rId1, rId2 and so on. */
export function relationshipsXml(relationships: readonly Relationship[]): string {
  const items = relationships.map(
    ([type, target], k) =>
      `<Relationship Id="rId${k + 1}" Type="${type.includes('/') ? type : `${relationshipNamespace}/${type}`}" Target="${target}"/>`,
  )
  return `${declaration}<Relationships xmlns="${schemas}/package/2006/relationships">${items.join('')}</Relationships>`
}

/** Gives each distinct text a number, in the order of first use. */
export class Numbering {
  private readonly numbers = new Map<string, number>()

  constructor(...first: string[]) {
    for (const text of first) this.of(text)
  }

  of(text: string): number {
    const number = this.numbers.get(text) ?? this.numbers.size
    if (number === this.numbers.size) this.numbers.set(text, number)
    return number
  }

  get texts(): string[] {
    return [...this.numbers.keys()]
  }
}
