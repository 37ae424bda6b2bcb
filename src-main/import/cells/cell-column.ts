import { dateText } from '@main/data/labels'
import { pickIntegers, pickNumbers } from '@main/data/table'
import { tidy } from '@main/import/names'

/** A spreadsheet's errors are saved to text in its own language. `.a` to `.z` are missing values of Stata and SAS. */
const missingText = new RegExp(
  `^(|NA|N/A|n/a|NaN|nan|<NA>|\\.[a-zA-Z]?|Err:\\d{3}|#(N/[ADB]|NV|[¡¿]?\\p{Lu}{3,13}[!?]|DIV/0!|DEEL/0!|¡DIV/0!))$`,
  'u',
)

/** In `decimals`: a number with a decimal mark and an exponent or over 15 digits, whose spelling is not kept. */
export const longNumber = 253
/** In `decimals`: a number that has neither a spelling nor a mark, as in a workbook's cell; and a workbook's date. */
export const numberCell = 254
export const dateCell = 255

/** In `decimals`, for a row with neither number nor text: this plus the place of its word in `missingWords`. */
const firstMissingWord = 100
const mostMissingWords = 100

/** A column's cells before its type is known. Each row has a number, a text or nothing. */
export class CellColumn {
  /** Made with the first text. */
  codes?: Int32Array
  readonly texts: string[] = []
  /** The texts, such as NA, that were taken as missing. */
  readonly missingWords: string[] = []
  /** Some number was written as 1.10 is. */
  hasTrailingZero = false
  /** Made when it is first needed. */
  private codeOf?: Map<string, number>

  constructor(
    /** NaN where a row has no number. */
    public numbers: Float64Array,
    /** For a number: how many decimals it was written with, so that its text can be made again. */
    public decimals: Uint8Array,
  ) {}

  static empty(capacity: number): CellColumn {
    return new CellColumn(new Float64Array(capacity).fill(NaN), new Uint8Array(capacity))
  }

  /** The code of a text, for `setCode`. It is negative for one that means missing. */
  intern(raw: string): number {
    const text = tidy(raw)
    if (missingText.test(text)) return this.codeOfMissing(text)
    this.codeOf ??= new Map(this.texts.map((each, code) => [each, code]))
    const known = this.codeOf.get(text)
    if (known === undefined) this.codeOf.set(text, this.texts.push(text) - 1)
    return known ?? this.texts.length - 1
  }

  /** The same for tidy text that this method has not been given before. A million ids then need no look-up. */
  internNewWord(word: string): number {
    if (this.codeOf) return this.intern(word)
    return missingText.test(word) ? this.codeOfMissing(word) : this.texts.push(word) - 1
  }

  setCode(row: number, code: number): void {
    if (code >= 0) (this.codes ??= new Int32Array(this.numbers.length).fill(-1))[row] = code
    else if (code < -1) this.decimals[row] = firstMissingWord - 2 - code
  }

  private codeOfMissing(word: string): number {
    const { missingWords } = this
    if (word && missingWords.length < mostMissingWords && !missingWords.includes(word)) missingWords.push(word)
    return -2 - missingWords.indexOf(word)
  }

  /** The word, such as NA, that made a row missing. */
  missingWordAt(row: number): string | undefined {
    return this.isFilled(row) ? undefined : this.missingWords[this.decimals[row] - firstMissingWord]
  }

  /** A copy in which each row that is given a text holds that text. */
  withTexts(textOf: (row: number) => string | undefined): CellColumn {
    const copy = new CellColumn(this.numbers.slice(), this.decimals.slice())
    Object.assign(copy, { texts: [...this.texts], missingWords: this.missingWords, codes: this.codes?.slice() })
    copy.hasTrailingZero = this.hasTrailingZero
    const codeOf = new Map(this.texts.map((text, code) => [text, code]))
    for (let row = 0; row < copy.numbers.length; row++) {
      const text = textOf(row)
      if (text === undefined) continue
      if (!codeOf.has(text)) codeOf.set(text, copy.texts.push(text) - 1)
      copy.numbers[row] = NaN
      copy.decimals[row] = 0
      copy.setCode(row, codeOf.get(text) ?? -1)
    }
    return copy
  }

  /** The row has a number that a reader parsed with a decimal mark. */
  isMarked(row: number): boolean {
    return this.decimals[row] > 0 && this.decimals[row] < numberCell && !Number.isNaN(this.numbers[row])
  }

  hasNumbers(): boolean {
    const { numbers } = this
    for (let row = 0; row < numbers.length; row++) if (!Number.isNaN(numbers[row])) return true
    return false
  }

  textAt(row: number): string | undefined {
    return this.codes && this.texts[this.codes[row]]
  }

  isFilled(row: number): boolean {
    return !Number.isNaN(this.numbers[row]) || this.textAt(row) !== undefined
  }

  /** No other row has this row's text. */
  isOnlyOfItsKind(row: number): boolean {
    const { codes } = this
    return codes !== undefined && codes.indexOf(codes[row]) === codes.lastIndexOf(codes[row])
  }

  /** A cell as it was written, but with a decimal point. */
  writtenAt(row: number): string | undefined {
    const value = this.numbers[row]
    const decimals = this.decimals[row]
    if (Number.isNaN(value)) return this.textAt(row)
    return decimals === dateCell ? dateText(value) : decimals >= longNumber ? String(value) : value.toFixed(decimals)
  }

  /** Keeps the first `rows` rows, or the listed ones. */
  keep(rows: number | Int32Array): void {
    const { numbers, decimals, codes } = this
    const isCount = typeof rows === 'number'
    this.numbers = isCount ? numbers.subarray(0, rows) : pickNumbers(numbers, rows)
    this.decimals = isCount ? decimals.subarray(0, rows) : Uint8Array.from(rows, (row) => decimals[row])
    this.codes = codes && (isCount ? codes.subarray(0, rows) : pickIntegers(codes, rows))
  }

  /** How many rows have each text. */
  textCounts(): Int32Array {
    const counts = new Int32Array(this.texts.length)
    const { codes = [] } = this
    for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++
    return counts
  }
}

/** The cells below a header row, without blank rows. */
export interface CellGrid {
  header: string[]
  columns: CellColumn[]
  rowNumbers: Int32Array
  /** The numbers of the rows in which a formula totals or averages the cells above. */
  summaryRows?: number[]
}
