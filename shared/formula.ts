import { InputError } from './errors'
import { formulaKeywords } from './formula-reference'
import { quoted } from './text'

export type Formula =
  | { kind: 'number'; value: number }
  | { kind: 'text'; text: string }
  | { kind: 'column'; text: string }
  /** Operators are calls too: `negate`, `+`, `and`. */
  | { kind: 'call'; name: string; operands: Formula[] }

interface Token {
  kind: 'number' | 'text' | 'column' | 'word' | 'symbol'
  text: string
}

const mostTokens = 1000
const mostCharacters = 50_000
const tokenPattern =
  /\s*(?:((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)|["“]((?:[^"”]|"")*)["”]|\[((?:[^\]]|\]\])*)\]|([\p{L}_][\p{L}\p{N}_.]*)|(==|!=|<=|>=|\S))/iuy

const comparisons = ['==', '!=', '<', '<=', '>', '>=']
const precedences = new Map([
  ['or', 1],
  ['and', 2],
  ...comparisons.map((symbol) => [symbol, 4] as const),
  ['+', 5],
  ['-', 5],
  ['*', 6],
  ['/', 6],
  ['^', 8],
])
const hints = new Map([
  ['&', 'Write "and".'],
  ['|', 'Write "or".'],
  ['"', 'A closing quote is missing.'],
  ["'", 'Put text in double quotes.'],
  [',', 'A number is written with a decimal point and no commas.'],
  ['!', 'Write "not".'],
  ['[', 'A closing bracket is missing.'],
])

function tokensOf(formula: string): Token[] {
  const tooLong = (): InputError => new InputError('The formula is too long. Split it over several columns.')
  if (formula.length > mostCharacters) throw tooLong()
  const tokens: Token[] = []
  tokenPattern.lastIndex = 0
  for (let match; (match = tokenPattern.exec(formula));) {
    const [, number, text, column, word, symbol] = match
    if (number !== undefined) tokens.push({ kind: 'number', text: number })
    else if (text !== undefined) tokens.push({ kind: 'text', text: text.replaceAll('""', '"') })
    else if (column !== undefined) tokens.push({ kind: 'column', text: column.replaceAll(']]', ']') })
    else if (word !== undefined && !formulaKeywords.includes(word.toLowerCase()))
      tokens.push({ kind: 'word', text: word })
    else tokens.push({ kind: 'symbol', text: (word ?? symbol).toLowerCase().replace('−', '-').replace(/^=$/, '==') })
    if (tokens.length > mostTokens) throw tooLong()
  }
  return tokens
}

/** The names that a formula could mean as columns. One that is too long has none: its step will say so. */
export function columnsInFormula(formula: string): string[] {
  try {
    return tokensOf(formula).flatMap(({ kind, text }, k, tokens) =>
      kind === 'column' || (kind === 'word' && tokens[k + 1]?.text !== '(') ? [text] : [],
    )
  } catch {
    return []
  }
}

/** Precedence climbing. `-a^2` is -(a²), and `not a < b` is not (a < b). */
export function parseFormula(formula: string): Formula {
  const tokens = tokensOf(formula)
  let at = 0
  const nextSymbol = (): string => (tokens[at]?.kind === 'symbol' ? tokens[at].text : '')
  const takes = (symbol: string): boolean => nextSymbol() === symbol && ++at > 0
  const unexpected = (): InputError => {
    if (at >= tokens.length)
      return new InputError('The formula ends too soon: a value or a closing parenthesis is missing.')
    const hint =
      hints.get(nextSymbol()) ?? (tokens[at].kind === 'word' ? 'A name with spaces goes in [square brackets].' : '')
    return new InputError(`${quoted(tokens[at].text)} is not expected there. ${hint}`.trim())
  }
  const closed = <Value>(value: Value): Value => {
    if (!takes(')')) throw unexpected()
    return value
  }

  function operand(): Formula {
    if (takes('(')) return closed(expression(0))
    if (takes('-')) return { kind: 'call', name: 'negate', operands: [expression(7)] }
    if (takes('+')) return expression(7)
    if (takes('not')) return { kind: 'call', name: 'not', operands: [expression(3)] }
    const token = tokens.at(at)
    if (!token || token.kind === 'symbol') throw unexpected()
    at++
    if (token.kind === 'number') return { kind: 'number', value: Number(token.text) }
    if (token.kind !== 'word' || !takes('('))
      return { kind: token.kind === 'text' ? 'text' : 'column', text: token.text }
    const operands = [expression(0)]
    while (takes(',')) operands.push(expression(0))
    return closed({ kind: 'call', name: token.text.toLowerCase(), operands })
  }

  function expression(least: number): Formula {
    let left = operand()
    for (let precedence; (precedence = precedences.get(nextSymbol()) ?? -1) >= least;) {
      const name = tokens[at++].text
      left = { kind: 'call', name, operands: [left, expression(name === '^' ? precedence : precedence + 1)] }
      if (comparisons.includes(name) && comparisons.includes(nextSymbol()))
        throw new InputError('Comparisons cannot be chained. Write "a < b and b < c".')
    }
    return left
  }

  const parsed = expression(0)
  if (at < tokens.length) throw unexpected()
  return parsed
}
