<script setup lang="ts">
import { ref } from 'vue'
import type { MethodDeclaration } from '@shared/methods/declaration'
import type { Entry } from '@shared/project'
import { textIn } from '@renderer/common/inputs'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import RowChooser from '@renderer/data/conditions/RowChooser.vue'
import { useProject } from '@renderer/stores/project'
import { vTextValue } from '@renderer/common/text-value'

const { entry } = defineProps<{ entry: Entry; method: MethodDeclaration }>()
const store = useProject()
/** The choice of rows, while its dialog is open. */
const formula = ref<string>()

function applyFormula(): void {
  store.changeEntry(entry.id, { filter: formula.value?.trim() })
  formula.value = undefined
}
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
        <div><button class="link" @click="formula = entry.filter ?? ''">Choose the rows by pointing…</button></div>
        <ChoiceField
          label="Flow diagram"
          :choices="{ usual: 'If an exclusion has a reason', true: 'Always', false: 'Never' }"
          :model-value="String(entry.flowDiagram ?? 'usual')"
          @update:model-value="
            store.changeEntry(entry.id, { flowDiagram: $event === 'usual' ? undefined : $event === 'true' })
          "
        />
        <ModalDialog
          v-if="formula !== undefined"
          title="Rows of this analysis"
          :width="480"
          @close="formula = undefined"
        >
          <p class="muted">
            Only the rows where this holds are analysed. To leave rows out of every analysis, with a reason, use Prepare
            under Data.
          </p>
          <RowChooser v-model="formula" :columns="store.columns" :table="store.table" is-filter />
          <template #actions>
            <button @click="formula = undefined">Cancel</button>
            <button class="primary" :disabled="formula.trim() === ''" @click="applyFormula">Apply</button>
          </template>
        </ModalDialog>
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
