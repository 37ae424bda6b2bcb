import { type Formula, parseFormula } from '@shared/formula'
import { findLevel } from '@shared/levels'
import { listed } from '@shared/text'
import { labelOf } from '@main/data/coding'
import { labelsOf, levelValuesOf } from '@main/data/labels'
import type { Column, Table } from '@main/data/table'
import { withUnit } from '@main/data/units'

const opposites: Partial<Record<string, string>> = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' }
const mirrored: Partial<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' }

function boundWords(sign: string, value: string, isDate: boolean): string {
  if (isDate) return `${{ '<': 'before', '<=': 'on or before', '>': 'after', '>=': 'on or after' }[sign]} ${value}`
  return sign === '<'
    ? `below ${value}`
    : sign === '>'
      ? `above ${value}`
      : `of ${value} or ${sign === '<=' ? 'less' : 'more'}`
}

function valueOf(formula: Formula | undefined): string | undefined {
  if (formula?.kind === 'number') return String(formula.value)
  if (formula?.kind === 'text') return formula.text
  if (formula?.kind !== 'call') return undefined
  const inner = valueOf(formula.operands[0])
  return formula.name === 'date' ? inner : formula.name === 'negate' && inner ? `−${inner}` : undefined
}

/** "Diabetes", "Sex: male", or "Smoking other than never". */
function levelWords(column: Column, values: string[], holds: boolean): string {
  const label = labelOf(column)
  const { levels } = labelsOf(column)
  const codes = levelValuesOf(column, levels)
  const named = values.map((value) => levels[findLevel(levels, value, codes)] ?? value)
  const others = levels.filter((level) => !named.includes(level))
  if (!holds && others.length !== 1) return `${label} other than ${listed(named, Infinity, 'or')}`
  const meant = holds ? named : others
  if (levels.length === 2 && meant.length === 1) {
    const [level, other] = [meant[0], levels.find((each) => each !== meant[0])].map((each) => each?.toLowerCase())
    const pairs = ['1/0', 'yes/no', 'y/n', 'true/false']
    if (pairs.includes(`${level}/${other}`)) return label
  }
  return `${label}: ${listed(meant, Infinity, 'or')}`
}

function wordsOf(table: Table, formula: Formula, holds: boolean, within?: string): string | undefined {
  const columnIn = (part?: Formula): Column | undefined =>
    part?.kind === 'column' ? table.columns.find(({ name }) => name === part.text) : undefined
  const alone = columnIn(formula)
  if (alone) return levelWords(alone, ['0'], !holds)
  if (formula.kind !== 'call') return undefined
  const { name, operands } = formula
  const [first, second] = operands
  if (name === 'not') return wordsOf(table, first, !holds, within)
  if (name === 'and' || name === 'or') {
    // Those who fail "missing(x) or x < 2" have a value, as the rest of the words imply.
    const guard = name === 'or' && !holds && first.kind === 'call' && first.name === 'missing' && first.operands[0]
    if (guard && JSON.stringify(second).includes(JSON.stringify(guard))) return wordsOf(table, second, holds, within)
    const joiner = (name === 'and') === holds ? 'and' : 'or'
    const parts = operands.map((operand) => wordsOf(table, operand, holds, joiner))
    if (parts.includes(undefined)) return undefined
    return within && within !== joiner ? `[${parts.join(` ${joiner} `)}]` : parts.join(`, ${joiner} `)
  }
  if (name === 'atleast') {
    const parts = operands.slice(1).map((operand) => wordsOf(table, operand, true, name))
    if (parts.includes(undefined)) return undefined
    return `${holds ? 'at least' : 'fewer than'} ${valueOf(first)} of ${listed(parts.map(String), Infinity)}`
  }
  const column = columnIn(first)
  if (!column) {
    const turned = mirrored[name] ?? (name === '==' || name === '!=' ? name : undefined)
    return turned && columnIn(second)
      ? wordsOf(table, { kind: 'call', name: turned, operands: [second, first] }, holds)
      : undefined
  }
  if (name === 'missing') return operands.length > 1 ? undefined : `${holds ? 'missing' : 'known'} ${labelOf(column)}`
  const values = operands.slice(1).flatMap((operand) => valueOf(operand) ?? [])
  const hasValues = values.length === operands.length - 1
  if (name === 'incodes')
    return `${labelOf(column)} ${holds ? 'in' : 'outside'} ${listed(values, Infinity, holds ? 'or' : 'and')}`
  if (['==', '!=', 'in'].includes(name))
    return hasValues ? levelWords(column, values, holds === (name !== '!=')) : undefined
  const sign = holds ? opposites[name] && name : opposites[name]
  if (!sign) return undefined
  const label = withUnit(labelOf(column), column)
  const other = columnIn(second)
  if (hasValues || other)
    return `${label} ${boundWords(sign, other ? labelOf(other) : values[0], column.type === 'date')}`
  // The window writes "on or before a day" as "before the next".
  const day =
    second.kind === 'call' && second.name === '+' && valueOf(second.operands[1]) === '1' && valueOf(second.operands[0])
  const ofDay = sign === '<' ? '<=' : sign === '>=' ? '>' : undefined
  return day && ofDay && column.type === 'date' ? `${label} ${boundWords(ofDay, day, true)}` : undefined
}

/**
 * What marks the rows where a condition holds, or fails: "Creatinine of 2 or more". A condition that does sums is not
 * put into words.
 */
export function conditionWords(table: Table, formula: string, holds: boolean): string | undefined {
  return wordsOf(table, parseFormula(formula), holds)
}

/** The sentence for a yes/no column that a condition makes, such as a case definition. */
export function definitionWords(table: Table, name: string, text: string): string | undefined {
  const formula = parseFormula(text)
  const [known, otherwise, ...more] = formula.kind === 'call' && formula.name === 'first' ? formula.operands : []
  const isUnknownNo = valueOf(otherwise) === '0' && more.length === 0
  const condition = isUnknownNo ? known : formula
  const words = condition.kind === 'call' ? wordsOf(table, condition, true) : undefined
  return (
    words && `${name} was defined as ${words}${isUnknownNo ? '; where that could not be told, it counted as no' : ''}.`
  )
}
