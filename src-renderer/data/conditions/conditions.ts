import type { ColumnInfo } from '@shared/data-view'
import { type Formula, parseFormula } from '@shared/formula'
import { columnInFormula, textInFormula } from '@shared/formula-reference'
import type { ColumnType } from '@shared/preparation'
import { listed } from '@shared/text'

/** A test of one column, as it is pointed at. */
export interface Condition {
  column: string
  test: Test
  /** Numbers, or text: levels, the start of a code, a date as year-month-day. */
  values: (string | number)[]
  /** A column to compare with, in place of a value. */
  other?: string
}

/** A choice of rows, as it is pointed at. The formula written from it is all that is kept. */
export interface RowChoice {
  conditions: Condition[]
  joiner: 'and' | 'or'
  /** The conditions describe the rows that go. */
  leavesOut: boolean
  /** A row stays if a missing value leaves the conditions undecided. */
  keepsUnknown: boolean
}

interface TestDefinition {
  words: string
  types: readonly ColumnType[]
  takes: 'nothing' | 'levels' | 'text' | 'value'
  write(column: string, operands: string[], isColumn: boolean): string
}

const comparing = (words: string, type: ColumnType, sign: string): TestDefinition => ({
  words,
  types: [type],
  takes: 'value',
  write: (column, [operand]) => `${column} ${sign} ${operand}`,
})

/** A day ends when the next begins, so a time of day on it is not after it. */
const comparingEndOfDay = (words: string, sign: string, signAtNextDay: string): TestDefinition => ({
  ...comparing(words, 'date', sign),
  write: (column, [operand], isColumn) =>
    isColumn ? `${column} ${sign} ${operand}` : `${column} ${signAtNextDay} date(${operand}) + 1`,
})

const calling = (words: string, name: string, types: readonly ColumnType[] = ['category']): TestDefinition => ({
  words,
  types,
  takes: 'text',
  write: (column, operands) => `${name}(${[column, ...operands].join(', ')})`,
})

const anyType = ['number', 'category', 'date'] as const

export const tests = {
  is: {
    words: 'is',
    types: ['number', 'category'],
    takes: 'levels',
    write: (column, operands) =>
      operands.length > 1 ? `in(${column}, ${operands.join(', ')})` : `${column} == ${operands[0]}`,
  },
  isNot: {
    words: 'is not',
    types: ['number', 'category'],
    takes: 'levels',
    write: (column, operands) =>
      operands.length > 1 ? `not in(${column}, ${operands.join(', ')})` : `${column} != ${operands[0]}`,
  },
  atLeast: comparing('is at least', 'number', '>='),
  above: comparing('is more than', 'number', '>'),
  atMost: comparing('is at most', 'number', '<='),
  below: comparing('is less than', 'number', '<'),
  before: comparing('is before', 'date', '<'),
  until: comparingEndOfDay('is on or before', '<=', '<'),
  from: comparing('is on or after', 'date', '>='),
  after: comparingEndOfDay('is after', '>', '>='),
  inCodes: calling('is in the codes', 'inCodes', ['category', 'number']),
  startsWith: calling('starts with', 'startsWith'),
  contains: calling('contains', 'contains'),
  missing: { words: 'is missing', types: anyType, takes: 'nothing', write: (column) => `missing(${column})` },
  known: { words: 'is not missing', types: anyType, takes: 'nothing', write: (column) => `not missing(${column})` },
} satisfies Record<string, TestDefinition>
export type Test = keyof typeof tests

export const testsFor = (type: ColumnType | undefined): Test[] =>
  (Object.keys(tests) as Test[]).filter((test) => (tests[test].types as readonly unknown[]).includes(type))

export const isComplete = ({ column, test, values, other }: Condition): boolean =>
  column !== '' && (tests[test].takes === 'nothing' || (other === undefined ? values.length > 0 : other !== ''))

/** The tested columns whose missing values can leave a condition undecided. */
export function columnsWithGaps(conditions: readonly Condition[], columns: readonly ColumnInfo[]): string[] {
  const tested = conditions.flatMap(({ test, column, other }) =>
    tests[test].takes === 'nothing' ? [] : [column, other],
  )
  return [...new Set(tested)].flatMap(
    (name) => columns.find((each) => each.name === name && each.missing > 0)?.name ?? [],
  )
}

const literal = (value: string | number): string => (typeof value === 'number' ? String(value) : textInFormula(value))

export function writeCondition({ column, test, values, other }: Condition): string {
  const operands = other === undefined ? values.map(literal) : [columnInFormula(other)]
  return (tests[test] as TestDefinition).write(columnInFormula(column), operands, other !== undefined)
}

/** The formula that holds in the rows that stay. */
export function writeChoice({ conditions, joiner, leavesOut, keepsUnknown }: RowChoice): string {
  const whole = conditions.map(writeCondition).join(` ${joiner} `)
  const kept = leavesOut ? `not (${whole})` : whole
  if (!keepsUnknown) return kept
  const [{ column, other, test }] = conditions
  const isSimple = conditions.length === 1 && other === undefined && tests[test].takes !== 'nothing'
  return `missing(${isSimple ? columnInFormula(column) : whole}) or ${leavesOut || conditions.length === 1 ? kept : `(${kept})`}`
}

/** Undefined for text that is no formula, or not yet. */
export function formulaIn(text: string): Formula | undefined {
  try {
    return parseFormula(text)
  } catch {
    return undefined
  }
}

export const isSame = (a: Formula, b: string): boolean => JSON.stringify(a) === JSON.stringify(parseFormula(b))

export const operandsOf = (formula: Formula, name: string): Formula[] | undefined =>
  formula.kind === 'call' && formula.name === name ? formula.operands : undefined

export function leavesOf(formula: Formula): Formula[] {
  if (formula.kind !== 'call') return [formula]
  const [first] = formula.operands
  if (formula.name === 'negate' && first.kind === 'number') return [{ ...first, value: -first.value }]
  const isNextDay = formula.name === '+' && operandsOf(first, 'date') !== undefined
  return (isNextDay ? [first] : formula.operands).flatMap(leavesOf)
}

export function readCondition(
  formula: Formula,
  typeOf: (column: string) => ColumnType | undefined,
): Condition | undefined {
  const [first, ...rest] = leavesOf(formula)
  if (first?.kind !== 'column') return undefined
  const values = rest.flatMap((leaf) => (leaf.kind === 'number' ? leaf.value : leaf.kind === 'text' ? leaf.text : []))
  const other = rest[0]?.kind === 'column' ? rest[0].text : undefined
  return testsFor(typeOf(first.text))
    .map((test): Condition => ({ column: first.text, test, values, ...(other !== undefined && { other }) }))
    .find((condition) => isComplete(condition) && isSame(formula, writeCondition(condition)))
}

export const chainOf = (formula: Formula, joiner: string): Formula[] =>
  operandsOf(formula, joiner)?.flatMap((operand) => chainOf(operand, joiner)) ?? [formula]

/** The choice that writes this very formula, if pointing can. */
export function readChoice(text: string, typeOf: (column: string) => ColumnType | undefined): RowChoice | undefined {
  const formula = formulaIn(text)
  if (!formula) return undefined
  for (const keepsUnknown of [true, false])
    for (const leavesOut of [false, true])
      for (const joiner of ['and', 'or'] as const) {
        const kept = keepsUnknown ? operandsOf(formula, 'or')?.[1] : formula
        const whole = kept && leavesOut ? operandsOf(kept, 'not')?.[0] : kept
        const parts = whole ? chainOf(whole, joiner) : []
        const conditions = parts.flatMap((part) => readCondition(part, typeOf) ?? [])
        const choice = { conditions, joiner, leavesOut, keepsUnknown }
        if (conditions.length > 0 && isSame(formula, writeChoice(choice))) return choice
      }
  return undefined
}

const opposites: Record<Test, string> = {
  is: tests.isNot.words,
  isNot: tests.is.words,
  atLeast: tests.below.words,
  above: tests.atMost.words,
  atMost: tests.above.words,
  below: tests.atLeast.words,
  before: tests.from.words,
  until: tests.after.words,
  from: tests.before.words,
  after: tests.until.words,
  inCodes: 'is not in the codes',
  startsWith: 'does not start with',
  contains: 'does not contain',
  missing: tests.known.words,
  known: tests.missing.words,
}

/** The rows that a choice leaves out, in words. */
export function leftOutInWords({ conditions, joiner, leavesOut }: RowChoice): string {
  const phrases = conditions.map(({ column, test, values, other }) =>
    [column, leavesOut ? tests[test].words : opposites[test], other ?? listed(values, 8, 'or')]
      .filter(Boolean)
      .join(' '),
  )
  return phrases.join(leavesOut === (joiner === 'and') ? ', and ' : ', or ')
}
