import type { Formula } from '@shared/formula'
import { columnInFormula } from '@shared/formula-reference'
import type { ColumnType } from '@shared/preparation'
import { formulaIn, isSame, leavesOf } from '@renderer/data/conditions/conditions'

/** A column, or one number or date for everybody. */
export type Operand = { column: string } | { value: string | number }

/** A sum that is pointed at. The formula written from it is all that is kept. */
export interface Calculation {
  words: string
  /** With `many`, the one input is a list of columns. `fixed` names the choice of one value in place of a column. */
  inputs: { label: string; types: readonly ColumnType[]; fixed?: string; hint?: string }[]
  many?: true
  wayLabel?: string
  /** Each way of doing it, by its words: the formula, from the operands as a formula spells them. */
  ways: Record<string, (...operands: string[]) => string>
  /** For the new column, from the operands' own names. */
  name(way: string, ...operands: string[]): string
}

const number = ['number'] as const
const date = { types: ['date'], fixed: 'The same date for everybody' } as const
const wholeYears = 'Whole years, as an age is given'
const signs = { 'Divided by': '/', Times: '*', Minus: '-', Plus: '+' }
const logs: Record<string, string> = {
  'Natural logarithm': 'log',
  'Base 2: one unit is a doubling': 'log2',
  'Base 10': 'log10',
}

export const calculations = {
  between: {
    words: 'Age, or time between dates',
    inputs: [
      { label: 'From', ...date },
      { label: 'To', ...date },
    ],
    wayLabel: 'In',
    ways: {
      [wholeYears]: (from, to) => `age(${from}, ${to})`,
      'Years of 365.25 days': (from, to) => `(${to} - ${from}) / 365.25`,
      'Months of 30.44 days': (from, to) => `(${to} - ${from}) / 30.4375`,
      Weeks: (from, to) => `(${to} - ${from}) / 7`,
      Days: (from, to) => `${to} - ${from}`,
      // To the minute, or rounding would put 24 hours just under a cut at 24.
      Hours: (from, to) => `round((${to} - ${from}) * 1440) / 60`,
    },
    name: (way, from, to) => (way === wholeYears ? `Age at ${to}` : `${way.split(' ')[0]} from ${from} to ${to}`),
  },
  moment: {
    words: 'Date and time as one',
    inputs: [
      { label: 'Date', types: ['date'] },
      {
        label: 'Time of day',
        types: ['number', 'category', 'date'],
        hint: 'A spreadsheet’s time, 14:30, 2:30 pm or 1430. Without a time, the result is missing.',
      },
    ],
    ways: { '': (day, time) => `dateTime(${day}, ${time})` },
    name: (_, day) => `${day} and time`,
  },
  bmi: {
    words: 'Body-mass index',
    inputs: [
      { label: 'Weight', types: number },
      { label: 'Height', types: number },
    ],
    wayLabel: 'They are in',
    ways: {
      // In whole units, since 64 / 1.6^2 falls just short of 25, and so into the class below.
      'Kilograms and centimetres': (weight, height) => `${weight} * 10000 / ${height}^2`,
      'Kilograms and metres': (weight, height) => `${weight} * 1000000 / round(${height} * 1000)^2`,
      'Pounds and inches': (weight, height) => `${weight} * 0.45359237 / (${height} * 0.0254)^2`,
    },
    name: () => 'BMI',
  },
  arithmetic: {
    words: 'Ratio, difference, other unit',
    inputs: [
      { label: 'Column', types: number },
      { label: 'Second column', types: number, fixed: 'A number' },
    ],
    wayLabel: 'Operation',
    ways: Object.fromEntries(
      Object.entries(signs).map(([words, sign]) => [words, (a: string, b: string) => `${a} ${sign} ${b}`]),
    ),
    name: (way, a, b) => `${a} ${way.toLowerCase()} ${b}`,
  },
  score: {
    words: 'Sum or mean of columns',
    inputs: [
      {
        label: 'Columns',
        types: ['number', 'category'],
        hint: 'For yes/no items, such as symptoms, take the count of “Yes”.',
      },
    ],
    many: true,
    wayLabel: 'Take',
    ways: {
      'Sum, missing if any is missing': (...items) => items.join(' + '),
      'Sum of those that are known': (...items) => `total(${items.join(', ')})`,
      'Count of “Yes” among those known': (...items) => `total(${items.map((item) => `${item} == "Yes"`).join(', ')})`,
      'Mean, missing if any is missing': (...items) => `(${items.join(' + ')}) / ${items.length}`,
      'Mean of those that are known': (...items) => `average(${items.join(', ')})`,
    },
    name: (way, ...items) => `${way.split(/\W/)[0]} of ${items.length} columns`,
  },
  log: {
    words: 'Logarithm',
    inputs: [{ label: 'Column', types: number }],
    wayLabel: 'Kind',
    ways: Object.fromEntries(Object.entries(logs).map(([words, log]) => [words, (a: string) => `${log}(${a})`])),
    name: (way, a) => `${logs[way]} of ${a}`,
  },
} satisfies Record<string, Calculation>
export type CalculationKind = keyof typeof calculations

export interface Worked {
  kind: CalculationKind
  way: string
  operands: Operand[]
}

function spelled(operand: Operand): string {
  if ('column' in operand) return columnInFormula(operand.column)
  return typeof operand.value === 'number' ? String(operand.value) : `date("${operand.value}")`
}

export const calculationOf = (kind: CalculationKind): Calculation => calculations[kind]

export const writeCalculation = ({ kind, way, operands }: Worked): string =>
  calculationOf(kind).ways[way](...operands.map(spelled))

export const nameOfCalculation = ({ kind, way, operands }: Worked): string =>
  calculationOf(kind).name(way, ...operands.map((each) => ('column' in each ? each.column : String(each.value))))

function operandsIn(formula: Formula): Operand[] {
  return leavesOf(formula).flatMap((leaf): Operand[] => {
    if (leaf.kind === 'call') return []
    return [leaf.kind === 'column' ? { column: leaf.text } : { value: leaf.kind === 'text' ? leaf.text : leaf.value }]
  })
}

/** The calculation that writes this very formula, if pointing can. */
export function readCalculation(text: string, typeOf: (column: string) => ColumnType | undefined): Worked | undefined {
  const formula = formulaIn(text)
  if (!formula) return undefined
  const found = operandsIn(formula)
  const candidates = (Object.keys(calculations) as CalculationKind[]).flatMap((kind) => {
    const { inputs, many, ways } = calculationOf(kind)
    const [firsts, seconds] = inputs.map(({ types, fixed }) =>
      found.filter((each) =>
        'column' in each
          ? types.some((type) => type === typeOf(each.column))
          : fixed !== undefined && types.includes(typeof each.value === 'number' ? 'number' : 'date'),
      ),
    )
    const lists = many
      ? [firsts].filter(({ length }) => length > 1)
      : firsts.slice(0, 4).flatMap((first) => seconds?.slice(0, 4).map((second) => [first, second]) ?? [[first]])
    return lists.flatMap((operands) => Object.keys(ways).map((way): Worked => ({ kind, way, operands })))
  })
  return candidates.find((each) => isSame(formula, writeCalculation(each)))
}
