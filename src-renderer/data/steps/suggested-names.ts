import type { StepOf } from '@shared/steps/catalog'
import { statisticWords } from '@shared/steps/rows'
import { listed } from '@shared/text'

/** What a step calls its work if the user gives no name. The field shows it as its placeholder. */
export const suggestedName = {
  cut: ({ column }: StepOf<'cut'>): string => `${column} group`,
  merge: ({ levels }: StepOf<'merge'>): string => levels.join(' or '),
  indicator: ({ column, levels }: StepOf<'indicator'>): string =>
    levels.length === 0 ? '' : `${column} ${listed(levels.map(String), 3, 'or')}`,
  summary: ({ column, statistic }: StepOf<'summarize'>['columns'][number]): string =>
    column === undefined ? 'number of rows' : `${statisticWords[statistic]} of ${column}`,
}

/** The name, with a number after it if it is taken. */
export function freeName(wanted: string, taken: readonly string[]): string {
  let name = wanted
  for (let copy = 2; taken.includes(name); copy++) name = `${wanted} ${copy}`
  return name
}
