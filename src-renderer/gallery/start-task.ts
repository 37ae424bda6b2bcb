import { methodOf } from '@shared/methods/catalog'
import { comparisonId, comparisonName, type Entry } from '@shared/project'
import { startStep } from '@renderer/data/steps/start-step'
import { useDataView } from '@renderer/data/view-store'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import { newDraft, type Way } from './drafts'
import { useGuide } from './guide-store'
import type { OutcomeKind, Place, Task } from './task'

/** Why a task cannot be started yet, if it cannot. */
export function lackOfTask({ start }: Task): string | undefined {
  const { data, entries } = useProject().project
  if (start.kind === 'comparison')
    return entries.filter(({ method }) => method !== comparisonId).length < 2 ? 'Needs two analyses.' : undefined
  const needsNoFile =
    start.kind === 'method'
      ? (methodOf(start.method).data ?? 'required') !== 'required' && !start.settings
      : start.kind === 'place' && ['manuscript', 'report', 'house-style'].includes(start.place)
  return data || needsNoFile ? undefined : 'Needs a data file.'
}

function showMainTable(): void {
  useDataView().tableName = undefined
  useInterface().view = { kind: 'data' }
}

function goTo(place: Place): void {
  const ui = useInterface()
  if (place === 'manuscript') ui.view = { kind: place }
  else if (place === 'variables' || place === 'check' || place === 'flow') {
    showMainTable()
    useDataView().mode = place
  } else ui.dialog = { kind: place }
}

/** For any task but one that asks for the outcome first. */
export function startTask(task: Task): void {
  const [store, { start }] = [useProject(), task]
  if (start.kind === 'comparison') store.addEntry({ method: comparisonId, title: comparisonName })
  else if (start.kind === 'place') goTo(start.place)
  else if (start.kind === 'step') {
    showMainTable()
    startStep(start.step, start.computing)
  } else if (start.kind === 'method') {
    const { options, ...settings } = start.settings ?? {}
    const draft = newDraft(store.project, start.method, options)
    store.addEntry({ ...draft, ...settings, title: task.title ?? draft.title })
  }
  useGuide().begin(task)
}

export function startFresh(task: Task, { draft }: Way<OutcomeKind>): void {
  useProject().addEntry({ ...draft, title: task.title ?? draft.title })
  useGuide().begin(task)
}

export function startFrom(task: Task, { source, draft }: Way<Entry>): void {
  const store = useProject()
  if (task.start.kind === 'model' && task.start.existing === 'add') {
    store.changeEntry(source.id, draft)
    useInterface().view = { kind: 'entry', id: source.id }
  } else store.addEntry({ ...draft, plotEdits: undefined, title: task.title ?? `${source.title}: ${task.name}` })
  useGuide().begin(task)
}
