<script setup lang="ts">
import type { MethodDeclaration } from '@shared/methods/declaration'
import type { Entry } from '@shared/project'
import { textIn } from '@renderer/common/inputs'
import { useProject } from '@renderer/stores/project'
import { vTextValue } from '@renderer/common/text-value'

defineProps<{ entry: Entry; method: MethodDeclaration }>()
const store = useProject()
</script>

<template>
  <details :open="Boolean(entry.subgroup || entry.filter)">
    <summary>{{ store.table && method.data !== 'none' ? 'Subgroups and notes' : 'Notes' }}</summary>
    <div class="stack">
      <template v-if="store.table && method.data !== 'none'">
        <label class="field">
          <span>Repeat within each level of</span>
          <select
            :value="entry.subgroup ?? ''"
            @change="store.changeEntry(entry.id, { subgroup: textIn($event) || undefined })"
          >
            <option value="">No subgroups</option>
            <option v-for="{ name } in store.columns.slice(0, 2000)" :key="name">{{ name }}</option>
          </select>
        </label>
        <label class="field">
          <span>Only the rows where</span>
          <input
            type="text"
            placeholder="age >= 50"
            v-text-value="entry.filter"
            @change="store.changeEntry(entry.id, { filter: textIn($event).trim() || undefined })"
          />
        </label>
      </template>
      <label class="field">
        <span>Notes, shown with the result</span>
        <textarea
          rows="3"
          v-text-value="entry.notes"
          @change="store.changeEntry(entry.id, { notes: textIn($event) })"
        />
      </label>
    </div>
  </details>
</template>
