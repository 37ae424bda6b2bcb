import type { Condition, Option, Role } from '@shared/methods/declaration'

/** For a method that works either from rows or from the typed cells of a table. */
export const usesRows: Condition = (form) => form.option('counts') === undefined

export const countsOption = {
  kind: 'fields',
  label: 'Type the counts',
  leads: true,
  integer: true,
  min: 0,
  max: 1e9,
} as const satisfies Partial<Option>

export const yesNoExposure = {
  label: 'Exposure',
  help: 'A 0/1 column, or a category with two levels. The level that is not the reference counts as exposed.',
  accepts: 'two-level',
  required: true,
  when: usesRows,
} as const satisfies Role
