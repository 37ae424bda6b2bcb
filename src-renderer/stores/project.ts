import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import type { TableRequest } from '@shared/data-view'
import { stepsOfEntry } from '@shared/entry-rows'
import { emptyProject, type Entry, type Project } from '@shared/project'
import { call, plain } from '@renderer/api'
import { useReply } from '@renderer/common/use-reply'
import { useInterface } from './interface'

const mostUndoSteps = 200

/** The open project and its history. A project is never changed in place: each edit makes a new one. */
export const useProject = defineStore('project', () => {
  const ui = useInterface()
  const opened = shallowRef<Project>()
  const saved = shallowRef<Project>()
  const past = shallowRef<Project[]>([])
  const future = shallowRef<Project[]>([])
  const absentFiles = shallowRef<string[]>([])
  /** Counts what is worth saving though no form has changed: a long run, or a source that was located. */
  const gains = shallowRef(0)
  const savedGains = shallowRef(0)
  /** How many projects have been opened, so that a view can start afresh with each. */
  const openingCount = shallowRef(0)

  const project = computed(() => opened.value ?? emptyProject())
  const isDirty = computed(() => opened.value !== saved.value || gains.value !== savedGains.value)
  const entry = computed(() => project.value.entries.find(({ id }) => ui.view.kind === 'entry' && ui.view.id === id))
  const isDataAbsent = computed(() => absentFiles.value.includes(project.value.data?.id ?? ''))
  /** While an analysis is shown, the table as that analysis has it. */
  const table = computed((): TableRequest | undefined => {
    const { data, steps, tables } = project.value
    return data && !isDataAbsent.value
      ? { file: data, steps: stepsOfEntry(steps, entry.value ?? {}), tables }
      : undefined
  })
  const { value: tableInfo, problem: tableProblem } = useReply('describeTable', () => table.value)
  const columns = computed(() => tableInfo.value?.columns ?? [])

  function load(next: Project | undefined, isUnsaved: boolean = false, absent: string[] = []): void {
    openingCount.value++
    opened.value = next
    saved.value = isUnsaved ? undefined : next
    past.value = future.value = []
    absentFiles.value = absent
    savedGains.value = gains.value
  }

  function change(changes: Partial<Project>): void {
    const next = plain({ ...project.value, ...changes })
    if (opened.value && JSON.stringify(next) === JSON.stringify(opened.value)) return
    if (opened.value) past.value = [...past.value.slice(-mostUndoSteps), opened.value]
    future.value = []
    opened.value = next
  }

  /** Several changes that one Undo takes back. */
  function asOneChange(act: () => void): void {
    const [before, earlier] = [opened.value, past.value]
    act()
    if (before && opened.value !== before) past.value = [...earlier.slice(-mostUndoSteps), before]
  }

  function changeEntry(id: string, changes: Partial<Entry>): void {
    change({ entries: project.value.entries.map((each) => (each.id === id ? { ...each, ...changes } : each)) })
  }

  function addEntry(given: Omit<Entry, 'id'>): void {
    const { entries } = project.value
    let title = given.title
    for (let copy = 2; entries.some((each) => each.title === title); copy++)
      title = `${given.title.replace(/ \d+$/, '')} ${copy}`
    const id = crypto.randomUUID()
    change({ entries: [...entries, { ...given, id, title }] })
    ui.view = { kind: 'entry', id }
  }

  function removeEntry(id: string): void {
    change({ entries: project.value.entries.filter((each) => each.id !== id) })
  }

  function travel(from: typeof past, to: typeof past): void {
    const target = from.value.at(-1)
    if (!target) return
    from.value = from.value.slice(0, -1)
    to.value = [...to.value, project.value]
    opened.value = target
  }

  async function save(mode: 'save' | 'save-as'): Promise<void> {
    const [written, writtenGains] = [opened.value, gains.value]
    const name = written ? await call('save', { project: written, mode }) : null
    ui.tellSaved(name)
    if (!name) return
    saved.value = written
    savedGains.value = writtenGains
    keep()
  }

  function keep(): void {
    if (opened.value) void call('keep', { project: opened.value, isDirty: isDirty.value })
  }

  watch([opened, isDirty], keep)
  watch([entry, opened], () => {
    if (ui.view.kind === 'entry' && !entry.value) ui.view = { kind: project.value.data ? 'data' : 'gallery' }
  })

  return {
    project,
    isOpen: computed(() => opened.value !== undefined),
    openingCount,
    isDirty,
    noteUnsaved: (): void => void gains.value++,
    absentFiles,
    isDataAbsent,
    entry,
    table,
    tableInfo,
    tableProblem,
    columns,
    canUndo: computed(() => past.value.length > 0),
    canRedo: computed(() => future.value.length > 0),
    undo: (): void => travel(past, future),
    redo: (): void => travel(future, past),
    load,
    change,
    asOneChange,
    changeEntry,
    addEntry,
    removeEntry,
    save,
    keep,
  }
})
