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

/** "person-years", if the column's unit is known to be one of time. */
export function personTimeText({ unit, followUpUnit }: Column): string | undefined {
  const [, time] = timeUnit.exec((unit || followUpUnit || '').replace(/^person[- ]/i, '')) ?? []
  return time && `person-${time.toLowerCase()}s`
}
