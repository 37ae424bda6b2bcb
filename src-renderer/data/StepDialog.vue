<script setup lang="ts">
import { computed, ref } from 'vue'
import { type Step, stepSchema } from '@shared/preparation'
import type { FileRef } from '@shared/project'
import { grouped } from '@shared/text'
import { withoutKeys } from '@shared/methods/messages'
import { plain } from '@renderer/api'
import { numbersIn, textIn } from '@renderer/common/inputs'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { useReply } from '@renderer/common/use-reply'
import { useProject } from '@renderer/stores/project'
import ColumnDistribution from './ColumnDistribution.vue'
import FormulaEditor from './FormulaEditor.vue'

export type EditableStep = Extract<Step, { step: 'derive' | 'filter' | 'cut' | 'merge' | 'follow-up' | 'combine' }>

const { file, first, index } = defineProps<{ file: FileRef; first: EditableStep; index: number }>()
const emit = defineEmits<{ close: [] }>()
const store = useProject()
const titles = {
  derive: 'Compute a column',
  filter: 'Keep only some rows',
  cut: 'Cut a number into groups',
  merge: 'Merge levels',
  'follow-up': 'Follow-up from two dates',
  combine: 'Combine columns into sets',
}
const groupNames = {
  2: 'Halves, at the median',
  3: 'Thirds (tertiles)',
  4: 'Quarters (quartiles)',
  5: 'Fifths (quintiles)',
  10: 'Tenths (deciles)',
}
const step = ref(plain(first))
const pointsText = ref(first.step === 'cut' && Array.isArray(first.at) ? first.at.join(', ') : '')

const earlier = { file, steps: store.project.steps.slice(0, index) }
const { value: before } = useReply('describeTable', () => earlier)
const { value: mergeSource } = useReply('summarizeColumn', () =>
  first.step === 'merge' ? { ...earlier, column: first.column } : undefined,
)
const columns = computed(() => before.value?.columns ?? [])

const finished = computed((): Step | undefined => {
  const draft = step.value
  const named =
    draft.step === 'merge'
      ? { ...draft, into: draft.into.trim() || draft.levels.join(' or ') }
      : 'name' in draft
        ? { ...draft, name: draft.name.trim() }
        : draft
  return 'formula' in draft && draft.formula.trim() === '' ? undefined : stepSchema.safeParse(named).data
})
const withStep = computed(() => finished.value && { file, steps: [...earlier.steps, finished.value] })
const { value: after, isPending } = useReply('describeTable', () => withStep.value)
const isSound = computed(() => withStep.value && after.value && !after.value.failedStep && !isPending.value)
const { value: summary } = useReply('summarizeColumn', () => {
  const made =
    finished.value &&
    ('name' in finished.value ? finished.value.name : 'column' in finished.value ? finished.value.column : undefined)
  return withStep.value && made ? { ...withStep.value, column: made } : undefined
})

function setCut(groups: string): void {
  if (step.value.step === 'cut')
    step.value.at = groups === 'points' ? (numbersIn(pointsText.value) as number[]) : Number(groups)
}

function apply(): void {
  if (!finished.value) return
  store.change({ steps: [...earlier.steps, finished.value, ...store.project.steps.slice(index + 1)] })
  emit('close')
}
</script>

<template>
  <ModalDialog :title="titles[step.step]" :width="780" @close="emit('close')">
    <div class="halves">
      <div class="stack">
        <label v-if="'name' in step" class="field"
          ><span>Name of the new column</span><input v-model="step.name" type="text"
        /></label>
        <FormulaEditor
          v-if="step.step === 'derive'"
          v-model="step.formula"
          :columns="columns"
          label="Formula"
          example="weight / (height / 100)^2"
        />
        <FormulaEditor
          v-else-if="step.step === 'filter'"
          v-model="step.formula"
          :columns="columns"
          label="Keep the rows where"
          example='age >= 18 and sex == "female"'
        />
        <template v-else-if="step.step === 'cut'">
          <label class="field">
            <span>Column to cut</span>
            <select v-model="step.column">
              <option v-for="{ name } in columns.filter(({ type }) => type !== 'category')" :key="name">
                {{ name }}
              </option>
            </select>
          </label>
          <label class="field">
            <span>Groups</span>
            <select :value="Array.isArray(step.at) ? 'points' : step.at" @change="setCut(textIn($event))">
              <option v-for="(name, count) in groupNames" :key="count" :value="count">{{ name }}</option>
              <option value="points">At points that I choose</option>
            </select>
          </label>
          <label v-if="Array.isArray(step.at)" class="field">
            <span>Points</span>
            <input v-model="pointsText" type="text" placeholder="18.5, 25, 30" @input="setCut('points')" />
            <span class="hint">A value equal to a point goes in the group above it.</span>
          </label>
        </template>
        <template v-else-if="step.step === 'follow-up'">
          <label v-for="end in ['from', 'to'] as const" :key="end" class="field">
            <span>{{ end === 'from' ? 'Start date' : 'End date' }}</span>
            <select v-model="step[end]">
              <option v-for="{ name } in columns.filter(({ type }) => type === 'date')" :key="name">{{ name }}</option>
            </select>
          </label>
          <label class="field">
            <span>Unit</span>
            <select v-model="step.unit">
              <option v-for="unit in ['days', 'weeks', 'months', 'years']" :key="unit">{{ unit }}</option>
            </select>
            <span class="hint"
              >A year is 365.25 days, and a month a twelfth of it. Only columns of the type date are offered.</span
            >
          </label>
        </template>
        <template v-else-if="step.step === 'merge'">
          <fieldset class="stack tight scroll">
            <legend>Levels of {{ step.column }} to merge</legend>
            <label v-for="{ level } in mergeSource?.levels" :key="level" class="row"
              ><input v-model="step.levels" type="checkbox" :value="level" />{{ level }}</label
            >
          </fieldset>
          <label class="field"
            ><span>Name of the merged level</span
            ><input v-model="step.into" type="text" :placeholder="step.levels.join(' or ')"
          /></label>
        </template>
        <fieldset v-else class="stack tight scroll">
          <legend>Rows that agree in all of these form a set</legend>
          <label v-for="{ name } in columns.slice(0, 500)" :key="name" class="row"
            ><input v-model="step.columns" type="checkbox" :value="name" />{{ name }}</label
          >
        </fieldset>
      </div>
      <section class="stack scroll preview" aria-label="Preview" aria-live="polite" tabindex="0">
        <h3>Preview</h3>
        <p v-if="!finished" class="muted">Fill in the form to see what it does.</p>
        <p v-else-if="after?.failedStep" class="callout caution">
          {{ withoutKeys(after.failedStep.message).replace(/^In “.*?”: /, '') }}
        </p>
        <p v-else-if="step.step === 'filter' && after && before">
          Keeps {{ grouped(after.rowCount) }} of {{ grouped(before.rowCount) }} rows.
        </p>
        <template v-else-if="summary">
          <ColumnDistribution :summary="summary" />
          <p class="hint">
            {{ grouped(after?.columns.find(({ name }) => name === summary?.name)?.missing ?? 0) }} missing
          </p>
        </template>
      </section>
    </div>
    <template #actions>
      <button @click="emit('close')">Cancel</button>
      <button class="primary" :disabled="!isSound" @click="apply">Apply</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.halves {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 270px;
  gap: 20px;
}
fieldset {
  max-height: 260px;
}
.preview {
  height: 340px;
  padding: 12px;
  border-radius: 8px;
  background: var(--page);
}
</style>
