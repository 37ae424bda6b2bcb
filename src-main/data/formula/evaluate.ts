import { InputError } from '@shared/errors'
import { counted, quoted, suggestion } from '@shared/text'
import { daysOfIsoText } from '@main/data/calendar'
import { levelIn } from '@main/data/column-settings'
import { relabelled, sortedLabels } from '@main/data/labels'
import {
  assertReadable,
  type CategoryColumn,
  type Column,
  columnOf,
  isMissing,
  type NumberColumn,
  type Table,
} from '@main/data/table'
import { operations } from './operations'
import { type Formula, parseFormula } from './parse'
import { checkCodes, resultType, truthOf } from './types'

/** Every value is a column. A number that could not be computed, such as log(0), is held as Infinity. */
const undefinedValue = Infinity

const noValue = (table: Table, row: number): InputError =>
  new InputError(
    `The formula has no value in row ${table.rowNumbers[row]}, as with a division by 0 or the log of 0. ` +
      `Filter such rows out first, or give them a value with if(condition, then, otherwise).`,
  )

class Evaluator {
  private missing?: NumberColumn

  constructor(private readonly table: Table) {}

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

  private date(operand: Formula): NumberColumn {
    const days = operand.kind === 'text' ? daysOfIsoText(operand.text) : NaN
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
    const codeOf = new Map(otherColumn.levels.map((level, code) => [level.toLowerCase(), code]))
    const counterpart = category.levels.map((level) => codeOf.get(level.toLowerCase()))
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
    const spellings = new Map([...levels].reverse().map((level) => [level.toLowerCase(), level]))
    const labels = relabelled({ codes, levels }, (level) => spellings.get(level.toLowerCase()) || undefined)
    return { name: '', type: 'category', ...sortedLabels(labels) }
  }

  private apply(name: string, columns: Column[]): NumberColumn {
    const operation = operations.get(name)
    if (!operation)
      throw new InputError(
        `There is no function ${quoted(name)}.${suggestion(
          name,
          [...operations.keys(), 'if', 'missing', 'date'].filter((each) => /^\w\w/.test(each)),
        )}`,
      )
    if (columns.length !== operation.operands)
      throw new InputError(`${quoted(name)} takes ${counted(operation.operands, 'value')}.`)
    for (const column of columns) checkCodes(name, column)
    const operands = columns.map((column) => this.asNumber(column))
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
    const expected = name === 'if' ? 3 : name === 'date' || name === 'missing' ? 1 : operands.length
    if (operands.length !== expected) throw new InputError(`${quoted(name)} takes ${counted(expected, 'value')}.`)
    if (name === 'date') return this.date(operands[0])
    const evaluated = operands.map((operand) => this.evaluate(operand))
    if (name === 'missing') return this.numbers((row) => Number(isMissing(evaluated[0], row)))
    if (name === 'if') return this.choose(evaluated)
    if (evaluated.some((column) => column === this.missing))
      throw new InputError('NA can only be a result of "if". To test for a missing value, write missing(column).')
    const hasDate = evaluated.some(({ type }) => type === 'date')
    const columns = evaluated.map((column, k) =>
      hasDate && operands[k].kind === 'text' ? this.date(operands[k]) : column,
    )
    const side = columns.findIndex((column, k) => column.type === 'category' && operands[k].kind !== 'text')
    if (side < 0 || (name !== '==' && name !== '!=')) return this.apply(name, columns)
    const same = this.sameLevel(columns[side] as CategoryColumn, operands[1 - side], columns[1 - side])
    return name === '==' ? same : this.apply('not', [same])
  }
}

function evaluated(table: Table, formula: string, finish: (evaluator: Evaluator, column: Column) => Column): Column {
  const evaluator = new Evaluator(table)
  const column = finish(evaluator, evaluator.evaluate(parseFormula(formula)))
  const row = column.type === 'category' ? -1 : column.values.indexOf(undefinedValue)
  if (row < 0) return column
  throw noValue(table, row)
}

export function evaluateFormula(table: Table, name: string, formula: string): Column {
  const column = evaluated(table, formula, (_, each) => each)
  if (column.type !== 'category') return { name, type: column.type, values: column.values, written: column.written }
  return { name, type: 'category', codes: column.codes, levels: column.levels, levelValues: column.levelValues }
}

/** By row: not 0 where the condition holds, 0 where it does not, and NaN where it cannot be told. */
export function evaluateCondition(table: Table, formula: string): Float64Array {
  return (evaluated(table, formula, (evaluator, column) => evaluator.asNumber(column)) as NumberColumn).values
}
