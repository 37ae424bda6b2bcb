<script setup lang="ts">
import type { Entry } from '@shared/project'
import { textIn } from '@renderer/common/inputs'
import { useProject } from '@renderer/stores/project'
import { vTextValue } from '@renderer/common/text-value'

defineProps<{ entry: Entry }>()
const store = useProject()
</script>

<template>
  <header class="row">
    <h1 class="unseen">{{ entry.title }}</h1>
    <input
      id="entry-title"
      type="text"
      class="inline"
      aria-label="Title of the analysis"
      v-text-value="entry.title"
      @change="store.changeEntry(entry.id, { title: textIn($event).trim() || entry.title })"
    />
    <slot />
  </header>
</template>

<style scoped>
header {
  flex: none;
  height: 47px;
  padding: 0 10px 0 6px;
  border-bottom: 1px solid var(--line);
  font-size: 15px;
}
</style>
