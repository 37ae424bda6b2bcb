<script setup lang="ts">
import { comparisonId, type Entry } from '@shared/project'
import { toggled } from '@renderer/common/inputs'
import { useProject } from '@renderer/stores/project'
import EntryHeading from './EntryHeading.vue'

defineProps<{ entry: Entry }>()
const store = useProject()
</script>

<template>
  <section aria-label="Form">
    <EntryHeading :entry="entry" />
    <fieldset class="stack">
      <legend>Analyses to set side by side</legend>
      <label
        v-for="{ id, title } in store.project.entries.filter(({ method }) => method !== comparisonId)"
        :key="id"
        class="row"
      >
        <input
          type="checkbox"
          :checked="entry.models?.includes(id)"
          @change="store.changeEntry(entry.id, { models: toggled(entry.models ?? [], id) })"
        />{{ title }}
      </label>
      <p class="hint">
        Each is headed by its title. To compare models, duplicate an analysis and change its covariates.
      </p>
    </fieldset>
  </section>
</template>

<style scoped>
section {
  width: 280px;
}
fieldset {
  margin: 14px;
}
</style>
