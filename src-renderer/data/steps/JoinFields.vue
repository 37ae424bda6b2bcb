<script setup lang="ts">
import { X } from '@lucide/vue'
import { computed, watch } from 'vue'
import type { StepOf } from '@shared/steps/catalog'
import { idSpellings, keyPairs } from '@shared/steps/rows'
import { capitalized } from '@shared/text'
import { useReply } from '@renderer/common/use-reply'
import { useDataView } from '@renderer/data/view-store'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import ColumnTicks from '@renderer/common/ColumnTicks.vue'
import type { StepFieldsProps } from './step-form'
import TableField from './TableField.vue'

const { columns } = defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'join'>>({ required: true })
const view = useDataView()
const { value: other, answered } = useReply('describeTable', () =>
  step.value.table ? view.requestOf(step.value.table) : undefined,
)
const theirs = computed(() => {
  const file = step.value.table ? view.requestOf(step.value.table)?.file : undefined
  return JSON.stringify(answered.value?.file) === JSON.stringify(file) ? other.value?.columns : undefined
})
const pairs = computed(() => keyPairs(step.value.by))
const theirKeys = computed(() => pairs.value.map(([, there]) => there))
const offered = computed(() => theirs.value?.filter(({ name }) => !theirKeys.value.includes(name)) ?? [])
const means = computed((): StepOf<'summarize'>['columns'] => {
  const numbers = offered.value.filter(({ type }) => type === 'number')
  return numbers.length > 0
    ? numbers.map(({ name }) => ({ name: '', column: name, statistic: 'mean' }))
    : [{ name: '', statistic: 'count' }]
})

const spellings = Object.fromEntries(Object.entries(idSpellings).map(([key, words]) => [key, capitalized(words)]))

const namesake = (wanted: string = ''): string | undefined =>
  theirs.value?.find(({ name }) => name.toLowerCase() === wanted.toLowerCase())?.name

function setKey(index: number, here: string = '', there: string = ''): void {
  step.value.by[index] = here === there && here !== '' ? here : [here, there]
}

// Only an id is proposed: two tables that both have "age" would be joined by it without complaint.
watch(theirs, () => {
  if (!theirs.value || step.value.by.length > 0) return
  const id = columns.find(({ name, isId }) => isId && namesake(name))?.name
  const [own, other] = [columns, theirs.value].map((all) => all.filter(({ isId }) => isId))
  if (id === undefined && own.length === 1 && other.length === 1) setKey(0, own[0].name, other[0].name)
  else setKey(0, id, id && namesake(id))
})

// The columns are always listed, so that an analysis which uses none of them does not depend on the join.
watch(offered, (now, before) => {
  if (!theirs.value) return
  const chosen = step.value.columns
  const isWanted = (name: string): boolean =>
    !chosen || chosen.includes(name) || (before.length > 0 && !before.some((each) => each.name === name))
  step.value.columns = now.map(({ name }) => name).filter(isWanted)
})
</script>

<template>
  <TableField
    :model-value="step.table"
    label="Look up in"
    :tables="otherTables"
    @update:model-value="Object.assign(step, { table: $event, by: [], columns: undefined })"
  />
  <template v-if="theirs">
    <div
      v-for="([here, there], index) in pairs"
      :key="index"
      class="row key"
      role="group"
      :aria-label="`Key ${index + 1}`"
    >
      <ColumnSelect
        class="grow"
        label="Key in this table"
        :columns="columns"
        :model-value="here"
        @update:model-value="setKey(index, $event, namesake($event) ?? there)"
      />
      <ColumnSelect
        class="grow"
        :label="`Key in ${step.table}`"
        :columns="theirs"
        :model-value="there"
        @update:model-value="setKey(index, here, $event)"
      />
      <button
        v-if="pairs.length > 1"
        class="icon"
        :aria-label="`Remove key ${index + 1}`"
        @click="step.by.splice(index, 1)"
      >
        <X />
      </button>
    </div>
    <div><button class="link" @click="step.by.push(['', ''])">+ Another key, such as the visit</button></div>
    <ChoiceField v-model="step.spelling" label="Compare the ids" usual="exact" :choices="spellings" />
    <div v-if="problem?.includes('(summarize)')" class="row wrap">
      <button @click="view.editStep({ step: 'summarize', by: theirKeys, columns: means }, { table: step.table })">
        Summarise its rows first…
      </button>
      <button @click="view.editStep({ step: 'distinct', by: theirKeys }, { table: step.table })">
        Keep one of them first…
      </button>
    </div>
    <ColumnTicks
      label="Columns to add"
      :columns="offered"
      :model-value="step.columns ?? offered.map(({ name }) => name)"
      @update:model-value="step.columns = offered.map(({ name }) => name).filter((name) => $event.includes(name))"
    />
    <ChoiceField
      v-model="step.keep"
      label="Rows that find no partner"
      usual="all"
      :choices="{ all: 'Stay, with the new columns missing', matched: 'Are left out' }"
    />
  </template>
</template>

<style scoped>
.key {
  align-items: end;
}
</style>
