<script setup lang="ts">
import { X } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import type { StepOf } from '@shared/steps/catalog'
import { proposeLengthen } from '@shared/steps/lengthen-proposal'
import { listed } from '@shared/text'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import { mostColumnsListed } from '@renderer/common/inputs'
import TextField from '@renderer/common/TextField.vue'
import type { StepFieldsProps } from './step-form'

const { columns } = defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'lengthen'>>({ required: true })
const byHand: StepOf<'lengthen'> = { step: 'lengthen', name: 'level', levels: ['', ''], columns: { '': [null, null] } }
const proposals = proposeLengthen(columns.slice(0, mostColumnsListed).map(({ name }) => name))
const choices = Object.fromEntries([
  ...proposals.map(({ levels, columns: made }, k) => [
    String(k),
    `${listed(Object.keys(made), 3)}, at ${listed(levels, 4)}`,
  ]),
  ['own', 'As I set it out below'],
])
const chosen = ref(step.value.levels.length > 0 || proposals.length === 0 ? 'own' : '0')
const groups = ref<{ name: string; sources: (string | null)[] }[]>([])
/** A group's lists of all the columns are drawn only while it is open: a questionnaire has hundreds of both. */
const openGroup = ref<number>()

function startFrom({ name, levels, columns: made, rowName }: StepOf<'lengthen'>): void {
  Object.assign(step.value, { name, levels: [...levels], rowName })
  groups.value = Object.entries(made).map(([each, sources]) => ({ name: each, sources: [...sources] }))
  openGroup.value = groups.value[0].name === '' ? 0 : undefined
}
startFrom(step.value.levels.length > 0 ? step.value : (proposals[0] ?? byHand))
watch(chosen, (now) => startFrom(proposals[Number(now)] ?? byHand))

const names = computed(() => groups.value.map(({ name }) => name.trim()))
const repeated = computed(() => names.value.find((name, k) => name !== '' && names.value.indexOf(name) < k))
watch(
  groups,
  () =>
    (step.value.columns = repeated.value
      ? {}
      : Object.fromEntries(groups.value.map(({ sources }, k) => [names.value[k], sources]))),
  { deep: true, immediate: true },
)

function addLevel(): void {
  step.value.levels.push('')
  for (const { sources } of groups.value) sources.push(null)
}

function removeLevel(index: number): void {
  for (const list of [step.value.levels, ...groups.value.map(({ sources }) => sources)]) list.splice(index, 1)
}

function addGroup(): void {
  openGroup.value = groups.value.push({ name: '', sources: step.value.levels.map(() => null) }) - 1
}
</script>

<template>
  <ChoiceField
    v-if="proposals.length > 0"
    v-model="chosen"
    label="Grouping, proposed from the names"
    :choices="choices"
  />
  <div class="row">
    <TextField v-model="step.name" class="grow" label="Name of the column of levels" />
    <TextField v-model="step.rowName" class="grow" label="Number the old rows, as" placeholder="Such as: set" />
  </div>
  <fieldset>
    <legend>Levels: each gets a row</legend>
    <div class="row wrap">
      <span v-for="(_, index) in step.levels" :key="index" class="row level">
        <input v-model.trim="step.levels[index]" type="text" :aria-label="`Level ${index + 1}`" />
        <button
          v-if="step.levels.length > 2"
          class="icon"
          :aria-label="`Remove level ${index + 1}`"
          @click="removeLevel(index)"
        >
          <X />
        </button>
      </span>
      <button class="link" @click="addLevel">+ Level</button>
    </div>
  </fieldset>
  <fieldset class="stack tight">
    <legend>New columns, and what they are made of</legend>
    <div
      v-for="(group, index) in groups"
      :key="index"
      class="stack tight group"
      role="group"
      :aria-label="`New column ${index + 1}`"
    >
      <div class="row">
        <input v-model="group.name" type="text" aria-label="Name" placeholder="Name" />
        <button
          class="link grow"
          :aria-expanded="openGroup === index"
          @click="openGroup = openGroup === index ? undefined : index"
        >
          <span class="clip">{{ group.sources.map((source) => source ?? '(none)').join(', ') }}</span>
        </button>
        <button
          class="icon"
          :aria-label="`Remove new column ${index + 1}`"
          :disabled="groups.length === 1"
          @click="groups.splice(index, 1)"
        >
          <X />
        </button>
      </div>
      <template v-if="openGroup === index">
        <ColumnSelect
          v-for="(level, k) in step.levels"
          :key="k"
          :label="`For ${level || `level ${k + 1}`}`"
          none="None"
          :columns="columns"
          :model-value="group.sources[k] ?? undefined"
          @update:model-value="group.sources[k] = $event ?? null"
        />
      </template>
    </div>
    <p v-if="repeated" class="callout caution">Two new columns are named {{ repeated }}.</p>
    <div><button class="link" @click="addGroup">+ Another new column</button></div>
  </fieldset>
</template>

<style scoped>
.level {
  gap: 0;
  width: 108px;
}
.group {
  padding: 4px;
  border-radius: 6px;
  background: var(--page);
}
.group input[type='text'] {
  width: 130px;
}
</style>
