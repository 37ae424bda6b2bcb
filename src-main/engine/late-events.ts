import { asList } from '@shared/as-list'
import { columnInFormula, textInFormula } from '@shared/formula-reference'
import { outcomesOf } from '@shared/repeat'
import type { Action, Warning } from '@shared/result'
import type { StepOf } from '@shared/steps/catalog'
import { named } from '@shared/steps/definition'
import { labelOf } from '@main/data/coding'
import { lateEvents } from '@main/data/late-events'
import type { Column, Table } from '@main/data/table'
import type { CheckedAnalysis } from './check'

/** The step that makes an event column with no event after the end of the study. */
function censoring({ to, eventDate, until }: StepOf<'follow-up'>, event: Column, level: string): StepOf<'derive'> {
  const ends = [...new Set(named(...asList(to), eventDate))].map(columnInFormula)
  const value = event.type === 'category' ? textInFormula(level) : level
  const formula = `if(first(earliest(${ends.join(', ')}) > "${until}", 0), 0, ${columnInFormula(event.name)} == ${value})`
  return { step: 'derive', name: `${labelOf(event)} by ${until}`, formula }
}

export function warningsOfLateEvents({ method, analysis }: CheckedAnalysis, table: Table): Warning[] {
  const role = ['event', 'outcome'].find((name) => name in method.roles)
  // A method of competing events censors such rows itself.
  if (!role || !('time' in method.roles) || 'status' in method.roles) return []
  return outcomesOf(method, analysis).flatMap(({ variables }, index): Warning[] => {
    const [time, event] = ['time', role].map((name) =>
      table.columns.find((column) => column.name === asList(variables[name])[0]),
    )
    const late = time && event && lateEvents(table, time, event)
    if (!late) return []
    const followUp = analysis.steps?.find(
      (each) => each.step === 'follow-up' && [each.name, each.endName].includes(time.name),
    )
    if (followUp?.step !== 'follow-up') return [late.warning]
    const step = censoring(followUp, event, late.level)
    const outcomes = analysis.repeat?.outcomes?.map((entry, k) =>
      k !== index ? entry : typeof entry === 'string' ? step.name : { ...entry, [role]: step.name },
    )
    const place: Partial<Action> = outcomes?.length ? { repeat: { outcomes } } : { variables: { [role]: step.name } }
    return [{ ...late.warning, fix: { label: 'Censor them at the end of the study', steps: [step], ...place } }]
  })
}
