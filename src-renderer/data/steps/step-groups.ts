import { describeSettings } from '@shared/column-settings'
import { describeStep, type Step } from '@shared/steps/catalog'
import { counted, listed } from '@shared/text'

/** A line of the list of steps: one step, or the same settings on one column after another. */
export interface StepGroup {
  first: number
  steps: Step[]
  text: string
}

const settingsKey = (step: Step | undefined): string | undefined =>
  step?.step === 'column' ? describeSettings(step.settings) : undefined

export const columnsSetBy = ({ steps }: Pick<StepGroup, 'steps'>): string[] =>
  steps.flatMap((step) => (step.step === 'column' ? [step.column] : []))

export function groupsOfSteps(all: readonly Step[]): StepGroup[] {
  const groups: Omit<StepGroup, 'text'>[] = []
  all.forEach((step, index) => {
    const key = settingsKey(step)
    if (key === undefined || key !== settingsKey(all[index - 1])) groups.push({ first: index, steps: [] })
    groups[groups.length - 1].steps.push(step)
  })
  return groups.map((group) => {
    const [columns, [step]] = [columnsSetBy(group), group.steps]
    const subject =
      columns.length > 3 || columns.join().length > 80
        ? `${columns[0]} and ${counted(columns.length - 1, 'more column')}`
        : listed(columns)
    return {
      ...group,
      text:
        columns.length > 1
          ? `${subject}: ${settingsKey(step)}`
          : step.step === 'filter' && step.reason
            ? `Leave out: ${step.reason}`
            : describeStep(step),
    }
  })
}
