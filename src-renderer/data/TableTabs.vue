<script setup lang="ts">
import { Plus, TriangleAlert } from '@lucide/vue'
import { computed } from 'vue'
import ActionMenu, { type MenuItem } from '@renderer/common/ActionMenu.vue'
import { useProject } from '@renderer/stores/project'
import { addFile, addSheet } from './tables'
import { useDataView } from './view-store'

const [store, view] = [useProject(), useDataView()]
const additions = computed((): MenuItem[] => [
  ...view.otherSheets.map((sheet) => ({ label: `The sheet ${sheet}`, act: () => addSheet(sheet) })),
  { label: 'Another file…', act: addFile },
])
</script>

<template>
  <div class="row tables" role="group" aria-label="Tables">
    <div class="row scroll tabs">
      <button
        class="quiet"
        :aria-pressed="view.tableName === undefined"
        title="Analyses use this table"
        @click="view.tableName = undefined"
      >
        {{ view.mainSheet ?? store.project.data?.name }}
        <span v-if="view.tableNames.length > 0" class="hint">analysed</span>
        <TriangleAlert
          v-if="store.tableInfo?.failedStep"
          class="failed"
          role="img"
          :aria-hidden="false"
          aria-label="A step fails"
        />
      </button>
      <button
        v-for="name in view.tableNames"
        :key="name"
        class="quiet"
        :aria-pressed="view.tableName === name"
        @click="view.tableName = name"
      >
        {{ name }}
      </button>
    </div>
    <ActionMenu class="link" label="Add a table" :items="additions"><Plus />Add a table</ActionMenu>
  </div>
</template>

<style scoped>
.tables {
  flex: none;
  padding: 3px 10px;
  border-top: 1px solid var(--line);
  white-space: nowrap;
}
.tabs {
  gap: 2px;
}
.hint {
  font-weight: 400;
}
.failed {
  color: var(--danger);
}
</style>
