<script setup lang="ts">
import { computed, ref } from 'vue'
import { belowLimitWords, type ColumnSettings } from '@shared/column-settings'
import type { TableRequest } from '@shared/data-view'
import { capitalized, counted } from '@shared/text'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import { numberOrText } from '@renderer/common/inputs'
import TextField from '@renderer/common/TextField.vue'
import { useReply } from '@renderer/common/use-reply'
import ProposalDialog from './ProposalDialog.vue'

const { table, columns } = defineProps<{ table: TableRequest; columns: string[] }>()
defineEmits<{ close: [] }>()
const kinds = { word: 'A word or code, such as <LOD', empty: 'Empty', limit: 'A detection limit, such as <0.3' }
const rules = Object.fromEntries(Object.entries(belowLimitWords).map(([rule, words]) => [rule, capitalized(words)]))
const kind = ref<keyof typeof kinds>('word')
const [word, value, rule] = [ref(''), ref(''), ref('half')]
const settings = computed((): ColumnSettings | undefined => {
  if (kind.value === 'limit') return { belowLimit: rule.value as ColumnSettings['belowLimit'] }
  const [from, to] = [kind.value === 'empty' ? '' : word.value.trim() || undefined, numberOrText(value.value)]
  return from === undefined || to === undefined ? undefined : { replace: { [from]: to } }
})
const {
  value: proposals,
  problem,
  isPending,
} = useReply('proposeSettings', () => settings.value && { ...table, columns, settings: settings.value })
</script>

<template>
  <ProposalDialog
    :title="`Put a value in ${columns.length === 1 ? columns[0] : counted(columns.length, 'column')}`"
    :proposals="proposals"
    :problem="problem"
    :is-pending="isPending"
    :placeholder="settings ? 'No selected column has such a cell.' : 'Fill in the form to see what it does.'"
    @close="$emit('close')"
  >
    <ChoiceField
      v-model="kind"
      label="Where a cell is"
      :choices="kinds"
      :hint="
        kind === 'empty'
          ? 'For a question that was skipped because its answer is known, such as cigarettes a day in those who never smoked.'
          : undefined
      "
    />
    <TextField v-if="kind === 'word'" v-model="word" label="The word or code" />
    <ChoiceField
      v-if="kind === 'limit'"
      v-model="rule"
      label="Put in"
      :choices="rules"
      hint="A value above a limit, such as >200, becomes the limit."
    />
    <TextField v-else v-model="value" label="Put in" />
    <p class="hint">Results that use the column say what was put in, and in how many cells.</p>
  </ProposalDialog>
</template>
