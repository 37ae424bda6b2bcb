import { type Formula, parseFormula } from '@shared/formula'
import type { Step } from '@shared/preparation'
import type { Cells } from './cells'

/** `plain` holds names of columns and her own choices; `values` are cells of the step's `column`. */
type FieldKind = 'plain' | 'formula' | 'values' | 'settings'

const all = (kind: FieldKind, names: string): [string, FieldKind][] => names.split(' ').map((name) => [name, kind])

/** The fields of steps and of column settings that may be shared. One with any other field, such as a corrected cell, is not. */
const fields = new Map<string, FieldKind>([
  ...all('plain', 'step column columns name table by keep into at from to unit until reason blank rounded'),
  ...all('plain', 'rowName orderBy keepRows eventName eventDate endName spelling'),
  ...all('plain', 'id origin bands changes names sampling match within controls reuse tooFew index seed'),
  ...all('plain', 'type label per spline person belowLimit'),
  ...all('plain', 'mergeSpellings naIsMissing percentAsShare decimal dateOrder century serialDates'),
  ...all('formula', 'formula among'),
  ...all('values', 'levels missing notMissing order reference event labels replace'),
  ['settings', 'settings'],
])

const matching = ['==', '!=', '=', 'in']
const matchingPart = ['contains', 'startswith', 'incodes']

function leavesOf(formula: Formula): Exclude<Formula, { kind: 'call' }>[] {
  if (formula.kind !== 'call') return [formula]
  const [first] = formula.operands
  if (formula.name === 'negate' && first.kind === 'number') return [{ kind: 'number', value: -first.value }]
  return formula.operands.flatMap(leavesOf)
}

/** A formula singles someone out by matching a column with a value that few rows have. */
function matchesOnlyCommonValues(formula: Formula, cells: Cells): boolean {
  if (formula.kind !== 'call') return true
  const { name, operands } = formula
  if (!operands.every((operand) => matchesOnlyCommonValues(operand, cells))) return false
  if (!matching.includes(name) && !matchingPart.includes(name)) return true
  const isConstant = (operand: Formula): boolean => leavesOf(operand).every(({ kind }) => kind !== 'column')
  const values = operands
    .filter(isConstant)
    .flatMap(leavesOf)
    .map((leaf) => (leaf.kind === 'number' ? leaf.value : leaf.text))
  return operands.every((operand) => {
    const columns = leavesOf(operand).flatMap((leaf) => (leaf.kind === 'column' ? leaf.text : []))
    const isPart = operand.kind !== 'column' || matchingPart.includes(name)
    // What is worked out from a number, such as its year, is no longer one of its cells.
    const judged =
      operand.kind === 'column' ? columns : columns.filter((each) => !cells.has(each) || cells.hasPeopleAsLevels(each))
    return judged.every((column) => values.every((value) => cells.isCommon(column, value, isPart)))
  })
}

export function isShareableFormula(formula: string, cells: Cells): boolean {
  try {
    return !cells.holdsId(formula) && matchesOnlyCommonValues(parseFormula(formula), cells)
  } catch {
    return formula.trim() === ''
  }
}

/** The cells that a field names: its items or, for labels and replacements, its keys. */
const cellsIn = (value: unknown): unknown[] =>
  typeof value !== 'object' || value === null ? [value] : Array.isArray(value) ? value : Object.keys(value)

/** For a step, or for the settings of `column`. */
export function hasShareableFields(given: object, column: string | undefined, cells: Cells): boolean {
  return Object.entries(given).every(([name, value]: [string, unknown]) => {
    const kind = fields.get(name)
    if (value === undefined) return true
    if (kind === undefined || cells.holdsId(value)) return false
    if (kind === 'formula') return isShareableFormula(String(value), cells)
    if (kind === 'settings') return hasShareableFields(value as object, column, cells)
    // Without a column, levels are names that she gave to new groups.
    return kind === 'plain' || column === undefined || cellsIn(value).every((each) => cells.isCommon(column, each))
  })
}

export const isShareableStep = (step: Step, cells: Cells): boolean =>
  hasShareableFields(step, 'column' in step ? step.column : undefined, cells)
