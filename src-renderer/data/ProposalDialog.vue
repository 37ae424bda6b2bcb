<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Proposal } from '@shared/data-view'
import { counted } from '@shared/text'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { addSettings } from './column-steps'
import ProposalList from './ProposalList.vue'
import { reasonIn } from './steps/refusals'
import { useDataView } from './view-store'

const { proposals = [] } = defineProps<{
  title: string
  proposals?: Proposal[]
  /** Stands in the preview while there are no proposals. */
  placeholder: string
  problem?: string
  isPending: boolean
}>()
const emit = defineEmits<{ close: [] }>()
const view = useDataView()
const accepted = shallowRef<Proposal[]>([])
const columnCount = computed(() => new Set(accepted.value.map(({ column }) => column)).size)

async function apply(): Promise<void> {
  // A refusal is a message in the window behind, so the dialog makes way for it.
  const changes = accepted.value
  emit('close')
  await addSettings(changes)
}
</script>

<template>
  <ModalDialog :title="title" :width="980" @close="emit('close')">
    <div class="halves">
      <div class="stack scroll fields"><slot /></div>
      <section class="stack scroll preview" aria-label="Preview" :aria-busy="isPending" tabindex="0">
        <h3>Preview</h3>
        <p v-if="problem" class="callout caution">{{ reasonIn(problem) }}</p>
        <p v-else-if="proposals.length === 0" class="muted">{{ placeholder }}</p>
        <ProposalList :proposals="proposals" :columns="view.columns" @accepted="accepted = $event" />
      </section>
    </div>
    <template #actions>
      <p class="grow muted" role="status">
        {{ columnCount > 0 ? `${counted(columnCount, 'column')} will change` : '' }}
      </p>
      <button @click="emit('close')">Cancel</button>
      <button class="primary" :disabled="isPending || columnCount === 0" @click="apply">Apply</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.halves {
  display: grid;
  grid-template-columns: 310px minmax(0, 1fr);
  grid-template-rows: minmax(0, 1fr);
  gap: 12px;
  height: min(500px, 92vh - 124px);
}
.fields {
  padding: 0 8px 2px 1px;
}
.preview {
  padding: 12px;
  border-radius: 8px;
  background: var(--page);
}
</style>
