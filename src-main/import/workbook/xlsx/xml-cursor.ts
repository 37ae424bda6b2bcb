const [space, doubleQuote, singleQuote, slash, colon, lessThan, equals, greaterThan] = Buffer.from(' "\'/:<=>')
const [exclamation, question, zero] = Buffer.from('!?0')

/** A file that the stream does not expect is left to SheetJS, which also has the last word on damage. */
export const unexpected = (what: string): Error => new Error(`The workbook has ${what}.`)

/** A name as a number, so that none is made a string. Names of up to four ASCII letters cannot share one. */
export function keyOf(name: string): number {
  return [...name].reduce((key, letter) => (Math.imul(key, 131) + letter.charCodeAt(0)) & 0x3fffffff, 0)
}

const entities: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }

function withoutEntities(xml: string): string {
  return xml.replace(/&(?:#(\d+)|#x([\da-fA-F]+)|(amp|lt|gt|quot|apos));/g, (_, decimal, hex, name: string) =>
    name ? entities[name] : String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal)),
  )
}

/** `_x000D_` is a character that XML cannot hold, and `_x005F_` an underscore (ECMA-376, 22.9.2.19). */
function decoded(xml: string): string {
  if (!/[&_\r]/.test(xml)) return xml
  return withoutEntities(xml)
    .replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    .replaceAll('\r\n', '\n')
}

/** Walks the tags of UTF-8 XML in place. Prefixes of names are passed over. */
export class XmlCursor {
  at = 0
  /** The tag whose attributes were last read to their end has no content, as in `<c/>`. */
  isEmpty = false
  /** The bytes of the last attribute's value, or of the last content. */
  start = 0
  end = 0

  readonly view: DataView

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  }

  private name(): number {
    const { bytes } = this
    let { at } = this
    let key = 0
    for (; at < bytes.length; at++) {
      const byte = bytes[at]
      if (byte <= greaterThan && (byte <= space || byte === slash || byte >= equals)) break
      key = byte === colon ? 0 : (Math.imul(key, 131) + byte) & 0x3fffffff
    }
    this.at = at
    return key
  }

  /** The key of the next tag, negative if it closes an element, and 0 at the end. */
  nextTag(): number {
    const { bytes } = this
    let { at } = this
    while (at < bytes.length && bytes[at] !== lessThan) at++
    if (at + 1 >= bytes.length) return 0
    const first = bytes[at + 1]
    if (first === exclamation) throw unexpected('a comment, a declaration or a CDATA section')
    this.at = at + (first === slash || first === question ? 2 : 1)
    if (first === question) return this.nextTag()
    return first === slash ? -this.name() : this.name()
  }

  /** The key of the tag's next attribute, and 0 at the end of the tag. */
  nextAttribute(): number {
    const { bytes } = this
    let { at } = this
    while (bytes[at] <= space) at++
    this.isEmpty = bytes[at] === slash
    if (this.isEmpty || bytes[at] === greaterThan) {
      this.at = at + (this.isEmpty ? 2 : 1)
      return 0
    }
    this.at = at
    const key = this.name()
    at = this.at
    while (bytes[at] === equals || bytes[at] <= space) at++
    const quote = bytes[at++]
    if (key === 0 || (quote !== doubleQuote && quote !== singleQuote)) throw unexpected('a broken attribute')
    this.start = at
    while (at < bytes.length && bytes[at] !== quote) at++
    this.end = at
    this.at = at + 1
    return key
  }

  passAttributes(): void {
    while (this.nextAttribute() !== 0);
  }

  /** The rest of the tag's attributes, by key. */
  attributes(): Map<number, string> {
    const found = new Map<number, string>()
    for (let key = this.nextAttribute(); key !== 0; key = this.nextAttribute()) found.set(key, this.text())
    return found
  }

  /** After a tag's attributes: finds its content, which must be plain text, and passes its closing tag. */
  passContent(tag: number): void {
    const { bytes } = this
    let { at } = this
    this.start = at
    if (!this.isEmpty) while (at < bytes.length && bytes[at] !== lessThan) at++
    this.at = this.end = at
    if (!this.isEmpty && this.nextTag() !== -tag) throw unexpected('markup inside a value')
  }

  text(start: number = this.start, end: number = this.end): string {
    return decoded(this.bytes.toString('utf8', start, end))
  }

  wholeNumber(start: number = this.start, end: number = this.end): number {
    let value = 0
    for (let at = start; at < end; at++) {
      const digit = this.bytes[at] - zero
      if (digit < 0 || digit > 9) throw unexpected('a broken index')
      value = 10 * value + digit
    }
    return value
  }
}

const [textTag, phoneticTag] = ['t', 'rPh'].map(keyOf)

/** After the name of the tag that holds it: a text, whose runs of styles are joined, without its reading aids. */
export function richText(cursor: XmlCursor, holder: number): string {
  cursor.passAttributes()
  if (cursor.isEmpty) return ''
  let text = ''
  let isPhonetic = false
  for (let tag = cursor.nextTag(); tag !== -holder; tag = cursor.nextTag()) {
    if (tag === 0) throw unexpected('a text with no end')
    if (tag > 0) cursor.passAttributes()
    if (Math.abs(tag) === phoneticTag) isPhonetic = tag > 0 && !cursor.isEmpty
    if (tag !== textTag) continue
    cursor.passContent(tag)
    if (!isPhonetic) text += cursor.text()
  }
  return text
}
