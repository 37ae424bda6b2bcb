import { computed, reactive } from 'vue'
import { type Leaf, supplementLeaves } from '@shared/manuscript/document'
import { dataFlowRequest, entriesUsed, type ShownItem, shownItems, type Sources } from '@shared/manuscript/items'
import { type ShownMethods, shownMethods } from '@shared/manuscript/methods'
import type { Entry } from '@shared/project'
import { useReply } from '@renderer/common/use-reply'
import { useProject } from '@renderer/stores/project'
import { useRuns } from '@renderer/stores/runs'

export interface Shown {
  readonly items: ShownItem[]
  readonly methods?: ShownMethods
  readonly supplement: Leaf[]
  /** The analyses in use that have no current result. */
  readonly outOfDate: Entry[]
  /** The flow diagram of the data is still being worked out. */
  readonly isDrawing: boolean
}

/** The manuscript as it stands, from the results that are current and no others. */
export function useShown(): Shown {
  const [store, runs] = [useProject(), useRuns()]
  const flow = useReply('drawFlow', () => (store.isDataAbsent ? undefined : dataFlowRequest(store.project)))
  // A result from a copy without the data lacks some parts, which a run brings back once the data are located.
  const isWhole = (entry: Entry): boolean =>
    runs.isCurrent(entry) && !(runs.results.get(entry.id)?.isPartial && runs.canRun(entry))
  const used = computed(() => entriesUsed(store.project))
  const sources = computed((): Sources => {
    const current = new Map(used.value.filter(isWhole).map((entry) => [entry, runs.results.get(entry.id)?.result]))
    const isDrawn = !flow.isPending.value && !store.tableInfo?.failedStep
    return { resultOf: (entry) => current.get(entry), flow: isDrawn ? flow.value.value : undefined }
  })
  const items = computed(() => shownItems(store.project, sources.value))
  return reactive({
    items,
    methods: computed(() => shownMethods(store.project, sources.value, items.value)),
    supplement: computed(() =>
      store.project.manuscript?.withSupplement ? supplementLeaves(store.project, sources.value) : [],
    ),
    outOfDate: computed(() => used.value.filter((entry) => !sources.value.resultOf(entry))),
    isDrawing: flow.isPending,
  }) as Shown
}
