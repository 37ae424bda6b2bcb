import type { Mark } from '@shared/data-check'
import type { Step } from '@shared/preparation'
import { addSettings, changeSteps } from '@renderer/data/column-steps'
import { withChangeOfCells } from '@shared/steps/settings'

export const markTitles: Record<Mark['kind'], string> = {
  'duplicate-row': 'Repeated rows',
  'duplicate-id': 'Repeated ids',
  'detection-limit': 'Detection limits',
  'stray-word': 'Stray words',
  'impossible-date': 'Impossible dates',
  'numbers-for-dates': 'Numbers that may be dates',
  'time-of-day': 'Times of day',
  'only-yes': 'Only yes, or blank',
  'missing-code': 'Likely missing codes',
  'near-duplicate-level': 'Levels spelled in two ways',
  'two-codes': 'Codes without names',
}

/** Marks of one kind with the same fixes, which one button can mend together. The gravest kinds come first. */
export function groupsOfMarks(marks: readonly Mark[]): { key: string; marks: Mark[] }[] {
  const kinds = Object.keys(markTitles)
  const groups = new Map<string, Mark[]>()
  for (const mark of [...marks].sort((a, b) => kinds.indexOf(a.kind) - kinds.indexOf(b.kind))) {
    const areSettings = mark.fixes.every(({ step }) => step.step === 'column')
    const key = JSON.stringify([
      mark.kind,
      mark.fixes.map(({ label }) => label),
      areSettings || [mark.column, mark.message],
    ])
    groups.set(key, [...(groups.get(key) ?? []), mark])
  }
  return [...groups].map(([key, each]) => ({ key, marks: each }))
}

/** Takes the fix at `choice` of each mark, as one change to undo. */
export function mend(marks: readonly Mark[], choice: number): Promise<boolean> {
  const fixes = marks.map((mark) => mark.fixes[choice].step)
  if (fixes.every((step) => step.step === 'column')) return addSettings(fixes)
  const withFix = (steps: Step[], fix: Step): Step[] =>
    fix.step === 'merge' || fix.step === 'correct' ? withChangeOfCells(steps, fix) : [...steps, fix]
  return changeSteps((steps) => fixes.reduce(withFix, steps))
}
