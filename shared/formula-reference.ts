export const formulaKeywords: readonly string[] = ['and', 'or', 'not']

/** What the formula editor offers. */
export const formulaReference: readonly { insert: string; help: string }[] = [
  { insert: '==', help: 'Equal to. Text goes in double quotes' },
  { insert: '!=', help: 'Not equal to' },
  { insert: '<', help: 'Less than' },
  { insert: '>=', help: 'At least' },
  { insert: 'and', help: 'Both hold' },
  { insert: 'or', help: 'Either holds' },
  { insert: 'not', help: 'The opposite' },
  { insert: '^', help: 'To the power of' },
  { insert: 'log()', help: 'Natural logarithm' },
  { insert: 'log10()', help: 'Logarithm to base 10' },
  { insert: 'log2()', help: 'Logarithm to base 2: one unit is a doubling' },
  { insert: 'exp()', help: 'Exponential' },
  { insert: 'sqrt()', help: 'Square root' },
  { insert: 'abs()', help: 'Absolute value' },
  { insert: 'round()', help: 'Nearest whole number' },
  { insert: 'floor()', help: 'Rounded down' },
  { insert: 'min()', help: 'The smaller: min(a, b)' },
  { insert: 'max()', help: 'The larger: max(a, b)' },
  { insert: 'if()', help: 'if(condition, then, otherwise)' },
  { insert: 'in()', help: '1 if it is any of the values: in(stage, 3, 4)' },
  { insert: 'atLeast()', help: '1 if so many of the conditions hold: atLeast(2, fever, cough, age > 65)' },
  { insert: 'first()', help: 'The first that is known: first(a, b, c)' },
  { insert: 'total()', help: 'The sum of those that are known: total(a, b, c)' },
  { insert: 'average()', help: 'The mean of those that are known: average(a, b, c)' },
  { insert: 'earliest()', help: 'The earliest known date: earliest(died, seen)' },
  { insert: 'latest()', help: 'The latest known date: latest(a, b)' },
  { insert: 'startsWith()', help: '1 if the text starts with any of these: startsWith(code, "I21", "I22")' },
  { insert: 'inCodes()', help: '1 if a diagnosis code is among these: inCodes(cause, "I20-I25", "I6")' },
  { insert: 'contains()', help: '1 if the text holds any of these: contains(drug, "statin")' },
  { insert: 'substring()', help: 'Part of a text, counting from 1: substring(code, 1, 3)' },
  { insert: 'rankNormal()', help: "Normal scores of the ranks, by Blom's formula" },
  { insert: 'missing()', help: '1 if the value is missing, otherwise 0' },
  { insert: 'NA', help: 'A missing value, as in if(bmi > 80, NA, bmi)' },
  { insert: 'year()', help: 'The year of a date' },
  { insert: 'month()', help: 'The month of a date, from 1 to 12' },
  { insert: 'weekday()', help: 'The day of the week: Monday is 1, Sunday 7' },
  { insert: 'age()', help: 'Whole years between two dates: age(born, entered)' },
  { insert: 'dateTime()', help: 'A date at a time of day: dateTime(onset, time)' },
  { insert: 'date()', help: 'A date: date("2020-01-31")' },
]

/** A column's name as a formula must spell it. */
export function columnInFormula(name: string): string {
  const isPlain = /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(name) && !formulaKeywords.includes(name.toLowerCase())
  return isPlain ? name : `[${name.replaceAll(']', ']]')}]`
}

/** Text, such as a level, as a formula must spell it. */
export const textInFormula = (text: string): string => `"${text.replaceAll('"', '""')}"`
