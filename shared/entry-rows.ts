import { asList } from './as-list'
import type { MethodDeclaration } from './methods/declaration'
import type { Entry, Project } from './project'
import { columnsMade, columnsRead, type Step } from './steps/catalog'
import { type DrawStep, pieceNamesOf, setNamesOf, type SplitStep } from './steps/cohort'

// One paper analyses a cohort as it is, in pieces, and in drawn sets. So each analysis may skip a split or a draw.

export type CohortStep = SplitStep | DrawStep

export const isCohortStep = (step: Step): step is CohortStep =>
  step.step === 'split-follow-up' || step.step === 'draw-controls'

/** What an entry's `skips` call the step: its first new column, which no other step can make. */
export const skipKeyOf = (step: CohortStep): string => columnsMade(step)[0]

/** The project's steps without those that the entry skips and those that need them, and then the entry's own. */
export function stepsOfEntry(steps: Step[], { skips = [], steps: own = [] }: Pick<Entry, 'skips' | 'steps'>): Step[] {
  if (skips.length + own.length === 0) return steps
  const [made, absent, unspent] = [new Set<string>(), new Set<string>(), new Set<string>()]
  const kept = steps.filter((step) => {
    const isSkipped =
      (isCohortStep(step) && skips.includes(skipKeyOf(step))) ||
      columnsRead(step).some((name) => absent.has(name)) ||
      // What is said of a split's 0/1 event does not fit the codes that it was made from.
      (step.step === 'column' && unspent.has(step.column))
    for (const name of columnsMade(step)) {
      if (!isSkipped) absent.delete(name)
      // A draw after a split names the split's `person` as its own.
      if (!made.has(name)) (isSkipped ? absent : made).add(name)
    }
    if (isSkipped && step.step === 'split-follow-up') for (const name of asList(step.event)) unspent.add(name)
    return !isSkipped
  })
  return [...kept, ...own]
}

/** The analyses that exist keep the rows that they have, when a split or a draw is added. */
export function withSteps({ steps: old, entries }: Project, steps: Step[]): Pick<Project, 'steps' | 'entries'> {
  const [before, after] = [old, steps].map((each) => each.filter(isCohortStep).map(skipKeyOf))
  const kept = entries.map((entry) => {
    const skips = after.filter((key) => !before.includes(key) || entry.skips?.includes(key))
    return { ...entry, skips: skips.length > 0 ? skips : undefined }
  })
  return { steps, entries: kept }
}

/** The roles and options that suit the rows that the step makes. */
export function entriesFor(method: MethodDeclaration, step: CohortStep): Pick<Entry, 'variables' | 'options'> {
  if (step.step === 'split-follow-up') {
    const names = { ...pieceNamesOf(step), event: asList(step.event)[0] }
    const { roles = {}, options } = method.pieces ?? {}
    return {
      variables: Object.fromEntries(Object.entries(roles).map(([role, key]) => [role, names[key]])),
      options: step.unit && 'timeUnit' in method.options ? { ...options, timeUnit: step.unit } : options,
    }
  }
  const { isCase, matchedSet } = setNamesOf(step)
  const caseRole = method.withoutSets === 'describes' ? 'group' : 'outcome'
  const variables = Object.entries({ [caseRole]: isCase, set: [matchedSet] }).filter(([role]) => role in method.roles)
  return { variables: Object.fromEntries(variables) }
}

function suits({ roles, pieces, withoutSets }: MethodDeclaration, step: CohortStep): boolean {
  if (step.step === 'split-follow-up') return pieces !== undefined
  return 'set' in roles || (step.sampling === 'non-cases' && withoutSets !== undefined)
}

/** A new analysis starts from the last split or draw that its method can use, with the new columns in their roles. */
export function startingRows(steps: Step[], method: MethodDeclaration): Pick<Entry, 'skips' | 'variables' | 'options'> {
  const all = steps.filter(isCohortStep)
  const last = all.map((step) => suits(method, step)).lastIndexOf(true)
  const skips = all.slice(last + 1).map(skipKeyOf)
  return { ...(last >= 0 && entriesFor(method, all[last])), ...(skips.length > 0 && { skips }) }
}
