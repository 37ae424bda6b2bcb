import type { Column } from './table'

const timeUnit = /^(hour|day|week|month|year)s?$/i

/** "per 10 mmHg", "per year"; without a unit, "per 10". */
export function perText({ unit }: Column, amount: number): string {
  if (!unit) return `per ${amount}`
  const [, time] = timeUnit.exec(unit) ?? []
  if (amount === 1) return `per ${time ?? unit}`
  return `per ${amount}${unit === '%' ? '' : ' '}${time ? `${time}s` : unit}`
}

/** "Blood pressure (mmHg)", unless the label says so already. */
export function withUnit(label: string, { unit }: Column): string {
  const isSaid =
    unit &&
    label
      .toLowerCase()
      .split(/[\s(),[\]]+/)
      .includes(unit.toLowerCase())
  return !unit || isSaid || label.includes(`(${unit})`) ? label : `${label} (${unit})`
}

/** The unit that a name such as "personYears" or "Days of follow-up" gives. One with a scale in it, such as "years_x100", gives none. */
export function timeUnitInName(name: string): string | undefined {
  const words = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').toLowerCase()
  if (/\d|log|hundred|thousand|million|\bper\b/.test(words)) return undefined
  const units = words.match(/(?<=^|[^a-z]|\bp|person)(?:day|week|month|year)s(?![a-z])/g)
  return units?.length === 1 ? units[0] : undefined
}

/** For a sentence: person-time in the column's unit or, failing that, in the one that its name gives. */
export function personTimeWords(column: Column): string | undefined {
  if (column.unit || column.followUpUnit) return personTimeText(column)
  const unit = timeUnitInName(column.label || column.name)
  return unit && `person-${unit}`
}

/** "person-years", if the column's unit is known to be one of time. */
export function personTimeText({ unit, followUpUnit }: Column): string | undefined {
  const [, time] = timeUnit.exec((unit || followUpUnit || '').replace(/^person[- ]/i, '')) ?? []
  return time && `person-${time.toLowerCase()}s`
}
