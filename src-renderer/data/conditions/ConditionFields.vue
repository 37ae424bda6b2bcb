<script setup lang="ts">
import { X } from '@lucide/vue'
import { computed, ref } from 'vue'
import { partsOfCodeList } from '@shared/code-ranges'
import type { ColumnInfo, TableRequest } from '@shared/data-view'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import { numberOrText, textIn } from '@renderer/common/inputs'
import LevelTicks from '@renderer/common/LevelTicks.vue'
import { useReply } from '@renderer/common/use-reply'
import { type Condition, type Test, tests, testsFor } from './conditions'

const { columns, table } = defineProps<{
  columns: ColumnInfo[]
  table: TableRequest
  number: number
  isRemovable: boolean
}>()
const emit = defineEmits<{ remove: [] }>()
const condition = defineModel<Condition>({ required: true })
const typeOf = (name: string): ColumnInfo['type'] | undefined => columns.find((each) => each.name === name)?.type
const type = computed(() => typeOf(condition.value.column))
const takes = computed(() => tests[condition.value.test].takes)
const { value: summary } = useReply('summarizeColumn', () =>
  type.value ? { ...table, column: condition.value.column } : undefined,
)
const ownSummary = computed(() => (summary.value?.name === condition.value.column ? summary.value : undefined))
const levels = computed(() =>
  takes.value === 'levels' && condition.value.other === undefined ? ownSummary.value?.levels : undefined,
)
const text = ref(condition.value.values.join(', '))
const problem = ref<string>()

function start(column: string, test: Test): void {
  const keepsValue = column === condition.value.column && takes.value !== 'levels' && takes.value === tests[test].takes
  if (!keepsValue) [text.value, problem.value] = ['', undefined]
  condition.value = keepsValue ? { ...condition.value, test } : { column, test, values: [] }
}

function valuesIn(typed: string): Condition['values'] {
  if (takes.value === 'text') return partsOfCodeList(typed)
  if (type.value === 'date') return /^\d{4}-\d\d-\d\d$/.test(typed) ? [typed] : []
  const number = numberOrText(typed)
  return typeof number === 'number' ? [number] : []
}

function setText(typed: string): void {
  const values = valuesIn(typed.trim())
  const wanted =
    type.value === 'date' ? 'Type a date as year-month-day.' : 'Type one number, without a mark between thousands.'
  text.value = typed
  problem.value = values.length === 0 && typed.trim() !== '' ? wanted : undefined
  condition.value = { ...condition.value, values }
}

function compareWithColumn(): void {
  const { column, test, other } = condition.value
  ;[text.value, problem.value] = ['', undefined]
  condition.value = { column, test, values: [], other: other === undefined ? '' : undefined }
}

const chooseLevels = (chosen: string[]): Condition['values'] =>
  type.value === 'number' ? chosen.map(Number).filter(Number.isFinite) : chosen
</script>

<template>
  <div class="stack tight condition" role="group" :aria-label="`Condition ${number}`">
    <div class="row">
      <ColumnSelect
        class="grow"
        label="Column"
        is-label-hidden
        :columns="columns"
        :model-value="condition.column"
        @update:model-value="start($event ?? '', testsFor(typeOf($event ?? ''))[0])"
      />
      <button v-if="isRemovable" class="icon" :aria-label="`Remove condition ${number}`" @click="emit('remove')">
        <X />
      </button>
    </div>
    <div v-if="type" class="row top">
      <select aria-label="Test" :value="condition.test" @change="start(condition.column, textIn($event) as Test)">
        <option v-for="test in testsFor(type)" :key="test" :value="test">{{ tests[test].words }}</option>
      </select>
      <ColumnSelect
        v-if="condition.other !== undefined"
        class="grow"
        label="Other column"
        is-label-hidden
        :columns="columns"
        :types="[type]"
        :model-value="condition.other"
        @update:model-value="condition = { ...condition, other: $event ?? '' }"
      />
      <LevelTicks
        v-else-if="levels"
        class="grow"
        label="Values"
        is-label-hidden
        :levels="levels"
        :distinct="ownSummary?.distinct ?? 0"
        :model-value="condition.values.map(String)"
        @update:model-value="condition = { ...condition, values: chooseLevels($event) }"
      />
      <input
        v-else-if="takes !== 'nothing' && ownSummary"
        type="text"
        class="grow"
        aria-label="Value"
        :placeholder="
          takes === 'text'
            ? `Such as ${condition.test === 'inCodes' ? 'I20-I25' : 'I2'}, I6`
            : ownSummary.histogram && `${ownSummary.histogram.low} to ${ownSummary.histogram.high}`
        "
        :value="text"
        @input="setText(textIn($event))"
      />
    </div>
    <p v-if="problem" class="hint" role="status">{{ problem }}</p>
    <div v-if="type && takes === 'value'">
      <button class="link" @click="compareWithColumn">
        Compare with {{ condition.other === undefined ? 'another column' : 'a value' }}
      </button>
    </div>
  </div>
</template>

<style scoped>
.condition {
  padding: 8px;
  border-radius: 6px;
  background: var(--page);
}
.top {
  align-items: start;
}
select {
  flex: none;
  width: 128px;
}
</style>
