import { InputError } from '@shared/errors'
import { counted, listed, quoted, suggestion } from '@shared/text'
import { momentOfIsoText } from '@main/data/calendar'
import { levelOrCode } from '@main/data/cells'
import { levelIn } from '@main/data/column-settings'
import { hasCaseTwins, relabelled, sortedLabels } from '@main/data/labels'
import {
  assertReadable,
  type CategoryColumn,
  type Column,
  columnOf,
  isMissing,
  type NumberColumn,
  rowName,
  type Table,
} from '@main/data/table'
import { atTimeOfDay } from './clock'
import {
  atLeast,
  codeTest,
  normalScores,
  overKnown,
  skippingFunctions,
  substringOf,
  textTest,
  undefinedValue,
} from './functions'
import { operations } from './operations'
import { type Formula, parseFormula } from '@shared/formula'
import { checkCodes, logicalOperations, resultType, truthOf } from './types'

export const absentLevelsText = (column: string, levels: readonly string[]): string =>
  `No row of ${quoted(column)} has ${listed(levels.map(quoted), 8, 'or')}. Check the spelling.`

const otherFunctions = [
  'if',
  'missing',
  'date',
  'in',
  'first',
  'startsWith',
  'contains',
  'substring',
  'rankNormal',
  'inCodes',
  'atLeast',
  'dateTime',
]

const call = (name: string, ...operands: Formula[]): Formula => ({ kind: 'call', name, operands })

/** A number or a text that stands in the formula itself. */
function literalOf(formula: Formula): string | number | undefined {
  if (formula.kind === 'number') return formula.value
  if (formula.kind === 'call' && formula.name === 'negate' && formula.operands[0].kind === 'number')
    return -formula.operands[0].value
  return formula.kind === 'text' ? formula.text : undefined
}

const noValue = (table: Table, row: number): InputError =>
  new InputError(
    `The formula has no value in row ${rowName(table, row)}, as with a division by 0 or the log of 0. ` +
      `Filter such rows out first, or give them a value with if(condition, then, otherwise).`,
  )

/** Every value is a column. */
class Evaluator {
  private missing?: NumberColumn

  constructor(
    private readonly table: Table,
    private readonly remarks: string[],
  ) {}

  private numbers(valueAt: (row: number) => number, type: NumberColumn['type'] = 'number'): NumberColumn {
    const values = new Float64Array(this.table.rowCount)
    for (let row = 0; row < values.length; row++) values[row] = valueAt(row)
    return { name: '', type, values }
  }

  asNumber(column: Column): NumberColumn {
    if (column.type !== 'category') return column
    const values = column.levels.map(truthOf)
    if (!values.includes(-1)) return this.numbers((row) => values[column.codes[row]] ?? NaN)
    const subject = column.name ? `Column ${quoted(column.name)} is a category` : `${quoted(column.levels[0])} is text`
    throw new InputError(
      `${subject}, so it can only be compared with == or !=. If it holds numbers, set its type to number.`,
    )
  }

  /** Labels that the user gave to numbers leave them numbers to calculate with, unless the labels are yes and no. */
  private operandOf(operation: string, column: Column): NumberColumn {
    if (column.type === 'category' && column.applied?.labels && !logicalOperations.includes(operation)) {
      const { codes, levels, levelValues } = column
      if (levelValues?.every(Number.isFinite) && levels.some((level) => truthOf(level) < 0))
        return this.numbers((row) => levelValues[codes[row]] ?? NaN)
    }
    checkCodes(operation, column)
    return this.asNumber(column)
  }

  /** A list of codes may well name some that this file lacks; but if it has none of them, they are mistyped. */
  private isIn([subject, ...choices]: Formula[]): Column {
    const column = this.evaluate(subject)
    const isAbsent = (choice: Formula): boolean => {
      const literal = literalOf(choice)
      const isNamed =
        typeof literal === 'string' ||
        (literal !== undefined && column.type === 'category' && Boolean(column.levelValues))
      return column.type === 'category' && isNamed && levelOrCode(column, literal ?? '') < 0
    }
    const absent = choices.every(isAbsent) ? [] : choices.filter(isAbsent)
    if (absent.length > 0)
      this.remarks.push(
        absentLevelsText(
          column.name || 'the formula',
          absent.map((each) => String(literalOf(each))),
        ),
      )
    return choices
      .filter((choice) => !absent.includes(choice))
      .map((choice) => this.evaluate(call('==', subject, choice)))
      .reduce((either, next) => this.apply('or', [either, next]))
  }

  private firstKnown(operands: Formula[]): Column {
    return this.withDates(operands).reduceRight((otherwise, column) =>
      this.choose([this.numbers((row) => Number(!isMissing(column, row))), column, otherwise]),
    )
  }

  /** Beside a date, text is a date. */
  private withDates(operands: Formula[], evaluated: Column[] = operands.map((each) => this.evaluate(each))): Column[] {
    const hasDate = evaluated.some(({ type }) => type === 'date')
    return evaluated.map((column, k) => (hasDate && operands[k].kind === 'text' ? this.date(operands[k]) : column))
  }

  /** Diagnosis codes such as 410 and V10 are text, though most of them look like numbers. So may times of day be. */
  private asWritten(subject: Formula): Column {
    const column = subject.kind === 'column' ? columnOf(this.table, subject.text) : this.evaluate(subject)
    if (column.doubt) throw new InputError(column.doubt)
    return column
  }

  private ofText(name: 'startswith' | 'contains' | 'incodes' | 'substring', [subject, ...rest]: Formula[]): Column {
    const column = this.asWritten(subject)
    const literals = rest.map(literalOf)
    if (name === 'substring')
      return substringOf(column, Number(literals[0]), literals.length === 2 ? Number(literals[1]) : NaN)
    if (literals.length === 0 || literals.includes(undefined) || literals.includes(''))
      throw new InputError(`Give a column and then the text to look for, such as startsWith(code, "I21", "I22").`)
    if (name === 'incodes') return codeTest(column, literals.map(String), this.remarks)
    return textTest(name, column, literals.map(String))
  }

  /** The functions that do not work on one or two numbers of a row; otherwise undefined. */
  private special(name: string, operands: Formula[]): Column | undefined {
    if (name === 'startswith' || name === 'contains' || name === 'incodes' || name === 'substring')
      return this.ofText(name, operands)
    if (name === 'atleast')
      return atLeast(
        Number(literalOf(operands[0])),
        operands.slice(1).map((each) => this.asNumber(this.evaluate(each))),
      )
    if (name === 'datetime') {
      if (operands.length !== 2) throw new InputError('"dateTime" takes a date and a time of day.')
      return atTimeOfDay(this.table, this.asNumber(this.evaluate(operands[0])), this.asWritten(operands[1]))
    }
    if (name === 'first') return this.firstKnown(operands)
    if (skippingFunctions.has(name))
      return overKnown(
        name,
        this.withDates(operands).map((column) => this.operandOf(name, column)),
      )
    if (name === 'in') {
      if (operands.length < 2) throw new InputError('Give a column and then its values, such as in(stage, 3, 4).')
      return this.isIn(operands)
    }
    if (name !== 'ranknormal') return undefined
    if (operands.length !== 1) throw new InputError('"rankNormal" takes 1 value.')
    return normalScores(this.operandOf(name, this.evaluate(operands[0])))
  }

  private date(operand: Formula): NumberColumn {
    const days = operand.kind === 'text' ? momentOfIsoText(operand.text) : NaN
    if (Number.isNaN(days)) throw new InputError('Write a date as year-month-day in quotes, such as "2020-01-31".')
    return this.numbers(() => days, 'date')
  }

  private sameLevel(category: CategoryColumn, other: Formula, otherColumn: Column): NumberColumn {
    const { codes } = category
    if (other.kind === 'text' || other.kind === 'number') {
      const wanted = other.kind === 'text' ? other.text : other.value
      if (typeof wanted === 'number' && !category.levelValues) return this.apply('==', [category, otherColumn])
      const code = levelIn(category, wanted)
      return this.numbers((row) => (codes[row] < 0 ? NaN : Number(codes[row] === code)))
    }
    if (otherColumn.type !== 'category') return this.apply('==', [category, otherColumn])
    const keepsCase = hasCaseTwins(category) || hasCaseTwins(otherColumn)
    const keyOf = (level: string): string => (keepsCase ? level : level.toLowerCase())
    const codeOf = new Map(otherColumn.levels.map((level, code) => [keyOf(level), code]))
    const counterpart = category.levels.map((level) => codeOf.get(keyOf(level)))
    return this.numbers((row) =>
      codes[row] < 0 || otherColumn.codes[row] < 0 ? NaN : Number(counterpart[codes[row]] === otherColumn.codes[row]),
    )
  }

  /** `NA` takes the type of the other result. */
  private choose([condition, ...results]: Column[]): Column {
    const { values } = this.asNumber(condition)
    const [then, otherwise] = results.map((result, k): Column => {
      const { type } = results[1 - k]
      if (!this.missing || result !== this.missing) return result
      if (type !== 'category') return { ...this.missing, type }
      return { name: '', type, codes: new Int32Array(values.length).fill(-1), levels: [] }
    })
    if (then.type !== 'category' || otherwise.type !== 'category') {
      const [first, second] = [this.asNumber(then), this.asNumber(otherwise)]
      if (first.type !== second.type)
        throw new InputError('The two results of "if" must both be numbers, dates or text.')
      return this.numbers(
        (row) => (Number.isFinite(values[row]) ? (values[row] ? first : second).values[row] : values[row]),
        first.type,
      )
    }
    if (values.includes(undefinedValue)) throw noValue(this.table, values.indexOf(undefinedValue))
    const codes = then.codes.map((code, row) => {
      if (!Number.isFinite(values[row])) return -1
      return values[row] ? code : otherwise.codes[row] < 0 ? -1 : otherwise.codes[row] + then.levels.length
    })
    const levels = [...then.levels, ...otherwise.levels]
    const keepsCase = hasCaseTwins(then) || hasCaseTwins(otherwise)
    const spellings = new Map([...levels].reverse().map((level) => [level.toLowerCase(), level]))
    const labels = relabelled(
      { codes, levels },
      (level) => (keepsCase ? level : spellings.get(level.toLowerCase())) || undefined,
    )
    return { name: '', type: 'category', ...sortedLabels(labels) }
  }

  private apply(name: string, columns: Column[]): NumberColumn {
    const operation = operations.get(name)
    if (!operation)
      throw new InputError(
        `There is no function ${quoted(name)}.${suggestion(
          name,
          [...operations.keys(), ...skippingFunctions.keys(), ...otherFunctions].filter((each) => /^\w\w/.test(each)),
        )}`,
      )
    if (columns.length !== operation.operands)
      throw new InputError(`${quoted(name)} takes ${counted(operation.operands, 'value')}.`)
    const operands = columns.map((column) => this.operandOf(name, column))
    const [first, second = first] = operands
    const type = resultType(name, operands)
    const valueAt = (row: number): number => {
      const a = first.values[row]
      const b = second.values[row]
      // A guard settles "and" and "or" even where the other side cannot be computed.
      const value = operation.apply(a === undefinedValue ? NaN : a, b === undefinedValue ? NaN : b)
      if (operation.takesMissing && !Number.isNaN(value)) return value
      if (Number.isNaN(a) || Number.isNaN(b)) return NaN
      return Number.isFinite(a + b) && Number.isFinite(value) ? value : undefinedValue
    }
    return this.numbers(valueAt, type)
  }

  evaluate(formula: Formula): Column {
    if (formula.kind === 'number') return this.numbers(() => formula.value)
    if (formula.kind === 'text')
      return { name: '', type: 'category', codes: new Int32Array(this.table.rowCount), levels: [formula.text.trim()] }
    if (formula.kind !== 'call') {
      if (formula.text === 'NA' && !this.table.columns.some(({ name }) => name === 'NA'))
        return (this.missing ??= this.numbers(() => NaN))
      const column = columnOf(this.table, formula.text)
      assertReadable(this.table, column)
      return column
    }
    const { name, operands } = formula
    const special = this.special(name, operands)
    if (special) return special
    const expected = name === 'if' ? 3 : name === 'date' || name === 'missing' ? 1 : operands.length
    if (operands.length !== expected) throw new InputError(`${quoted(name)} takes ${counted(expected, 'value')}.`)
    if (name === 'date') return this.date(operands[0])
    const evaluated = operands.map((operand) => this.evaluate(operand))
    if (name === 'missing') return this.numbers((row) => Number(isMissing(evaluated[0], row)))
    if (name === 'if') return this.choose(evaluated)
    if (evaluated.some((column) => column === this.missing))
      throw new InputError('NA can only be a result of "if". To test for a missing value, write missing(column).')
    const columns = this.withDates(operands, evaluated)
    const side = columns.findIndex((column, k) => column.type === 'category' && operands[k].kind !== 'text')
    if (side < 0 || (name !== '==' && name !== '!=')) return this.apply(name, columns)
    const same = this.sameLevel(columns[side] as CategoryColumn, operands[1 - side], columns[1 - side])
    return name === '==' ? same : this.apply('not', [same])
  }
}

function evaluated(
  table: Table,
  formula: string,
  remarks: string[],
  finish: (evaluator: Evaluator, column: Column) => Column,
): Column {
  const evaluator = new Evaluator(table, remarks)
  const column = finish(evaluator, evaluator.evaluate(parseFormula(formula)))
  const row = column.type === 'category' ? -1 : column.values.indexOf(undefinedValue)
  if (row < 0) return column
  throw noValue(table, row)
}

export function evaluateFormula(table: Table, name: string, formula: string): Column {
  const remarks: string[] = []
  const column = evaluated(table, formula, remarks, (_, each) => each)
  const notes = remarks.map((text) => ({ kind: 'remark' as const, text, warning: 'level-absent' }))
  const named = { name, ...(notes.length > 0 && { notes }) }
  if (column.type !== 'category') return { ...named, type: column.type, values: column.values, written: column.written }
  return { ...named, type: 'category', codes: column.codes, levels: column.levels, levelValues: column.levelValues }
}

/** The formula's column, with a gap in place of an error where it has no value. A condition with none is still refused. */
export function evaluateLeniently(table: Table, formula: string): Column {
  const column = new Evaluator(table, []).evaluate(parseFormula(formula))
  if (column.type === 'category') return column
  return { ...column, values: column.values.map((value) => (value === undefinedValue ? NaN : value)) }
}

/** By row: not 0 where the condition holds, 0 where it does not, and NaN where it cannot be told. Doubts go into `remarks`. */
export function evaluateCondition(table: Table, formula: string, remarks: string[] = []): Float64Array {
  return (evaluated(table, formula, remarks, (evaluator, column) => evaluator.asNumber(column)) as NumberColumn).values
}
