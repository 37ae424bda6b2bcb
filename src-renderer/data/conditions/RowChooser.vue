<script setup lang="ts">
import { computed, ref, useId, watch } from 'vue'
import type { ColumnInfo, TableRequest } from '@shared/data-view'
import { listed } from '@shared/text'
import FormulaEditor from '@renderer/data/FormulaEditor.vue'
import ConditionFields from './ConditionFields.vue'
import {
  columnsWithGaps,
  type Condition,
  isComplete,
  leftOutInWords,
  readChoice,
  type RowChoice,
  writeChoice,
} from './conditions'

const { columns, isFilter, startsLeavingOut } = defineProps<{
  columns: ColumnInfo[]
  table: TableRequest
  /** The other rows are dropped, so it matters what becomes of those that cannot be told. */
  isFilter?: boolean
  startsLeavingOut?: boolean
}>()
/** The rows that are left out, in words; empty unless they are pointed at. */
const emit = defineEmits<{ words: [words: string] }>()
/** Empty until the choice is complete. */
const formula = defineModel<string>({ required: true })
const columnNamed = (name: string | undefined): ColumnInfo | undefined => columns.find((each) => each.name === name)
const read = readChoice(formula.value, (name) => columnNamed(name)?.type)
const given = isFilter || !(read?.leavesOut || read?.keepsUnknown) ? read : undefined
let nextId = 0
const lineOf = (
  condition: Condition = { column: '', test: 'is', values: [] },
): { id: number; condition: Condition } => ({
  id: nextId++,
  condition,
})

const isTyped = ref(formula.value !== '' && !given)
const lines = ref(given?.conditions.map(lineOf) ?? [lineOf()])
const joiner = ref(given?.joiner ?? 'and')
const leavesOut = ref(given?.leavesOut ?? startsLeavingOut)
const keepsUnknown = ref(given?.keepsUnknown)
const radioName = useId()

const conditions = computed(() => lines.value.map(({ condition }) => condition))
const withGaps = computed(() => (isFilter ? columnsWithGaps(conditions.value, columns) : []))
const pointed = computed((): RowChoice | undefined => {
  const isOpen = !conditions.value.every(isComplete) || (withGaps.value.length > 0 && keepsUnknown.value === undefined)
  return isOpen || isTyped.value
    ? undefined
    : {
        conditions: conditions.value,
        joiner: joiner.value,
        leavesOut: leavesOut.value,
        keepsUnknown: keepsUnknown.value ?? false,
      }
})
watch([pointed, isTyped], () => isTyped.value || (formula.value = pointed.value ? writeChoice(pointed.value) : ''))
watch(pointed, (choice) => emit('words', choice ? leftOutInWords(choice) : ''), { immediate: true })
</script>

<template>
  <FormulaEditor
    v-if="isTyped"
    v-model="formula"
    :columns="columns"
    :label="isFilter ? 'Keep the rows where' : 'The rows where'"
    example='age >= 18 and sex == "female"'
  />
  <template v-else>
    <select v-if="isFilter" v-model="leavesOut" aria-label="What to do">
      <option :value="true">Leave out the rows where</option>
      <option :value="false">Keep only the rows where</option>
    </select>
    <template v-for="(line, index) in lines" :key="line.id">
      <select v-if="index > 0" v-model="joiner" class="joiner" aria-label="And, or">
        <option>and</option>
        <option>or</option>
      </select>
      <ConditionFields
        v-model="line.condition"
        :columns="columns"
        :table="table"
        :number="index + 1"
        :is-removable="lines.length > 1"
        @remove="lines.splice(index, 1)"
      />
    </template>
  </template>
  <div class="row">
    <button v-if="!isTyped" class="link" @click="lines.push(lineOf())">+ Another condition</button>
    <span class="grow" />
    <button class="link" @click="isTyped = !isTyped">{{ isTyped ? 'Choose by pointing' : 'Write a formula' }}</button>
  </div>
  <fieldset v-if="!isTyped && withGaps.length > 0" class="stack tight">
    <legend>Where that cannot be told, because {{ listed(withGaps, 3, 'or') }} is missing</legend>
    <label class="row"><input v-model="keepsUnknown" type="radio" :name="radioName" :value="true" />Keep the row</label>
    <label class="row"
      ><input v-model="keepsUnknown" type="radio" :name="radioName" :value="false" />Leave the row out</label
    >
  </fieldset>
</template>

<style scoped>
.joiner {
  width: 64px;
  margin: -4px 0;
}
</style>
