<script setup lang="ts">
import { computed, reactive, ref } from 'vue'
import type { TableRequest } from '@shared/data-view'
import { counted } from '@shared/text'
import { textIn } from '@renderer/common/inputs'
import TextField from '@renderer/common/TextField.vue'
import { useReply } from '@renderer/common/use-reply'
import { codesIn } from './codes-text'
import ProposalDialog from './ProposalDialog.vue'

const { table, columns } = defineProps<{ table: TableRequest; columns: string[] }>()
defineEmits<{ close: [] }>()
const { value: codes } = useReply('listCodes', () => ({ ...table, columns }))
const names = reactive(new Map<string, string>())
const missing = ref('')
const labels = computed(() =>
  Object.fromEntries([...names].flatMap(([code, name]) => (name.trim() ? [[code, name.trim()]] : []))),
)
const isEmpty = computed(() => Object.keys(labels.value).length === 0 && codesIn(missing.value).length === 0)
const {
  value: proposals,
  problem,
  isPending,
} = useReply('proposeSettings', () => ({
  ...table,
  columns,
  settings: { labels: labels.value, missing: codesIn(missing.value) },
}))
</script>

<template>
  <ProposalDialog
    :title="`Codes of ${columns.length === 1 ? columns[0] : counted(columns.length, 'column')}`"
    :proposals="proposals"
    :problem="problem"
    :is-pending="isPending"
    :placeholder="isEmpty ? 'Fill in the form to see what it does.' : 'No selected column holds those codes.'"
    @close="$emit('close')"
  >
    <TextField
      v-model="missing"
      label="Codes that mean missing"
      placeholder="Such as 9, 999, unknown"
      :hint="columns.length > 1 ? 'Where a code looks like a real value, the preview leaves it unticked.' : undefined"
    />
    <fieldset v-if="codes?.length" class="stack tight">
      <legend>Names of the codes</legend>
      <label v-for="{ code, name } in codes" :key="code" class="row">
        <span class="code clip" :title="code">{{ code }}</span>
        <input
          type="text"
          :aria-label="`Name of ${code}`"
          :placeholder="name"
          :value="names.get(code)"
          @input="names.set(code, textIn($event))"
        />
      </label>
      <p class="hint">Named codes make a column a category, in the order of the codes.</p>
    </fieldset>
  </ProposalDialog>
</template>

<style scoped>
.code {
  flex: none;
  width: 72px;
  text-align: right;
}
</style>
