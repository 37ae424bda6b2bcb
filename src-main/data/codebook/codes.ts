export type Codes = [code: string, label: string][]

const numberCode = String.raw`-?\d+(?:\.\d+)?`

const tidy = (label: string): string =>
  label
    .trim()
    .replace(/[,;|]$/, '')
    .trim()
    .replace(/^(["'“])(.*)["'”]$/s, '$2')

/** One code and its label to a line, as in REDCap's `1, Yes | 2, No`; undefined if a line is no such pair. */
function codesByLine(text: string): Codes | undefined {
  const pair = new RegExp(String.raw`^(?:(${numberCode})\s*(?:[=,:)]|[.–-]?\s)|([\w.]{1,20})\s*[=,:])\s*(\S.*)$`, 's')
  const lines = text.split(/[|\n\r]+/).map((line) => line.trim())
  const pairs = lines.filter(Boolean).map((line) => pair.exec(line))
  return pairs.length > 1 && pairs.every((each) => each !== null)
    ? pairs.map(([, number, word, label]) => [number ?? word, tidy(label)])
    : undefined
}

/** Codes that run on in one line. A label ends where the next code begins, so it may hold commas and numbers. */
function codesInLine(text: string): Codes {
  const sign = text.includes('=') ? '=' : ':'
  const code = /^[\s(]*-?\d/.test(text) ? `${numberCode}|[A-Z]{1,3}` : String.raw`${numberCode}|\p{L}[\p{L}\d]{0,9}`
  const starts = [...text.matchAll(new RegExp(String.raw`(?<=^|[\s,;|(])(${code})\s*${sign}`, 'gu'))]
  return starts.map(({ index, 0: whole, 1: each }, k) => {
    const label = text.slice(index + whole.length, starts[k + 1]?.index)
    return [each, tidy(label.includes('(') ? label : label.replace(/\)\s*$/, ''))]
  })
}

/** `1 Primary, 2 Secondary` or `1-No; 2-Yes`, with nothing but a space or a dash after each code. */
function codesInList(text: string): Codes {
  const parts = text.split(new RegExp(String.raw`[,;/]\s*(?=${numberCode}\D)`))
  const pairs = parts.map((part) =>
    new RegExp(String.raw`^\s*(${numberCode})(?:\s*[).–-]\s*|\s+)(\p{L}.*)$`, 'su').exec(part),
  )
  const isList = pairs.length > 1 && pairs.every((each) => each !== null)
  // "0 to 10, 99 missing" names no code 0.
  return isList && !pairs.some(([, , label]) => /^(to|or|and)\s/i.test(label))
    ? pairs.map(([, code, label]) => [code, tidy(label)])
    : []
}

/** The codes in text such as `1=yes 2=no 9=unknown`; none if it is not of that kind. */
export function parseCodes(text: string): Codes {
  const inLine = codesInLine(text)
  const byLine = codesByLine(text)
  // A line may hold several codes, if they are all written with "=".
  const codes =
    byLine && (text.includes('|') || byLine.length >= inLine.length)
      ? byLine
      : inLine.length > 0
        ? inLine
        : codesInList(text)
  const isSound = codes.every(([, label]) => label !== '') && new Set(codes.map(([code]) => code)).size === codes.length
  return isSound ? codes : []
}
