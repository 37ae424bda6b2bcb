import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import { filesOf } from '@shared/project'
import type { SourceNews } from '@shared/project-files'
import { call } from '@renderer/api'
import { useProject } from './project'

/** What is known of the project's sources on the disk. */
export const useSources = defineStore('sources', () => {
  const store = useProject()
  const heard = shallowRef<SourceNews[]>([])
  let lookCount = 0

  const ids = computed(() => filesOf(store.project).map(({ id }) => id))
  const news = computed(() => heard.value.filter(({ file }) => ids.value.includes(file.id)))
  const idsWhere = (test: (each: SourceNews) => boolean): string[] => news.value.filter(test).map(({ file }) => file.id)

  async function look(): Promise<void> {
    const count = ++lookCount
    const reply = store.isOpen ? await call('lookAtSources', { project: store.project }) : []
    if (count === lookCount && JSON.stringify(reply) !== JSON.stringify(heard.value)) heard.value = reply
  }

  /** For a project that has just been opened, whose sources may have the same ids and other places. */
  function forget(): void {
    heard.value = []
    queueMicrotask(() => void look())
  }

  watch(() => ids.value.join(), look)

  return {
    news,
    /** The sources whose earlier contents are gone, so that what was made from them is out of date. */
    replacedIds: computed(() => idsWhere(({ state, isHeld }) => state === 'changed' && !isHeld)),
    /** The sources that nothing can be run on. */
    unusableIds: computed(() => [...store.absentFiles, ...idsWhere(({ isHeld }) => !isHeld)]),
    look,
    forget,
  }
})
