<script setup lang="ts">
import { computed, ref } from 'vue'
import { describeSettings } from '@shared/column-settings'
import type { Proposal, TableRequest } from '@shared/data-view'
import type { FileRef } from '@shared/project'
import { capitalized, counted, listed } from '@shared/text'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import { useReply } from '@renderer/common/use-reply'
import { useProject } from '@renderer/stores/project'
import ProposalDialog from './ProposalDialog.vue'
import { chooseTable, isCodebookName } from './tables'
import { useDataView } from './view-store'

const { table } = defineProps<{ table: TableRequest }>()
defineEmits<{ close: [] }>()
const [{ project }, view] = [useProject(), useDataView()]
const books = ref(
  new Map<string, FileRef>([
    ...view.otherSheets.map((sheet): [string, FileRef] => [
      `The sheet ${sheet}`,
      { ...(project.data ?? table.file), read: { sheet } },
    ]),
    ...Object.entries(project.tables ?? {}).map(([name, { data }]): [string, FileRef] => [`The table ${name}`, data]),
  ]),
)
const chosen = ref([...books.value.keys()].find(isCodebookName))
const {
  value: preview,
  problem,
  isPending,
} = useReply('previewCodebook', () => {
  const book = books.value.get(chosen.value ?? '')
  return book && { ...table, book }
})
const proposals = computed(() =>
  preview.value?.columns.map(({ column, settings, remarks }): Proposal => ({
    column,
    settings,
    effect: `${capitalized(describeSettings(settings))}.`,
    remark: remarks.join(' '),
  })),
)

function take(file: FileRef): void {
  books.value.set(file.name, file)
  chosen.value = file.name
}
</script>

<template>
  <ProposalDialog
    title="Use a codebook"
    :proposals="proposals"
    :problem="problem"
    :is-pending="isPending"
    :placeholder="
      preview ? 'The codebook describes no column of this table.' : 'Choose a codebook to see what it would set.'
    "
    @close="$emit('close')"
  >
    <p class="muted">
      A sheet with a column of names, and one of labels or of codes such as “1=yes 2=no 9=unknown”; or a REDCap data
      dictionary.
    </p>
    <ChoiceField
      v-if="books.size > 0"
      v-model="chosen"
      label="Codebook"
      :choices="Object.fromEntries([...books.keys()].map((name) => [name, name]))"
    />
    <div><button @click="chooseTable('Use this codebook', take)">Open a file…</button></div>
    <p v-if="preview?.unmatched.length" class="callout caution">
      The table has no column named
      {{
        listed(
          preview.unmatched.map((name) => `“${name}”`),
          8,
          'or',
        )
      }}. To give several columns the same codes, select them under Variables.
    </p>
    <p v-if="preview?.undescribed.length" class="hint">
      The codebook says nothing of {{ counted(preview.undescribed.length, 'column') }}:
      {{ listed(preview.undescribed, 4) }}.
    </p>
  </ProposalDialog>
</template>
