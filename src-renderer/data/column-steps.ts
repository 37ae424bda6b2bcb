import type { ColumnSettings } from '@shared/preparation'
import { useProject } from '@renderer/stores/project'

/**
 * Records a setting as a step. It joins the column's last step of settings, unless a later step changed the levels that
 * the setting may name. So a missing code acts before the formulas that use the column, whenever it was declared.
 */
export function setColumn(column: string, changes: ColumnSettings): void {
  const store = useProject()
  const steps = [...store.project.steps]
  const lastWhere = (kind: string): number =>
    steps.map((step) => step.step === kind && 'column' in step && step.column === column).lastIndexOf(true)
  const [own, merged] = [lastWhere('column'), lastWhere('merge')]
  const step = steps[own]
  if (own > merged && step.step === 'column') {
    const outdated = changes.type ? { order: undefined, reference: undefined } : {}
    steps[own] = { ...step, settings: { ...step.settings, ...outdated, ...changes } }
  } else {
    const made = steps.findIndex((each) => 'name' in each && each.name === column)
    steps.splice(Math.max(merged, made) + 1, 0, { step: 'column', column, settings: changes })
  }
  store.change({ steps })
}

/** The missing codes that `setColumn` would replace. */
export function missingCodesOf(column: string): NonNullable<ColumnSettings['missing']> {
  const own = useProject()
    .project.steps.filter((step) => 'column' in step && step.column === column && step.step !== 'cut')
    .at(-1)
  return (own?.step === 'column' && own.settings.missing) || []
}
