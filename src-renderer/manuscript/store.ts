import { defineStore } from 'pinia'
import { computed, ref, watch } from 'vue'
import { entriesBehind, itemsOf, newItem } from '@shared/manuscript/items'
import type { Part } from '@shared/manuscript/lines'
import { labelsOf, placeFor } from '@shared/manuscript/numbers'
import { emptyManuscript, type Item, type Manuscript } from '@shared/manuscript/schema'
import type { Entry } from '@shared/project'
import { moved } from '@renderer/common/inputs'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import { useRuns } from '@renderer/stores/runs'

/** Stands in place of an item's id when the methods section is chosen. */
export const methodsId = 'methods'

/** The changes that she can make to the manuscript. Each is one step of the project's undo. */
export const useManuscript = defineStore('manuscript', () => {
  const [ui, store, runs] = [useInterface(), useProject(), useRuns()]
  const settings = computed(() => store.project.manuscript ?? emptyManuscript)
  const items = computed(() => itemsOf(store.project))
  const labels = computed(() => labelsOf(items.value))
  const wantedId = ref<string>()
  const chosenId = computed({
    get: () =>
      wantedId.value === methodsId
        ? methodsId
        : (items.value.find(({ id }) => id === wantedId.value) ?? items.value.at(0))?.id,
    set: (id) => (wantedId.value = id),
  })
  const placeOf = (id: string): number => items.value.findIndex((item) => item.id === id)
  const labelOf = ({ id }: Item): string => labels.value[placeOf(id)]

  function change(changes: Partial<Manuscript>): void {
    store.change({ manuscript: { ...settings.value, ...changes } })
  }

  function changeItem(id: string, changes: Partial<Item>): void {
    change({ items: items.value.map((item) => (item.id === id ? { ...item, ...changes } : item)) })
  }

  function insert(item: Item, place: number): void {
    change({ items: [...items.value.slice(0, place), item, ...items.value.slice(place)] })
    wantedId.value = item.id
  }

  function add(entry: Entry | undefined, part: Part): void {
    const result = entry && runs.results.get(entry.id)?.result
    const item = newItem(store.project, entry, part, crypto.randomUUID(), result)
    insert(item, placeFor(item, items.value))
    ui.tell(`Added to the manuscript as ${labelOf(item)}.`)
  }

  const restingOn = (entry: Entry): Item[] =>
    items.value.filter((item) => entriesBehind(store.project, item).includes(entry))

  function removeWithItems({ id }: Entry): void {
    store.change({
      entries: store.project.entries.filter((entry) => entry.id !== id),
      manuscript: { ...settings.value, items: items.value.filter(({ entryId }) => entryId !== id) },
    })
  }

  function show(id: string): void {
    wantedId.value = id
    ui.view = { kind: 'manuscript' }
  }

  watch(
    () => store.openingCount,
    () => (wantedId.value = undefined),
  )

  return {
    settings,
    items,
    chosenId,
    labelOf,
    change,
    changeItem,
    add,
    duplicate: (item: Item): void =>
      insert({ ...item, id: crypto.randomUUID(), number: undefined }, placeOf(item.id) + 1),
    remove: (id: string): void => change({ items: items.value.filter((item) => item.id !== id) }),
    move: (id: string, by: number): void => change({ items: moved(items.value, placeOf(id), by) }),
    restingOn,
    removeWithItems,
    show,
  }
})
