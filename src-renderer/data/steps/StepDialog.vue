<script setup lang="ts">
import { computed, ref } from 'vue'
import { definitionOf, type Step } from '@shared/steps/catalog'
import { plain } from '@renderer/api'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { useReply } from '@renderer/common/use-reply'
import { withTableSteps } from '@renderer/data/tables'
import { type StepEdit, useDataView } from '@renderer/data/view-store'
import { useProject } from '@renderer/stores/project'
import { finishedStep, formOfStep } from './forms'
import StepPreview from './StepPreview.vue'

const { edit } = defineProps<{ edit: StepEdit }>()
const emit = defineEmits<{ close: [] }>()
const [store, view] = [useProject(), useDataView()]
const form = formOfStep(edit.step)
const draft = ref(plain(edit.step))
const finished = computed(() => finishedStep(draft.value))

const steps = view.requestOf(edit.table)?.steps ?? []
const [earlier, later] = [steps.slice(0, edit.index), steps.slice(edit.index + Number(!edit.isNew))]
const before = computed(() => {
  const whole = view.requestOf(edit.table)
  return whole && { ...whole, steps: earlier }
})
const { value: info } = useReply('describeTable', () => before.value)
const {
  value: preview,
  problem,
  isPending,
} = useReply('previewStep', () => before.value && finished.value && { ...before.value, step: finished.value, later })
const refusal = computed(
  () => problem.value ?? (preview.value && 'problem' in preview.value ? preview.value.problem : undefined),
)
const shown = computed(() =>
  finished.value && preview.value && !('problem' in preview.value) ? preview.value : undefined,
)
const isSound = computed(() => shown.value && !isPending.value)

function close(applied?: Step): void {
  emit('close')
  edit.onClose?.(applied)
}

function apply(): void {
  if (!finished.value || !isSound.value) return
  const step = finished.value
  const all = [...earlier, step, ...later]
  const had = info.value?.columns.map(({ name }) => name) ?? []
  const made = edit.isNew ? (shown.value?.summary.columns.filter((name) => !had.includes(name)) ?? []) : []
  if (edit.table === undefined) view.setSteps(undefined, all)
  else store.change(withTableSteps(store.project, edit.table, all, { had, made }))
  close(step)
}
</script>

<template>
  <ModalDialog :title="definitionOf(draft).title" :width="1040" @close="close()">
    <div class="halves">
      <div class="stack scroll fields">
        <p class="muted">{{ form?.about }}</p>
        <component
          :is="form.fields"
          v-if="form && before && info"
          v-model="draft"
          :table="before"
          :columns="info.columns"
          :other-tables="view.tableNames.filter((name) => name !== edit.table)"
          :problem="refusal"
          :computing="edit.computing"
        />
      </div>
      <StepPreview :preview="shown" :problem="finished && refusal" :is-pending="isPending" />
    </div>
    <template #actions>
      <p v-if="edit.table" class="grow muted clip">In the table {{ edit.table }}</p>
      <button @click="close()">Cancel</button>
      <button class="primary" :disabled="!isSound" @click="apply">Apply</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.halves {
  display: grid;
  grid-template-columns: 420px minmax(0, 1fr);
  grid-template-rows: minmax(0, 1fr);
  gap: 12px;
  height: min(560px, 92vh - 124px);
}
.fields {
  padding: 0 8px 2px 1px;
  scrollbar-gutter: stable;
}
</style>
