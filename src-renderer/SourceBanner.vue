<script setup lang="ts">
import { computed, onUnmounted } from 'vue'
import type { SourceNews } from '@shared/project-files'
import { withheldFormula } from '@shared/shared-copy'
import { locateSource, reloadSource } from './commands'
import { useProject } from './stores/project'
import { useSources } from './stores/sources'

/** A colleague can change a file on a shared drive while this window keeps the focus. */
const millisecondsBetweenLooks = 15_000

const [store, sources] = [useProject(), useSources()]
const lacksSteps = computed(() => !store.isDataAbsent && JSON.stringify(store.project).includes(withheldFormula))

function messageOf({ file, state, isHeld }: SourceNews): string {
  if (state === 'absent')
    return `This project was saved without its data (${file.name}). You can read and export its results.`
  if (state === 'missing')
    return `${file.name} is no longer where it was. Its results are kept, but cannot be run again without it.`
  const results = isHeld ? 'The results are from the earlier version.' : 'The results that use it are out of date.'
  return `${file.name} has changed since it was read. ${results}`
}

const look = (): void => void sources.look()
const timer = setInterval(look, millisecondsBetweenLooks)
window.addEventListener('focus', look)
onUnmounted(() => {
  clearInterval(timer)
  window.removeEventListener('focus', look)
})
</script>

<template>
  <div v-for="each in sources.news" :key="each.file.id" class="callout caution row" role="status">
    <p class="grow">{{ messageOf(each) }}</p>
    <button v-if="each.state === 'changed'" @click="reloadSource(each.file)">Reload and run again</button>
    <button v-if="!each.isHeld" @click="locateSource(each.file)">
      Locate {{ each.file.id === store.project.data?.id ? 'the data' : each.file.name }}…
    </button>
  </div>
  <p v-if="lacksSteps" class="callout caution" role="status">
    This copy lacks steps or filters that named people. Each is marked {{ withheldFormula }}. Enter it again, or delete
    the mark, before you run the analyses: without it the numbers will differ.
  </p>
</template>
