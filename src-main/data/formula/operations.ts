import { millisecondsInDay } from '@main/data/calendar'

/** What an operator or function does to numbers. NaN is missing. */
export interface Operation {
  operands: number
  apply: (a: number, b: number) => number
  /** It has its own rule for missing values; otherwise any missing operand gives a missing result. */
  takesMissing?: boolean
}

const one = (apply: Operation['apply']): Operation => ({ operands: 1, apply })
const two = (apply: Operation['apply']): Operation => ({ operands: 2, apply })
const isTrue = (value: number): boolean => value > 0 || value < 0

/** Birthdays passed. One on 29 February falls on 1 March in other years. */
function wholeYears(from: number, to: number): number {
  const [start, end] = [from, to].map((days) => {
    const date = new Date(days * millisecondsInDay)
    return 10_000 * date.getUTCFullYear() + 100 * date.getUTCMonth() + date.getUTCDate()
  })
  return Math.floor((end - start) / 10_000)
}

export const operations: ReadonlyMap<string, Operation> = new Map(
  Object.entries({
    '+': two((a, b) => a + b),
    '-': two((a, b) => a - b),
    '*': two((a, b) => a * b),
    '/': two((a, b) => a / b),
    '^': two((a, b) => a ** b),
    '==': two((a, b) => Number(a === b)),
    '!=': two((a, b) => Number(a !== b)),
    '<': two((a, b) => Number(a < b)),
    '<=': two((a, b) => Number(a <= b)),
    '>': two((a, b) => Number(a > b)),
    '>=': two((a, b) => Number(a >= b)),
    // One known operand can settle these, as in R and SQL.
    and: { ...two((a, b) => (a === 0 || b === 0 ? 0 : isTrue(a) && isTrue(b) ? 1 : NaN)), takesMissing: true },
    or: { ...two((a, b) => (isTrue(a) || isTrue(b) ? 1 : a === 0 && b === 0 ? 0 : NaN)), takesMissing: true },
    not: one((a) => Number(a === 0)),
    negate: one((a) => -a),
    log: one(Math.log),
    log10: one(Math.log10),
    log2: one(Math.log2),
    exp: one(Math.exp),
    sqrt: one(Math.sqrt),
    abs: one(Math.abs),
    round: one((a) => Math.sign(a) * Math.round(Math.abs(a))),
    floor: one(Math.floor),
    min: two(Math.min),
    max: two(Math.max),
    age: two(wholeYears),
    year: one((days) => new Date(days * millisecondsInDay).getUTCFullYear()),
    month: one((days) => new Date(days * millisecondsInDay).getUTCMonth() + 1),
    // Monday is 1 and Sunday 7, as in ISO 8601.
    weekday: one((days) => ((new Date(days * millisecondsInDay).getUTCDay() + 6) % 7) + 1),
  }),
)
